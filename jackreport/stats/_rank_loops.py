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


@compiled
def tallies(weights: FloatArray, places: IntArray, count: int) -> FloatArray:
    """Resamples × distinct values: the weight that each value has."""
    totals = np.zeros((len(weights), count))
    for b in range(len(weights)):
        row, total = weights[b], totals[b]
        for i in range(places.size):
            total[places[i]] += row[i]
    return totals


@compiled
def rank_correlations(weights: FloatArray, x: IntArray, y: IntArray) -> FloatArray:
    """Spearman's correlation by resample, from each row's place among the distinct values."""
    found = np.empty(len(weights))
    x_ranks, y_ranks = np.empty(x.max() + 1), np.empty(y.max() + 1)
    for b in range(len(weights)):
        row, total, cross = weights[b], 0.0, 0.0
        x_ranks[:], y_ranks[:] = 0.0, 0.0
        for i in range(x.size):
            x_ranks[x[i]] += row[i]
            y_ranks[y[i]] += row[i]
            total += row[i]
        squares = _to_centred_ranks(x_ranks, total) * _to_centred_ranks(y_ranks, total)
        for i in range(x.size):
            cross += row[i] * x_ranks[x[i]] * y_ranks[y[i]]
        found[b] = cross / np.sqrt(squares)
    return found


@compiled(inline="always")
def _to_centred_ranks(tally: FloatArray, total: float) -> float:
    """Replace each value's weight by its mid-rank less the mean; returns their sum of squares."""
    below, squares = -total / 2, 0.0
    for j in range(tally.size):
        weight = tally[j]
        tally[j] = rank = below + weight / 2
        squares += weight * rank * rank
        below += weight
    return squares


@compiled
def concordances(weights: FloatArray, rows: IntArray, x: IntArray, y: IntArray) -> FloatArray:
    """By resample, the weight of concordant pairs less that of discordant ones.

    `rows` sorts the data by x; `x` and `y` are in that order. The weights of the rows passed so far
    are kept by y in a Fenwick tree, so a resample costs n log n.
    """
    found = np.empty(len(weights))
    tree, level = np.empty(y.max() + 2), np.empty(y.max() + 1)
    for b in range(len(weights)):
        row, entered, passed, excess = weights[b], 0, 0.0, 0.0
        tree[:], level[:] = 0.0, 0.0
        for i in range(rows.size):
            while x[entered] < x[i]:  # rows tied in x wait for each other
                weight, node = row[rows[entered]], np.int64(y[entered]) + 1
                level[y[entered]] += weight
                passed += weight
                while weight != 0 and node < tree.size:
                    tree[node] += weight
                    node += node & -node
                entered += 1
            weight, lower, node = row[rows[i]], 0.0, np.int64(y[i])
            while weight != 0 and node > 0:
                lower += tree[node]
                node -= node & -node
            excess += weight * (2 * lower + level[y[i]] - passed)
        found[b] = excess
    return found
