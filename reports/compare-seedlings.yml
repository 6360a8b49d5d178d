# The README's and the tutorial's example. The data are made up.
schema: 1
data: data/seedlings.csv
columns: [Height (cm)]
between: Treatment
control: control
introduction: We asked whether fertilizer makes seedlings taller.
brief: true
