"""The data of a comparison, sorted into cells: one for each outcome, level and group."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from jackreport._results import Finding, Names, with_unit
from jackreport._rounding import to_uncertainty
from jackreport.io import folded, is_number
from jackreport.stats import Builtin, Dataset, OrderStatistic, Statistic, as_statistic, on_cells

_SAYS_NOTHING_ALONE = {"yes", "no", "y", "n", "true", "false"}
_MOST_WRITTEN_OUT = 10**5


@dataclass(frozen=True)
class Design:
    """The column that has each job. Without `between`, each of `columns` is a group."""

    columns: Sequence[str]
    between: str | None = None
    factor: str | None = None
    subject: str | None = None
    cluster: str | None = None
    strata: str | None = None
    count: str | None = None
    paired: bool = False

    @property
    def roles(self) -> dict[str, str]:
        names = ("between", "factor", "subject", "cluster", "strata", "count")
        return {role: getattr(self, role) for role in names if getattr(self, role) is not None}


@dataclass(frozen=True, eq=False)
class Cell:
    """One group's complete values, at one level of the second factor.

    `rows` has the cluster, strata and count of each value, if there are any, and its "unit": a
    number for the cluster, subject or row that is independent of the others.
    """

    group: str
    level: str | None
    values: pd.Series
    rows: pd.DataFrame

    @property
    def counts(self) -> np.ndarray:
        return np.asarray(self.rows.get("count", np.ones(len(self.rows))), np.int64)

    @property
    def n(self) -> int:
        return int(self.counts.sum())

    @property
    def n_units(self) -> int:
        return int(self.rows["unit"].nunique()) if "cluster" in self.rows else self.n

    @cached_property
    def sd(self) -> float:
        deviations = self.values.to_numpy() - np.average(self.values, weights=self.counts)
        return float(np.sqrt(self.counts @ deviations**2 / (self.n - 1)))

    def measured(self, statistic: Statistic) -> float:
        values = self.values.to_numpy()
        if self.n > _MOST_WRITTEN_OUT and "count" in self.rows:
            by_counts = on_cells(statistic, Dataset((values,)), self.counts)
            if by_counts is not None:
                return float(by_counts.estimate[0])
        return float(statistic(np.repeat(values, self.counts)))

    def individuals(self) -> np.ndarray:
        """A value for each, in the rows' order; of very many counted ones, an even selection."""
        if "count" not in self.rows or self.n <= _MOST_WRITTEN_OUT:
            return np.repeat(self.values.to_numpy(), self.counts)
        places = np.linspace(0, self.n - 1, _MOST_WRITTEN_OUT)
        return self.values.to_numpy()[np.cumsum(self.counts).searchsorted(places, "right")]

    def by_cluster(self) -> dict[Any, np.ndarray]:
        values = pd.Series(np.repeat(self.values.to_numpy(), self.counts))
        clusters = np.repeat(self.rows["unit"].to_numpy(), self.counts)
        return {name: own.to_numpy() for name, own in values.groupby(clusters)}


@dataclass(frozen=True, eq=False)
class Outcome:
    """One thing measured. `effect` compares two of its cells; paired cells match row by row."""

    measure: str | None  # its column, unless each group is a column of its own
    effect: Builtin
    success: str | None  # what counts as 1, in yes/no data
    cells: tuple[Cell, ...]

    @property
    def yes_no(self) -> bool:
        return self.effect.reads == "yes_no"

    @property
    def by_rank(self) -> bool:
        return isinstance(self.effect, OrderStatistic)

    @property
    def by_logarithm(self) -> bool:
        return self.effect.reads == "positive"

    @cached_property
    def mark(self) -> Statistic:
        """The statistic of one group that the effect compares."""
        return as_statistic(self.effect.marks)

    @cached_property
    def marks(self) -> dict[Cell, float]:
        return {cell: cell.measured(self.mark) for cell in self.cells}

    def rounded(self, cell: Cell, value: float | None = None) -> str:
        """A cell's mark, or another value, to the digits that a typical standard error supports."""
        cells = [cell] if self.by_logarithm else self.cells
        error = float(np.mean([one.sd / one.n_units**0.5 for one in cells]))
        value = self.marks[cell] if value is None else value
        if not self.yes_no:
            return to_uncertainty(value, error)
        return f"{value:.0%}" if value in (0, 1) else f"{to_uncertainty(100 * value, 100 * error)}%"

    def cell(self, group: str, level: str | None) -> Cell:
        return next(cell for cell in self.cells if (cell.group, cell.level) == (group, level))


@dataclass(frozen=True)
class Layout:
    design: Design
    outcomes: tuple[Outcome, ...]
    groups: tuple[str, ...]  # the control, if there is one, comes first
    levels: tuple[str | None, ...]
    control: str | None
    paired: bool
    names: Names
    n_used: int
    dropped: tuple[Any, ...]
    findings: tuple[Finding, ...]

    @property
    def nameable(self) -> list[str]:
        successes = (outcome.success for outcome in self.outcomes)
        columns = (*self.design.columns, *self.design.roles.values())
        return [str(name) for name in (*columns, *self.groups, *self.levels, *successes) if name]

    def shown(self, group: str) -> str:
        """A group as the reader knows it. One that is a column has no unit in its name."""
        return self.names.group(group) if self.design.between else self.names.column(group)

    def group_name(self, group: str) -> str:
        """A bare "2" or "yes" would read as part of the result, so its column goes with it."""
        between = self.design.between
        return self._beside(between, self.shown(group)) if between else self.shown(group)

    def level_name(self, level: str | None) -> str:
        factor = self.design.factor
        if not (factor and level):
            return ""
        name = self.names.group(level)
        is_initial = len(name) == 1 and name.isalpha()
        return f"{self.names.column(factor)} {name}" if is_initial else self._beside(factor, name)

    def unit(self, outcome: Outcome) -> str:
        units = {self.names.unit(name) for name in self._columns_of(outcome)}
        return units.pop() if len(units) == 1 else ""

    def measure(self, outcome: Outcome) -> str:
        """What was measured, or for yes/no data what was counted; empty if it has no name."""
        if outcome.measure is None:
            return self.names.group(outcome.success or "") if outcome.yes_no else ""
        column = self.names.column(outcome.measure)
        return (
            f"{column} = {self.names.group(outcome.success or '1')}" if outcome.yes_no else column
        )

    def _columns_of(self, outcome: Outcome) -> Sequence[str]:
        return self.groups if outcome.measure is None else [outcome.measure]

    def _beside(self, column: str, name: str) -> str:
        if is_number(name):
            return with_unit(f"{self.names.column(column)} {name}", self.names.unit(column))
        says_nothing = folded(name) in _SAYS_NOTHING_ALONE
        return f"{self.names.column(column)} = {name}" if says_nothing else name
