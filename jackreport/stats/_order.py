"""Built-in statistics of the sorted values: quantiles, trimmed means and their like.

Each is a mean of the sorted values over a window of ranks. A window one rank wide gives the
linearly interpolated quantile (NumPy's default, R's type 7), for any row weights.
"""

import copy
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from jackreport._types import FloatArray, IntArray
from jackreport.stats import _loops, _rank_loops
from jackreport.stats._builtin import Builtin
from jackreport.stats._data import Column, Dataset
from jackreport.stats._statistic import Evaluator
from jackreport.stats._units import Units


class Ranked:
    """A column's order statistics, for one resample or a batch."""

    n: Any

    def window(self, low: Any, high: Any) -> Any:
        raise NotImplementedError

    def share_above(self, other: Any) -> Any:
        """Of all pairs with the other column, the share in which this one is higher; ties half."""
        raise NotImplementedError

    def median_deviation(self) -> Any:
        """The median distance from the median."""
        raise NotImplementedError

    def quantile(self, probability: float) -> Any:
        rank = (self.n - 1) * probability
        return self.window(rank, rank + 1)

    def trimmed_mean(self, share: float) -> Any:
        # Weights that sum to a whole number up to rounding must trim as that number does.
        cut = np.floor(np.round(self.n, 6) * share)
        return self.window(cut, self.n - cut)


@dataclass(repr=False, eq=False)
class OrderStatistic(Builtin):
    smooth: bool = field(default=False, kw_only=True)
    extreme: bool = field(default=False, kw_only=True)
    share: float | None = field(default=None, kw_only=True)

    def summarize(self, columns: Sequence[FloatArray]) -> list[Ranked]:
        return [_Sorted(np.sort(values)) for values in columns]

    def bind(self, data: Dataset, units: Units) -> Evaluator:
        return _OrderEvaluator(self, data, units)


class _Sorted(Ranked):
    def __init__(self, values: FloatArray) -> None:
        self.values, self.n = values, len(values)

    def window(self, low: float, high: float) -> float:
        ranks, shares = _window_shares(low, high, self.n)
        if not len(ranks) or np.isnan(self.values[-1]):
            return np.nan
        inside = self.values[ranks]
        return inside[0] + (shares * (inside - inside[0])).sum() / (high - low)

    def share_above(self, other: "_Sorted") -> float:
        if np.isnan(self.values[-1] + other.values[-1]):
            return np.nan
        return _pairs_won(self.values, other.values).sum() / (self.n * other.n)

    def median_deviation(self) -> float:
        return _Sorted(np.sort(np.abs(self.values - self.quantile(0.5)))).quantile(0.5)


def _pairs_won(values: FloatArray, others: FloatArray) -> FloatArray:
    """How many of the sorted others each value exceeds, with ties as half."""
    return (others.searchsorted(values, "left") + others.searchsorted(values, "right")) / 2


def _window_shares(low: float, high: float, n: int) -> tuple[IntArray, FloatArray]:
    """The ranks that a window touches, and how much of each it covers."""
    ranks = np.arange(max(int(low), 0), min(int(np.ceil(high)), n))
    return ranks, np.minimum(ranks + 1, high) - np.maximum(ranks, low)


class _SortedColumn:
    def __init__(self, column: Column, units: Units) -> None:
        order = np.argsort(column.values)
        self.values = column.values[order]
        self.units = units.unit_of_row[column.rows][order].astype(np.uint32)
        self.rows_in_unit = np.bincount(self.units, minlength=units.count)[None].astype(np.float64)

    def distances_from(self, centre: float) -> "_SortedColumn":
        distances, other = np.abs(self.values - centre), copy.copy(self)
        order = np.argsort(distances)
        other.values, other.units = distances[order], self.units[order]
        return other


class _Weighted(Ranked):
    def __init__(self, column: _SortedColumn, weights: Any, n: FloatArray) -> None:
        self.column, self.weights, self.n = column, weights, n

    def window(self, low: FloatArray, high: FloatArray) -> FloatArray:
        return _loops.window_means(self.weights, self.column.units, self.column.values, low, high)

    def share_above(self, other: "_Weighted") -> FloatArray:
        ours, theirs = self.column, other.column
        below, up_to = (
            theirs.values.searchsorted(ours.values, side).astype(np.uint32)
            for side in ("left", "right")
        )
        won = _rank_loops.pairs_won(
            self.weights, ours.units, other.weights, theirs.units, below, up_to
        )
        return won / (self.n * other.n)

    def median_deviation(self) -> FloatArray:
        units, values = self.column.units, self.column.values
        return _rank_loops.median_distances(self.weights, units, values, self.quantile(0.5), self.n)


