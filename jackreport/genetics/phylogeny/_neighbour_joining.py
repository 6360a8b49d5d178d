"""Neighbour joining (Saitou & Nei 1987), in the form of Studier & Keppler (1988)."""

import numpy as np

from jackreport._compile import compiled
from jackreport._types import FloatArray, IntArray
from jackreport.genetics.phylogeny._splits import Branches, canonical


def join_neighbours(distances: FloatArray, order: IntArray) -> Branches:
    """The tree's branches. The `order` of the taxa matters only where pairs tie."""
    n_taxa = len(order)
    parents, lengths = _join(distances[np.ix_(order, order)])
    below = [1 << taxon for taxon in order.tolist()] + [0] * (n_taxa - 2)
    branches = {}
    for node, (parent, length) in enumerate(zip(parents.tolist(), lengths.tolist(), strict=True)):
        below[parent] |= below[node]
        branches[canonical(below[node], n_taxa)] = length
    return branches


@compiled
def _join(distances: FloatArray) -> tuple[IntArray, FloatArray]:
    """Each node's parent and branch length: tips first, then nodes as they are made."""
    n_taxa = len(distances)
    parents, lengths = np.empty(2 * n_taxa - 3, np.int64), np.empty(2 * n_taxa - 3)
    nodes, totals = np.arange(n_taxa), np.empty(n_taxa)
    spare, spare_nodes = np.zeros((n_taxa, n_taxa)), np.arange(n_taxa)
    for n in range(n_taxa, 3, -1):
        a, b = _closest_pair(distances, n, totals)
        made = 2 * n_taxa - n
        imbalance = (totals[a] - totals[b]) / (n - 2)
        parents[nodes[a]] = parents[nodes[b]] = made
        lengths[nodes[a]] = (distances[a, b] + imbalance) / 2
        lengths[nodes[b]] = (distances[a, b] - imbalance) / 2
        _merge(distances, nodes, n, a, b, spare, spare_nodes)
        spare_nodes[0] = made
        distances, spare, nodes, spare_nodes = spare, distances, spare_nodes, nodes
    for a in range(3):
        b, c = (a + 1) % 3, (a + 2) % 3
        parents[nodes[a]] = 2 * n_taxa - 3
        lengths[nodes[a]] = (distances[a, b] + distances[a, c] - distances[b, c]) / 2
    return parents, lengths


@compiled
def _closest_pair(distances: FloatArray, n: int, totals: FloatArray) -> tuple[int, int]:
    # Each row is summed from its diagonal round to the start. Rounding decides between pairs
    # that tie, and in this order it decides as it does in ape.
    for i in range(n):
        total = 0.0
        for j in range(i + 1, n + i):
            total += distances[i, j if j < n else j - n]
        totals[i] = total
    least, a, b = np.inf, 0, 1
    for i in range(n):
        for j in range(i + 1, n):
            criterion = (n - 2) * distances[i, j] - totals[i] - totals[j]
            if criterion < least:
                least, a, b = criterion, i, j
    return a, b


@compiled
def _merge(
    old: FloatArray, nodes: IntArray, n: int, a: int, b: int, new: FloatArray, new_nodes: IntArray
) -> None:
    """Write the matrix in which the parent of a and b comes first and the rest keep their order."""
    row = 0
    for i in range(n):
        if i in (a, b):
            continue
        row += 1
        new_nodes[row] = nodes[i]
        new[0, row] = new[row, 0] = (old[i, a] + old[i, b] - old[a, b]) / 2
        column = 0
        for j in range(n):
            if j != a and j != b:
                column += 1
                new[row, column] = old[i, j]
