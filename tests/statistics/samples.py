"""Data that suit a built-in statistic, by what it declares."""

import numpy as np

from jackreport.stats import as_statistic


def sample_for(name, n=24, seed=1, digits=12):
    statistic, rng = as_statistic(name), np.random.default_rng(seed)
    x, y = rng.lognormal(size=n).round(digits) + 0.1, rng.normal(4, 1, n).round(digits)
    if statistic.reads == "yes_no":
        x, y = (x > 1) * 1.0, (y > 4) * 1.0
    fewer = y[: 3 * n // 4]
    shapes = {"column": x, "pair": np.c_[x, y], "two": (x, fewer), "several": (x, fewer, x[:9])}
    return shapes[statistic.shape]
