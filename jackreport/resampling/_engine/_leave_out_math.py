"""From leave-out values to bias, variance and influence, for equal and unequal blocks."""

from dataclasses import dataclass

import numpy as np

from jackreport._types import FloatArray, IntArray

_EPSILON = np.finfo(np.float64).eps


@dataclass(frozen=True)
class Summary:
    """Arrays by term, or by unit and term. Failed units are NaN, and take no part."""

    bias: FloatArray
    df: FloatArray
    spread: FloatArray  # the covariance between terms is spreadᵀ·spread
    pseudovalues: FloatArray | None = None
    influence: FloatArray | None = None
    excess: FloatArray | None = None  # less excessᵀ·excess, for a variance that is corrected


def summarize(
    estimate: FloatArray,
    values: FloatArray,
    sizes: IntArray,
    weights: FloatArray | None = None,
    center: str = "mean",
) -> Summary:
    """The unequal-block jackknife (Busing et al. 1999), added over strata of the given sizes.

    With equal weights h is the count of blocks, and this is the ordinary jackknife.
    """
    starts = np.cumsum(sizes) - sizes

    def total(by_unit: FloatArray) -> FloatArray:
        return np.add.reduceat(by_unit, starts, axis=0)

    def each(by_stratum: FloatArray) -> FloatArray:
        return by_stratum if len(sizes) == 1 else np.repeat(by_stratum, sizes, axis=0)

    failed = np.isnan(values)
    present = 1.0 - failed
    blocks = total(present)
    with np.errstate(all="ignore"):
        if weights is None:
            h = each(blocks)
        else:
            h = each(total(present * weights[:, None])) / weights[:, None]
        gains = (h - 1) * (estimate - values)  # pseudovalue − θ̂
        correction = total(np.where(failed, 0, gains / h))
        influence = gains - each(correction) if center == "mean" else gains
        spread = np.where(failed | (h <= 1), 0, influence / np.sqrt(each(blocks) * (h - 1)))
        if len(sizes) == 1:
            df = blocks[0] - 1
        else:  # Satterthwaite
            variances = total((spread / np.abs(spread).max(axis=0)) ** 2)
            df = variances.sum(axis=0) ** 2 / (variances**2 / np.maximum(blocks - 1, 1)).sum(axis=0)
            df = np.where(np.isnan(df), (blocks - 1).sum(axis=0), df)
    too_few = blocks.max(axis=0) < 2
    spread[:, too_few] = np.nan
    bias = np.where(too_few, np.nan, 0.0 - correction.sum(axis=0))
    return Summary(bias, df, spread, estimate + gains, influence)


def centre_columns(values: FloatArray) -> tuple[FloatArray, FloatArray, IntArray]:
    """Column means, deviations with 0 for each failure, and counts of the rest."""
    counts = (~np.isnan(values)).sum(axis=0)
    with np.errstate(invalid="ignore"):
        means = np.nansum(values, axis=0) / counts
    return means, np.nan_to_num(values - means), counts


def root_sum_of_squares(spread: FloatArray) -> FloatArray:
    """By column, without overflow."""
    scale = np.abs(spread).max(axis=0)
    scaled = spread / np.where(scale > 0, scale, 1)
    return scale * np.sqrt((scaled * scaled).sum(axis=0))


def stratum_influence(values: FloatArray, sizes: IntArray) -> FloatArray:
    """(nₕ − 1)/nₕ·(θ̄ₕ − θ₍ₕᵢ₎) for one term, and 0 for a failed unit."""
    starts = np.cumsum(sizes) - sizes
    present = ~np.isnan(values)
    shifted = np.where(present, values - values[present.argmax()], 0)
    counts = np.maximum(np.add.reduceat(present, starts, dtype=np.int64), 1)
    means = np.repeat(np.add.reduceat(shifted, starts) / counts, sizes)
    return np.repeat((counts - 1) / counts, sizes) * (means - shifted) * present


def is_flat(deviations: FloatArray, estimate: float, se: float = 0.0) -> bool:
    """Whether leave-out values differ by rounding alone."""
    rounding = 4 * _EPSILON * abs(estimate) + 1e-13 * se
    return not np.abs(deviations).max() > rounding
