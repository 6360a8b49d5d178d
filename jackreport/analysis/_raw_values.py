"""The numbers that were analysed, side by side whatever form they were given in."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from jackreport._results import Names, listed
from jackreport._types import FloatArray
from jackreport.analysis._cases import column_title
from jackreport.analysis._group_analysis import GroupAnalysis
from jackreport.resampling import Problem
from jackreport.stats import Dataset, Regression, Subject, is_table

MOST_GROUPS_SHOWN = 30
_MOST_KEPT = 10**5
_SUMMARIES = {"mean": "mean", "sd": "std", "median": "median", "min": "min", "max": "max"}


@dataclass(frozen=True)
class RawValues:
    """`frame` has the numeric columns of the complete rows, and `groups` each row's group."""

    frame: pd.DataFrame
    groups: pd.Series | None
    response: str | None  # the column that a model explains
    # Of very many counted individuals, one in about `each` is kept. `weights` are exact.
    each: int = 1
    weights: FloatArray | None = None

    @classmethod
    def of(cls, parts: Sequence[GroupAnalysis], subject: Subject) -> "RawValues":
        frames, labels, weights = [], [], []
        problems = [part.bootstrap._run.problem for part in parts]
        counted = sum(problem.data.n for problem in problems if problem.data.is_counted)
        each = 10 ** math.ceil(math.log10(max(counted / _MOST_KEPT, 1)))
        for part, problem in zip(parts, problems, strict=True):
            data, kept = _thinned(problem.data, each)
            weights.append(kept)
            for sample, frame in _samples(replace(problem, data=data), subject):
                frames.append(frame)
                labels += [", ".join(filter(None, (part.group, sample)))] * len(frame)
        first, response = parts[0].bootstrap._run.problem, None
        if isinstance(first.statistic, Regression):
            response = str(first.statistic.columns_used(first.data.cells.arguments[0])[0])
        groups = pd.Series(labels) if any(labels) else None
        exact = np.concatenate(weights) if each > 1 else None
        return cls(pd.concat(frames, ignore_index=True), groups, response, each, exact)

    def named(self, names: Names) -> "RawValues":
        """With its columns as axes name them, and its groups under their labels."""
        titles = {column: names.axis(column) for column in self.frame.columns}
        if len(set(titles.values())) < len(titles):
            titles = {}
        groups = self.groups
        if groups is not None and names.labels:
            parts = {g: [g] if g in names.labels else g.split(", ") for g in groups.unique()}
            groups = groups.map({g: ", ".join(map(names.group, parts[g])) for g in parts})
        response = self.response and titles.get(self.response, self.response)
        return replace(
            self, frame=self.frame.rename(columns=titles), groups=groups, response=response
        )

    def by_group(self, column: str) -> dict[str, pd.Series]:
        return dict(list(self.frame[column].groupby(self.groups, sort=False)))

    def summaries(self) -> list[dict[str, Any]]:
        """The size, mean, SD, median and range of each column, by group unless there are many."""
        count = 0 if self.groups is None else self.groups.nunique() * len(self.frame.columns)
        return [
            {"column": column, "group": group} | self.summary(values)
            for column, whole in self.frame.items()
            for group, values in (
                self.by_group(column).items() if 0 < count <= MOST_GROUPS_SHOWN else [(None, whole)]
            )
        ]

    def summary(self, values: pd.Series) -> dict[str, Any]:
        """Of a column of `frame`, or a part of one."""
        if self.weights is None:
            return {"n": len(values)} | {name: values.agg(how) for name, how in _SUMMARIES.items()}
        values = values.sort_values()
        x, weights = values.to_numpy(), self.weights[values.index]
        n, mean = round(weights.sum()), np.average(x, weights=weights)
        middle = np.cumsum(weights).searchsorted([(n - 1) // 2 + 0.5, n // 2 + 0.5])
        sd = np.sqrt(weights @ (x - mean) ** 2 / (n - 1)) if n > 1 else np.nan
        return {
            "n": n,
            "mean": mean,
            "sd": sd,
            "median": x[middle].mean(),
            "min": x[0],
            "max": x[-1],
        }


def _thinned(data: Dataset, each: int) -> tuple[Dataset, FloatArray]:
    """One individual in `each` and at least one of every cell, and how many each stands for."""
    if not data.is_counted:
        return data, np.ones(data.n)
    copies = -(-data.counts // each)
    rows = np.repeat(np.arange(len(copies)), copies)
    return data.holding(data.cells.take(rows)), (data.counts / copies)[rows]


def _samples(problem: Problem, subject: Subject) -> Iterator[tuple[str | None, pd.DataFrame]]:
    arguments = problem.data.arguments
    if problem.data.paired:
        unnamed = ["value"] if len(arguments) == 1 else _numbered("sample", len(arguments))
        frames = [_numeric(problem, *named) for named in zip(arguments, unnamed, strict=True)]
        frame = pd.concat(frames, axis=1)
        yield None, frame.loc[:, ~frame.columns.duplicated()]
        return
    names = subject.groups or subject.columns
    if len(names) != len(arguments):
        names = _numbered("sample", len(arguments))
    measure = listed(subject.columns) if subject.columns else "value"
    for name, argument in zip(names, arguments, strict=True):
        yield (
            name,
            _numeric(problem, argument if is_table(argument) else np.asarray(argument), measure),
        )


def _numbered(word: str, count: int) -> tuple[str, ...]:
    return tuple(f"{word} {number + 1}" for number in range(count))


def _numeric(problem: Problem, argument: Any, unnamed: str) -> pd.DataFrame:
    if is_table(argument):
        used = problem.statistic.columns_used(argument)
        columns = {name: argument[name] for name in used if name not in problem.data.design_columns}
    elif np.ndim(argument) == 1:
        columns = {getattr(argument, "name", None) or unnamed: argument}
    else:
        flat = argument.reshape(len(argument), -1).T
        columns = dict(zip(_numbered("column", len(flat)), flat, strict=True))
    arrays = {column_title(str(name)): np.asarray(values) for name, values in columns.items()}
    numbers = {name: a.astype(float) for name, a in arrays.items() if a.dtype.kind in "biuf"}
    return pd.DataFrame(numbers, index=pd.RangeIndex(len(argument)))
