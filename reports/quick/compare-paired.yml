resamples: 999
coverage_runs: 0
