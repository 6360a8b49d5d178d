"""What built-in statistics share: a formula over columns, and the shape of data it needs."""

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from jackreport._errors import InputError
from jackreport._options import spelled
from jackreport._results import listed
from jackreport._types import FloatArray
from jackreport.stats._data import Column, Dataset
from jackreport.stats._r_form import RForm
from jackreport.stats._statistic import UNBOUNDED, Shape, Statistic
from jackreport.stats._subject import Subject


@dataclass(repr=False, eq=False)
class Builtin(Statistic):
    """`formula` takes a summary of each column; subclasses say what a summary offers.

    `of_columns` and `of_groups` phrase a statistic of two columns or groups, `{0}` and `{1}`.
    `Statistic` explains the other fields.
    """

    name: str
    formula: Callable[..., Any]
    _: KW_ONLY
    aliases: tuple[str, ...] = ()
    noun: str = ""
    of_columns: str = ""
    of_groups: str = ""
    shape: Shape = "column"
    bounds: tuple[float, float] = UNBOUNDED
    one_signed: bool = False
    null: float | None = None
    standardized: bool = False
    upper_tail_only: bool = False
    difference: Statistic | None = None
    in_r: RForm | None = None
    sources: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        self.noun = self.noun or self.name.replace("_", " ")

    def phrase(self, subject: Subject, term: str | None = None) -> str:
        if self.of_groups and subject.groups:
            column = listed(subject.columns)
            return self.of_groups.format(*subject.groups, column=column, between=subject.between)
        if self.of_columns and len(subject.columns) == 2:
            return self.of_columns.format(*subject.columns)
        return super().phrase(subject, term)

    def summarize(self, columns: Sequence[FloatArray]) -> Sequence[Any]:
        """Summaries computed the plain way."""
        raise NotImplementedError

    def compute(self, data: Dataset) -> Any:
        columns = self.checked_columns(data)
        values = self.apply(self.summarize([column.values for column in columns]))
        if len(values) == 1:
            return float(values[0])
        names = [column.name for column in columns]
        if len(set(names)) < len(names):
            names = [f"{name} ({number + 1})" for number, name in enumerate(names)]
        return dict(zip(names, map(float, values), strict=True))

    def apply(self, summaries: Sequence[Any]) -> list[Any]:
        """The value of each term."""
        if self.shape == "column":
            return [self.formula(summary) for summary in summaries]
        return [self.formula(*summaries)]

    def checked_columns(self, data: Dataset) -> list[Column]:
        """The columns, if they are what this statistic needs."""
        columns, samples = data.columns, len(data.sizes)
        if self.shape == "pair" and samples > 1:
            raise InputError(
                f'"{self.name}" needs paired values, but a tuple holds independent samples.',
                "Pass paired=True, or a table with the two columns.",
            )
        if self.shape in ("pair", "two") and len(columns) != 2:
            names = ", ".join(f'"{column.name}"' for column in columns[:6])
            what = "columns" if self.shape == "pair" else "samples"
            raise InputError(
                f'"{self.name}" needs exactly two {what}, and was given {len(columns)}: {names}.',
                "Give two columns."
                if self.shape == "pair"
                else f"Give two columns, or groups with {spelled('between')}.",
            )
        if not columns or (self.shape == "several" and len(columns) < 2):
            needed = "two or more samples" if self.shape == "several" else "a numeric column"
            raise InputError(f'"{self.name}" needs {needed}, and was given {len(columns)}.')
        for column in columns:
            if np.isinf(column.values).any():
                raise InputError(
                    f'"{column.name}" holds an infinite value, which "{self.name}" cannot use.',
                    "Correct it, or mark it as missing. The logarithm of 0 is a common cause.",
                )
        return columns
