schema: 1
title: Investment in eleven firms over twenty years
data: example:grunfeld
formula: invest ~ value + capital
cluster: firm
