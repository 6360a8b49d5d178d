schema: 1
title: Which branches of this tree can be trusted?
data: example:simulated_dna
outgroup: [Outgroup]
