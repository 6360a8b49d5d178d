schema: 1
title: What did a typical Belgian household spend on food?
data: example:engel
columns: [foodexp]
statistic: median
