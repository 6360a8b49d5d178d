"""The compiled steps that refits share. Each works on the first `m` rows of its arrays."""

import math

import numpy as np

from jackreport._compile import compiled
from jackreport._types import FloatArray, IntArray

_SUMS = {"reassoc", "contract"}


@compiled
def gather(
    basis: FloatArray,
    unit_of_row: IntArray,
    unit_weights: FloatArray,
    x: FloatArray,
    weights: FloatArray,
    rows: IntArray,
) -> int:
    """Put the rows that have weight first in `x`, `weights` and `rows`, and count them."""
    m = 0
    for i in range(len(unit_of_row)):
        weight = unit_weights[unit_of_row[i]]
        if weight < 0:
            return 0
        rows[m], weights[m] = i, weight
        m += weight > 0
    for j in range(len(basis)):
        for i in range(m):
            x[j, i] = basis[j, rows[i]]
    return m


@compiled
def select(keys: FloatArray, weights: FloatArray, places: IntArray, m: int, needed: float) -> int:
    """The place of the least key at which the weights reach `needed`, or −1. Spoils its input."""
    while m:
        pivot, place, below, at = keys[m // 2], places[m // 2], 0.0, 0.0
        for i in range(m):
            below += weights[i] * (keys[i] < pivot)
            at += weights[i] * (keys[i] == pivot)
        lower = below > 0 and below >= needed
        if not lower:
            needed -= below + at
            if needed <= 0:
                return place
        kept = 0
        for i in range(m):
            key = keys[i]
            keys[kept], weights[kept], places[kept] = key, weights[i], places[i]
            kept += key < pivot if lower else key > pivot
        m = kept
    return -1


@compiled
def median_size(
    values: FloatArray,
    copies: FloatArray,
    m: int,
    keys: FloatArray,
    weights: FloatArray,
    places: IntArray,
) -> float:
    total = 0.0
    for i in range(m):
        keys[i], weights[i], places[i] = abs(values[i]), copies[i], i
        total += copies[i]
    place = select(keys, weights, places, m, total / 2)
    if place < 0:
        return np.nan
    low, high, reached = abs(values[place]), np.inf, 0.0
    for i in range(m):
        size = abs(values[i])
        reached += copies[i] * (size <= low)
        high = min(high, size if size > low else np.inf)
    return low if reached > total / 2 else (low + high) / 2


@compiled(fastmath=_SUMS)
def combine(x: FloatArray, m: int, coefficients: FloatArray, fitted: FloatArray) -> None:
    for i in range(m):
        fitted[i] = 0.0
    for j in range(len(x)):
        column, coefficient = x[j], coefficients[j]
        for i in range(m):
            fitted[i] += coefficient * column[i]


@compiled(fastmath=_SUMS)
def normal_equations(
    x: FloatArray,
    m: int,
    weights: FloatArray,
    score: FloatArray,
    gram: FloatArray,
    right: FloatArray,
    weighted: FloatArray,
) -> float:
    """Fill the upper triangle of `gram`, and `right`. Returns the largest diagonal entry."""
    largest = 0.0
    for j in range(len(x)):
        column, total = x[j], 0.0
        for i in range(m):
            weighted[i] = weights[i] * column[i]
            total += score[i] * column[i]
        right[j] = total
        for k in range(j, len(x)):
            other, total = x[k], 0.0
            for i in range(m):
                total += weighted[i] * other[i]
            gram[j, k] = total
        largest = max(largest, gram[j, j])
    return largest


@compiled
def solve(gram: FloatArray, right: FloatArray) -> float:
    """Turn `right` into the solution. Returns the least pivot, or 0 if there is no solution."""
    p, least = len(right), np.inf
    for j in range(p):
        if not (gram[j, j] > 0 and math.isfinite(right[j])):
            return 0.0
        least = min(least, gram[j, j])
        for k in range(j + 1, p):
            factor = gram[j, k] / gram[j, j]
            right[k] -= factor * right[j]
            for later in range(k, p):
                gram[k, later] -= factor * gram[j, later]
    for j in range(p - 1, -1, -1):
        for k in range(j + 1, p):
            right[j] -= gram[j, k] * right[k]
        right[j] /= gram[j, j]
    return least


@compiled
def advance(fit: FloatArray, step: FloatArray) -> float:
    size = 0.0
    for j in range(len(fit)):
        fit[j] += step[j]
        size = max(size, abs(step[j]))
    return size
