schema: 1
title: Food spending and income in Engel's households
data: example:engel
formula: foodexp ~ income
