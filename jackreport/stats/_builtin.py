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
from jackreport.stats._statistic import UNBOUNDED, Reads, Shape, Statistic
from jackreport.stats._subject import Subject


@dataclass(repr=False, eq=False)
class Builtin(Statistic):
    """`formula` takes a summary of each column; subclasses say what a summary offers.

    `of_columns` and `of_groups` phrase a statistic of two columns or groups, `{0}` and `{1}`.
    `of_column` phrases one of a single `{column}`, and `of_table` one of too many to name. For
    yes/no data, `{event}` is "fate = alive". `definition` adds what the name leaves open. `roles`
    says what each column is, where their order matters, and `takes` what else the shape does not.
    `Statistic` explains the other fields.
    """

    name: str
    formula: Callable[..., Any]
    _: KW_ONLY
    aliases: tuple[str, ...] = ()
    noun: str = ""
    unit: str = ""
    figure: str = ""
    of_column: str = ""
    of_columns: str = ""
    of_groups: str = ""
    of_table: str = ""
    definition: str = ""
    shape: Shape = "column"
    roles: tuple[str, ...] = ()
    takes: str = ""
    all_columns: bool = False
    bounds: tuple[float, float] = UNBOUNDED
    one_signed: bool = False
    null: float | None = None
    standardized: bool = False
    upper_tail_only: bool = False
    difference: Statistic | None = None
    for_yes_no: Statistic | None = None
    reads: Reads = "numbers"
    marks: str = ""
    log_scale: bool = False
    can_be_infinite: bool = False
    intervals: tuple[tuple[str, str], ...] = ()
    in_r: RForm | None = None
    sources: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        self.noun = self.noun or self.name.replace("_", " ")

    def phrase(self, subject: Subject, term: str | None = None) -> str:
        column = term if term in subject.columns else listed(subject.columns or ["the data"])
        names = {"column": column, "event": f"{column} = {subject.success or 1}"}
        if self.of_groups and subject.groups:
            return self.of_groups.format(*subject.groups, between=subject.between, **names)
        if self.of_table and len(subject.columns) != 1:
            return self.of_table if subject.columns else self.noun
        if self.of_column and subject.columns:
            within = f" in {term}" if term in subject.groups else ""
            return self.of_column.format(**names) + within
        if self.of_columns and len(subject.columns) == (len(self.roles) or 2):
            return self.of_columns.format(*subject.columns)
        return super().phrase(subject, term)

    def how(self) -> str:
        return self.definition

    def summarize(self, columns: Sequence[FloatArray]) -> Sequence[Any]:
        """Summaries computed the plain way."""
        raise NotImplementedError

    def compute(self, data: Dataset) -> Any:
        columns = self.checked_columns(data)
        return self.named(self.apply(self.summarize([c.values for c in columns])), columns)

    def named(self, values: Any, columns: Sequence[Column]) -> Any:
        """One value as a number, or several by their columns' names."""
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
        columns, samples = self.columns_of(data), len(data.sizes)
        if self.shape == "table" and samples > 1:
            raise InputError(
                f'"{self.name}" describes one sample, and was given {samples}.',
                f"Give one table. To estimate it in each group, use {spelled('by')}.",
            )
        if self.roles and len(columns) != len(self.roles):
            raise InputError(
                f'"{self.name}" needs {len(self.roles)} columns, and was given {len(columns)}.',
                f"Give them in this order: {'; '.join(self.roles)}.",
            )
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
            self._require_values(column)
        return columns

    def _require_values(self, column: Column) -> None:
        values = column.values
        if self.reads == "positive" and (values <= 0).any():
            raise InputError(
                f'"{column.name}" holds {values[values <= 0][0]:g}, but "{self.name}" takes '
                "logarithms, so every value must be above 0.",
                "If the values are logarithms already, or zeros are real, use plain means.",
            )
        if self.reads == "yes_no" and (other := values[np.abs(values - 0.5) != 0.5]).size:
            raise InputError(
                f'"{column.name}" holds {other[0]:g}, but "{self.name}" is for yes/no data.',
                "Write yes as 1 and no as 0.",
            )
