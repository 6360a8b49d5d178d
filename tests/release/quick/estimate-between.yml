schema: 1
data: plots.csv
columns: [x]
between: site
permutation: independent
resamples: 199
coverage_runs: 0
