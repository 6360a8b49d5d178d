"""Compiled loops for statistics of ranks. The data are sorted once, and resamples weight them."""

import numpy as np

from jackreport._compile import compiled
from jackreport._types import FloatArray, IntArray


@compiled
def pairs_won(
    weights: FloatArray | IntArray,
    units: IntArray,
    other_weights: FloatArray | IntArray,
    other_units: IntArray,
    below: IntArray,
    up_to: IntArray,
) -> FloatArray:
    """By resample, the weight of the pairs in which a value exceeds the other's; ties count half.

    `below` and `up_to` count the sorted others under each value, without and with its ties.
    """
    won = np.empty(len(weights))
    zero = weights[0, 0] * 0  # whole counts add faster than floats
    cumulative = np.full(other_units.size + 1, zero)
    for b in range(len(weights)):
        row, other, reached, total = weights[b], other_weights[b], zero, zero
        for j in range(other_units.size):
            reached += other[other_units[j]]
            cumulative[j + 1] = reached
        for i in range(units.size):
            total += row[units[i]] * (cumulative[below[i]] + cumulative[up_to[i]])
        won[b] = total / 2
    return won


@compiled
def median_distances(
    weights: FloatArray | IntArray,
    units: IntArray,
    values: FloatArray,
    centres: FloatArray,
    totals: FloatArray,
) -> FloatArray:
    """By resample, the median distance from its centre. It walks in from both ends at once."""
    medians = np.full(len(weights), np.nan)
    for b in range(len(weights)):
        row, centre, start = weights[b], centres[b], (totals[b] - 1) / 2
        left, right, reached, median = 0, units.size - 1, 0.0, 0.0
        while left <= right and reached < start + 1:
            from_left = centre - values[left] > values[right] - centre
            at = left if from_left else right
            left, right = left + from_left, right - 1 + from_left
            following = reached + row[units[at]]
            if following > start:
                share = min(following, start + 1) - max(reached, start)
                median += share * abs(values[at] - centre)
            reached = following
        if start >= 0:
            medians[b] = median
    return medians
