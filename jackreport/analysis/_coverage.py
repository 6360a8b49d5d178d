"""A coverage check for the data at hand: treat the sample as the population, and simulate."""

from collections.abc import Iterator, Mapping, Sequence
from types import MappingProxyType
from typing import Any

import numpy as np
import pandas as pd

from jackreport._errors import InputError, require_count
from jackreport._options import spelled
from jackreport._progress import progress
from jackreport._results import Answer, Estimate, Finding, Result, as_json_values, capitalized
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
from jackreport.analysis._trust import no_trusted_interval
from jackreport.resampling import CountSampler, OrdinarySampler, Workers, cut, run_tasks

_COLUMNS = {"group": "object", "term": "str", "method": "str"}
_COLUMNS |= dict.fromkeys(["coverage", "mc_error", "miss_low", "miss_high"], "float64")
# The work allowed for each number of runs, in the nanoseconds of `cost_of_run`.
_BUDGETS = {400: 1.7e9, 300: 1.7e9, 200: 1.7e9, 100: 3e9}
_TASK = 10
# Rows or clusters in the smallest sample. Samples from a handful of values are mostly ties, on
# which even an exact interval fails; and a few dozen values can still miss a long tail.
_FEWEST_TO_RUN, _FEWEST_TO_JUDGE, _FEWEST_TO_QUOTE = 6, 15, 30
_OPTIMISM = (
    "The check cannot know of values that the sample missed, so it is optimistic for a small "
    "sample that missed a long tail."
)
_TOO_SMALL = (
    "A sample this small stands poorly for its population, so these figures can be far off either "
    "way."
)


class CoverageCheck(Result):
    """What `check_coverage` returns.

    Attributes
    ----------
    runs : int
        How many samples were drawn, or 0 if the check was left out.
    note : str
        How the check was made, or why it was left out.
    findings : tuple of Finding
        The doubts that it raises about the recommended intervals.
    """

    _table: pd.DataFrame
    _untrusted: dict[tuple[str | None, str], str]
    _sizes: dict[str | None, int]
    runs: int
    note: str

    def __init__(self, analysis: Analysis, rows: Sequence[Any], runs: int, note: str) -> None:
        table = pd.DataFrame(list(rows), columns=list(_COLUMNS), dtype=object).astype(_COLUMNS)
        judged = list(_judged(analysis, rows))
        self._freeze(
            _table=table,
            _untrusted={(f.group, f.term): why for why, f in judged if f.severity == "severe"},
            _sizes={group: _size(part) for group, part in analysis.groups.items()},
            terms=analysis.terms,
            findings=tuple(finding for _, finding in judged),
            runs=runs,
            note=note,
        )

    @property
    def untrusted(self) -> Mapping[tuple[str | None, str], str]:
        """By group and term, why the recommended interval cannot be trusted; empty if it can."""
        return MappingProxyType(self._untrusted)

    def table(self) -> pd.DataFrame:
        """A row for each group, term and method.

        Returns
        -------
        DataFrame
            `coverage` is the share of intervals that held the truth, and `mc_error` its Monte
            Carlo error. `miss_low` and `miss_high` are the shares that missed on each side.
        """
        return self._table.copy()

    def to_dict(self) -> dict[str, Any]:
        """Plain values that make strict JSON."""
        untrusted = [{"group": g, "term": t, "reason": r} for (g, t), r in self._untrusted.items()]
        rows = self._table.to_dict("records")
        return as_json_values(
            {"runs": self.runs, "note": self.note, "untrusted": untrusted, "rows": rows}
        )

    def _remark(self, row: Estimate, findings: Sequence[Finding]) -> str:
        """The row's coverage, to follow the answer; nothing where the check is known to flatter.

        It flatters a small sample, and one that raises doubts of its own. A low coverage is a
        finding.
        """
        table, group = self._table, row.group if row.group in self._sizes else None
        own = [
            (r.group, r.term, r.method) == (group, row.term, row.method) for r in table.itertuples()
        ]
        if (
            not any(own)
            or self._sizes[group] < _FEWEST_TO_QUOTE
            or any(map(row.is_doubted_by, findings))
        ):
            return ""
        covered = percent(table["coverage"][own].iloc[0], 0)
        return (
            f"In a simulation from these data, such intervals held the truth {covered} of the time."
        )

    def _title(self) -> str:
        return self.note


