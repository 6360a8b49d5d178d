schema: 1
title: How old were each candidate's supporters in 1996?
data: example:anes96
columns: [age]
by: vote
reading: {replace: {"0": Clinton, "1": Dole}}
