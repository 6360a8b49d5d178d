"""Each term of each group of an analysis, named as its reader knows it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from jackreport._results import Estimate, Names
from jackreport._types import FloatArray
from jackreport.analysis._group_analysis import GroupAnalysis
from jackreport.io import is_number
from jackreport.resampling import METHODS, Problem
from jackreport.stats import Subject

_UNFIT_JACKKNIFE = {"jackknife_unsuitable", "flat_jackknife", "failed_deletions"}


@dataclass(frozen=True, kw_only=True)
class Case(Estimate):
    """An estimate, with the resampling that it came from."""

    part: GroupAnalysis

    def of(self, by_term: Any) -> Any:
        """This term's share of a result's field."""
        return by_term[self.term] if isinstance(by_term, pd.Series | pd.DataFrame) else by_term

    def intervals(self) -> pd.DataFrame:
        table = self.part.table()
        return table[table["term"] == self.term].reset_index(drop=True)

    @property
    def jackknife_is_unfit(self) -> bool:
        return any(f.code in _UNFIT_JACKKNIFE and self.is_subject_of(f) for f in self.part.findings)

    @property
    def shifts(self) -> FloatArray:
        """How far the estimate moves with each of the jackknife's deletions."""
        return np.asarray(self.of(self.part.jackknife.values)) - self.plain

    def largest_shift(self) -> dict[str, Any] | None:
        """The deletion that moves the estimate most; `label` is None if several do so equally."""
        jack, sizes = self.part.jackknife, np.abs(self.shifts)
        if jack._summary.influence is None or not np.isfinite(sizes).any():
            return None
        at = int(np.nanargmax(sizes))
        tied = np.isclose(sizes, sizes[at], rtol=1e-9, atol=0).sum() > 1
        return {"label": None if tied else jack.labels[at], "change": self.shifts[at]}


def cases_of(
    parts: Sequence[GroupAnalysis], settings: Mapping[str, Any], subject: Subject, names: Names
) -> list[Case]:
    shown = named_subject(subject, names)
    several = len({term for part in parts for term in part.bootstrap.terms}) > 1
    cases = []
    for part in parts:
        run, group = part.bootstrap._run, part.group
        # A bare number would read as part of the result.
        named = group and names.group(group)
        named = f"{names.column(settings['by'])} {named}" if named and is_number(named) else named
        for term in run.terms:
            best, title = part.recommended[term.name], run.evaluator.title(term.name, names)
            method, statistic = METHODS[best.method], run.problem.statistic
            columns = [title] if several and title in subject.columns else subject.columns
            title = names.group(title) if title in subject.groups else names.column(title)
            own = title if several else None
            case = Case(
                part=part,
                group=group,
                term=term.name,
                title=title,
                label=", ".join(name for name in (named, own) if name),
                quantity=statistic.phrase(shown, own and column_title(own)),
                unit=statistic.unit_from([names.unit(column) for column in columns]),
                if_infinite=statistic.if_infinite,
                estimate=best.estimate,
                observed=term.estimate if method.centre else None,
                se=term.se,
                low=best.low,
                high=best.high,
                level=settings["level"],
                alternative=settings["alternative"],
                method=best.method,
                method_title=method.title,
                resampler=method.resampler if method.uses_replicates else "",
                reason=best.reason,
                n=_rows_behind(run.problem, term.number),
                null=run.problem.statistic.null,
            )
            cases.append(case)
    return cases


def _rows_behind(problem: Problem, term: int) -> int:
    """A statistic of each sample alone rests on that sample's rows."""
    if problem.statistic.shape == "column":
        return problem.data.sizes[problem.data.cells.columns[term].sample]
    return problem.data.n


def subject_of(problem: Problem, settings: Mapping[str, Any]) -> Subject:
    columns, success = tuple(map(column_title, settings["columns"])), settings.get("success")
    if settings["between_order"] and not settings.get("data", {}).get("independent"):
        return Subject(columns, settings["between"], tuple(settings["between_order"]), success)
    read = problem.statistic.columns_of(problem.data.cells) if problem.statistic.shape else []
    if len(columns) < len(read) > 1:
        columns = tuple(column.name for column in read)  # some have no name
    return Subject(columns, success=success)


def named_subject(subject: Subject, names: Names) -> Subject:
    return replace(
        subject,
        columns=tuple(map(names.column, subject.columns)),
        between=subject.between and names.column(subject.between),
        groups=tuple(map(names.group, subject.groups)),
        success=subject.success and names.group(subject.success),
    )


def column_title(name: str) -> str:
    """A column with no name of its own is known by its position."""
    return f"column {name}" if name.isdecimal() and len(name) < 3 else name
