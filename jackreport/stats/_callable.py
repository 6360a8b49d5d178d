"""A user's own function as a statistic."""

import functools
import inspect
import warnings
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from jackreport._errors import InputError
from jackreport._types import FloatArray, IntArray
from jackreport.stats._batched import Batched
from jackreport.stats._data import Dataset
from jackreport.stats._statistic import UNBOUNDED, Evaluator, Statistic
from jackreport.stats._units import Units
from jackreport.streams import CounterStream

_COST_IN_NUMPY = 8  # enough that even a small sample's resamples are shared among the cores
_TRIALS = CounterStream(0)


class Custom(Statistic):
    """`twin` is a built-in that gives the same values as the function, for one column."""

    vectorized: bool | None = None  # whether it takes batches; if None, its signature says

    def __init__(
        self,
        function: Callable[..., Any],
        weighted: Callable[..., Any] | None = None,
        se: Callable[..., Any] | None = None,
        name: str | None = None,
        bounds: tuple[float, float] = UNBOUNDED,
        twin: Statistic | None = None,
    ) -> None:
        self.function, self.weighted, self.se, self.bounds = function, weighted, se, bounds
        self.name, self.twin = name or name_of(function), twin

    def compute(self, data: Dataset) -> Any:
        return self.function(*data.arguments)

    def bind(self, data: Dataset, units: Units) -> Evaluator:
        if self.twin is not None:
            with suppress(InputError):  # the function may take values that its twin refuses
                return _TwinEvaluator(self, self.twin.bind(data, units))
        return _CustomEvaluator(self, data, units)

    def for_counts(self) -> Statistic:
        if self.twin is not None:
            return self.twin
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
        self._has_axis = statistic.vectorized or takes(statistic.function, "axis")
        self._options = {"axis": -1} if self._has_axis and _needs_axis(statistic, data) else {}
        super().__init__(statistic, data, units)
        self.takes_weights = statistic.weighted is not None
        self.has_errors = statistic.se is not None
        self._batches = self._checked_batches()
        if self._batches:
            self.batched, self.seconds_each = True, self._batches.seconds_each
            self.cost = _COST_IN_NUMPY

    def on_units(self, batches: Iterable[IntArray]) -> FloatArray:
        if self._batches is None:
            return super().on_units(batches)
        return np.concatenate([self._on_batch(self._batches, batch) for batch in batches])

    def leave_out(self, start: int, stop: int) -> FloatArray:
        if self._batches is None or (self.takes_weights and self.units.stratified):
            return super().leave_out(start, stop)
        data, units = self.data, np.arange(start, stop)
        gone = units if self.units.of_row is None else self.units.first_rows[units]
        values, places = np.empty((len(gone), len(self.terms))), np.arange(data.n - 1)
        for sample in np.unique(data.sample_of_row[gone]):
            own = data.sample_of_row[gone] == sample
            rows = np.add(places, places >= gone[own, None], dtype=np.uint32, casting="unsafe")
            ends = data.starts - (np.arange(len(data.starts)) > sample)
            values[own] = self._batches(self._by_argument(self._batches, rows, ends))
        return values

    def _on_batch(self, call: Batched, drawn: IntArray) -> FloatArray:
        if drawn.shape[1] != self.units.count and len(self.units.sizes) > 1:
            return super().on_units([drawn])  # the share of each sample is not known here
        return call(self._by_argument(call, self._rows(drawn), self.data.starts))

    def _rows(self, drawn: IntArray) -> IntArray:
        """`Units.rows` for each resample."""
        if self.units.of_row is None:
            return drawn
        rows = self.units.first_rows.astype(np.uint32)[drawn]
        return rows[:, self.units.of_row] if drawn.shape[1] == self.units.count else rows

    def _by_argument(self, call: Batched, rows: IntArray, ends: IntArray) -> list[IntArray]:
        if self.data.paired:
            return [rows] * len(call.arrays)
        return [np.ascontiguousarray(part) for part in np.split(rows, ends[1:-1], axis=1)]

    def _checked_batches(self) -> Batched | None:
        """A way to call the function on batches, if it has one that gives what plain calls do."""
        function, data, units = self.statistic.function, self.data, self.units
        if not self._has_axis or self.statistic.vectorized is False or units.clustered:
            return None
        arguments = data.arguments
        if isinstance(function, OnColumns):
            arguments, function = tuple(function.arguments(*arguments)), function.function
        if any(np.ndim(argument) != 1 for argument in arguments):
            return None
        arrays = [np.array(argument) for argument in arguments]
        starts = [0] * len(arrays) if data.paired else data.starts[:-1].tolist()
        call = Batched(function, arrays, starts, self.terms)
        # Unlike resamples, so that one which borrows from its neighbours shows: the data, one from
        # the first half of each stratum and one from the second.
        drawn = _TRIALS.indices(0, 3, units.sizes)
        drawn[0] = np.arange(units.count)
        first, size = units.starts[units.stratum], units.sizes[units.stratum]
        drawn[1], drawn[2] = (first + drawn[1]) // 2, (first + size + drawn[2]) // 2
        with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
            try:
                plain = np.vstack([self.estimate, super().on_units([drawn[1:]])])
            except InputError:  # its terms change with the rows
                return None
            self.last_failure = ""
            rows = self._by_argument(call, self._rows(drawn), data.starts)
            return call if call.agrees(rows, plain) else None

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
        return self.statistic.function(*arguments, **self._options)

    def _compute_in_full(self) -> Any:
        return self._compute(self._whole())

    def _whole(self) -> tuple[Any, ...]:
        """A copy of the data, since a function may sort or change its argument."""
        return self.data.take(np.arange(self.data.n))


def _needs_axis(statistic: Custom, data: Dataset) -> bool:
    """Whether `axis` has no default, as in a function written for scipy."""
    function, count = statistic.function, len(data.arguments)
    if isinstance(function, OnColumns):
        count, function = len(function.arguments(*data.arguments)), function.function
    try:
        inspect.signature(function).bind(*range(count))
    except TypeError:
        return True
    except ValueError:  # it has no signature
        pass
    return False


class _TwinEvaluator(_CustomEvaluator):
    """The function in all that it declares, with the built-in doing its arithmetic."""

    batched = True

    def __init__(self, statistic: Custom, twin: Evaluator) -> None:
        self.statistic, self.data, self.units, self._twin = statistic, twin.data, twin.units, twin
        self.terms, self.estimate, self.last_failure = twin.terms, twin.estimate, ""
        self._options, self._batches, self.cost = {}, None, twin.cost

    def on_units(self, batches: Iterable[IntArray]) -> FloatArray:
        return self._twin.on_units(batches)

    def on_stream(self, stream: CounterStream, start: int, stop: int) -> FloatArray | None:
        return self._twin.on_stream(stream, start, stop)

    def leave_out(self, start: int, stop: int) -> FloatArray:
        if self.units.stratified:  # a built-in would reweight the stratum
            kept = (self.units.weights_without(np.arange(start, stop)) > 0).astype(np.float64)
            return self._twin.on_weights(kept)
        known = self._left_out
        return self._twin.leave_out(start, stop) if known is None else known[start:stop]

    @functools.cached_property
    def _left_out(self) -> FloatArray | None:
        return self._twin.leave_out_all()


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
