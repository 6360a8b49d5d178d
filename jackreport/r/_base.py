"""The summaries that a lab script needs from base R."""

from typing import Any

import numpy as np

from jackreport._errors import InputError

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


def var(x: Any, y: Any = None, na_rm: bool = False) -> Any:
    """R's `var`, which divides by n − 1 where `np.var` divides by n.

    Given `y`, or a table as `x`, it gives covariances. `na_rm` leaves out missing values.
    """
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
    """R's `sd`, which divides by n − 1 where `np.std` divides by n. `na_rm` leaves out NaN."""
    return float(np.sqrt(var(np.ravel(x), na_rm=na_rm)))


def quantile(
    x: Any, probs: Any = (0, 0.25, 0.5, 0.75, 1), na_rm: bool = False, type: int = 7
) -> Any:
    """R's `quantile` of `x` at the probabilities `probs`, by any `type` from 1 to 9.

    One probability gives a float, and several an array. `na_rm` leaves out missing values.
    """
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
