schema: 1
pedigree: example:families
jackknives: [family]
