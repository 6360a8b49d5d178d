"""What every statistic declares, and the general path that any of them can take."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from types import MappingProxyType
from typing import Any, Literal

import numpy as np
import pandas as pd

from jackreport._errors import InputError, JackreportError
from jackreport._options import spelled
from jackreport._results import Finding, Names, listed
from jackreport._types import BoolArray, FloatArray, IntArray
from jackreport.stats._data import Column, Dataset
from jackreport.stats._r_form import RForm
from jackreport.stats._subject import Subject
from jackreport.stats._units import Units
from jackreport.streams import CounterStream

UNBOUNDED = (-math.inf, math.inf)
POSITIVE = (0.0, math.inf)
# "column": each column gives a term. "pair": two columns that share their rows.
# "two": two samples, independent or paired. "several": two or more independent samples.
# "table": one sample, whose columns are taken together.
Shape = Literal["column", "pair", "two", "several", "table"]
# What its columns must hold. "yes_no" is 1 and 0, and "labels" are categories: text or codes.
Reads = Literal["numbers", "positive", "yes_no", "labels"]


class Statistic:
    """A function of the data, with what is known about it. Nothing is inferred from its name."""

    name: str
    noun = ""  # as in "the ... of mass"
    unit = ""  # made from those of its columns, as "{0}²" or "{1} per {0}"
    figure = ""  # the key of its main figure in analysis/_declared_figures.py
    shape: Shape | None = None
    bounds: tuple[float, float] = UNBOUNDED  # its natural range
    smooth = True  # False for quantiles, where the delete-1 jackknife is inconsistent
    differentiable = True  # in the row weights, if it is smooth; a count of species is not
    measured = True  # its columns' means and ranges describe the data; if not, its `details` do
    by_cluster = False  # it is about the clusters, so the table must hold their labels
    extreme = False  # a minimum or maximum, where the ordinary bootstrap is inconsistent
    one_signed = False  # it means nothing for data on both sides of 0
    null: float | None = None  # the value that means no difference or no association
    share: float | None = None  # of the population that lies below it, if it is a quantile
    standardized = False  # it divides by its own spread, so its replicates have Student's tails
    upper_tail_only = False  # only large values count against the null hypothesis
    difference: "Statistic | None" = None  # what it asks for between two groups
    for_yes_no: "Statistic | None" = None  # the same statistic, as it is known for yes/no data
    reads: Reads = "numbers"
    all_columns: bool = False  # where no column is named, it takes them all
    marks: str = ""  # the built-in that it compares, which a figure marks on each group
    log_scale: bool = False  # halving and doubling are equal steps
    can_be_infinite: bool = False  # +∞ is one of its values, and no failure
    if_infinite: str = ""  # what a sentence says in place of that
    intervals: tuple[tuple[str, str], ...] = ()  # its own methods, best first, each with its reason
    in_r: RForm | None = None  # None if only its author can put it into R
    how_called = ""  # the hint to give if it fails on the data
    sources: tuple[str, ...] = ()  # keys of the bibliography

    def phrase(self, subject: Subject, term: str | None = None) -> str:
        """What is estimated, as "median of mass": for one term of several, or for them all."""
        noun = self.noun or f'statistic "{self.name}"'
        if term in subject.columns:
            return f"{noun} of {term}"
        whole = f"{noun} of {listed(subject.columns)}" if subject.columns else noun
        if term in subject.groups:
            return f"{whole} in {term}"
        if subject.groups:
            whole += f" ({', '.join(subject.groups)})"
        return f"term {term} of the {whole}" if term else whole

    def unit_from(self, units: Sequence[str]) -> str:
        """Its unit, given its columns'; empty if it has none, or if that is not known."""
        mixed = self.shape not in ("pair", "table") and len(set(units)) > 1
        if mixed or not units or any(f"{{{k}}}" in self.unit for k in _unknown(units)):
            return ""
        is_built = self.unit != "{0}"
        return self.unit.format(*(f"({u})" if is_built and not u.isalpha() else u for u in units))

    def how(self) -> str:
        """How it is found, where its phrase does not say."""
        return ""

    def compute(self, data: Dataset) -> Any:
        """The plain computation: a number, array, dict or Series."""
        raise NotImplementedError

    def columns_of(self, data: Dataset) -> list[Column]:
        """The columns as it reads them."""
        return data.coded_columns if self.reads == "labels" else data.columns

    def aligned(self, values: FloatArray, estimate: FloatArray) -> FloatArray:
        """Of equivalent values, such as −10° and 350°, those nearest to the estimate."""
        return values

    def bind(self, data: Dataset, units: Units) -> "Evaluator":
        """Prepare to evaluate on resamples of this data."""
        return Evaluator(self, data, units)

    def for_counts(self) -> "Statistic":
        """The form whose weights are numbers of individuals."""
        return self

    def is_value(self, values: FloatArray | float) -> BoolArray:
        """Which of these are values of the statistic, and not failures."""
        return np.isfinite(values) | (np.isposinf(values) & self.can_be_infinite)

    def columns_used(self, table: Any) -> list[Any]:
        """The columns in which a missing value makes a row incomplete."""
        return list(table.columns)

    def __call__(self, *data: Any) -> Any:
        arguments = tuple(part if hasattr(part, "shape") else np.asarray(part) for part in data)
        paired = len({len(argument) for argument in arguments}) == 1
        with np.errstate(all="ignore"):
            value = self.compute(Dataset(arguments, paired))
        return pd.Series(value) if isinstance(value, dict) else value

    def __repr__(self) -> str:
        return f"<statistic {self.name}>"


