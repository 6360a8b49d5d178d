"""Built-in statistics on whole batches of permutations, in compiled loops.

Each answers resamples × terms, with NaN where its arithmetic cannot be trusted.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from jackreport._types import FloatArray, IntArray
from jackreport.stats import _loops
from jackreport.stats._data import Column
from jackreport.stats._moments import MomentStatistic, from_raw, powers_of, typical_value
from jackreport.stats._order import OrderStatistic, _SortedColumn, _Weighted
from jackreport.stats._units import Units

_MOST_CANCELLATION = 1e3


class RegroupedMoments:
    """Pooled values dealt out again: `groups` cut each arrangement into the samples."""

    def __init__(
        self, statistic: MomentStatistic, pooled: FloatArray, groups: Sequence[slice]
    ) -> None:
        self.statistic, self.groups = statistic, groups
        pooled = statistic.scaled(pooled)
        self.centre = typical_value(pooled)
        self.powers = np.array(powers_of(pooled - self.centre, statistic.order))
        self.totals = self.powers.sum(axis=1, keepdims=True)
        # The last sample's sums are what the others leave, unless that could lose their digits.
        sizes, last = np.sort(np.abs(self.powers)), groups[-1]
        least = sizes[:, : last.stop - last.start].sum(axis=1)
        safe = (sizes.sum(axis=1) <= _MOST_CANCELLATION * least).all()
        self.subtracts = bool(safe and last.stop == len(pooled))

    def __call__(self, arrangements: IntArray) -> FloatArray:
        summed = self.groups[:-1] if self.subtracts else self.groups
        sums = [self._sums(arrangements[:, group]) for group in summed]
        if self.subtracts:
            sums.append(self.totals - sum(sums))
        summaries = []
        for group, raw in zip(self.groups, sums, strict=True):
            n = np.full(len(arrangements), float(group.stop - group.start))
            summaries.append(from_raw(n, self.centre, raw / n))
        return np.stack(self.statistic.apply(summaries), axis=-1)

    def _sums(self, drawn: IntArray) -> FloatArray:
        return np.array([_loops.sum_draws(drawn, power)[:, 0] for power in self.powers])


class RegroupedRanks:
    """The same for statistics of the sorted values: a sample weights each value by 0 or 1."""

    def __init__(
        self, statistic: OrderStatistic, pooled: FloatArray, groups: Sequence[slice]
    ) -> None:
        self.statistic, self.groups, self.n = statistic, groups, len(pooled)
        column = Column("pooled", pooled, 0, slice(None))
        self.ranked = _SortedColumn(column, Units(np.array([self.n])))

    def __call__(self, arrangements: IntArray) -> FloatArray:
        summaries = []
        for group in self.groups:
            counts = _loops.count_draws(np.ascontiguousarray(arrangements[:, group]), self.n)
            n = np.full(len(arrangements), float(group.stop - group.start))
            summaries.append(_Weighted(self.ranked, counts, n))
        return np.stack(self.statistic.apply(summaries), axis=-1)


class Rematched:
    """Two columns with the second reordered, which changes their product moment alone."""

    def __init__(self, statistic: MomentStatistic, x: FloatArray, y: FloatArray) -> None:
        self.statistic = statistic
        self.of_x, self.of_y = statistic.summarize([x, y])
        self.x, self.y = x - self.of_x.mean, y - self.of_y.mean

    def __call__(self, arrangements: IntArray) -> FloatArray:
        cross = _loops.weighted_sums(self.y.take(arrangements), self.x[None])[:, 0] / len(self.x)
        return np.stack(self.statistic.apply([replace(self.of_x, cross=cross), self.of_y]), axis=-1)
