"""A coverage check for the data at hand: treat the sample as the population, and simulate."""

from collections.abc import Iterator, Mapping, Sequence
from types import MappingProxyType
from typing import Any

import numpy as np
import pandas as pd

from jackreport._errors import InputError, require_count
from jackreport._options import spelled
from jackreport._progress import progress
from jackreport._results import Result, as_json_values
from jackreport._rounding import percent
from jackreport.analysis._coverage_runs import (
    N_RESAMPLES,
    Replica,
    cost_of_run,
    is_slow,
    jackknife_plan,
    simulate,
)
from jackreport.analysis._group_analysis import GroupAnalysis
from jackreport.analysis._result import Analysis
from jackreport.analysis._trust import no_trusted_interval, why_untrusted
from jackreport.resampling import METHODS, CountSampler, OrdinarySampler, Workers, cut, run_tasks

_COLUMNS = {"group": "object", "term": "str", "method": "str"}
_COLUMNS |= dict.fromkeys(["coverage", "mc_error", "miss_low", "miss_high"], "float64")
# The work allowed for each number of runs, in the nanoseconds of `cost_of_run`.
_BUDGETS = {400: 1.7e9, 300: 1.7e9, 200: 1.7e9, 100: 3e9}
_TASK = 10
# The figure is measured by benchmarks/coverage_check.py.
_OPTIMISM = (
    "The check cannot know of values that the sample missed, so it is optimistic when a small "
    "sample misses a long tail: in simulations with 15 to 30 skewed values, by up to about 7 "
    "percentage points on average."
)


class CoverageCheck(Result):
    """What `check_coverage` returns. If `runs` is 0 it was left out, and `note` says why."""

    _table: pd.DataFrame
    _untrusted: dict[tuple[str | None, str], str]
    runs: int
    note: str

    def __init__(self, analysis: Analysis, rows: Sequence[Any], runs: int, note: str) -> None:
        table = pd.DataFrame(list(rows), columns=list(_COLUMNS), dtype=object).astype(_COLUMNS)
        untrusted = dict(_untrusted(analysis, rows))
        findings = tuple(
            no_trusted_interval(why, term, group) for (group, term), why in untrusted.items()
        )
        self._freeze(
            _table=table,
            _untrusted=untrusted,
            terms=analysis.terms,
            findings=findings,
            runs=runs,
            note=note,
        )

    @property
    def untrusted(self) -> Mapping[tuple[str | None, str], str]:
        """By group and term, why no interval can be trusted; empty if one can."""
        return MappingProxyType(self._untrusted)

    def table(self) -> pd.DataFrame:
        """A row for each group, term and method."""
        return self._table.copy()

    def to_dict(self) -> dict[str, Any]:
        """Plain values that make strict JSON."""
        untrusted = [{"group": g, "term": t, "reason": r} for (g, t), r in self._untrusted.items()]
        rows = self._table.to_dict("records")
        return as_json_values(
            {"runs": self.runs, "note": self.note, "untrusted": untrusted, "rows": rows}
        )

    def _title(self) -> str:
        return self.note