class Evaluator:
    """A statistic bound to its data. Values are arrays by term, with NaN for a failure.

    Subclasses with `fast = True` answer whole batches in compiled code. They may answer NaN
    where their arithmetic cannot be trusted; callers then ask `directly`.
    """

    fast = False
    batched = False  # a user's function, which it calls on whole batches; NaN is as for `fast`
    seconds_each = 0.0  # of such a function, for each resample
    cost = 1  # of each drawn row on the fast path, in multiples of a mean's
    takes_weights = False  # offers `on_weights`
    has_errors = False  # offers `errors`
    notes: tuple[str, ...] = ()  # how the data were coded, where the sign of a term depends on it
    findings: tuple[Finding, ...] = ()  # the statistic's own doubts about these data
    details: Mapping[str, float] = MappingProxyType({})  # other numbers that a report shows

    def __init__(self, statistic: Statistic, data: Dataset, units: Units) -> None:
        self.statistic, self.data, self.units = statistic, data, units
        self.last_failure = ""
        self.terms, self.estimate = self._evaluate_in_full()

    def counting(self, row_weights: FloatArray, estimate: FloatArray) -> "Evaluator":
        """The same, for a sample in which each row stands for so many individuals."""
        return self

    def title(self, term: str, names: Names | None = None) -> str:
        """A term as a reader knows it."""
        return term

    def on_data(self, arguments: tuple[Any, ...]) -> FloatArray:
        """The plain computation on other data of the same shape."""
        return self._attempt(self._compute, arguments)

    def on_rows(self, rows: IntArray) -> FloatArray:
        """The plain computation on the given rows."""
        return self.on_data(self.data.take(rows))

    def directly(self, units: IntArray) -> FloatArray:
        """The plain computation on one resample of units."""
        return self.on_rows(self.units.rows(units))

    def on_units(self, batches: Iterable[IntArray]) -> FloatArray:
        """Resamples × terms, from batches that each hold a resample of units per row."""
        return np.array([self.directly(units) for batch in batches for units in batch])

    def on_stream(self, stream: CounterStream, start: int, stop: int) -> FloatArray | None:
        """`on_units` for the stream's resamples of all units, if not storing them is quicker."""
        return None

    def on_weights(self, weights: FloatArray) -> FloatArray:
        """Resamples × terms, from resamples × unit weights; the data themselves have weight 1."""
        raise NotImplementedError

    def errors(self, units: IntArray) -> FloatArray:
        """The statistic's own standard errors, for a batch of resamples of units."""
        raise NotImplementedError

    def leave_out(self, start: int, stop: int) -> FloatArray:
        """The statistic without each of the units from `start` to `stop`, in turn."""
        if self.takes_weights and (self.fast or self.units.stratified):
            return self.on_weights(self.units.weights_without(np.arange(start, stop)))
        return np.array([self.on_rows(self.units.rows_without(i)) for i in range(start, stop)])

    def without(self, unit: int) -> FloatArray:
        """The plain computation without one unit."""
        rows = self.units.rows_without(unit)
        if not self.units.stratified:
            return self.on_rows(rows)
        # The stratum must keep its weight. Binding afresh centres the sums without this unit.
        rest = self.data.holding(self.data.take(rows))
        weights = self.units.weights_without(np.array([unit]))[:, self.units.unit_of_row[rows]]
        bound = self.statistic.bind(rest, Units(np.array(rest.sizes)))
        return bound.on_weights(np.ascontiguousarray(weights))[0]

    def leave_out_all(self) -> FloatArray | None:
        """Every leave-out value at once, where that takes linear time."""
        return None

    def align(self, value: Any) -> FloatArray:
        """Put a value in the order of `terms`, by name where it has names."""
        if isinstance(value, float) and len(self.terms) == 1:
            return np.array([value])
        names, values = as_terms(value)
        if names is not None and names != self.terms:
            by_name = dict(zip(names, values, strict=True))
            return np.array([by_name.get(term, np.nan) for term in self.terms])
        if len(values) == len(self.terms):
            return values
        if len(values) == 1 and np.isnan(values[0]):
            return np.full(len(self.terms), np.nan)
        raise InputError(
            f"The statistic gave {len(self.terms)} values for the data but {len(values)} for a "
            "resample, so they cannot be matched. A rare group may have been left out.",
            "Return a dict or Series, whose values are matched by name, or give "
            f"{spelled('strata')}.",
        )

    def _attempt(self, function: Callable[..., Any], *arguments: Any) -> FloatArray:
        try:
            value = function(*arguments)
        except MemoryError:
            raise
        except Exception as error:
            self.last_failure = f"{type(error).__name__}: {error}"
            return np.full(len(self.terms), np.nan)
        return self.align(value)

    def _compute(self, arguments: tuple[Any, ...]) -> Any:
        return self.statistic.compute(self.data.holding(arguments))

    def _evaluate_in_full(self) -> tuple[tuple[str, ...], FloatArray]:
        name = self.statistic.name
        try:
            with np.errstate(all="ignore"):
                value = self._compute_in_full()
        except (JackreportError, MemoryError):
            raise
        except Exception as error:
            raise InputError(
                f'The statistic "{name}" fails on the data: {type(error).__name__}: {error}',
                self.statistic.how_called,
            ) from error
        names, values = as_terms(value)
        if not self.statistic.is_value(values).any():
            raise InputError(
                f'The statistic "{name}" is undefined for these data: it gives {value!r}.',
                "Look for a constant column, a zero denominator or too few rows.",
            )
        if names is None:
            many = len(values) > 1
            names = tuple(f"{name}[{j}]" for j in range(len(values))) if many else (name,)
        return names, values

    def _compute_in_full(self) -> Any:
        return self.statistic.compute(self.data)


def _unknown(units: Sequence[str]) -> list[int]:
    """Which of up to three columns have no unit."""
    return [k for k, unit in enumerate([*units, "", ""][:3]) if not unit]


def as_terms(value: Any) -> tuple[tuple[str, ...] | None, FloatArray]:
    names, numbers = None, value
    if isinstance(value, pd.DataFrame):
        names = [f"{row}, {column}" for row in value.index for column in value.columns]
    elif isinstance(value, pd.Series):
        names = list(value.index)
    elif isinstance(value, Mapping):
        names, numbers = list(value), list(value.values())
    elif hasattr(value, "_fields"):
        names = list(value._fields)
    elif hasattr(value, "to_dicts") and len(value) == 1:  # a polars row
        names, numbers = value.columns, value.row(0)
    try:
        if value is None or isinstance(value, str) or np.iscomplexobj(numbers):
            raise TypeError
        values = np.array(numbers, dtype=np.float64).ravel()
        if names is not None and len(set(map(str, names))) != len(values):
            raise TypeError
    except (TypeError, ValueError):
        raise InputError(
            f"The statistic returned {value!r:.80}.",
            "It must return a number, an array, or a dict or Series with distinct names.",
        ) from None
    return None if names is None else tuple(map(str, names)), values
