schema: 1
title: Does a low dose given to rats lower their pups' birth weight?
data: example:pups
columns: [weight]
between: Treatment
control: Control
cluster: Litter
labels: {weight: Birth weight (g), Litter: litter, Low: Low dose}