class _WithoutEachRow(Ranked):
    """By deleted row; rows of other samples leave this column whole."""

    def __init__(self, column: _SortedColumn, n_units: int) -> None:
        self.column, self.n_units = column, n_units
        self.n = len(column.values) - np.array([0, 1])  # whole, then with one deleted

    def window(self, low: FloatArray, high: FloatArray) -> FloatArray:
        values = self.column.values
        means = np.full(self.n_units, _Sorted(values).window(low[0], high[0]))
        ranks, shares = _window_shares(low[1], high[1], len(values) - 1)
        if not len(ranks):
            means[self.column.units] = np.nan
            return means
        # Ranks below the deleted one keep their value, and the others take the next one up.
        base = values[ranks[len(ranks) // 2]]
        kept = np.append(0, np.cumsum(shares * (values[ranks] - base)))
        moved = np.append(np.cumsum((shares * (values[ranks + 1] - base))[::-1])[::-1], 0)
        by_split = base + (kept + moved) / (high[1] - low[1])
        if len(ranks) <= 2:  # cheap to do exactly, however far apart the neighbours are
            around = values[ranks[0] : ranks[-1] + 2]
            window = low[1] - ranks[0], high[1] - ranks[0]
            by_split[:] = [
                _Sorted(np.delete(around, i)).window(*window) for i in range(len(around))
            ]
        split = np.clip(np.arange(len(values)) - ranks[0], 0, len(ranks))
        means[self.column.units] = by_split[split]
        return means

    def share_above(self, other: "_WithoutEachRow") -> FloatArray:
        ours, theirs = self.column, other.column
        won = _pairs_won(ours.values, theirs.values)
        lost = len(won) - _pairs_won(theirs.values, ours.values)
        value_in = np.full((2, self.n_units), np.nan)
        value_in[0, ours.units], value_in[1, theirs.units] = ours.values, theirs.values
        # A row that holds a value of both columns must lose its own pair only once.
        left = won.sum() + (value_in[0] > value_in[1]) + (value_in[0] == value_in[1]) / 2
        left[ours.units] -= won
        left[theirs.units] -= lost
        return left / ((len(won) - ours.rows_in_unit[0]) * (len(lost) - theirs.rows_in_unit[0]))

    def median_deviation(self) -> FloatArray:
        medians, found = self.quantile(0.5), np.full(self.n_units, np.nan)
        for median in np.unique(medians):  # there are four at most
            distances = _WithoutEachRow(self.column.distances_from(median), self.n_units)
            found = np.where(medians == median, distances.quantile(0.5), found)
        return found


class _OrderEvaluator(Evaluator):
    statistic: OrderStatistic
    fast = takes_weights = True

    @cached_property
    def _columns(self) -> list[_SortedColumn]:
        return [_SortedColumn(column, self.units) for column in self.data.columns]

    def on_units(self, batches: Iterable[IntArray]) -> FloatArray:
        values = []
        for batch in batches:
            counts = _loops.count_draws(batch, self.units.count)
            if self.units.clustered or len(self.data.sizes) > 1:
                values.append(self.on_weights(counts))
            else:
                n = np.full(len(batch), float(batch.shape[1]))
                values.append(self._apply(_Weighted(c, counts, n) for c in self._columns))
        return np.concatenate(values)

    def on_weights(self, weights: Any) -> FloatArray:
        return self._apply(
            _Weighted(column, weights, _loops.weighted_sums(weights, column.rows_in_unit)[:, 0])
            for column in self._columns
        )

    def leave_out_all(self) -> FloatArray | None:
        if self.units.clustered or self.units.stratified:
            return None
        return self._apply(_WithoutEachRow(column, self.units.count) for column in self._columns)

    def _apply(self, summaries: Iterable[Ranked]) -> FloatArray:
        return np.array(self.statistic.apply(list(summaries))).T
