"""Confidence points: each function gives the point θ[p] for every probability p.

A 95% interval runs from θ[0.025] to θ[0.975]. `quantile` maps probabilities to quantiles.
"""

from collections.abc import Callable

import numpy as np
from scipy.special import ndtr, ndtri, stdtrit

from jackreport._types import FloatArray

Quantile = Callable[[FloatArray], FloatArray]


def normal(centre: float, se: float, probabilities: FloatArray) -> FloatArray:
    """centre + z·se."""
    return centre + ndtri(probabilities) * se


def student(centre: float, se: float, df: float, probabilities: FloatArray) -> FloatArray:
    """centre + t·se."""
    return centre + stdtrit(df, probabilities) * se


def basic(estimate: float, quantile: Quantile, probabilities: FloatArray) -> FloatArray:
    """Reflect the percentile interval about the estimate (Davison & Hinkley 1997, ch. 5)."""
    return 2 * estimate - quantile(1 - probabilities)


def studentized(
    estimate: float, se: float, pivot_quantile: Quantile, probabilities: FloatArray
) -> FloatArray:
    """The bootstrap-t point, from quantiles of (θ* − θ̂)/se* (Efron & Tibshirani 1993, ch. 12)."""
    return estimate - se * pivot_quantile(1 - probabilities)


def expanded_probabilities(n: int, df: int, probabilities: FloatArray) -> FloatArray:
    """Tails widened for a small sample (Hesterberg 2015); one sample has df = n − 1."""
    return ndtr(np.sqrt(n / df) * stdtrit(df, probabilities))


def bca_probabilities(z0: float, acceleration: float, probabilities: FloatArray) -> FloatArray:
    """Efron & Tibshirani (1993), eq. 14.10; 0 or 1 beyond the pole of the formula."""
    shifted = z0 + ndtri(probabilities)
    with np.errstate(divide="ignore"):
        return ndtr(z0 + shifted / np.maximum(1 - acceleration * shifted, 0))


def acceleration(influence: FloatArray) -> float:
    """Efron & Tibshirani (1993), eq. 14.15."""
    scaled = influence / np.abs(influence).max()
    squares = scaled * scaled
    return float((squares * scaled).sum() / (6 * squares.sum() ** 1.5))
