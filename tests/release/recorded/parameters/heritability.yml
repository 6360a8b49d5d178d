schema: 1
title: How much of height do 400 sites explain?
data: example:plants
