resamples: 999
