schema: 1
title: The yearly flow of the Nile, 1871 to 1970
data: example:nile
columns: [volume]
order: year
