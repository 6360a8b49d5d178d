"""Built-in statistics that are written once, as functions of how much each row counts."""

import copy
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from jackreport._errors import InputError
from jackreport._options import spelled
from jackreport._results import Finding
from jackreport._types import FloatArray, IntArray
from jackreport.stats import _loops
from jackreport.stats._builtin import Builtin
from jackreport.stats._callable import resample_arguments
from jackreport.stats._data import Column, Dataset
from jackreport.stats._statistic import Evaluator
from jackreport.stats._units import Units

# From resamples × rows of weights, a value (or a row of values) for each resample.
OfWeights = Callable[[FloatArray], FloatArray]
_CELLS_AT_ONCE = 2**17


@dataclass(repr=False, eq=False, kw_only=True)
class WeightedStatistic(Builtin):
    """`formula` takes the columns, does what all resamples share, and returns an `OfWeights`.

    `doubts` and `details` take the evaluator, and `align` is the statistic's `aligned`.
    """

    smooth: bool = True
    differentiable: bool = True
    measured: bool = True
    by_cluster: bool = False
    if_infinite: str = ""
    cost: int = 3
    doubts: Callable[["WeightedEvaluator"], Iterable[Finding]] | None = None
    details: Callable[["WeightedEvaluator"], dict[str, float]] | None = None
    align: Callable[[FloatArray, FloatArray], FloatArray] | None = None

    def aligned(self, values: FloatArray, estimate: FloatArray) -> FloatArray:
        return values if self.align is None else self.align(values, estimate)

    def compute(self, data: Dataset) -> Any:
        columns = self.checked_columns(data)
        return self.named(self.of_weights(data, columns)(np.ones((1, data.n)))[0], columns)

    def of_weights(self, data: Dataset, columns: list[Column]) -> OfWeights:
        """From resamples × rows of weights, resamples × terms."""
        more = [self.clusters_in(data)] if self.by_cluster else []
        if self.shape == "column":
            parts = [(self.formula(column.values, *more), column.rows) for column in columns]
        else:
            parts = [(self.formula(*(column.values for column in columns), *more), slice(None))]
        return lambda weights: np.column_stack(
            [part(np.ascontiguousarray(weights[:, rows])) for part, rows in parts]
        )

    def clusters_in(self, data: Dataset) -> IntArray:
        """Each row's cluster, numbered from 0. Clusters nest within strata."""
        if data.cluster_column is None or len(data.arguments) > 1:
            raise InputError(
                f'"{self.name}" needs one sample of repeated measurements, and their clusters.',
                f"Give a row to each measurement, and say whose it is with {spelled('cluster')}.",
            )
        labels = pd.DataFrame({k: np.asarray(data.arguments[0][k]) for k in data.design_columns})
        return labels.groupby(list(labels), sort=False).ngroup().to_numpy()

    def bind(self, data: Dataset, units: Units) -> Evaluator:
        return WeightedEvaluator(self, data, units)


class WeightedEvaluator(Evaluator):
    statistic: WeightedStatistic
    fast = takes_weights = True

    def __init__(self, statistic: WeightedStatistic, data: Dataset, units: Units) -> None:
        super().__init__(statistic, data, units)
        self.columns = statistic.columns_of(data)
        self.row_weights = np.ones(data.n)  # how much each row counts in the sample itself
        self.cost = statistic.cost * max(1, len(self.columns) // 2)
        self.details = statistic.details(self) if statistic.details else {}
        self.findings = tuple(statistic.doubts(self)) if statistic.doubts else ()

    @property
    def values(self) -> list[FloatArray]:
        """Each column's values."""
        return [column.values for column in self.columns]

    def counting(self, row_weights: FloatArray, estimate: FloatArray) -> Evaluator:
        other = copy.copy(self)
        other.row_weights, other.estimate = row_weights, estimate
        other.details = self.statistic.details(other) if self.statistic.details else {}
        other.findings = tuple(self.statistic.doubts(other)) if self.statistic.doubts else ()
        return other

    @cached_property
    def _of_weights(self) -> OfWeights:
        return self.statistic.of_weights(self.data, self.columns)

    def on_weights(self, weights: Any) -> FloatArray:
        step, values = max(1, _CELLS_AT_ONCE // (self.data.n * len(self.columns))), []
        for start in range(0, len(weights), step):
            part = weights[start : start + step].astype(np.float64)
            by_row = part if self.units.of_row is None else part[:, self.units.of_row]
            values.append(self._of_weights(by_row))
        return self.statistic.aligned(np.concatenate(values), self.estimate)

    def on_units(self, batches: Iterable[IntArray]) -> FloatArray:
        counts = (_loops.count_draws(batch, self.units.count) for batch in batches)
        return np.concatenate([self.on_weights(each) for each in counts])

    def on_data(self, arguments: tuple[Any, ...]) -> FloatArray:
        return self.statistic.aligned(super().on_data(arguments), self.estimate)

    def directly(self, units: IntArray) -> FloatArray:
        return self.on_data(resample_arguments(self.data, self.units, units))

    def without(self, unit: int) -> FloatArray:
        return self.leave_out(unit, unit + 1)[0] if self.units.stratified else super().without(unit)


def codes_of(values: FloatArray) -> tuple[FloatArray, IntArray]:
    """The distinct values in order, and each value's place among them."""
    distinct, places = np.unique(values, return_inverse=True)
    return distinct, places.astype(np.uint32)