def check_coverage(
    analysis: Answer, runs: int | None = None, *, workers: Workers = None
) -> CoverageCheck:
    """Estimate how often each of an analysis's intervals holds the truth, for data like these.

    The sample is treated as the population, and new samples are drawn from it and analysed. That
    flatters a small sample which has missed a long tail.

    Parameters
    ----------
    analysis : result of `jr.analyze` or `jr.compare`
        It must have used the ordinary bootstrap.
    runs : int, optional
        How many samples to draw. By default it is 100 to 400, by the size of the data and the kind
        of statistic, and the check is left out where it would take more than a few seconds.
    workers : int, str or Dask client, optional
        How many cores to use, or a cluster. No number depends on it.

    Returns
    -------
    CoverageCheck

    Examples
    --------
    >>> import jackreport as jr
    >>> food = jr.read_table("example:engel")["foodexp"]
    >>> check = jr.check_coverage(jr.analyze(food, "mean", n_resamples=999, seed=1), runs=20)
    >>> float(check.table().set_index("method")["coverage"]["percentile"])
    0.95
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
    note = _how_measured(runs, settings["level"], skipped)
    if min(map(_size, parts)) < _FEWEST_TO_JUDGE:
        note += f" {_TOO_SMALL}"
    return CoverageCheck(analysis, rows, runs, note)


def _error(coverage: float, runs: int) -> float:
    return float(np.sqrt(coverage * (1 - coverage) / runs))


def _affordable_runs(parts: Sequence[GroupAnalysis]) -> int:
    cost = sum(
        cost_of_run(part.bootstrap._run, (best.method for best in part.recommended.values()))
        for part in parts
    )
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
    if runs is None and any(finding.code == "lower_bound" for finding in parts[0].findings):
        return "a population made from this sample would lack the very species that were missed."
    jackknife = jackknife_plan(settings)
    if jackknife.sees_more_than(first):
        return "it draws rows independently, and these may depend on their neighbours."
    if runs is None and min(map(_size, parts)) < _FEWEST_TO_RUN:
        return f"so few {first.problem.unit_word}s cannot stand for a population."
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


def _size(part: GroupAnalysis) -> int:
    return part.bootstrap._run.problem.units.fewest


def _judged(analysis: Analysis, rows: Sequence[Any]) -> Iterator[tuple[str, Finding]]:
    """What is wrong with each recommended interval: as a clause, and as a finding."""
    level = analysis.settings["level"]
    least = max(2 * level - 1, level - 0.05)  # twice the promised share of misses, at 95% or more
    for group, part in analysis.groups.items():
        for term, best in part.recommended.items():
            if cause := part.untrusted.get(term):
                yield cause, no_trusted_interval(cause, term, group)
                continue
            found = {row[2]: row[3:5] for row in rows if row[:2] == (group, term)}
            if best.method not in found or _size(part) < _FEWEST_TO_JUDGE:
                continue
            (coverage, error), (most, its_error) = found[best.method], max(found.values())
            if most + 2 * its_error < least:
                cause = f"even the best method {_covered_only(most)}"
                yield cause, no_trusted_interval(cause, term, group)
            elif coverage < min(least, level - 2 * error):
                cause = f"the recommended interval {_covered_only(coverage)}"
                yield (
                    cause,
                    Finding(
                        "low_coverage",
                        "severe" if coverage + 2 * error < least else "warning",
                        f"{capitalized(cause)}, where it promises {percent(level)}.",
                        "Take it to be too short, and see whether another method in the check did "
                        "better.",
                        term,
                        group,
                        concerns=(best.method,),
                    ),
                )


def _covered_only(coverage: float) -> str:
    return f"covered only {percent(coverage, 0)} of the time in a simulation from these data"
