"""The data as a statistic receives it, and how rows are taken from it."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from jackreport._errors import InputError
from jackreport._types import FloatArray, IntArray

_LONG, _PART = 2**18, 2**13
_MOST_WRITTEN_OUT = 10**7


@dataclass(frozen=True, eq=False)
class Column:
    """One numeric column, and where its sample lies among the rows of all samples."""

    name: str
    values: FloatArray
    sample: int
    rows: slice
    levels: tuple[str, ...] = ()  # the text that each value stands for, if it was text


@dataclass(frozen=True, eq=False)
class Dataset:
    """A statistic's arguments. Rows of independent samples are numbered end to end."""

    arguments: tuple[Any, ...]  # arrays, Series or tables
    paired: bool = True  # the arguments share their rows, as a lone argument does
    design_columns: tuple[Any, ...] = ()  # hold strata or clusters rather than measurements
    cluster_column: Any = None
    is_counted: ClassVar[bool] = False

    @property
    def cells(self) -> "Dataset":
        """The rows as they were given; `counts` says how many individuals each stands for."""
        return self

    @property
    def counts(self) -> IntArray:
        return np.ones(self.n, np.int64)

    @cached_property
    def sizes(self) -> tuple[int, ...]:
        """The number of rows in each independent sample."""
        return tuple(map(len, self.arguments[:1] if self.paired else self.arguments))

    @property
    def n(self) -> int:
        return sum(self.sizes)

    @cached_property
    def starts(self) -> IntArray:
        return np.cumsum([0, *self.sizes])

    @cached_property
    def sample_of_row(self) -> IntArray:
        return np.repeat(np.arange(len(self.sizes)), self.sizes)

    def take(self, rows: IntArray) -> tuple[Any, ...]:
        """The arguments for a resample. pandas objects get a fresh index."""
        if self.paired:
            return tuple(take_rows(argument, rows) for argument in self.arguments)
        sample = self.sample_of_row[rows]
        return tuple(
            take_rows(argument, rows[sample == number] - self.starts[number])
            for number, argument in enumerate(self.arguments)
        )

    def split(self, per_row: FloatArray) -> tuple[FloatArray, ...]:
        """Cut one value per row into an array for each independent sample."""
        return tuple(np.split(per_row, self.starts[1:-1]))

    def holding(self, arguments: tuple[Any, ...]) -> "Dataset":
        """Other data of the same shape."""
        return Dataset(arguments, self.paired, self.design_columns, self.cluster_column)

    @cached_property
    def columns(self) -> list[Column]:
        """Every column of measurements, as floats."""
        found = []
        for number, argument in enumerate(self.arguments):
            sample = 0 if self.paired else number
            rows = slice(self.starts[sample], self.starts[sample + 1])
            for name, values in self._named_columns(argument, number):
                found.append(Column(name, _as_floats(values, name), sample, rows))
        return found

    @cached_property
    def coded_columns(self) -> list[Column]:
        """Columns of categories. Text is numbered from 0, alike in every column that holds any."""
        found = []
        for number, argument in enumerate(self.arguments):
            sample = 0 if self.paired else number
            rows = slice(self.starts[sample], self.starts[sample + 1])
            for name, values in self._named_columns(argument, number):
                found.append(
                    Column(name, pd.Series(values).infer_objects().to_numpy(), sample, rows)
                )
        texts = [column.values.astype(str) for column in found if not _is_numeric(column.values)]
        levels = pd.Index(np.unique(np.concatenate(texts)) if texts else [])
        return [
            replace(column, values=column.values.astype(np.float64))
            if _is_numeric(column.values)
            else replace(
                column,
                values=levels.get_indexer(column.values.astype(str)).astype(np.float64),
                levels=tuple(levels),
            )
            for column in found
        ]

    def _named_columns(self, argument: Any, number: int) -> list[tuple[str, Any]]:
        if is_table(argument):
            names = [name for name in argument.columns if name not in self.design_columns]
            return [(str(name), argument[name]) for name in names]
        name = getattr(argument, "name", None)
        if name is None or name == "":
            name = f"sample {number + 1}" if len(self.arguments) > 1 else "data"
        if np.ndim(argument) == 1:
            return [(str(name), argument)]
        columns = argument.reshape(len(argument), -1).T
        return [(f"column {j + 1}", column) for j, column in enumerate(columns)]


class Individuals(Dataset):
    """A row for each individual in a table of counts, written out only for code that asks."""

    is_counted = True

    def __init__(self, cells: Dataset, counts: IntArray) -> None:
        shape = {name: getattr(cells, name) for name in ("paired", "design_columns")}
        vars(self).update(shape, cluster_column=cells.cluster_column, _cells=cells, _counts=counts)

    def __repr__(self) -> str:
        return f"<{self.n:,} individuals in {self.cells.n:,} cells>"

    @property
    def cells(self) -> Dataset:
        return vars(self)["_cells"]

    @property
    def counts(self) -> IntArray:
        return vars(self)["_counts"]

    @cached_property
    def sizes(self) -> tuple[int, ...]:
        return tuple(np.add.reduceat(self.counts, self.cells.starts[:-1]).tolist())

    @cached_property
    def cell_of_row(self) -> IntArray:
        if self.n > _MOST_WRITTEN_OUT:
            raise InputError(
                f"This analysis needs a row for each individual, and {self.n:,} are too many.",
                "Counts of any size suit the ordinary bootstrap of a built-in statistic, a model "
                "or a function with a weights argument, without strata or clusters.",
            )
        return np.repeat(np.arange(self.cells.n), self.counts)

    @cached_property
    def sample_of_row(self) -> IntArray:
        return self.cells.sample_of_row[self.cell_of_row]

    @cached_property
    def arguments(self) -> tuple[Any, ...]:
        return self.cells.take(self.cell_of_row)


def is_table(data: Any) -> bool:
    """Whether this is a pandas or polars DataFrame."""
    return hasattr(type(data), "columns")


def take_rows(data: Any, rows: IntArray) -> Any:
    """Select by position."""
    if isinstance(data, np.ndarray):
        return data.take(rows, axis=0) if len(rows) <= _LONG else _take_in_parts(data, rows)
    if isinstance(data, pd.Series):
        return pd.Series(data.array.take(rows), name=data.name, copy=False)
    if isinstance(data, pd.DataFrame):
        taken = data.take(rows)
        taken.index = pd.RangeIndex(len(rows))
        return taken
    return data[rows]


def _take_in_parts(data: np.ndarray, rows: IntArray) -> np.ndarray:
    """NumPy widens all the positions first, which pushes long data out of the cache."""
    taken = np.empty((len(rows), *data.shape[1:]), data.dtype)
    for start in range(0, len(rows), _PART):
        taken[start : start + _PART] = data.take(rows[start : start + _PART], axis=0)
    return taken


def _is_numeric(values: np.ndarray) -> bool:
    return values.dtype.kind in "biuf"


def _as_floats(values: Any, name: str) -> FloatArray:
    raw = np.asarray(values)
    if raw.dtype.kind not in "biuf":
        for value in raw:
            if not isinstance(value, int | float | np.bool_) and not _is_real_number(value):
                raise InputError(
                    f'"{name}" holds {str(value)!r}, which is not a number.',
                    "Pass only the numeric columns that the statistic needs.",
                )
    return np.ascontiguousarray(raw, dtype=np.float64)


def _is_real_number(value: Any) -> bool:
    not_real = str | bytes | complex | np.datetime64 | np.timedelta64
    return hasattr(value, "__float__") and not isinstance(value, not_real)
