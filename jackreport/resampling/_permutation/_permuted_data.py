"""What each kind of permutation test moves, and the data that an arrangement gives."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from jackreport._errors import InputError
from jackreport._types import FloatArray, IntArray
from jackreport.resampling._engine._problem import Problem, label_codes
from jackreport.resampling._permutation._arrangements import Arrangements
from jackreport.stats import (
    Builtin,
    MomentStatistic,
    OrderStatistic,
    RegroupedMoments,
    RegroupedRanks,
    Rematched,
    Units,
    is_table,
    take_rows,
)

KINDS = ("independent", "paired", "association")


class PermutedData:
    """The items that move lie in `pooled`, and `groups` cut an arrangement of them into samples.

    `samples` are the statistic's arguments, or the columns of a lone table.
    """

    def __init__(self, problem: Problem, kind: str) -> None:
        self.problem, self.kind = problem, kind
        data = problem.data
        self.samples = (
            _columns(data.arguments[0], data.design_columns)
            if self._is_one_table
            else list(data.arguments)
        )
        self._require_fitting_data()
        self.flips_signs = kind == "paired" and len(self.samples) == 1
        moving = self.samples[-1:] if kind == "association" else self.samples
        self.groups = [slice(*ends) for ends in pairwise(np.cumsum([0, *map(len, moving)]))]
        if self.flips_signs:
            moving = [data.columns[0].values, -data.columns[0].values]
        self.pooled = _pool(moving)
        self.arrangements = self._arrangements(len(moving))
        self.evaluator = problem.statistic.bind(data, Units(np.array(data.sizes)))
        self.fast = self._fast_path()

    def arguments(self, arrangement: IntArray) -> tuple[Any, ...]:
        """The statistic's arguments under one arrangement, as copies."""
        staying = len(self.samples) - len(self.groups)
        parts = [take_rows(sample, np.arange(len(sample))) for sample in self.samples[:staying]]
        for sample, group in zip(self.samples[staying:], self.groups, strict=True):
            parts.append(typed_like(sample, take_rows(self.pooled, arrangement[group])))
        if not self._is_one_table:
            return tuple(parts)
        table = self.problem.data.arguments[0]
        if not is_table(table):
            return (np.column_stack(parts),)
        moved, design = iter(parts), self.problem.data.design_columns
        columns = {c: np.array(table[c]) if c in design else next(moved) for c in table.columns}
        return (type(table)(columns),)

    def evaluate(self, arrangements: IntArray) -> FloatArray:
        """Arrangements × terms, with NaN for a failure."""
        values = np.full((len(arrangements), len(self.evaluator.terms)), np.nan)
        with np.errstate(all="ignore"):
            if self.fast:
                values[:] = self.fast(arrangements)
            for row in np.flatnonzero(np.isnan(values).any(axis=1)):
                values[row] = self.evaluator.on_data(self.arguments(arrangements[row]))
        return values

    @property
    def _is_one_table(self) -> bool:
        arguments = self.problem.data.arguments
        return len(arguments) == 1 and len(arguments[0].shape) == 2

    def _require_fitting_data(self) -> None:
        statistic, n_arguments = self.problem.statistic, len(self.problem.data.arguments)
        if (
            isinstance(statistic, Builtin)
            and statistic.shape == "pair"
            and self.kind == "independent"
        ):
            raise InputError(
                f'"{statistic.name}" is a statistic of paired values, not of independent samples.',
                'To test whether the two are related, pass kind="association".',
            )
        if self.kind == "independent" and n_arguments < 2:
            raise InputError(
                "A test of independent samples needs two or more, and was given one.",
                'Give them as a tuple: (a, b). For paired values, pass kind="paired" or '
                'kind="association".',
            )
        if self.kind == "association" and len(self.samples) < 2:
            raise InputError(
                "A test of association needs two variables, and was given one.",
                "Give a tuple (x, y), or a table whose last column is to be shuffled.",
            )
        if self.kind == "paired" and self.problem.strata is not None:
            raise InputError(
                "In a paired test each row is already a stratum of its own.", "Leave out strata."
            )
        if self.kind == "paired" and len(self.samples) == 1 and len(self.samples[0].shape) > 1:
            raise InputError("A test of signs needs one column of differences.")

    def _arrangements(self, n_moving: int) -> Arrangements:
        n, labels = self.problem.data.n, self.problem.strata
        if self.kind == "paired":
            sample, row = np.divmod(np.arange(n * n_moving), n)
            return Arrangements(row, sample, swaps=n_moving == 2)
        stratum = np.zeros(n, np.int64) if labels is None else label_codes(labels, sort=True)
        sample = np.arange(n) if self.kind == "association" else self.problem.data.sample_of_row
        return Arrangements(stratum, sample)

    def _fast_path(self) -> Callable[[IntArray], FloatArray] | None:
        statistic = self.problem.statistic
        if not isinstance(statistic, MomentStatistic | OrderStatistic):
            return None
        columns = [column.values for column in self.problem.data.columns]
        if len(columns) != len(self.samples):
            return None
        if isinstance(statistic, MomentStatistic) and statistic.crossed:
            return Rematched(statistic, *columns) if self.kind == "association" else None
        if self.kind == "association":
            return None
        pooled = np.concatenate([*columns, -columns[0]] if self.flips_signs else columns)
        if isinstance(statistic, MomentStatistic):
            return RegroupedMoments(statistic, pooled, self.groups)
        return RegroupedRanks(statistic, pooled, self.groups)


def _columns(table: Any, design: Sequence[Any]) -> list[Any]:
    if is_table(table):
        return [table[name] for name in table.columns if name not in design]
    return list(table.T)


def _pool(samples: Sequence[Any]) -> Any:
    """The samples end to end."""
    first = samples[0]
    if all(isinstance(sample, pd.Series) for sample in samples):
        return pd.concat(samples, ignore_index=True)
    if not any(map(is_table, samples)) and len({sample.shape[1:] for sample in samples}) == 1:
        return np.concatenate([np.asarray(sample) for sample in samples])
    if is_table(first) and all(
        type(sample) is type(first) and set(sample.columns) == set(first.columns)
        for sample in samples
    ):
        return type(first)({name: _pool([s[name] for s in samples]) for name in first.columns})
    raise InputError(
        "The samples cannot exchange rows, because they do not have the same columns.",
        "Give samples of one kind: all plain values, or all tables with the same columns.",
    )


def typed_like(original: Any, values: Any) -> Any:
    """Values under the type and name that the statistic saw in the data."""
    if isinstance(original, pd.Series):
        return pd.Series(values, name=original.name)
    if is_table(original) or isinstance(original, np.ndarray):
        return values
    return type(original)(original.name, values)  # a polars Series
