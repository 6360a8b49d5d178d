schema: 1
title: Which of two drugs gives more sleep?
data: example:sleep
columns: [extra]
between: group
subject: ID
control: "1"
labels: {extra: Extra sleep (h), group: Drug}
