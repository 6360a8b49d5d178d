"""Least squares on the fast path."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

import numpy as np

from jackreport._types import FloatArray, IntArray
from jackreport.stats import _loops, _ols_loops
from jackreport.stats._data import Dataset
from jackreport.stats._r_form import LEAST_SQUARES_IN_R
from jackreport.stats._regression import Regression, RegressionEvaluator
from jackreport.stats._units import Units

MAX_STORED_PRODUCTS = 2**22  # beyond this they are multiplied afresh, which spares the cache too
_VALUES_AT_ONCE = 2**20
_ROUNDING = 8 * np.finfo(np.float64).eps


class LeastSquares(Regression):
    in_r = LEAST_SQUARES_IN_R

    def __init__(self, formula: str) -> None:
        super().__init__(formula)
        self.name = f"ols({self.formula})"

    def how(self) -> str:
        return "least squares"

    def bind(self, data: Dataset, units: Units) -> "LeastSquaresEvaluator":
        return LeastSquaresEvaluator(self, data, units)


class LeastSquaresEvaluator(RegressionEvaluator):
    """Each resample's coefficients are the estimate, plus a fit to the estimate's residuals."""

    fast = takes_weights = has_errors = True

    def fit_in_full(self) -> FloatArray:
        design, factored = self.design, self.factored
        inverse = np.linalg.inv(factored.triangle).astype(np.float64)
        self.transform = np.triu(factored.uncentre(inverse))  # from the basis to the terms
        y = design.y if design.offset is None else design.y - design.offset
        self._z = np.empty((len(self.terms) + 1, len(y)))
        self.basis, self.residuals = self._z[:-1], self._z[-1]
        for rows in _slices(len(y), len(self._z)):
            self.basis[:, rows] = ((design.x[rows] - factored.centres) @ inverse).T
        self.residuals[:] = y - (np.median(y) if design.has_intercept else 0)
        for _ in range(2):  # the second pass removes the first one's rounding
            self.residuals -= (self.basis @ self.residuals) @ self.basis
        if np.abs(self.residuals).max() <= _ROUNDING * np.abs(y).max():  # an exact fit
            self.residuals[:] = 0
        return factored.coefficients

    def fit(
        self,
        x: FloatArray,
        y: FloatArray,
        offset: FloatArray | None,
        weights: FloatArray | None = None,
    ) -> FloatArray:
        factored = self.factor(x, y, offset, weights)
        return factored.by_column(factored.coefficients)

    def on_units(self, batches: Iterable[IntArray]) -> FloatArray:
        counted = (_loops.count_draws(batch, self.units.count) for batch in batches)
        return np.concatenate([self._solve(self._sums(counts)) for counts in counted])

    def on_weights(self, weights: FloatArray) -> FloatArray:
        values = self._solve(self._sums(weights))
        for b in np.flatnonzero(np.isnan(values[:, 0])):
            values[b] = self.weighted(weights[b])
        return values

    def leave_out_all(self) -> FloatArray:
        units = self.units
        if not (units.clustered or units.stratified):
            return self._without_each_row()
        values = np.empty((units.count, len(self.terms)))
        whole = self._sums(np.ones((1, units.count)))
        for stratum in map(slice, units.starts[:-1], units.starts[1:]):
            makeup = units.makeup[stratum.start]
            raised = whole
            if makeup != 1:
                raised = whole + (makeup - 1) * sum(
                    s.sum(axis=0) for _, s in self._by_unit(stratum)
                )
            for part, sums in self._by_unit(stratum):
                values[part] = self._solve(raised - makeup * sums)
                # What is left after subtracting nearly all of the misfit is mostly rounding.
                values[part][sums[:, -1] > (1 - _ols_loops.LEAST_PIVOT) * whole[0, -1]] = np.nan
        return values

    def errors(self, units: IntArray) -> FloatArray:
        counts = _loops.count_draws(units, self.units.count)
        p, errors = len(self.terms), []
        upper = np.triu_indices(p + 1)
        for part in _slices(len(counts), self._z.size):
            gram = np.empty((len(counts[part]), p + 1, p + 1))
            gram[:, upper[0], upper[1]] = gram[:, upper[1], upper[0]] = self._sums(counts[part])
            # Any generalised inverse serves the terms that a resample still determines.
            inverse = np.linalg.pinv(gram[:, :p, :p], rcond=1e-12, hermitian=True)
            steps = gram[:, None, p, :p] @ inverse
            residuals = self.residuals - steps @ self.basis
            influence = (self.transform @ inverse @ self.basis) * residuals
            errors.append(sandwich(influence, self.units, counts[part]))
        return np.concatenate(errors)

    def on_basis(self, table: Any) -> FloatArray:
        """Rows × basis: how the fit at these rows follows each part of the response."""
        return self.design.predictors_of(table) @ self.transform

    @cached_property
    def leverage(self) -> FloatArray:
        """How far each row's fitted value follows its own response, from 0 to 1."""
        return np.einsum("ji,ji->i", self.basis, self.basis)

    def _solve(self, sums: FloatArray) -> FloatArray:
        return _ols_loops.solve(np.ascontiguousarray(sums), self.transform, self.estimate)

    def _sums(self, weights: FloatArray | IntArray) -> FloatArray:
        if self._products is not None:
            return _loops.weighted_sums(weights, self._products)
        if self.units.of_row is None:
            return _ols_loops.cross_products(weights, self._z)
        by_row = (by_unit[None, self.units.of_row] for by_unit in weights)
        return np.concatenate([_ols_loops.cross_products(one, self._z) for one in by_row])

    @cached_property
    def _products(self) -> FloatArray | None:
        """Sums × units, where there is room for them."""
        count, width = self.units.count, len(self._z) * (len(self._z) + 1) // 2
        if count * width > MAX_STORED_PRODUCTS:
            return None
        products = np.empty((width, count))
        for part, sums in self._by_unit(slice(0, count)):
            products[:, part] = sums.T
        return products

    def _by_unit(self, span: slice) -> Iterator[tuple[slice, FloatArray]]:
        """Units × sums, for a few of the units in a span at a time."""
        units, (left, right) = self.units, np.triu_indices(len(self._z))
        for part in _slices(span.stop - span.start, len(left) * int(units.lengths.mean())):
            part = slice(span.start + part.start, span.start + part.stop)
            rows = _rows_in_turn(units, part)
            z, starts = self._z[:, rows], np.cumsum(units.lengths[part]) - units.lengths[part]
            pairs = zip(left, right, strict=True)
            yield part, np.array([np.add.reduceat(z[j] * z[k], starts) for j, k in pairs]).T

    def _without_each_row(self) -> FloatArray:
        """The rank-one update of Sherman and Morrison."""
        free, misfit = 1 - self.leverage, self.residuals @ self.residuals
        predicted = self.residuals / free
        sound = free > _ols_loops.LEAST_PIVOT
        sound &= misfit - self.residuals * predicted >= _ols_loops.LEAST_MISFIT * misfit / free
        values = self.basis.T @ self.transform.T
        values *= np.where(sound, -predicted, np.nan)[:, None]
        values += self.estimate
        return values


