schema: 1
title: Does orange juice grow teeth better than ascorbic acid?
data: example:teeth
columns: [len]
between: supp
control: VC
factor: dose
labels: {len: Cell length (µm), supp: Supplement, dose: Dose (mg/day), OJ: Orange juice, VC: Ascorbic acid}
