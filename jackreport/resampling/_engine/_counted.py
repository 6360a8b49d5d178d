"""The bootstrap and the jackknife of individuals, computed on the cells that count them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from jackreport._types import FloatArray, IntArray
from jackreport.resampling._engine._leave_out_math import Summary
from jackreport.stats import CellEvaluator

_VALUES_AT_ONCE = 2**18
# One individual more or less in a larger cell changes a statistic by little more than rounding.
_LARGE_CELL, _STEPS_IN_CELL = 10**5, 10**4


@dataclass(frozen=True, eq=False)
class Cells:
    evaluator: CellEvaluator  # its weights are the counts of the cells
    counts: IntArray
    stratum: IntArray  # of each cell; independent samples are strata too
    stratified: bool

    @cached_property
    def members(self) -> list[IntArray]:
        """The cells of each stratum."""
        order = np.argsort(self.stratum, kind="stable")
        return np.split(order, np.cumsum(np.bincount(self.stratum))[:-1])

    @cached_property
    def sizes(self) -> FloatArray:
        """The individuals in each stratum."""
        return np.bincount(self.stratum, self.counts).astype(np.float64)

    def draw(self, generator: np.random.Generator, count: int, source: IntArray) -> IntArray:
        """Resamples × cells: individuals drawn with replacement from `source`, by stratum."""
        drawn = np.empty((count, len(source)), np.int64)
        for cells, size in zip(self.members, self.sizes, strict=True):
            drawn[:, cells] = generator.multinomial(int(size), source[cells] / size, count)
        return drawn

    @cached_property
    def shifts(self) -> FloatArray:
        """Cells × terms: how far the estimate moves without one individual of each."""
        large = (self.counts > _LARGE_CELL) & self.evaluator.statistic.smooth
        steps = np.where(large, self.counts // _STEPS_IN_CELL, 1)
        shifts = self._moved(np.arange(len(steps)), steps)
        if large.any():  # the parabola through a longer step each way
            step = steps[large, None].astype(np.float64)
            fewer, more = shifts[large], self._moved(np.flatnonzero(large), -steps[large])
            shifts[large] = (fewer - more) / (2 * step) + (fewer + more) / (2 * step**2)
        shifts[self.sizes[self.stratum] == 1] = 0  # a stratum's only individual cannot be deleted
        return np.where(np.isinf(shifts), np.nan, shifts)

    @cached_property
    def summary(self) -> Summary:
        """What `summarize` gives for the individuals, with a row for each cell."""
        failed = np.isnan(self.shifts)
        present = self.counts[:, None] * (1.0 - failed)
        kept, gains = self._total(present), -np.nan_to_num(self.shifts)
        with np.errstate(all="ignore"):
            h = kept[self.stratum]
            gains = (h - 1) * gains
            correction = self._total(present * gains) / kept
            influence = np.where(failed, np.nan, gains - correction[self.stratum])
            spread = np.nan_to_num(influence * np.sqrt(present / (h * (h - 1))))
            variances = self._total((spread / np.abs(spread).max(axis=0)) ** 2)
            df = variances.sum(axis=0) ** 2 / (variances**2 / np.maximum(kept - 1, 1)).sum(axis=0)
        df = np.where(np.isnan(df), (kept - 1).sum(axis=0), df)
        pseudovalues = np.where(failed, np.nan, self.evaluator.estimate + gains)
        return Summary(0.0 - correction.sum(axis=0), df, spread, pseudovalues, influence)

    def influence(self, term: int) -> FloatArray:
        """What `stratum_influence` gives for one individual of each cell."""
        assert self.summary.influence is not None
        return np.nan_to_num(self.summary.influence[:, term]) / self.sizes[self.stratum]

    def _total(self, by_cell: FloatArray) -> FloatArray:
        return np.array([by_cell[cells].sum(axis=0) for cells in self.members])

    def _moved(self, cells: IntArray, deleted: IntArray) -> FloatArray:
        parts, length = [], max(1, _VALUES_AT_ONCE // len(self.counts))
        for start in range(0, len(cells), length):
            at, gone = cells[start : start + length], deleted[start : start + length]
            weights = np.tile(self.counts.astype(np.float64), (len(at), 1))
            weights[np.arange(len(at)), at] -= gone
            if self.stratified:  # the stratum keeps its weight
                size = self.sizes[self.stratum[at]]
                makeup = size / np.maximum(size - gone, 1)
                weights *= np.where(self.stratum == self.stratum[at, None], makeup[:, None], 1)
            parts.append(self.evaluator.on_weights(weights))
        with np.errstate(invalid="ignore"):
            return np.concatenate(parts) - self.evaluator.estimate
