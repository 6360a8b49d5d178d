"""The fast path for statistics that are functions of a few column sums."""

import itertools
from collections.abc import Iterable, Iterator
from functools import cached_property

import numpy as np

from jackreport._types import FloatArray, IntArray
from jackreport.stats import _loops
from jackreport.stats._statistic import Evaluator
from jackreport.streams import CounterStream

_COMPLEX_STEP = 1e-20
_REAL_STEP = 1e-4
# Features this small are added as they are drawn; for larger ones, counting first is quicker.
_GATHER_BYTES = 2**17
_RESAMPLES_PER_SWEEP = 16
_MOST_BYTES_UNSTORED = 2**21  # larger features leave the cache, where bytes of counts would not


class SumsEvaluator(Evaluator):
    """Subclasses give per-row `row_features` and `combine` their sums."""

    fast = takes_weights = has_errors = True
    analytic = True  # `combine` accepts complex sums, so its derivatives can be exact

    def row_features(self) -> FloatArray:
        """Features × rows."""
        raise NotImplementedError

    def combine(self, sums: FloatArray, counts: FloatArray) -> FloatArray:
        """Resamples × terms, from features × resamples and rows drawn per sample × resamples."""
        raise NotImplementedError

    @cached_property
    def features(self) -> FloatArray:
        """Features × units, ending with each sample's row count where that can vary."""
        features = self.row_features()
        if self._counted_samples:
            membership = self.data.sample_of_row == np.arange(self._counted_samples)[:, None]
            features = np.vstack([features, membership])
        return self.units.total(features)

    def on_units(self, batches: Iterable[IntArray]) -> FloatArray:
        drawn = (first := next(batches := iter(batches))).shape[1]
        batches = itertools.chain([first], batches)
        if len(self.features) <= 2 and self.features.nbytes <= _GATHER_BYTES:
            sums = [self._gather(batch) for batch in batches]
        else:
            counted = (_loops.count_draws(batch, self.units.count) for batch in batches)
            sums = [_loops.weighted_sums(counts, self.features) for counts in _in_sweeps(counted)]
        return self.on_sums(np.concatenate(sums).T, drawn)

    def on_stream(self, stream: CounterStream, start: int, stop: int) -> FloatArray | None:
        if len(self.features) > 2 or self.features.nbytes > _MOST_BYTES_UNSTORED:
            return None
        sums = stream.sums(
            start, stop, self._pairs if len(self.features) == 2 else self.features[0]
        )
        return self.on_sums(sums.view(np.float64).reshape(stop - start, -1).T, self.units.count)

    def on_weights(self, weights: FloatArray) -> FloatArray:
        return self.on_sums(_loops.weighted_sums(weights, self.features).T, weights.sum(axis=1))

    def leave_out_all(self) -> FloatArray:
        units, features = self.units, self.features
        if not units.stratified:
            return self.on_sums(_sums_without_each(features), units.count - 1)
        parts = np.split(features, units.starts[1:-1], axis=1)
        other_strata = _sums_without_each(np.array([part.sum(axis=1) for part in parts]).T)
        own_stratum = np.hstack([_sums_without_each(part) for part in parts])
        sums = other_strata[:, units.stratum] + units.makeup * own_stratum
        return self.on_sums(sums, units.count)

    def errors(self, units: IntArray) -> FloatArray:
        counts = _loops.count_draws(units, self.units.count)
        sums = _loops.weighted_sums(counts, self.features).T
        slopes = [self._slope(sums, k, units.shape[1]) for k in range(len(sums))]
        gradients = np.stack(slopes, axis=-1)
        return _loops.linearized_errors(counts, self.features, gradients, self.units.starts)

    @cached_property
    def _counted_samples(self) -> int:
        varies = self.units.clustered or len(self.data.sizes) > 1
        return len(self.data.sizes) if varies else 0

    @cached_property
    def _pairs(self) -> np.ndarray:
        return np.ascontiguousarray(self.features.T).view(np.complex128).ravel()

    @cached_property
    def _scales(self) -> FloatArray:
        """Roughly the standard error of each sum."""
        spread = self.features.std(axis=1) * np.sqrt(self.units.count)
        return np.where(spread > 0, spread, 1.0)

    def _gather(self, batch: IntArray) -> FloatArray:
        if len(self.features) == 1:
            return _loops.sum_draws(batch, self.features[0])
        return _loops.sum_draws_of_two(batch, self._pairs)

    def on_sums(self, sums: FloatArray, drawn: float | FloatArray) -> FloatArray:
        """Resamples × terms, from features × resamples and the number of units drawn."""
        if self._counted_samples:
            return self.combine(sums[: -self._counted_samples], sums[-self._counted_samples :])
        return self.combine(sums, np.full((1, sums.shape[1]), drawn, dtype=np.float64))

    def _slope(self, sums: FloatArray, feature: int, drawn: int) -> FloatArray:
        direction = np.zeros((len(sums), 1))
        direction[feature] = scale = self._scales[feature]
        if self.analytic:  # complex-step derivative (Squire & Trapp 1998)
            nudged = self.on_sums(sums + 1j * _COMPLEX_STEP * direction, drawn)
            return np.where(np.isnan(nudged), np.nan, nudged.imag) / (_COMPLEX_STEP * scale)
        above = self.on_sums(sums + _REAL_STEP * direction, drawn)
        below = self.on_sums(sums - _REAL_STEP * direction, drawn)
        return (above - below) / (2 * _REAL_STEP * scale)


def _in_sweeps(counted: Iterable[IntArray]) -> Iterator[IntArray]:
    """Join short batches, so that one sweep of long features serves many resamples.

    They share one buffer, since fresh memory of that size costs as much as the sums.
    """
    waiting, filled = np.empty((0, 0), np.uint8), 0
    for counts in counted:
        alone = len(counts) >= _RESAMPLES_PER_SWEEP or counts.dtype != np.uint8
        if filled and (alone or filled + len(counts) > _RESAMPLES_PER_SWEEP):
            yield waiting[:filled]
            filled = 0
        if alone:
            yield counts
            continue
        if not waiting.size:
            waiting = np.empty((_RESAMPLES_PER_SWEEP, counts.shape[1]), np.uint8)
        waiting[filled : filled + len(counts)] = counts
        filled += len(counts)
    if filled:
        yield waiting[:filled]


def _sums_without_each(features: FloatArray) -> FloatArray:
    """Subtract each unit from the totals, but add afresh where one unit dominates a total."""
    sums = features.sum(axis=1, keepdims=True) - features
    for feature, remainders in zip(features, sums, strict=True):
        sizes = np.abs(feature)
        largest = sizes.argmax()
        if 2 * sizes[largest] > sizes.sum():
            remainders[largest] = np.delete(feature, largest).sum()
    return sums