def check_coverage(
    analysis: Analysis, runs: int | None = None, *, workers: Workers = None
) -> CoverageCheck:
    """Estimate how often each of an analysis's intervals covers, for data like these.

    By default the number of `runs` follows from the size of the data and the kind of statistic,
    and the check is left out where it would take more than a few seconds.
    """
    analysis = getattr(analysis, "_together", analysis)  # a comparison's contrasts, as groups
    if not isinstance(analysis, Analysis):
        raise InputError("check_coverage needs the result of jr.analyze or jr.compare.")
    runs = None if runs is None else require_count("runs", runs, least=0, most=10**6)
    parts, settings = list(analysis.groups.values()), analysis.settings
    if reason := _why_left_out(parts, settings, runs):
        return CoverageCheck(analysis, [], 0, f"The coverage check was left out, because {reason}")
    asked, runs = runs is not None, runs or _affordable_runs(parts)
    rows, skipped = [], False
    with progress("Checking coverage", runs * len(parts)) as advance:
        for part in parts:
            run, shown = part.bootstrap._run, list(dict.fromkeys(row[1] for row in part._rows))
            needed = {best.method for best in part.recommended.values()}
            methods = [m for m in shown if asked or m in needed or not is_slow(run, m)]
            skipped |= methods != shown
            replica, sides = Replica.of(run, methods, settings), []
            for batch in run_tasks(simulate, replica, list(cut((0, runs), _TASK)), workers=workers):
                sides.append(batch)
                advance(len(batch))
            shares = np.concatenate(sides).mean(axis=0)
            rows += [
                (part.group, term, method, covered, _error(covered, runs), low, high)
                for term, by_method in zip(run.evaluator.terms, shares, strict=True)
                for method, (covered, low, high) in zip(methods, by_method, strict=True)
                if np.isfinite(covered)
            ]
    return CoverageCheck(analysis, rows, runs, _how_measured(runs, settings["level"], skipped))


def _error(coverage: float, runs: int) -> float:
    return float(np.sqrt(coverage * (1 - coverage) / runs))


def _affordable_runs(parts: Sequence[GroupAnalysis]) -> int:
    cost = sum(cost_of_run(part.bootstrap._run) for part in parts)
    return next((runs for runs, budget in _BUDGETS.items() if runs * cost <= budget), 0)


def _why_left_out(
    parts: Sequence[GroupAnalysis], settings: Mapping[str, Any], runs: int | None
) -> str | None:
    first = parts[0].bootstrap._run
    if runs == 0:
        return f"no runs were asked for. {_how_to('run it')}"
    if type(first.sampler) not in (OrdinarySampler, CountSampler):
        return "it applies only to the ordinary bootstrap. jr.study can test other schemes."
    if any(part.bootstrap._run.problem.is_unwritten for part in parts):
        return "it draws individuals one by one, and these are too many."
    jackknife = jackknife_plan(settings)
    if jackknife.sees_more_than(first):
        return "it draws rows independently, and these may depend on their neighbours."
    if runs is None and (jackknife.d or jackknife.variant):
        return f"it would repeat this slow jackknife hundreds of times. {_how_to('run it')}"
    if runs is None and not first.evaluator.fast:
        return (
            f"it would compute this statistic several hundred thousand times. {_how_to('run it')}"
        )
    if runs is None and not _affordable_runs(parts):
        return f"with this much data it would take more than a few seconds. {_how_to('run it')}"
    return None


def _how_to(aim: str) -> str:
    return f"To {aim}, give {spelled('coverage_runs', 400)}."


def _how_measured(runs: int, level: float, skipped: bool) -> str:
    slow = f" The slowest methods were not checked. {_how_to('add them')}" * skipped
    return (
        f"To check the intervals, the sample was treated as the population: {runs:,} new samples "
        f"were drawn from it, and each was analysed with {N_RESAMPLES} resamples. Coverage is the "
        "share of their intervals that held that population's value. It should be "
        f"{percent(level)}, give or take {200 * _error(level, runs):.0f} percentage points by "
        f"chance. {_OPTIMISM}{slow}"
    )


def _untrusted(
    analysis: Analysis, rows: Sequence[Any]
) -> Iterator[tuple[tuple[str | None, str], str]]:
    level = analysis.settings["level"]
    for group, part in analysis.groups.items():
        problem = part.bootstrap._run.problem
        for term in part.bootstrap.terms:
            found = [row[3:5] for row in rows if row[:2] == (group, term)]
            best, error = max(found, default=(1, 0))
            if not METHODS[part.recommended[term].method].uses_replicates:
                continue
            if cause := why_untrusted(problem, part.findings, term):
                yield (group, term), cause
            # Twice the promised share of misses, and beyond what chance explains.
            elif best < min(2 * level - 1, level - 2 * error) or best + 2 * error < level - 0.05:
                covered = f"covered only {percent(best, 0)} of the time"
                yield (
                    (group, term),
                    f"even the best method {covered} in a simulation from these data",
                )
