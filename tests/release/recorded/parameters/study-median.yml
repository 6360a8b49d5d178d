schema: 1
title: The jackknife and the median
definition: studies/median.py
runs: 2000
resamples: 299
show: [variance, coverage]
