schema: 1
title: Were Dole's voters older than Clinton's in 1996?
data: example:anes96
columns: [age]
between: vote
groups: ["1", "0"]
labels: {"0": Clinton, "1": Dole}
