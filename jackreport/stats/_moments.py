"""Built-in statistics of means, variances and higher moments."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from jackreport._types import FloatArray
from jackreport.stats._builtin import Builtin
from jackreport.stats._data import Dataset
from jackreport.stats._statistic import Evaluator
from jackreport.stats._sums import SumsEvaluator
from jackreport.stats._units import Units

# Sums that cancel by more than this factor have lost too many digits, and are recomputed.
_CANCELLATION = 1e6


@dataclass(frozen=True)
class Moments:
    """A column's size, mean and central moments (over n), for one resample or a batch."""

    n: Any
    mean: Any
    m2: Any = None
    m3: Any = None
    m4: Any = None
    cross: Any = None  # the central product moment with the other column of a pair

    @property
    def var(self) -> Any:
        return self.m2 * self.n / (self.n - 1)


@dataclass(repr=False, eq=False)
class MomentStatistic(Builtin):
    order: int = field(default=1, kw_only=True)  # the highest moment that the formula uses
    of_logs: bool = field(default=False, kw_only=True)  # the moments are those of the logarithms
    # It is a mean, means added and subtracted, or a slope; with `of_logs`, its logarithm is.
    linear: bool = field(default=False, kw_only=True)

    def signs(self, count: int) -> FloatArray:
        """For a formula of so many columns' means: 1 where it rises with a mean, else −1."""
        means = 1 + np.eye(count + 1, count)  # each raised in turn, and then none
        values = self.formula(*(Moments(2, column) for column in means.T))
        return np.sign(values[:-1] - values[-1])

    def scaled(self, values: FloatArray) -> FloatArray:
        """The values whose moments the formula is given."""
        return np.log(values) if self.of_logs else values

    @property
    def crossed(self) -> bool:
        return self.shape == "pair" and self.order > 1

    def summarize(self, columns: Sequence[FloatArray]) -> list[Moments]:
        summaries, deviations = [], []
        for values in map(self.scaled, columns):
            n = np.float64(len(values))
            rough = values.sum() / n
            # The second pass removes the first one's rounding: a constant column gives exact zeros.
            mean = rough + (values - rough).sum() / n
            deviations.append(values - mean)
            central = [power.sum() / n for power in powers_of(deviations[-1], self.order)[1:]]
            summaries.append(Moments(n, mean, *central))
        if self.crossed:
            summaries[0] = replace(summaries[0], cross=np.mean(deviations[0] * deviations[1]))
        return summaries

    def bind(self, data: Dataset, units: Units) -> Evaluator:
        return _MomentEvaluator(self, data, units)


class _MomentEvaluator(SumsEvaluator):
    statistic: MomentStatistic

    @cached_property
    def _scaled(self) -> list[FloatArray]:
        return [self.statistic.scaled(column.values) for column in self.data.columns]

    @cached_property
    def _centres(self) -> list[float]:
        return [typical_value(values) for values in self._scaled]

    def row_features(self) -> FloatArray:
        order, columns = self.statistic.order, self.data.columns
        features = np.zeros((order * len(columns) + self.statistic.crossed, self.data.n))
        for j, (column, centre) in enumerate(zip(columns, self._centres, strict=True)):
            for k, power in enumerate(powers_of(self._scaled[j] - centre, order)):
                features[j * order + k, column.rows] = power
        if self.statistic.crossed:
            features[-1] = features[0] * features[order]
        return features

    def combine(self, sums: FloatArray, counts: FloatArray) -> FloatArray:
        order, summaries = self.statistic.order, []
        for j, (column, centre) in enumerate(zip(self.data.columns, self._centres, strict=True)):
            n = counts[column.sample]
            summaries.append(from_raw(n, centre, sums[j * order : (j + 1) * order] / n))
        if self.statistic.crossed:
            n = counts[0]
            summaries[0] = replace(summaries[0], cross=(sums[-1] - sums[0] * sums[order] / n) / n)
        return np.stack(self.statistic.apply(summaries), axis=-1)


def typical_value(values: FloatArray) -> float:
    """A central value of the data to measure from, unmoved by outliers."""
    some = np.sort(values[:: len(values) // 512 + 1])
    return float(some[len(some) // 2])


def powers_of(values: FloatArray, order: int) -> list[FloatArray]:
    powers = [values]
    while len(powers) < order:
        powers.append(powers[-1] * values)
    return powers


def from_raw(n: FloatArray, centre: float, raw: FloatArray) -> Moments:
    """Central moments from moments about `centre`; NaN where the subtraction cancels."""
    shift = raw[0]
    mean = centre + shift
    mean[np.abs(mean) * _CANCELLATION < abs(centre)] = np.nan
    if len(raw) == 1:
        return Moments(n, mean)
    square = shift * shift
    central = [raw[1] - square]
    central[0][central[0].real * _CANCELLATION ** (2 / len(raw)) < raw[1].real] = np.nan
    if len(raw) > 2:
        central.append(raw[2] - shift * (3 * raw[1] - 2 * square))
    if len(raw) > 3:
        central.append(raw[3] - shift * (4 * raw[2] - shift * (6 * raw[1] - 3 * square)))
    return Moments(n, mean, *central)
