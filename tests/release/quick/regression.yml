schema: 1
data: plots.csv
formula: y ~ x
resamples: 199
coverage_runs: 0
