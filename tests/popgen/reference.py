"""Works out the values in data/expected.json from data/sim.*, without jackreport.

The statistics are those of Patterson et al. (2012), and the jackknife that of Busing, Meijer & van
der Leeden (1999). `python -m tests.popgen.reference` prints them.
"""

import json

import numpy as np

from tests.popgen.files import reference_calls, reference_populations, reference_sites


def alleles(population):
    """The frequency, h and h/n at each site."""
    calls = reference_calls()[:, np.array(list(reference_populations().values())) == population]
    n = 2 * (calls != 9).sum(axis=1)
    p = np.where(calls == 9, 0, calls).sum(axis=1) / n
    h = p * (1 - p) * n / (n - 1)
    return p, h, h / n


def blocks():
    numbers, chromosome, start = [], None, 0.0
    for _, on, morgans, *_ in reference_sites():
        starts = on != chromosome or float(morgans) - start >= 0.05
        if starts:
            chromosome, start = on, float(morgans)
        numbers.append(starts)
    return np.cumsum(numbers)


def jackknife(top, bottom=1.0):
    usable = ~np.isnan(top + bottom)
    sums = [np.bincount(blocks(), np.where(usable, part, 0)) for part in (top, bottom, 1.0)]
    top, bottom, sites = (part[sums[2] > 0] for part in sums)
    estimate, without = top.sum() / bottom.sum(), (top.sum() - top) / (bottom.sum() - bottom)
    h = sites.sum() / sites
    corrected = len(h) * estimate - (1 - 1 / h) @ without
    se = np.sqrt(np.mean((h * estimate - (h - 1) * without - corrected) ** 2 / (h - 1)))
    counts = {"n_snps": int(sites.sum()), "n_blocks": len(h)}
    return {"estimate": estimate, "corrected": corrected, "se": se, **counts}


@np.errstate(invalid="ignore", divide="ignore")
def worked_out():
    (n, hn, en), (m, hm, em), (s, hs, es), (o, _, _) = map(
        alleles, ["North", "Mixed", "South", "Outgroup"]
    )
    f2, f3, f4 = (n - s) ** 2 - en - es, (m - n) * (m - s) - em, (n - m) * (s - o)
    return {
        "heterozygosity(North)": jackknife(2 * hn),
        "f2(North, South)": jackknife(f2),
        "fst(North, South)": jackknife(f2, f2 + hn + hs),
        "f3(Mixed; North, South)": jackknife(f3),
        "f3(Mixed; North, South), normalized": jackknife(f3, 2 * hm),
        "f4(North, Mixed; South, Outgroup)": jackknife(f4),
        "d(North, Mixed; South, Outgroup)": jackknife(
            f4, (n + m - 2 * n * m) * (s + o - 2 * s * o)
        ),
    }


if __name__ == "__main__":
    print(json.dumps(worked_out(), indent=1))
