"""A user's own function as a statistic."""

import functools
import inspect
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from jackreport._types import FloatArray, IntArray
from jackreport.stats._data import Dataset
from jackreport.stats._statistic import UNBOUNDED, Evaluator, Statistic
from jackreport.stats._units import Units


class Custom(Statistic):
    def __init__(
        self,
        function: Callable[..., Any],
        weighted: Callable[..., Any] | None = None,
        se: Callable[..., Any] | None = None,
        name: str | None = None,
        bounds: tuple[float, float] = UNBOUNDED,
    ) -> None:
        self.function, self.weighted, self.se, self.bounds = function, weighted, se, bounds
        self.name = name or name_of(function)

    def compute(self, data: Dataset) -> Any:
        return self.function(*data.arguments)

    def bind(self, data: Dataset, units: Units) -> Evaluator:
        return _CustomEvaluator(self, data, units)

    def for_counts(self) -> Statistic:
        if self.weighted is not None or not takes(self.function, "weights"):
            return self
        return _Counting(self.function, name=self.name)


class OnColumns:
    """A function that is given an array for each column or sample, or else tables of `names`."""

    def __init__(self, function: Callable[..., Any], names: Sequence[str], as_table: bool) -> None:
        self.function, self.names, self.as_table = function, list(names), as_table

    def __call__(self, *samples: Any, **options: Any) -> Any:
        try:
            return self.function(*self.arguments(*samples), **options)
        except SystemExit as stop:
            if type(stop) is not SystemExit:  # A request to terminate, and not the function's own.
                raise
            raise RuntimeError("it calls exit() where it should return a number") from None

    def arguments(self, *samples: Any) -> list[Any]:
        names = self.names
        if self.as_table or (len(samples) > 1 and len(names) > 1):
            return [s.to_frame(names[0]) if isinstance(s, pd.Series) else s[names] for s in samples]
        if isinstance(samples[0], pd.Series):
            return [sample.to_numpy(copy=True) for sample in samples]
        return [samples[0][name].to_numpy(copy=True) for name in names]


def takes(function: Callable[..., Any], keyword: str) -> bool:
    """Whether a function names this argument, and has not been given it already."""
    function = function.function if isinstance(function, OnColumns) else function
    try:
        parameter = inspect.signature(function).parameters.get(keyword)
    except (TypeError, ValueError):
        return False
    fixed = isinstance(function, functools.partial) and keyword in function.keywords
    return parameter is not None and parameter.kind is not parameter.POSITIONAL_ONLY and not fixed


def name_of(function: Callable[..., Any]) -> str:
    """A function's own name, or "statistic" for a lambda."""
    name = getattr(getattr(function, "func", function), "__name__", "")
    return name if name.isidentifier() else "statistic"


class _CustomEvaluator(Evaluator):
    statistic: Custom

    def __init__(self, statistic: Custom, data: Dataset, units: Units) -> None:
        super().__init__(statistic, data, units)
        self.takes_weights = statistic.weighted is not None
        self.has_errors = statistic.se is not None

    def directly(self, units: IntArray) -> FloatArray:
        return self.on_data(resample_arguments(self.data, self.units, units))

    def on_weights(self, weights: FloatArray) -> FloatArray:
        assert self.statistic.weighted is not None
        values = []
        for by_unit in weights:
            shares = [
                part / part.sum() for part in self.data.split(by_unit[self.units.unit_of_row])
            ]
            given = shares[0] if len(shares) == 1 else tuple(shares)
            values.append(self._attempt(self.statistic.weighted, *self._whole(), given))
        return np.array(values)

    def errors(self, units: IntArray) -> FloatArray:
        assert self.statistic.se is not None
        resamples = (resample_arguments(self.data, self.units, drawn) for drawn in units)
        return np.array([self._attempt(self.statistic.se, *resample) for resample in resamples])

    def _compute(self, arguments: tuple[Any, ...]) -> Any:
        return self.statistic.function(*arguments)

    def _compute_in_full(self) -> Any:
        return self._compute(self._whole())

    def _whole(self) -> tuple[Any, ...]:
        """A copy of the data, since a function may sort or change its argument."""
        return self.data.take(np.arange(self.data.n))


class _Counting(Custom):
    """A function whose own `weights` argument is given the counts."""

    def bind(self, data: Dataset, units: Units) -> Evaluator:
        return _CountingEvaluator(self, data, units)


class _CountingEvaluator(_CustomEvaluator):
    def __init__(self, statistic: Custom, data: Dataset, units: Units) -> None:
        super().__init__(statistic, data, units)
        self.takes_weights = data.paired

    def on_weights(self, weights: FloatArray) -> FloatArray:
        calls = (functools.partial(self.statistic.function, weights=row) for row in weights)
        return np.array([self._attempt(call, *self._whole()) for call in calls])


def resample_arguments(data: Dataset, units: Units, drawn: IntArray) -> tuple[Any, ...]:
    """The data of one resample, in which further copies of a cluster have labels of their own."""
    arguments = data.take(units.rows(drawn))
    if data.cluster_column is None or not units.clustered or len(arguments) > 1:
        return arguments
    copy = np.repeat(pd.Series(drawn).groupby(drawn).cumcount().to_numpy(), units.lengths[drawn])
    table, column = arguments[0], data.cluster_column
    labels = np.asarray(table[column])
    if labels.dtype.kind in "iuf":
        known = np.asarray(data.arguments[0][column])
        labels = labels + copy * (known.max().item() - known.min().item() + 1)
    else:
        pairs = zip(labels, copy, strict=True)
        labels = np.array([f"{label} (copy {k + 1})" if k else label for label, k in pairs], object)
    if isinstance(table, pd.DataFrame):
        table[column] = labels
        return (table,)
    series = type(table[column])
    return (table.with_columns(series(column, labels.tolist(), strict=False)),)
