schema: 1
effort: quick
resamples: 200
subsets: 20
