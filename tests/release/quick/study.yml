schema: 1
scenario: lognormal
grid: {n: [10]}
methods: [percentile, bca]
runs: 10
resamples: 99
