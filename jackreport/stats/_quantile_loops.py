"""Exact quantile regression, by the simplex method with long steps (Barrodale & Roberts 1973).

An optimum passes through as many rows as there are terms. Along edge j the fit leaves the j-th
of those rows and keeps to the others: `slopes[j]` is how each fitted value then moves, and
`edges[j]` how the coefficients do.
"""

import numpy as np

from jackreport._compile import compiled
from jackreport._types import FloatArray, IntArray
from jackreport.stats._refit_steps import gather, select

# Where many fits are equally good, the quantiles this far to each side pick out the two extremes.
_ASIDE = 1e-8
_LEVEL = 1e-11
_NO_SLOPE, _LEAST_PIVOT = 1e-10, 1e-7


def quantile(
    basis: FloatArray,
    unit_of_row: IntArray,
    counts: FloatArray,
    responses: FloatArray,
    probability: float,
) -> FloatArray:
    """Resamples × coefficients, with NaN where unsettled. The arguments are as for `robust`.

    A tie between fits is settled half way, as for the median of an even number of values.
    """
    # Tied responses could send the search in circles. The nudges steer it, and enter no result.
    nudges = 1e-9 * np.random.default_rng(0).random(basis.shape[1])
    return _search(basis, unit_of_row, counts, responses, nudges, probability)


@compiled
def _search(
    basis: FloatArray,
    unit_of_row: IntArray,
    counts: FloatArray,
    responses: FloatArray,
    nudges: FloatArray,
    probability: float,
) -> FloatArray:
    (p, n), count = basis.shape, max(len(counts), len(responses))
    values = np.zeros((count, p))
    slopes, edges, through = np.empty((p, n)), np.empty((p, p)), np.empty(p, np.int64)
    rows, weights, residuals = np.empty(n, np.int64), np.empty(n), np.empty(n)
    work, places = np.empty((2, n)), np.empty(n, np.int64)
    for b in range(count):
        y = responses[b % len(responses)]
        m = gather(basis, unit_of_row, counts[b % len(counts)], slopes, weights, rows)
        for i in range(m):
            residuals[i] = y[rows[i]] + nudges[rows[i]]
        for j in range(p):
            through[j] = -1
            for k in range(p):
                edges[j, k] = j == k
        for side in (probability - _ASIDE, probability + _ASIDE):
            settled = _descend(slopes, edges, through, residuals, weights, m, side, work, places)
            for j in range(p):
                height = y[rows[through[j]]] if settled else np.nan
                for k in range(p):
                    values[b, k] += edges[j, k] * height / 2
    return values


@compiled
def _descend(
    slopes: FloatArray,
    edges: FloatArray,
    through: IntArray,
    residuals: FloatArray,
    weights: FloatArray,
    m: int,
    probability: float,
    work: FloatArray,
    places: IntArray,
) -> bool:
    """Follow the steepest edge to its lowest point, until none leads down."""
    distances, gains = work[0], work[1]
    for _ in range(200 + 50 * len(edges)):
        edge, sign, fall = _steepest(slopes, through, residuals, weights, m, probability, gains)
        if edge < 0:
            return True
        ahead = 0
        for i in range(m):
            slope = sign * slopes[edge, i]
            distances[ahead], places[ahead] = residuals[i] / slope, i
            gains[ahead] = weights[i] * abs(slope)
            ahead += (residuals[i] * slope > 0) & (abs(slope) > _NO_SLOPE)
        row = select(distances, gains, places, ahead, fall)
        if row < 0 or abs(slopes[edge, row]) < _LEAST_PIVOT:
            return False
        _exchange(slopes, edges, residuals, m, edge, row)
        through[edge] = row
    return False


@compiled(fastmath={"reassoc", "contract"})
def _steepest(
    slopes: FloatArray,
    through: IntArray,
    residuals: FloatArray,
    weights: FloatArray,
    m: int,
    probability: float,
    pulls: FloatArray,
) -> tuple[int, float, float]:
    """The edge (−1 at the optimum), the way along it, and how fast the loss falls."""
    total = 0.0
    for i in range(m):
        pulls[i] = weights[i] * (probability * (residuals[i] != 0) - (residuals[i] < 0))
        total += weights[i]
    edge, sign, fastest = -1, 0.0, _LEVEL * total
    for j in range(len(through)):
        along, pull = slopes[j], 0.0
        for i in range(m):
            pull += pulls[i] * along[i]
        way = 1.0 if pull > 0 else -1.0
        if through[j] < 0:  # at the start, each edge has yet to find a row
            return j, way, abs(pull)
        fall = abs(pull) - weights[through[j]] * (1 - probability if pull > 0 else probability)
        if fall > fastest:
            edge, sign, fastest = j, way, fall
    return edge, sign, fastest


@compiled
def _exchange(
    slopes: FloatArray, edges: FloatArray, residuals: FloatArray, m: int, edge: int, row: int
) -> None:
    """Move along an edge until the fit passes through `row`, which then anchors that edge."""
    along, pivot, distance = slopes[edge], slopes[edge, row], residuals[row]
    for i in range(m):
        along[i] /= pivot
        residuals[i] -= distance * along[i]
    for k in range(len(edges)):
        edges[edge, k] /= pivot
    for j in range(len(edges)):
        if j != edge:
            other, share = slopes[j], slopes[j, row]
            for i in range(m):
                other[i] -= share * along[i]
            for k in range(len(edges)):
                edges[j, k] -= share * edges[edge, k]
