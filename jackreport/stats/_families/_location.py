"""Where one column's values lie."""

import numpy as np

from jackreport._errors import InputError
from jackreport._rounding import percent
from jackreport.stats._families._classical import LOG_T, STUDENT
from jackreport.stats._families._groups import FOLD_CHANGE, MEAN_DIFFERENCE, MEDIAN_DIFFERENCE
from jackreport.stats._families._yes_no import PROPORTION
from jackreport.stats._moments import MomentStatistic
from jackreport.stats._order import OrderStatistic
from jackreport.stats._r_form import in_r
from jackreport.stats._statistic import POSITIVE, Statistic


def quantile(probability: float) -> Statistic:
    """The linearly interpolated quantile: NumPy's default, and R's type 7."""
    if not isinstance(probability, int | float) or not 0 <= probability <= 1:
        raise InputError(
            f"A quantile's probability lies between 0 and 1, not {probability!r}.",
            "For the 90th percentile, write 0.9.",
        )
    share = float(probability)
    return OrderStatistic(
        f"quantile({probability:.15g})",
        lambda x: x.quantile(probability),
        unit="{0}",
        figure="on_the_values",
        noun=f"{percent(probability)} quantile",
        share=probability,
        extreme=probability in (0, 1),
        in_r=in_r("x", f"quantile(x, {share}, names = FALSE)", f"wquantile(x, w, {share})"),
    )


def trimmed_mean(proportion: float) -> Statistic:
    """The mean without the lowest and the highest ⌊n × proportion⌋ values."""
    if not isinstance(proportion, int | float) or not 0 <= proportion < 0.5:
        raise InputError(
            f"The share trimmed from each end must be from 0 to below 0.5, not {proportion!r}.",
            "To trim 10% from each end, write 0.1.",
        )
    share = float(proportion)
    weighted = f"cut <- floor(round(sum(w), 6) * {share}); ranks(x, w, cut, sum(w) - cut)"
    return OrderStatistic(
        f"trimmed_mean({proportion:.15g})",
        lambda x: x.trimmed_mean(proportion),
        unit="{0}",
        figure="on_the_values",
        noun=f"{percent(proportion)} trimmed mean",
        smooth=True,
        in_r=in_r("x", f"mean(x, trim = {share})", weighted),
    )


WITH_ARGUMENT = {"quantile(0.9)": quantile, "trimmed_mean(0.1)": trimmed_mean}
HEADING = "Location"
DECLARED = [
    MomentStatistic(
        "mean",
        lambda x: x.mean,
        unit="{0}",
        figure="on_the_values",
        aliases=("average",),
        difference=MEAN_DIFFERENCE,
        for_yes_no=PROPORTION,
        linear=True,
        intervals=(STUDENT,),
        in_r=in_r("x", "mean(x)", "sum(w * x) / sum(w)", "x"),
    ),
    MomentStatistic(
        "geometric_mean",
        lambda x: np.exp(x.mean),
        unit="{0}",
        figure="on_the_values",
        of_logs=True,
        aliases=("gmean", "geomean"),
        reads="positive",
        bounds=POSITIVE,
        log_scale=True,
        difference=FOLD_CHANGE,
        linear=True,
        intervals=(LOG_T,),
        in_r=in_r(
            "x", "exp(mean(log(x)))", "exp(average(log(x), w))", "exp(mean(log(x))) * log(x)"
        ),
    ),
    OrderStatistic(
        "median",
        lambda x: x.quantile(0.5),
        unit="{0}",
        figure="on_the_values",
        share=0.5,
        difference=MEDIAN_DIFFERENCE,
        in_r=in_r("x", "median(x)", "wquantile(x, w, 0.5)"),
    ),
    OrderStatistic(
        "min",
        lambda x: x.quantile(0),
        unit="{0}",
        figure="on_the_values",
        noun="minimum",
        aliases=("minimum",),
        extreme=True,
        in_r=in_r("x", "min(x)", "wquantile(x, w, 0)"),
    ),
    OrderStatistic(
        "max",
        lambda x: x.quantile(1),
        unit="{0}",
        figure="on_the_values",
        noun="maximum",
        aliases=("maximum",),
        extreme=True,
        in_r=in_r("x", "max(x)", "wquantile(x, w, 1)"),
    ),
]
