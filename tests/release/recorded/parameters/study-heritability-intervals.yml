schema: 1
title: Coverage and length of intervals for heritability
definition: studies/heritability_intervals.py
runs: 300
x: h2
show: [coverage, length]
# The runs take a few minutes. Delete the checkpoint to repeat them.
checkpoint: build/studies/heritability-intervals.sqlite
