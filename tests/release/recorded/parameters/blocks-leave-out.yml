schema: 1
title: Ready-made leave-out estimates, from a simulated genome
# Fst of North and South in the simulated example:admixture, without each block of 10 cM.
data: data/fst-leave-out.csv
leave_out: fst without block
weights: sites
estimate: 0.1866651928
quantity: Fst between North and South
