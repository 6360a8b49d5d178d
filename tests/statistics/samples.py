"""Data that suit a built-in statistic, by what it declares."""

import numpy as np
import pandas as pd

from jackreport.stats import as_statistic


def sample_for(name, n=24, seed=1, digits=12):
    statistic, rng = as_statistic(name), np.random.default_rng(seed)
    x, y = rng.lognormal(size=n).round(digits) + 0.1, rng.normal(4, 1, n).round(digits)
    if statistic.reads == "yes_no":
        x, y = (x > 1) * 1.0, (y > 4) * 1.0
    if statistic.reads == "labels":
        return np.c_[x, x + y - 4].round().clip(0, 3) if statistic.shape == "pair" else (3 * x) // 1
    if statistic.by_cluster:
        return pd.DataFrame({"x": x + np.arange(n) // 2 % 3, "nest": np.arange(n) // 2})
    if len(getattr(statistic, "roles", ())) == 2:  # times, and whether each ended in the event
        return np.c_[x, y > 3]
    fewer = y[: 3 * n // 4]
    shapes = {"column": x, "pair": np.c_[x, y], "two": (x, fewer), "several": (x, fewer, x[:9])}
    shapes["table"] = np.c_[x, y - x, rng.normal(y).round(digits)]
    return shapes[statistic.shape]


def design_for(name):
    return {"cluster": "nest"} if as_statistic(name).by_cluster else {}
