schema: 1
data: plots.csv
columns: [x]
statistic: median
resamples: 199
coverage_runs: 10
