schema: 1
title: Enzyme kinetics with and without puromycin
data: example:enzyme
formula: rate ~ conc
model: michaelis_menten
by: state
labels: {conc: substrate concentration (ppm), rate: reaction rate (counts/min²)}
