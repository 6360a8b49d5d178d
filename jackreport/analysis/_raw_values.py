"""The numbers that were analysed, side by side whatever form they were given in."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from jackreport._results import Names, listed
from jackreport.analysis._cases import column_title
from jackreport.analysis._group_analysis import GroupAnalysis
from jackreport.resampling import Problem
from jackreport.stats import Regression, Subject, is_table

MOST_GROUPS_SHOWN = 30
_SUMMARIES = {"mean": "mean", "sd": "std", "median": "median", "min": "min", "max": "max"}


@dataclass(frozen=True)
class RawValues:
    """`frame` has the numeric columns of the complete rows, and `groups` each row's group."""

    frame: pd.DataFrame
    groups: pd.Series | None
    response: str | None  # the column that a model explains

    @classmethod
    def of(cls, parts: Sequence[GroupAnalysis], subject: Subject) -> "RawValues":
        frames, labels = [], []
        for part in parts:
            for sample, frame in _samples(part.bootstrap._run.problem, subject):
                frames.append(frame)
                labels += [", ".join(filter(None, (part.group, sample)))] * len(frame)
        first, response = parts[0].bootstrap._run.problem, None
        if isinstance(first.statistic, Regression):
            response = str(first.statistic.columns_used(first.data.arguments[0])[0])
        groups = pd.Series(labels) if any(labels) else None
        return cls(pd.concat(frames, ignore_index=True), groups, response)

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
            {"column": column, "group": group, "n": len(values)}
            | {name: values.agg(function) for name, function in _SUMMARIES.items()}
            for column, whole in self.frame.items()
            for group, values in (
                self.by_group(column).items() if 0 < count <= MOST_GROUPS_SHOWN else [(None, whole)]
            )
        ]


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
