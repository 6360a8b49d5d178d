"""Intervals for yes/no data, from the counts alone. They hold even where a count is 0."""

import math
from collections.abc import Callable

import numpy as np
from scipy.special import gammaincinv, gammaln, ndtri

from jackreport._types import FloatArray
from jackreport.resampling._engine._run import Run, Term

_MOST_SUMMED = 10**5
_LOG_REACH = 50.0  # beyond the logarithm of any ratio of counts


def tallies(term: Term) -> list[tuple[float, float]]:
    """For each column: how many are yes, and out of how many."""
    data = term.run.problem.data
    counted = ((column.values, data.counts[column.rows]) for column in data.cells.columns)
    return [(float((values * counts).sum()), float(counts.sum())) for values, counts in counted]


def _score_limits(yes: float, n: float, z: FloatArray) -> FloatArray:
    limits = (yes + z * z / 2 + z * np.sqrt(yes * (n - yes) / n + z * z / 4)) / (n + z * z)
    return np.where((yes == 0) & (z < 0), 0.0, np.where((yes == n) & (z > 0), 1.0, limits))


def wilson(term: Term, probabilities: FloatArray, convention: str) -> FloatArray:
    """Next to 0 or n, where Wilson's limit covers too seldom, a Poisson limit takes its place."""
    yes, n = tallies(term)[term.number]
    limits = _score_limits(yes, n, ndtri(probabilities))
    misses, rarest = np.minimum(probabilities, 1 - probabilities).sum(), 2 if n <= 50 else 3
    if 0 < yes <= rarest:
        poisson = np.minimum(limits, gammaincinv(yes, misses) / n)
        limits = np.where(probabilities < 0.5, poisson, limits)
    if 0 < n - yes <= rarest:
        poisson = np.maximum(limits, 1 - gammaincinv(n - yes, misses) / n)
        limits = np.where(probabilities > 0.5, poisson, limits)
    return limits


def newcombe(term: Term, probabilities: FloatArray, convention: str) -> FloatArray:
    ((a, m), (b, n)), z = tallies(term), ndtri(probabilities)
    reach = np.hypot(_score_limits(a, m, z) - a / m, _score_limits(b, n, -z) - b / n)
    return a / m - b / n + np.sign(z) * reach


def koopman(term: Term, probabilities: FloatArray, convention: str) -> FloatArray:
    (a, m), (b, n) = tallies(term)

    def z_against(log_ratio: float) -> float:
        ratio = math.exp(log_ratio)
        # The second proportion that fits best at this ratio is the lesser root of a quadratic.
        linear = ratio * (m + b) + a + n
        root = math.sqrt(max(linear * linear - 4 * ratio * (m + n) * (a + b), 0))
        q = 2 * (a + b) / (linear + root)
        variance = ratio * q * (1 - ratio * q) / m + ratio * ratio * q * (1 - q) / n
        return (ratio * b / n - a / m) / math.sqrt(variance) if variance > 0 else 0.0

    return _ratios_where(z_against, ndtri(probabilities))


def mid_p_is_cheap(run: Run) -> bool:
    """With more in every cell of the table, it sums many tables only to equal the others."""
    return min(min(yes, n - yes) for yes, n in tallies(run.term(0))) <= _MOST_SUMMED


def mid_p(term: Term, probabilities: FloatArray, convention: str) -> FloatArray:
    """Given the table's margins, its first count has a noncentral hypergeometric distribution."""
    (a, m), (b, n) = tallies(term)
    reach = 50 + round(20 * math.sqrt(min(a, b, m - a, n - b)))  # further tables have no weight
    moved = np.arange(-min(a, n - b, reach), min(b, m - a, reach) + 1)
    cells = np.array([a + moved, b - moved, m - a - moved, n - b + moved])
    log_ways, higher = -gammaln(cells + 1).sum(axis=0), (np.sign(moved) + 1) / 2

    def chance_of_more(log_ratio: float) -> float:
        log_weights = log_ways + moved * log_ratio
        weights = np.exp(log_weights - log_weights.max())
        return float(weights @ higher / weights.sum())

    return _ratios_where(chance_of_more, probabilities)


def _ratios_where(rising: Callable[[float], float], targets: FloatArray) -> FloatArray:
    """Where a function of the log ratio meets each target; 0 or ∞ if it never does."""
    from scipy.optimize import brentq

    def solve(target: float) -> float:
        if rising(-_LOG_REACH) >= target:
            return 0.0
        if rising(_LOG_REACH) <= target:
            return math.inf
        return math.exp(brentq(lambda at: rising(at) - target, -_LOG_REACH, _LOG_REACH))

    return np.array([solve(target) for target in targets])
