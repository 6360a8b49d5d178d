schema: 1
title: Jackknife variance against true variance, with many columns
definition: studies/jackknife_variance.py
runs: 150
x: "n"
show: [variance]
# The runs take a few minutes. Delete the checkpoint to repeat them.
checkpoint: build/studies/jackknife-variance.sqlite
