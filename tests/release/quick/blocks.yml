schema: 1
data: plots.csv
columns: [x]
resamples: 199
