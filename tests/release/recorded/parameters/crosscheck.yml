schema: 1
title: Does R agree about Engel's correlation?
data: example:engel
columns: [income, foodexp]
statistic: correlation
