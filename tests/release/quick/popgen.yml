schema: 1
statistics: ['f3(Mixed; North, South)', 'd(North, Mixed; South, Outgroup)']
date: [Mixed, North, South]
resamples: 99
