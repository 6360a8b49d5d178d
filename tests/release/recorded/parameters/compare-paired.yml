schema: 1
title: In which month is the sea off Peru warmest?
data: example:elnino
columns: [FEB, MAR, APR]
paired: true
