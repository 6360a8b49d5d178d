"""From a null distribution to a p-value."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from jackreport._types import FloatArray
from jackreport.intervals.quantile_rules import tie_tolerance

Rule = Literal["less", "greater", "double", "absolute"]
_EPSILON = float(np.finfo(np.float64).eps)
_MOST_ROUNDING = 1e-6


@dataclass(frozen=True)
class PValue:
    """One term's test. The tail holds the null values up to `low` and those from `high` on."""

    value: float = math.nan
    mc_error: float = math.nan
    smallest: float = math.nan  # the least that any of the null values would have been given
    n_extreme: int = 0
    n_failed: int = 0
    constant: bool = False
    low: float = -math.inf
    high: float = math.inf


def relative_rounding(pooled: FloatArray) -> float:
    """The data's rounding error as a share of a mean's standard error.

    It is far above machine precision when the values are large and their differences small.
    """
    spread = float(pooled.std()) / math.sqrt(pooled.size)
    offset = abs(float(pooled.mean())) / spread if spread > 0 else 0.0
    return min(8 * _EPSILON * offset, _MOST_ROUNDING)


def pvalue(
    estimate: float, null: FloatArray, rule: Rule, *, exact: bool, rounding: float
) -> PValue:
    """The share of arrangements at least as extreme as the observed one, which counts too.

    An exact null already holds the observed arrangement; a drawn one gains it (Phipson & Smyth
    2010). Values equal to the estimate up to rounding count as extreme.
    """
    ordered = np.sort(null[~np.isnan(null)])
    n_failed, observed = len(null) - len(ordered), int(not exact)
    if not len(ordered) or not math.isfinite(estimate):
        return PValue(n_failed=n_failed)
    tolerance = _tolerance(estimate, ordered, rounding)
    low, high = _tail(estimate, ordered, rule, tolerance)

    def count(low: float, high: float) -> int:
        in_low = (ordered <= low + tolerance) & (low > -math.inf)
        return int((in_low | (ordered >= high - tolerance) & (high < math.inf)).sum())

    total, factor = len(ordered) + observed, 2 if rule == "double" else 1
    n_extreme = count(low, high)
    share = (n_extreme + observed) / total
    ends = np.nan_to_num(ordered[[0, -1]])
    fewest = min(count(*_tail(end, ordered, rule, tolerance)) for end in ends) if exact else 1
    return PValue(
        value=min(1.0, factor * share),
        mc_error=0.0 if exact else factor * math.sqrt(share * (1 - share) / len(ordered)),
        smallest=min(1.0, factor * fewest / total),
        n_extreme=n_extreme,
        n_failed=n_failed,
        constant=bool(np.abs(ordered[[0, -1]] - estimate).max() <= tolerance),
        low=low,
        high=high,
    )


def _tolerance(estimate: float, ordered: FloatArray, rounding: float) -> float:
    finite = ordered[np.isfinite(ordered)]
    if not len(finite):
        return 0.0
    reach = np.abs(finite[[len(finite) // 10, -1 - len(finite) // 10]] - estimate).max()
    return tie_tolerance(estimate, finite) + float(reach) * (rounding + 64 * _EPSILON)


def _tail(value: float, ordered: FloatArray, rule: Rule, tolerance: float) -> tuple[float, float]:
    if rule == "absolute":
        return -abs(value), abs(value)
    if rule == "double":
        below, above = (ordered <= value + tolerance).sum(), (ordered >= value - tolerance).sum()
        rule = "less" if below < above else "greater"
    return (value, math.inf) if rule == "less" else (-math.inf, value)
