schema: 1
title: Who mixed with whom, and when?
data: example:admixture
statistics:
  - f3(Mixed; *, *)
  - d(North, Coast; *, Outgroup)
  - d(North, Mixed; South, Outgroup)
  - f4_ratio(Mixed; North, South; Coast, Outgroup)
date: [Mixed, North, South]
