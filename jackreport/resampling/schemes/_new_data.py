"""Put new numbers into the shape of the user's data, for schemes that do not just pick rows."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from jackreport._errors import InputError
from jackreport._options import spelled
from jackreport._types import FloatArray, IntArray
from jackreport.resampling._engine._problem import Problem
from jackreport.resampling._engine._sampler import Sampler
from jackreport.resampling.schemes._common import default_stream, uniforms
from jackreport.stats import Dataset, is_table
from jackreport.streams import CounterStream, Stream

Arguments = tuple[Any, ...]
# Turns replicates × rows × columns of uniform draws into data. It is also given the stream and
# the first replicate's number, for draws of any other kind.
Maker = Callable[[FloatArray, CounterStream, int], FloatArray]


def with_columns(data: Dataset, columns: Sequence[FloatArray]) -> Arguments:
    """The arguments, with new values for each of `data.columns`."""
    arguments, rest = [], iter(columns)
    for argument in data.arguments:
        if is_table(argument):
            names = [name for name in argument.columns if name not in data.design_columns]
            arguments.append(table_with(argument, {name: next(rest) for name in names}))
        elif isinstance(argument, np.ndarray) and argument.ndim > 1:
            count = argument[0].size
            stacked = np.column_stack([next(rest) for _ in range(count)])
            arguments.append(stacked.reshape(argument.shape))
        elif isinstance(argument, np.ndarray):
            arguments.append(next(rest))
        elif isinstance(argument, pd.Series):
            arguments.append(pd.Series(next(rest), name=argument.name))
        else:  # a polars Series
            arguments.append(type(argument)(argument.name, next(rest)))
    return tuple(arguments)


def table_with(table: Any, columns: Mapping[Any, FloatArray]) -> Any:
    """A copy of a pandas or polars table, with some columns replaced or added."""
    if isinstance(table, pd.DataFrame):
        kept = {name: table[name].array for name in table.columns}
        return pd.DataFrame(kept | dict(columns), copy=True)
    series = type(table[table.columns[0]])
    return table.with_columns(*(series(name, values) for name, values in columns.items()))


class CellSampler(Sampler):
    """Draws new values for each cell: the columns of one sample, in the rows of one stratum."""

    yields = "data"

    def __init__(self, problem: Problem, stream: Stream, total: int) -> None:
        super().__init__(problem, stream, total)
        if problem.units.clustered:
            raise InputError(
                f'The "{self.name}" scheme draws rows one by one, which would break up clusters.',
                f"Use the ordinary bootstrap with {spelled('cluster')}.",
            )
        self._stream = default_stream(stream).child(self.name)
        self._cells = _cells(problem)
        self._makers = self._fit_cells(problem.data)

    def fit(self, values: FloatArray) -> Maker:
        """How to make data like these rows × columns."""
        raise NotImplementedError

    def draw(self, start: int, stop: int) -> list[Arguments]:
        return self._make(self._makers, self._stream, start, stop)

    def draw_nested(self, replicate: int, drawn: Arguments, count: int) -> list[Arguments]:
        try:
            makers = self._fit_cells(self.problem.data.holding(drawn))
        except InputError:  # such as a resample with no spread, which can only repeat itself
            return [drawn] * count
        return self._make(makers, self._stream.child(f"nested {replicate}"), 0, count)

    def _fit_cells(self, data: Dataset) -> list[Maker]:
        return [
            self.fit(np.column_stack([data.columns[j].values[rows] for j in numbers]))
            for numbers, rows in self._cells
        ]

    def _make(
        self, makers: list[Maker], stream: CounterStream, start: int, stop: int
    ) -> list[Arguments]:
        data = self.problem.data
        columns = [np.empty((stop - start, len(column.values))) for column in data.columns]
        for cell, ((numbers, rows), maker) in enumerate(zip(self._cells, makers, strict=True)):
            own = stream.child(cell)
            drawn = uniforms(own.child("uniform"), start, stop, len(rows) * len(numbers))
            made = maker(drawn.reshape(stop - start, len(rows), -1), own, start)
            for place, j in enumerate(numbers):
                columns[j][:, rows] = made[..., place]
        return [with_columns(data, values) for values in zip(*columns, strict=True)]


def _cells(problem: Problem) -> list[tuple[list[int], IntArray]]:
    data, cells = problem.data, []
    for rows in pd.Series(problem.stratum_of_row).groupby(problem.stratum_of_row).indices.values():
        sample = data.sample_of_row[rows[0]]
        numbers = [j for j, column in enumerate(data.columns) if column.sample == sample]
        cells.append((numbers, rows - data.starts[sample]))
    return cells


def covariance_root(centred: FloatArray) -> FloatArray:
    """A matrix that gives independent normal draws the columns' covariance, dividing by n."""
    spreads = centred.std(axis=0)
    standard = centred / np.where(spreads > 0, spreads, 1)
    values, vectors = np.linalg.eigh(standard.T @ standard / len(centred))
    # The symmetric root is unique, so draws do not depend on how a library orders eigenvectors.
    return (vectors * np.sqrt(np.maximum(values, 0))) @ vectors.T * spreads
