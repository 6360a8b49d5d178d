schema: 1
title: The dose of cypermethrin that kills half of the moths
data: example:moths
formula: dead ~ log2(dose)
model: logit
trials: total
inverse: [0.5]
labels: {dose: dose (µg)}
brief: true
