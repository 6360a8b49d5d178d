schema: 1
data: plots.csv
leave_out: without
weights: y
estimate: 2.8
quantity: mean height
