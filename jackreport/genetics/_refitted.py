"""Lets the core's resamplers work on a fit that knows quicker ways than starting again."""

from collections.abc import Iterable, Sequence
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from jackreport._results import Finding, Result, gravest_first
from jackreport._types import FloatArray, IntArray
from jackreport.resampling import Problem, prepare
from jackreport.stats import Dataset, Evaluator, Statistic, Units

Finished = TypeVar("Finished", bound=Result)

# The core reads leave-out values that hardly vary as ties. Here they mean a variance stuck at 0.
_MISREAD = {"flat_jackknife", "jackknife_unsuitable"}


class Refitted(Statistic):
    """A statistic of row numbers, whose data are held by the fit."""

    quick = False  # all n deletions take less time than sharing them out would

    def __init__(self, name: str, estimate: pd.Series, labels: Sequence[Any], row: str) -> None:
        self.name, self.estimate, self.labels = name, estimate, pd.Index(labels, name=row)

    def without(self, deleted: IntArray) -> FloatArray:
        """Sets × terms: the estimate without each set of rows."""
        raise NotImplementedError

    def on_resample(self, rows: IntArray) -> FloatArray:
        """The estimate on rows that may repeat."""
        raise NotImplementedError

    def compute(self, data: Dataset) -> pd.Series:
        return self.estimate

    def bind(self, data: Dataset, units: Units) -> Evaluator:
        return _ByRowNumber(self, data, units)

    def problem(self, cluster: Any = None) -> Problem:
        """What the core's resamplers take."""
        return prepare(pd.Series(np.arange(len(self.labels)), self.labels), self, cluster=cluster)


class _ByRowNumber(Evaluator):
    statistic: Refitted

    def on_data(self, arguments: tuple[Any, ...]) -> FloatArray:
        return self.on_rows(np.asarray(arguments[0]))

    def on_rows(self, rows: IntArray) -> FloatArray:
        return self._on_each(rows[None, :])[0]

    def on_units(self, batches: Iterable[IntArray]) -> FloatArray:
        if self.units.clustered:
            return super().on_units(batches)
        return np.concatenate([self._on_each(batch) for batch in batches])

    def leave_out(self, start: int, stop: int) -> FloatArray:
        if self.units.clustered:
            return super().leave_out(start, stop)
        return self.statistic.without(np.arange(start, stop)[:, None])

    def leave_out_all(self) -> FloatArray | None:
        return self.leave_out(0, self.units.count) if self.statistic.quick else None

    def _on_each(self, rows: IntArray) -> FloatArray:
        (count, size), n = rows.shape, self.data.n
        gone = np.ones((count, n), dtype=bool)
        np.put_along_axis(gone, rows, False, axis=1)
        if size < n and gone.sum() == count * (n - size):
            return self.statistic.without(gone.nonzero()[1].reshape(count, n - size))
        return np.array([self.statistic.on_resample(each) for each in rows])


def with_findings(result: Finished, findings: Iterable[Finding]) -> Finished:
    """Add what is known of this estimator to a result that nobody has seen yet."""
    general = [finding for finding in result.findings if finding.code not in _MISREAD]
    result._freeze(findings=gravest_first([*findings, *general]))
    return result
