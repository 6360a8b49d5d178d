schema: 1
resamples: 50
outgroup: [Outgroup]
