"""How groups differ."""

from typing import Any

import numpy as np
from scipy.special import loggamma

from jackreport.stats._families._classical import LOG_T, NONCENTRAL_T, STUDENT, WELCH
from jackreport.stats._families._yes_no import RISK_DIFFERENCE, RISK_RATIO
from jackreport.stats._moments import Moments, MomentStatistic
from jackreport.stats._order import OrderStatistic
from jackreport.stats._r_form import in_r
from jackreport.stats._statistic import POSITIVE

_POOLED = "(sum(w[[1]]) * moment(a, w[[1]], 2) + sum(w[[2]]) * moment(b, w[[2]], 2))"
_D_IN_R = (
    "df <- length(a) + length(b) - 2; "
    "d <- (mean(a) - mean(b)) / sqrt(sum((a - mean(a))^2, (b - mean(b))^2) / df)",
    f"df <- sum(unlist(w)) - 2; squares <- {_POOLED}; "
    "d <- (average(a, w[[1]]) - average(b, w[[2]])) / sqrt(squares / df)",
)
_UNBIASED_IN_R = "d * exp(lgamma(df / 2) - lgamma((df - 1) / 2)) / sqrt(df / 2)"


def _cohens_d(a: Moments, b: Moments) -> Any:
    return (a.mean - b.mean) / np.sqrt((a.n * a.m2 + b.n * b.m2) / (a.n + b.n - 2))


def _hedges_g(a: Moments, b: Moments) -> Any:
    half_df = (a.n + b.n - 2) / 2
    return _cohens_d(a, b) * np.exp(loggamma(half_df) - loggamma(half_df - 0.5)) / np.sqrt(half_df)


def _f_statistic(*groups: Moments) -> Any:
    n = sum(group.n for group in groups)
    grand = sum(group.n * group.mean for group in groups) / n
    between = sum(group.n * (group.mean - grand) ** 2 for group in groups) / (len(groups) - 1)
    return between / (sum(group.n * group.m2 for group in groups) / (n - len(groups)))


