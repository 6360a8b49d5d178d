schema: 1
title: The upward bias of the jackknife variance
definition: studies/jackknife_bias.py
runs: 1000
show: [variance]
