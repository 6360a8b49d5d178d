schema: 1
data: plots.csv
columns: [x]
crosscheck: true
resamples: 99
coverage_runs: 0