MEAN_DIFFERENCE = MomentStatistic(
    "mean_difference",
    lambda a, b: a.mean - b.mean,
    unit="{0}",
    shape="two",
    of_columns="difference in means ({0} minus {1})",
    of_groups="difference in mean {column} ({0} minus {1})",
    null=0,
    marks="mean",
    for_yes_no=RISK_DIFFERENCE,
    linear=True,
    intervals=(WELCH, STUDENT),
    in_r=in_r(
        "a, b",
        "mean(a) - mean(b)",
        "average(a, w[[1]]) - average(b, w[[2]])",
        "list(a / length(a), -b / length(b))",
    ),
)
MEDIAN_DIFFERENCE = OrderStatistic(
    "median_difference",
    lambda a, b: a.quantile(0.5) - b.quantile(0.5),
    unit="{0}",
    shape="two",
    of_columns="difference in medians ({0} minus {1})",
    of_groups="difference in median {column} ({0} minus {1})",
    null=0,
    marks="median",
    in_r=in_r(
        "a, b", "median(a) - median(b)", "wquantile(a, w[[1]], 0.5) - wquantile(b, w[[2]], 0.5)"
    ),
)
FOLD_CHANGE = MomentStatistic(
    "fold_change",
    lambda a, b: np.exp(a.mean - b.mean),
    of_logs=True,
    shape="two",
    of_columns="fold change (geometric mean of {0} over that of {1})",
    of_groups="fold change in geometric mean {column} ({0} over {1})",
    reads="positive",
    bounds=POSITIVE,
    null=1,
    marks="geometric_mean",
    linear=True,
    intervals=(LOG_T,),
    log_scale=True,
    in_r=in_r(
        "a, b",
        "exp(mean(log(a)) - mean(log(b)))",
        "exp(average(log(a), w[[1]]) - average(log(b), w[[2]]))",
        "ratio <- exp(mean(log(a)) - mean(log(b))); "
        "list(ratio * log(a) / length(a), -ratio * log(b) / length(b))",
    ),
)
_A_WINS = "wins <- (1 + sign(outer(a, b, `-`))) / 2"
HEADING = "Differences between groups"
DECLARED = [
    MEAN_DIFFERENCE,
    MEDIAN_DIFFERENCE,
    FOLD_CHANGE,
    MomentStatistic(
        "mean_ratio",
        lambda a, b: a.mean / b.mean,
        shape="two",
        of_columns="ratio of mean {0} to mean {1}",
        of_groups="ratio of mean {column} ({0} over {1})",
        null=1,
        marks="mean",
        for_yes_no=RISK_RATIO,
        intervals=(LOG_T,),
        in_r=in_r(
            "a, b",
            "mean(a) / mean(b)",
            "average(a, w[[1]]) / average(b, w[[2]])",
            "list(a / length(a) / mean(b), -b / length(b) * mean(a) / mean(b)^2)",
        ),
    ),
    MomentStatistic(
        "cohens_d",
        _cohens_d,
        noun="Cohen's d",
        shape="two",
        of_columns="standardised difference, Cohen's d ({0} minus {1})",
        of_groups="standardised difference in {column} (Cohen's d, {0} minus {1})",
        order=2,
        null=0,
        marks="mean",
        standardized=True,
        intervals=(NONCENTRAL_T,),
        sources=("cohen1988",),
        in_r=in_r(
            "a, b",
            "squares <- sum((a - mean(a))^2, (b - mean(b))^2); "
            "(mean(a) - mean(b)) / sqrt(squares / (length(a) + length(b) - 2))",
            f"squares <- {_POOLED}; "
            "(average(a, w[[1]]) - average(b, w[[2]])) / sqrt(squares / (sum(unlist(w)) - 2))",
        ),
    ),
    MomentStatistic(
        "hedges_g",
        _hedges_g,
        shape="two",
        noun="Hedges' g",
        of_columns="standardised difference, Hedges' g ({0} minus {1})",
        of_groups="standardised difference in {column} (Hedges' g, {0} minus {1})",
        order=2,
        null=0,
        marks="mean",
        standardized=True,
        intervals=(NONCENTRAL_T,),
        sources=("hedges1981",),
        in_r=in_r("a, b", *(f"{d}; {_UNBIASED_IN_R}" for d in _D_IN_R)),
    ),
    OrderStatistic(
        "auc",
        lambda a, b: a.share_above(b),
        shape="two",
        noun="area under the ROC curve",
        of_columns="area under the ROC curve (the chance that {0} exceeds {1})",
        of_groups="area under the ROC curve (the chance that {column} is higher in {0} than "
        "in {1})",
        smooth=True,
        bounds=(0, 1),
        null=0.5,
        marks="median",
        intervals=(("auc_score", "it keeps its level even where the groups hardly overlap"),),
        figure="roc",
        sources=("hanley1982",),
        in_r=in_r(
            "a, b", f"{_A_WINS}; mean(wins)", f"{_A_WINS}; average(wins, outer(w[[1]], w[[2]]))"
        ),
    ),
    MomentStatistic(
        "f_statistic",
        _f_statistic,
        shape="several",
        noun="F statistic",
        of_groups="F statistic of {column} between the groups of {between}",
        order=2,
        bounds=POSITIVE,
        standardized=True,
        upper_tail_only=True,
        in_r=in_r(
            "...",
            "x <- c(...); fitted <- ave(x, rep(seq_len(...length()), lengths(list(...)))); "
            "between <- sum((fitted - mean(x))^2) / (...length() - 1); "
            "between / (sum((x - fitted)^2) / (length(x) - ...length()))",
            "n <- sapply(w, sum); means <- mapply(average, list(...), w); "
            "within <- sum(n * mapply(moment, list(...), w, 2)) / (sum(n) - length(n)); "
            "sum(n) * moment(means, n, 2) / (length(n) - 1) / within",
        ),
    ),
]
