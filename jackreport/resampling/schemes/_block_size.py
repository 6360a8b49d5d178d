"""The block length that best estimates the variance of a mean.

Politis & White (2004), with the correction of Patton, Politis & White (2009).
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from jackreport._errors import InputError
from jackreport._types import FloatArray
from jackreport.resampling._engine import _passes
from jackreport.resampling._engine._problem import Problem
from jackreport.stats import RegressionEvaluator

LEAST_ROWS = 12


class BlockSizes(NamedTuple):
    stationary: float  # the mean length
    circular: float  # also for moving blocks


def optimal_block_size(series: ArrayLike) -> BlockSizes:
    """Politis and White's (2004, corrected in 2009) block lengths, before any rounding.

    A block scheme takes the longest that it finds for any numeric column and, for a smooth built-in
    statistic, for the rows' influence on it. So calm and stormy periods count for a standard
    deviation. For a model only the influence counts.

    Parameters
    ----------
    series : array
        Numbers in order, with none missing.

    Returns
    -------
    (stationary, circular)
        The length for each scheme, as a named tuple. The tests hold them to those of arch.

    Examples
    --------
    >>> import jackreport as jr
    >>> flow = jr.read_table("example:nile")["volume"]
    >>> [round(size, 2) for size in jr.schemes.optimal_block_size(flow)]
    [12.33, 14.12]
    """
    try:
        values = np.asarray(series, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"A block length needs a series of numbers: {error}.") from None
    if values.ndim != 1 or not np.isfinite(values).all():
        raise InputError("A block length needs one series, with no missing or infinite value.")
    n = len(values)
    if n < LEAST_ROWS:
        raise InputError(
            f"A block length cannot be estimated from {n} values; it takes {LEAST_ROWS} or more.",
            "Give block_size yourself.",
        )
    if np.ptp(values) == 0:
        return BlockSizes(0.0, 0.0)
    correlations = autocorrelations(values, math.ceil(math.sqrt(n)) + _quiet_lags(n))
    lags = np.arange(1, _window(correlations, n) + 1)
    tapered = np.minimum(1, 2 * (1 - lags / lags[-1])) * correlations[lags]  # the flat-top window
    with np.errstate(divide="ignore"):
        cube = n * (2 * lags @ tapered / (1 + 2 * tapered.sum())) ** 2
    return BlockSizes(*(float(min(np.cbrt(factor * cube), longest(n))) for factor in (1, 1.5)))


def longest(n: int) -> int:
    """The cap on an estimated block length."""
    return math.ceil(min(3 * math.sqrt(n), n / 3))


def autocorrelations(values: FloatArray, most: int) -> FloatArray:
    """At lags 0 to `most`."""
    centred = (values - values.mean()) / np.ptp(values)
    length = 1 << (len(values) + most).bit_length()
    products = np.fft.irfft(np.abs(np.fft.rfft(centred, length)) ** 2)[: most + 1]
    return products / products[0]


def _quiet_lags(n: int) -> int:
    return max(5, int(math.log10(n)))


def _window(correlations: FloatArray, n: int) -> int:
    """Twice the lag from which the correlations stay negligible."""
    most = len(correlations) - 1
    small = np.abs(correlations[:most]) < 2 * math.sqrt(math.log10(n) / n)
    quiet = np.lib.stride_tricks.sliding_window_view(small, _quiet_lags(n)).all(axis=1)
    return min(2 * int(quiet.argmax()), most) if quiet.any() else most


def sizes_for(problem: Problem) -> BlockSizes:
    """The longest lengths among the series that drive the statistic, in any stratum or sample."""
    units = problem.units
    found = [
        optimal_block_size(part)
        for series in driving_series(problem)
        for part in np.split(series, units.starts[1:-1])
        if np.isfinite(part).all()
    ]
    if not found:
        raise InputError(
            "A block length cannot be estimated: the data hold no complete series of numbers.",
            "Give block_size yourself.",
        )
    return BlockSizes(*map(float, np.max(found, axis=0)))


def driving_series(problem: Problem) -> list[FloatArray]:
    """By unit: each measured column, and each term's influence where that is cheap to find.

    A model's predictors may trend without harm, so for it only the influence counts.
    """
    evaluator, units = problem.evaluator, problem.units
    is_model = isinstance(evaluator, RegressionEvaluator)
    series = []
    if is_model or (evaluator.fast and problem.statistic.smooth):
        values = _passes.leave_out(evaluator) - evaluator.estimate
        series += list(np.nan_to_num(values.T))
    if is_model:
        return series
    for argument, rows in _numeric_columns(problem):
        by_row = np.zeros(problem.data.n)
        by_row[rows] = argument - argument.mean()
        series.append(units.total(by_row[None])[0])
    return series


def _numeric_columns(problem: Problem) -> list[tuple[FloatArray, slice]]:
    """A function may be given labels and dates along with its numbers."""
    data, found = problem.data, []
    for number, argument in enumerate(data.arguments):
        sample = 0 if data.paired else number
        for _, column in data._named_columns(argument, number):
            values = np.asarray(column)
            if values.dtype.kind in "biuf":
                found.append((values.astype(np.float64), slice(*data.starts[sample : sample + 2])))
    return found
