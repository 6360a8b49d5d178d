"""What every resampler stands on: checked data, draws, and passes over them."""
