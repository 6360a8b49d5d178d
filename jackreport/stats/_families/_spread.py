"""The spread and shape of one column."""

import math

import numpy as np

from jackreport._errors import InputError
from jackreport.stats._moments import MomentStatistic
from jackreport.stats._order import OrderStatistic
from jackreport.stats._r_form import in_r
from jackreport.stats._statistic import POSITIVE

_AS_IN_R = 1.4826  # makes it estimate the standard deviation of a normal population


def _mad(scale: float) -> OrderStatistic:
    if not scale > 0:
        raise InputError(f"The scale of mad must be above 0, not {scale:g}.", "mad(1) is unscaled.")
    return OrderStatistic(
        "mad" if scale == _AS_IN_R else f"mad({scale:.15g})",
        lambda x: scale * x.median_deviation(),
        unit="{0}",
        noun="median absolute deviation" + ("" if scale == 1 else f" (scaled by {scale:g})"),
        bounds=POSITIVE,
        in_r=in_r(
            "x",
            f"mad(x, constant = {scale})",
            f"{scale} * wquantile(abs(x - wquantile(x, w, 0.5)), w, 0.5)",
        ),
    )


WITH_ARGUMENT = {"mad(1)": _mad}
HEADING = "Spread and shape"
DECLARED = [
    MomentStatistic(
        "var",
        lambda x: x.var,
        unit="{0}²",
        noun="variance",
        aliases=("variance",),
        order=2,
        bounds=POSITIVE,
        in_r=in_r("x", "var(x)", "wvar(x, w)", "(x - mean(x))^2"),
    ),
    MomentStatistic(
        "sd",
        lambda x: np.sqrt(x.var),
        unit="{0}",
        noun="standard deviation",
        aliases=("std", "stdev", "standard_deviation"),
        order=2,
        bounds=POSITIVE,
        in_r=in_r("x", "sd(x)", "sqrt(wvar(x, w))", "(x - mean(x))^2 / sd(x)"),
    ),
    MomentStatistic(
        "cv",
        lambda x: np.sqrt(x.var) / x.mean,
        noun="coefficient of variation",
        order=2,
        one_signed=True,
        in_r=in_r(
            "x",
            "sd(x) / mean(x)",
            "sqrt(wvar(x, w)) / average(x, w)",
            "sd(x) / mean(x) * (standard(x)^2 / 2 - (x - mean(x)) / mean(x))",
        ),
    ),
    OrderStatistic(
        "iqr",
        lambda x: x.quantile(0.75) - x.quantile(0.25),
        unit="{0}",
        noun="interquartile range",
        bounds=POSITIVE,
        in_r=in_r("x", "IQR(x)", "wquantile(x, w, 0.75) - wquantile(x, w, 0.25)"),
    ),
    _mad(_AS_IN_R),
    MomentStatistic(
        "skewness",
        lambda x: x.m3 / (x.m2 * np.sqrt(x.m2)),
        order=3,
        in_r=in_r(
            "x",
            "mean(standard(x)^3)",
            "moment(x, w, 3) / moment(x, w, 2)^1.5",
            "z <- standard(x); z^3 - 3 * z - 1.5 * mean(z^3) * z^2",
        ),
    ),
    MomentStatistic(
        "kurtosis",
        lambda x: x.m4 / x.m2**2 - 3,
        noun="excess kurtosis",
        order=4,
        bounds=(-2, math.inf),
        in_r=in_r(
            "x",
            "mean(standard(x)^4) - 3",
            "moment(x, w, 4) / moment(x, w, 2)^2 - 3",
            "z <- standard(x); z^4 - 4 * mean(z^3) * z - 2 * mean(z^4) * z^2",
        ),
    ),
]
