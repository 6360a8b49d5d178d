schema: 1
title: The jackknife in a large inbred pedigree
definition: studies/gene_drop.py
runs: 100
show: [variance]
# The runs take a few minutes. Delete the checkpoint to repeat them.
checkpoint: build/studies/gene-drop.sqlite
