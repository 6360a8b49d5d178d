schema: 1
title: A locus for a trait on an island
pedigree: example:island
