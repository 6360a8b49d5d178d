schema: 1
title: Which 95% interval is one?
definition: studies/five_cases.py
runs: 1500
show: [coverage, length, misses]
