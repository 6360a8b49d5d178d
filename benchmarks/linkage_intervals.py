"""How often the intervals of variance components hold the truth, over 300 gene drops.

python -m benchmarks.linkage_intervals
"""

import warnings

import pandas as pd

from jackreport.genetics import linkage

RUNS, TRUTH = 300, {"A": 0.3, "Q": 0.7, "E": 0.5}


def outcomes() -> pd.DataFrame:
    """Coverage among the intervals given, and how often a component at 0 has none."""
    pedigree, rows = linkage.example("families")[0], []
    for seed in range(RUNS):
        drop = pedigree.gene_drop(seed)
        rows.append(linkage.fit(pedigree, drop.trait(**TRUTH), ibd=drop.ibd).summary().head(3))
    table = pd.concat(rows, ignore_index=True)
    given = table["low"].notna()
    held = table["term"].map(TRUTH).between(table["low"], table["high"]).astype(float)
    shares = pd.DataFrame({"covered": held.where(given), "no interval": ~given})
    return shares.groupby(table["term"]).mean()


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    print(outcomes().round(3))
