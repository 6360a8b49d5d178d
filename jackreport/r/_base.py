"""What a lab script needs from base R."""

from typing import Any

import numpy as np

from jackreport._errors import InputError, require_count
from jackreport._types import FloatArray
from jackreport.r._shared_stream import shared
from jackreport.stats import is_table, take_rows

_QUANTILE_TYPES = (
    "inverted_cdf",
    "averaged_inverted_cdf",
    "closest_observation",
    "interpolated_inverted_cdf",
    "hazen",
    "weibull",
    "linear",
    "median_unbiased",
    "normal_unbiased",
)


def runif(n: int, min: Any = 0, max: Any = 1) -> FloatArray:
    """Uniform draws. Vectors of limits are recycled, as in R."""
    low, high = _recycled(n, min=min, max=max)
    if (high < low).any():
        raise InputError(f"max ({max!r:.40}) is below min ({min!r:.40}).")
    drawn = high > low  # R takes nothing from the stream for the others
    low[drawn] += (high - low)[drawn] * shared().uniform(int(drawn.sum()))
    return low


def rnorm(n: int, mean: Any = 0, sd: Any = 1) -> FloatArray:
    """Normal draws. Vectors of means and standard deviations are recycled, as in R."""
    centre, spread = _recycled(n, mean=mean, sd=sd)
    if (spread < 0).any():
        raise InputError(f"sd cannot be negative: {sd!r:.60}.")
    drawn = spread > 0
    centre[drawn] += spread[drawn] * shared().normal(int(drawn.sum()))
    return centre


def sample(x: Any, size: int | None = None, replace: bool = False, prob: None = None) -> Any:
    """Draw from the items of `x`. As in R, a single number n stands for 1, 2, ..., n."""
    if prob is not None:
        raise InputError(
            "r.sample draws with equal probabilities only.",
            "For whole-number weights, repeat the items with np.repeat; R's draws will differ.",
        )
    if np.ndim(x) == 0:
        items, count = None, require_count("x", x)
    else:
        items = x if is_table(x) else np.asarray(x)
        count = len(items)
    size = count if size is None else require_count("size", size, least=0)
    if size > count and not (replace and count):
        raise InputError(
            f"Cannot take {size:,} items from {count:,}.", "Pass replace=True." * (not replace)
        )
    if count >= 2**31:
        raise InputError(f"r.sample draws from fewer than 2³¹ items, not {count:,}.")
    drawn = shared().indices(count, size) if replace else shared().permutation(count, size)
    return drawn.astype(np.int64) + 1 if items is None else take_rows(items, drawn)


def var(x: Any, y: Any = None, na_rm: bool = False) -> Any:
    """The variance over n − 1; or the covariance with `y`, or between a table's columns."""
    columns = np.column_stack([x] if y is None else [x, y]).astype(np.float64)
    if na_rm:
        columns = columns[~np.isnan(columns).any(axis=1)]
    centred = columns - columns.sum(axis=0) / (len(columns) or 1)
    matrix = centred.T @ centred / (len(columns) - 1 if len(columns) > 1 else np.nan)
    if y is not None:
        width = np.column_stack([x]).shape[1]
        matrix = matrix[:width, width:]
    return float(matrix[0, 0]) if matrix.size == 1 else matrix


def sd(x: Any, na_rm: bool = False) -> float:
    """The standard deviation over n − 1."""
    return float(np.sqrt(var(np.ravel(x), na_rm=na_rm)))


def quantile(
    x: Any, probs: Any = (0, 0.25, 0.5, 0.75, 1), na_rm: bool = False, type: int = 7
) -> Any:
    """Sample quantiles by any of R's nine types: a float for one probability, else an array."""
    if type not in range(1, 10):
        raise InputError(f"type must be a whole number from 1 to 9, not {type!r}.")
    values, wanted = np.ravel(x).astype(np.float64), np.asarray(probs, dtype=np.float64)
    if not ((wanted >= 0) & (wanted <= 1)).all():
        raise InputError(f"probs must lie between 0 and 1, not {probs!r:.60}.")
    if np.isnan(values).any() and not na_rm:
        raise InputError("x has a missing value.", "Pass na_rm=True to leave such values out.")
    values = values[~np.isnan(values)]
    method: Any = _QUANTILE_TYPES[int(type) - 1]
    found = np.quantile(values, wanted, method=method) if len(values) else wanted * np.nan
    return float(found) if wanted.ndim == 0 else found


def _recycled(n: int, **parameters: Any) -> list[FloatArray]:
    count = len(n) if np.ndim(n) else require_count("n", n, least=0)  # type: ignore[arg-type]
    for name, value in parameters.items():
        values = np.asarray(value)
        if values.dtype.kind not in "biuf" or not values.size or not np.isfinite(values).all():
            raise InputError(f"{name} must be a finite number, or several: not {value!r:.60}.")
    return [np.resize(np.asarray(value, np.float64), count) for value in parameters.values()]
