"""How two columns of the same rows go together."""

from typing import Any

import numpy as np

from jackreport.stats._families._classical import FISHER_Z, LOG_T
from jackreport.stats._moments import Moments, MomentStatistic
from jackreport.stats._r_form import in_r


def _correlation(x: Moments, y: Moments) -> Any:
    value = x.cross / (np.sqrt(x.m2) * np.sqrt(y.m2))
    return np.where(np.abs(value) > 1, np.sign(value.real), value)


HEADING = "Association"
DECLARED = [
    MomentStatistic(
        "correlation",
        _correlation,
        shape="pair",
        of_columns="correlation between {0} and {1}",
        aliases=("cor", "corr"),
        order=2,
        bounds=(-1, 1),
        null=0,
        intervals=(FISHER_Z,),
        in_r=in_r(
            "x, y",
            "cor(x, y)",
            "cross(x, y, w) / sqrt(moment(x, w, 2)) / sqrt(moment(y, w, 2))",
            "standard(x) * standard(y) - cor(x, y) * (standard(x)^2 + standard(y)^2) / 2",
        ),
    ),
    MomentStatistic(
        "covariance",
        lambda x, y: x.cross * x.n / (x.n - 1),
        unit="{0}·{1}",
        shape="pair",
        of_columns="covariance of {0} and {1}",
        order=2,
        null=0,
        in_r=in_r(
            "x, y",
            "cov(x, y)",
            "cross(x, y, w) * sum(w) / (sum(w) - 1)",
            "(x - mean(x)) * (y - mean(y))",
        ),
    ),
    MomentStatistic(
        "slope",
        lambda x, y: x.cross / x.m2,
        unit="{1} per {0}",
        shape="pair",
        of_columns="slope of {1} on {0}",
        linear=True,
        order=2,
        null=0,
        in_r=in_r(
            "x, y",
            "cov(x, y) / var(x)",
            "cross(x, y, w) / moment(x, w, 2)",
            "dx <- x - mean(x); dx * (y - mean(y) - dx * cov(x, y) / var(x)) / var(x)",
        ),
    ),
    MomentStatistic(
        "ratio",
        lambda x, y: x.mean / y.mean,
        shape="pair",
        of_columns="ratio of mean {0} to mean {1}",
        intervals=(LOG_T,),
        null=1,
        in_r=in_r(
            "x, y",
            "mean(x) / mean(y)",
            "sum(w * x) / sum(w * y)",
            "(x - y * mean(x) / mean(y)) / mean(y)",
        ),
    ),
]
