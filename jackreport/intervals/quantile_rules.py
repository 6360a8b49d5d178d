"""Quantiles of sorted replicates and the rule for ties, under each convention."""

import numpy as np
from scipy.special import ndtri

from jackreport._types import FloatArray

CONVENTIONS = ("default", "bootstrap", "boot")
_EPSILON = np.finfo(np.float64).eps


def linear(ordered: FloatArray, probabilities: FloatArray) -> FloatArray:
    """Linear interpolation: NumPy's default, and R's type 7."""
    rank = (len(ordered) - 1) * probabilities
    below = rank.astype(np.intp)
    return _between(ordered, below, rank - below)


def inverted(ordered: FloatArray, probabilities: FloatArray) -> FloatArray:
    """The value of rank ⌈Bp⌉: R's type 1."""
    rank = np.ceil(len(ordered) * probabilities).astype(np.intp)
    return ordered[np.clip(rank, 1, len(ordered)) - 1]


def normal_scale(ordered: FloatArray, probabilities: FloatArray) -> FloatArray:
    """Rank (B + 1)p, interpolated between normal quantiles (Davison & Hinkley 1997, eq. 5.8)."""
    places = len(ordered) + 1
    rank = np.floor(places * probabilities)
    inside = (rank >= 1) & (rank < len(ordered))
    with np.errstate(invalid="ignore"):
        lower, upper = ndtri(rank / places), ndtri((rank + 1) / places)
        share = np.where(inside, (ndtri(probabilities) - lower) / (upper - lower), 0)
    return _between(ordered, np.clip(rank, 1, len(ordered)).astype(np.intp) - 1, share)


def _between(ordered: FloatArray, below: np.ndarray, share: FloatArray) -> FloatArray:
    low, high = ordered[below], ordered[np.minimum(below + 1, len(ordered) - 1)]
    if np.isfinite(ordered[0]) and np.isfinite(ordered[-1]):
        return low + share * (high - low)
    with np.errstate(invalid="ignore"):
        return np.where(np.isinf(low) | (share == 0), low, low + share * (high - low))


def tie_tolerance(estimate: float, ordered: FloatArray) -> float:
    """How far from the estimate a value may lie and still equal it up to rounding.

    The second part covers an estimate near 0, whose rounding error is that of the data.
    """
    count = len(ordered)
    spread = max(abs(ordered[count // 4] - estimate), abs(ordered[3 * count // 4] - estimate))
    return float(8 * _EPSILON * abs(estimate) + 1e-11 * spread)


def count_below_and_tied(estimate: float, ordered: FloatArray) -> tuple[int, int]:
    """How many replicates lie below the estimate, and how many tie with it."""
    tolerance = tie_tolerance(estimate, ordered)
    below = ordered.searchsorted(estimate - tolerance, "left")
    return int(below), int(ordered.searchsorted(estimate + tolerance, "right") - below)
