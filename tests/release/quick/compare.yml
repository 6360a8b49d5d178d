schema: 1
data: plots.csv
columns: [x]
between: site
labels: {a: North, b: South}
resamples: 199
