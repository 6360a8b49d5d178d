"""A permutation test of counted individuals, at a cost that follows the table's cells."""

from collections.abc import Iterator
from functools import cached_property
from itertools import permutations
from typing import Any

import numpy as np

from jackreport._types import FloatArray, IntArray
from jackreport.resampling._engine._problem import Problem
from jackreport.resampling._permutation._permuted_data import PermutedData
from jackreport.stats import Builtin, Dataset, on_cells
from jackreport.streams import Stream

_MOST_PAIRED = 5  # samples, whose every order is listed
_BLOCK = 250  # arrangements that share a generator


def suits_counts(problem: Problem, kind: str) -> bool:
    statistic, data = problem.statistic, problem.data.cells
    if problem.cells is None or not isinstance(statistic, Builtin):
        return False
    if statistic.shape not in ("two", "several") or len(data.columns) != len(data.arguments):
        return False
    return kind == "independent" or (kind == "paired" and len(data.columns) <= _MOST_PAIRED)


class PermutedCounts(PermutedData):
    """An arrangement says how many individuals with each of the `pooled` values each sample has."""

    def __init__(self, problem: Problem, kind: str, stream: Stream) -> None:
        assert problem.cells is not None
        self.problem, self.kind, self.evaluator = problem, kind, problem.cells.evaluator
        self.samples = [column.values for column in problem.data.cells.columns]
        self.pooled = np.concatenate(self.samples)
        self.arrangements = _Tables(problem, kind, stream)  # type: ignore[assignment]
        copies = Dataset((self.pooled,) * len(self.samples), paired=False)
        counts = np.resize(problem.data.counts, copies.n)
        self._by_counts = on_cells(problem.statistic, copies, counts)
        self.fast = self._by_counts.on_weights if self._by_counts else None

    def arguments(self, arrangement: IntArray) -> tuple[Any, ...]:
        by_sample = arrangement.reshape(len(self.samples), -1)
        return tuple(np.repeat(self.pooled, counts) for counts in by_sample)

    def evaluate(self, arrangements: IntArray) -> FloatArray:
        if self.fast is None:  # it is undefined where the samples are alike
            return np.full((len(arrangements), len(self.evaluator.terms)), np.nan)
        return self.fast(arrangements)


class _Tables:
    """What a test asks of `Arrangements`. So many individuals have too many to list."""

    def __init__(self, problem: Problem, kind: str, stream: Stream) -> None:
        self.problem, self.kind, self.stream = problem, kind, stream.child("counts")
        data = problem.data
        self.counts, self.sample = data.counts, data.cells.sample_of_row
        self.n_samples = len(data.cells.columns)
        labels = np.zeros(len(self.counts))
        if problem.strata is not None:
            labels = problem.strata[np.cumsum(self.counts) - 1]
        self.strata = [np.flatnonzero(labels == label) for label in dict.fromkeys(labels)]
        self.sizes = np.array([self.counts[cells].sum() for cells in self.strata])
        alone = [len(set(self.sample[cells])) == 1 for cells in self.strata]
        self.idle_strata = 0 if kind == "paired" else sum(alone)

    @cached_property
    def count(self) -> int:
        return PermutedData(self.problem.one_by_one(), self.kind).arrangements.count

    def at_most(self, limit: int) -> bool:
        return self.idle_strata == len(self.strata)

    def skip(self, source: Any, start: int, stop: int) -> None:
        """R has no counterpart of these draws, so they leave its generator alone."""

    def drawn(self, source: Any, start: int, stop: int, **_: Any) -> Iterator[IntArray]:
        draw = self._exchanged if self.kind == "paired" else self._dealt
        for block in range(start // _BLOCK, -(-stop // _BLOCK)):
            tables = draw(self.stream.generator(block)).reshape(_BLOCK, -1)
            yield tables[max(start - block * _BLOCK, 0) : stop - block * _BLOCK]

    def _dealt(self, generator: np.random.Generator) -> IntArray:
        tables = np.zeros((_BLOCK, self.n_samples, len(self.counts)), np.int64)
        for cells in self.strata:
            left = np.tile(self.counts[cells], (_BLOCK, 1))
            for sample in range(self.n_samples):
                size = self.counts[cells][self.sample[cells] == sample].sum()
                tables[:, sample, cells] = taken = _chosen(generator, left, size)
                left -= taken
        return tables

    def _exchanged(self, generator: np.random.Generator) -> IntArray:
        """The subjects of each cell are shared evenly among the orders of their values."""
        each = np.eye(self.n_samples, dtype=np.int64)
        orders = np.array([each[list(order)] for order in permutations(range(self.n_samples))])
        chances = np.full(len(orders), 1 / len(orders))
        shares = generator.multinomial(self.counts, chances, (_BLOCK, len(self.counts)))
        return np.einsum("bco,osj->bsjc", shares, orders)


def _chosen(generator: np.random.Generator, counts: IntArray, size: int) -> IntArray:
    """`size` individuals of each row, without replacement, however many there are.

    Each is added or put back with an equal chance until the total is right, so every set of that
    size is equally likely. NumPy's hypergeometric draws stop at 10⁹.
    """
    taken = np.zeros_like(counts)
    while len(rows := np.flatnonzero(short := size - taken.sum(axis=1))):
        short = short[rows, None]
        pool = np.where(short > 0, counts[rows] - taken[rows], taken[rows])
        moved = generator.binomial(pool, np.abs(short) / pool.sum(axis=1, keepdims=True))
        taken[rows] += np.sign(short) * moved
    return taken
