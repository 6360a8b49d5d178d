"""A statistic of a table of counts, at a cost that follows its cells and not its individuals."""

from functools import cached_property
from typing import Any

import numpy as np

from jackreport._errors import InputError
from jackreport._results import Names
from jackreport._types import FloatArray, IntArray
from jackreport.stats._data import Dataset
from jackreport.stats._regression import RegressionEvaluator
from jackreport.stats._statistic import Evaluator, Statistic
from jackreport.stats._units import Units

_ROWS_TO_START_FROM = 64


def on_cells(
    statistic: Statistic, cells: Dataset, counts: IntArray | None = None
) -> "CellEvaluator | None":
    """An evaluator whose weights are counts, if the statistic proves to take them as such."""
    counts = np.ones(cells.n, np.int64) if counts is None else counts
    try:
        evaluator = CellEvaluator(statistic, cells, counts)
        return evaluator if evaluator.takes_weights and evaluator.agrees_with_rows() else None
    except InputError:  # the individuals may have what the cells lack, or else will say why not
        return None


class CellEvaluator(Evaluator):
    """Its units are the cells. It starts from a small copy of the table, in proportion."""

    def __init__(self, statistic: Statistic, cells: Dataset, counts: IntArray) -> None:
        self.statistic, self.data, self.units = statistic, cells, Units(np.array(cells.sizes))
        self._copies = _miniature(cells, counts)
        self._rows = np.repeat(np.arange(cells.n), self._copies)
        self._small = small = self._bind(self._rows)
        self.takes_weights, self.fast = small.takes_weights, small.fast
        self.cost = small.cost * -(-len(self._rows) // cells.n)
        self.terms, self.notes, self.last_failure = small.terms, small.notes, ""
        if self.takes_weights:
            self.estimate = self.on_weights(counts[None])[0]
            self._counts = counts

    @property
    def sample(self) -> Evaluator:
        """The evaluator with the doubts and details of the whole table."""
        return self._small.counting(_spread(self._counts[None], self._copies)[0], self.estimate)

    def title(self, term: str, names: Names | None = None) -> str:
        return self._small.title(term, names)

    def on_weights(self, weights: Any) -> FloatArray:
        with np.errstate(all="ignore"):
            values = self._small.on_weights(_spread(weights, self._copies))
            self.last_failure = self._small.last_failure
            if self.fast and not isinstance(self._small, RegressionEvaluator):  # it repairs its own
                for b in np.flatnonzero(np.isnan(values).any(axis=1)):
                    values[b] = self._afresh(weights[b])
        return values

    def agrees_with_rows(self) -> bool:
        """Whether some uneven counts give what their rows give, coded anew."""
        trial = self._copies + np.random.default_rng(0).integers(0, 4, self.data.n)
        plain = self._bind(np.repeat(np.arange(self.data.n), trial))
        defined = self.statistic.is_value(self.estimate).any()
        return bool(defined) and self.agrees_with(plain, self.on_weights(trial[None])[0])

    def agrees_with(self, plain: Evaluator, values: FloatArray | None = None) -> bool:
        """Whether these values, or else its estimate, are the other's estimate."""
        values = self.estimate if values is None else values
        room = 1e-9 * np.abs(np.nan_to_num(plain.estimate, posinf=0)).max()
        same = plain.terms == self.terms
        return same and np.allclose(values, plain.estimate, 1e-6, room, equal_nan=True)

    def _bind(self, rows: IntArray) -> Evaluator:
        data = self.data.holding(self.data.take(rows))
        return self.statistic.for_counts().bind(data, Units(np.array(data.sizes)))

    def _afresh(self, counts: Any) -> FloatArray:
        """Sums that cancelled do not when they are centred on this resample."""
        copies = _miniature(self.data, counts)
        try:
            own = self._bind(np.repeat(np.arange(self.data.n), copies))
        except InputError:
            return np.full(len(self.terms), np.nan)
        values = own.on_weights(_spread(counts[None], copies))[0]
        return self.align(dict(zip(own.terms, values, strict=True)))


def _miniature(cells: Dataset, counts: Any) -> IntArray:
    """Copies of each cell that keep its share of a few rows for each sample, and lose none."""
    totals = np.add.reduceat(counts, cells.starts[:-1])[cells.sample_of_row]
    return np.ceil(counts * np.minimum(_ROWS_TO_START_FROM / np.maximum(totals, 1), 1)).astype(
        np.int64
    )


def _spread(weights: Any, copies: IntArray) -> FloatArray:
    """Each cell's weight, shared among its copies."""
    return np.ascontiguousarray(np.repeat(weights / np.maximum(copies, 1), copies, axis=1))


class Unwritten(Evaluator):
    """Stands for the evaluator of very many individuals, which is made only if it is needed."""

    def __init__(self, by_cell: CellEvaluator, data: Dataset, units: Units) -> None:
        self.statistic, self.data, self.units = by_cell.statistic, data, units
        self.terms, self.estimate, self.notes = by_cell.terms, by_cell.estimate, by_cell.notes
        self.last_failure, self._by_cell, sample = "", by_cell, by_cell.sample
        self.findings, self.details = sample.findings, sample.details

    def title(self, term: str, names: Names | None = None) -> str:
        return self._by_cell.title(term, names)

    @cached_property
    def written_out(self) -> Evaluator:
        return self.statistic.bind(self.data.holding(self.data.arguments), self.units)

    def on_rows(self, rows: IntArray) -> FloatArray:
        return self.written_out.on_rows(rows)

    def leave_out_all(self) -> FloatArray | None:
        return self.written_out.leave_out_all()
