"""The delete-one jackknife of a least-squares coefficient, with the degrees of freedom and the
scale that its design gives it (Hansen 2025). For single rows it is HC3, and for clusters CR3.
"""

from dataclasses import dataclass

import numpy as np

from jackreport._types import FloatArray, IntArray

_FULL_LEVERAGE = 1 - 1e-10


@dataclass(frozen=True)
class Adjustment:
    """What the design says of one coefficient's jackknife, were the errors all alike."""

    weights: FloatArray  # by row: times the residuals, they sum to each deletion's change
    df: float
    scale: float  # the jackknife's standard error over the true one
    unseen: float  # the share of the variance that lies where one unit alone fixes the fit


class Deletions:
    """`basis` has orthonormal rows that span the predictors, and a column for each data row."""

    def __init__(self, basis: FloatArray, unit_of_row: IntArray) -> None:
        self.basis, self.unit_of_row = basis, unit_of_row
        lengths, order = np.bincount(unit_of_row), np.argsort(unit_of_row, kind="stable")
        starts = np.cumsum(lengths) - lengths
        self._alike = []  # for the units of each length: rows, directions and leverages
        for length in np.unique(lengths[lengths > 0]):
            rows = order[starts[lengths == length, None] + np.arange(length)]
            if length == 1:
                directions = np.ones((len(rows), 1, 1))
                roots = np.linalg.norm(basis[:, rows], axis=0)
            else:
                directions, roots, _ = np.linalg.svd(basis.T[rows], full_matrices=False)
            self._alike.append((rows, directions, roots * roots))

    def adjustment(self, weights: FloatArray) -> Adjustment:
        """For the coefficient that is this weighted sum of the responses."""
        size = np.abs(weights).max()
        weights = weights / size
        raised, own, unseen = np.empty(len(weights)), 0 * self._by_unit(weights), 0.0
        for rows, directions, leverage in self._alike:
            along = np.einsum("urk,ur->uk", directions, weights[rows])
            # A generalised inverse: a direction that the unit alone fixes has no residual.
            gain = 1 / np.where(leverage < _FULL_LEVERAGE, 1 - leverage, np.inf)
            raised[rows] = np.einsum("urk,uk->ur", directions, gain * along)
            own[self.unit_of_row[rows[:, 0]]] = (gain * along * along).sum(axis=1)
            unseen += (along[gain == 0] ** 2).sum()
        shared = np.array([self._by_unit(raised * column) for column in self.basis])
        variance, expected = weights @ weights, own.sum()
        with np.errstate(invalid="ignore"):
            df = expected**2 / (own @ own + _squares_off_diagonal(shared))
        return Adjustment(raised * size, df, np.sqrt(expected / variance), unseen / variance)

    def changes(self, adjustment: Adjustment, residuals: FloatArray) -> FloatArray:
        """By unit: the coefficient, less its value without that unit."""
        return self._by_unit(adjustment.weights * residuals)

    def _by_unit(self, by_row: FloatArray) -> FloatArray:
        return np.bincount(self.unit_of_row, by_row).astype(np.float64, copy=False)


def _squares_off_diagonal(vectors: FloatArray) -> float:
    """Σ (vᵢ·vⱼ)² over columns i ≠ j. The longest are taken apart, or their terms would cancel."""
    norms = (vectors * vectors).sum(axis=0)
    order = np.argsort(-norms)
    long, short = (vectors[:, part] for part in np.split(order, [2 * len(vectors)]))
    among_long, gram = long.T @ long, short @ short.T
    np.fill_diagonal(among_long, 0)
    among_short = (gram * gram).sum() - (norms[order[2 * len(vectors) :]] ** 2).sum()
    return float((among_long**2).sum() + 2 * (long * (gram @ long)).sum() + among_short)
