schema: 1
title: Why genomes are resampled in blocks
definition: studies/genome_blocks.py
runs: 200
x: sites
show: [coverage, variance]
