schema: 1
resamples: 99