def sandwich(influence: FloatArray, units: Units, counts: IntArray | None = None) -> FloatArray:
    """Standard errors from resamples × terms × rows of influence, and how often units are drawn.

    Each stratum of m units adds m/(m − 1) times their spread, as for the other statistics.
    """
    if units.of_row is not None:
        by_unit = influence[..., _rows_in_turn(units, slice(0, units.count))]
        influence = np.add.reduceat(by_unit, np.cumsum(units.lengths) - units.lengths, axis=-1)
    tally = np.ones(units.count) if counts is None else counts[:, None].astype(np.float64)
    weighted = influence * tally
    drawn, total, squares = (
        np.add.reduceat(part, units.starts[:-1], axis=-1)
        for part in (tally, weighted, weighted * influence)
    )
    spread = np.maximum(squares - total * total / drawn, 0)
    return np.sqrt((spread * drawn / np.maximum(drawn - 1, 1)).sum(axis=-1))


def _rows_in_turn(units: Units, part: slice) -> IntArray:
    chosen = np.arange(part.start, part.stop)
    return units.rows(chosen) if units.clustered else units.first_rows[chosen]


def _slices(count: int, width: int) -> Iterator[slice]:
    step = max(1, _VALUES_AT_ONCE // width)
    return (slice(start, min(start + step, count)) for start in range(0, count, step))
