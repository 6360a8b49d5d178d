schema: 1
title: Blocks that are unequal and correlated
definition: studies/correlated_blocks.py
runs: 2000
show: [coverage, length, variance]
