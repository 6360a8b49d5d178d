"""The analysis of one group of rows."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any

import pandas as pd

from jackreport._errors import InputError, require_choice
from jackreport._options import spelled
from jackreport._results import Finding, gravest_first, interval_table
from jackreport.analysis._disagreement import compare_methods
from jackreport.analysis._jackknife_plan import JackknifePlan
from jackreport.analysis._long_tail import long_tail
from jackreport.analysis._trust import Headline, weighed
from jackreport.intervals import tail_probabilities
from jackreport.resampling import (
    AUTO,
    AUTO_V1,
    KINDS,
    METHODS,
    BootstrapResult,
    JackknifeResult,
    PermutationResult,
    Problem,
    Scheme,
    Workers,
    confidence_points,
    is_linear,
    known_as,
    listed_methods,
    permute,
    recommend,
    reported_estimate,
    require_method,
    resample,
)
from jackreport.streams import Stream

# Doubts about an interval that is only shown for comparison weigh less.
_FOR_COMPARISON = {
    "extreme_endpoint",
    "unbounded_studentized",
    "no_standard_error",
    "stretch_limited",
    "short_series",
}
_NO_LENGTH = Finding(
    "point_interval",
    "severe",
    "So many values are tied that the interval shrinks to a single point. It shows how coarse the "
    "measurements are, and not how certain the estimate is.",
    "For counts or scores, report the mean, or the share of rows at or below this value.",
)
_ROWS_TAKEN_AS_INDEPENDENT = Finding(
    "bootstrap_ignores_blocks",
    "note",
    "The jackknife deletes blocks of neighbouring rows, but the bootstrap treats the rows as "
    "independent. If neighbours are alike, the bootstrap's intervals are too short.",
    'For a bootstrap that keeps neighbours together, use scheme="stationary".',
)


@dataclass(frozen=True)
class Plan:
    """The options that every group shares."""

    level: float
    alternative: str
    convention: str
    n_resamples: int
    methods: tuple[str, ...]
    jackknife: JackknifePlan
    scheme: Scheme | str | None
    stream: Stream
    workers: Workers
    permutation: str | None = None

    @property
    def rule(self) -> str:
        """Naming the first release's rule among the methods lets it make the recommendation."""
        return AUTO_V1 if AUTO_V1 in self.methods else AUTO

    def settings(self) -> dict[str, Any]:
        """The options that are plain values."""
        names = ["level", "alternative", "convention", "n_resamples", "methods", "permutation"]
        return {name: getattr(self, name) for name in names} | asdict(self.jackknife)


@dataclass(frozen=True)
class Recommendation:
    """The interval to report for one term. `reason` completes "It is recommended because".

    `estimate` is the one to report with it, which some methods correct for bias.
    """

    method: str
    low: float
    high: float
    reason: str
    estimate: float = math.nan


@dataclass(frozen=True)
class GroupAnalysis:
    group: str | None
    bootstrap: BootstrapResult
    jackknife: JackknifeResult
    recommended: Mapping[str, Recommendation]  # by term
    findings: tuple[Finding, ...]
    _rows: tuple[tuple[Any, ...], ...]
    permutation: PermutationResult | None = None
    untrusted: Mapping[str, str] = field(default_factory=dict)  # by term, why

    def table(self) -> pd.DataFrame:
        """Every interval, from both resamplers."""
        table = interval_table(self._rows)
        best = table["term"].map(lambda term: self.recommended[term].method)
        return table.assign(recommended=(table["method"] == best).astype(bool))


def analyze_problem(problem: Problem, plan: Plan, group: str | None) -> GroupAnalysis:
    test = _permuted(problem, plan, plan.permutation) if plan.permutation else None
    run = resample(problem, plan.n_resamples, plan.stream, plan.scheme, plan.workers)
    for method in plan.methods:
        require_method(run, method, plan.convention)
    boot, (jack, notes) = BootstrapResult(run), plan.jackknife.run_beside(run)
    probabilities = tail_probabilities(plan.level, plan.alternative)
    choices = {}
    for term in run.terms:
        blocks = jack._term(term.number) if plan.jackknife.in_order else None
        choices[term.name] = recommend(term, probabilities, blocks, plan.rule)
    methods = [*listed_methods(run), *plan.methods, AUTO_V1]
    # The jackknife's intervals are all shown anyway.
    chosen = {n: c.method for n, c in choices.items() if METHODS[c.method].resampler == "bootstrap"}
    rows, doubts = boot._interval_rows(
        methods, plan.level, plan.alternative, plan.convention, also=chosen
    )
    jack_rows, jack_doubts = jack._interval_rows(plan.level, plan.alternative)
    rows = sorted(rows + jack_rows, key=lambda row: boot.terms.index(row[0]))
    ends = {(row[0], row[1]): (float(row[4]), float(row[5])) for row in rows}
    recommended, headlines, binding = {}, [], []
    for term in run.terms:
        choice = choices[term.name]
        low, high = ends[term.name, choice.method]
        estimate = reported_estimate(term, choice.method)
        recommended[term.name] = Recommendation(choice.method, low, high, choice.reason, estimate)
        headlines.append(
            Headline(problem, term.name, choice.method, low, high, known_as(run), is_linear(run))
        )
        notes += long_tail(term)
        if METHODS[choice.method].resampler == "bootstrap":
            if low == high and not (term.usable and term.constant):
                notes.append(replace(_NO_LENGTH, term=term.name))
            binding += confidence_points(term, choice.method, probabilities, plan.convention)[1]
            notes += compare_methods(term, ends, choice.method, jack)
    if plan.jackknife.sees_more_than(run):
        notes.append(_ROWS_TAKEN_AS_INDEPENDENT)
    doubts = _set_aside(doubts, binding)
    findings = [*boot.findings, *jack.findings, *doubts, *jack_doubts, *notes]
    findings, untrusted = weighed(findings, headlines)
    findings = [replace(f, group=group) for f in (*findings, *(test.findings if test else ()))]
    return GroupAnalysis(
        group, boot, jack, recommended, gravest_first(findings), tuple(rows), test, untrusted
    )


def _permuted(problem: Problem, plan: Plan, kind: str) -> PermutationResult:
    require_choice("permutation test", kind, KINDS)
    if problem.units.clustered or plan.scheme not in (None, "iid") or plan.jackknife.in_order:
        raise InputError(
            "A permutation test moves single rows, so it cannot go with clusters, ordered blocks "
            "or another scheme.",
            "Test one summary of each cluster or block instead.",
        )
    separate = len(problem.data.sizes) > 1
    if separate and kind != "independent":
        raise InputError(
            f'Separate samples have no matched rows, so their test cannot be "{kind}".',
            'Ask for the "independent" test, or give the matched values as columns of one table.',
        )
    if kind == "independent" and not separate:
        raise InputError(
            'The "independent" test compares separate groups, and these rows are one sample.',
            f"Name the groups with {spelled('between')}, or ask for the "
            '"paired" or "association" test.',
        )
    return permute(
        problem, kind, plan.alternative, "double", plan.n_resamples, None, plan.stream, plan.workers
    )


def _set_aside(doubts: list[Finding], binding: list[Finding]) -> list[Finding]:
    """Doubts about intervals shown only for comparison become one note of each kind per term."""
    aside = [f for f in doubts if f.code in _FOR_COMPARISON and f not in binding]
    kinds: dict[tuple[str, str | None], list[Finding]] = {}
    for finding in gravest_first(aside):
        kinds.setdefault((finding.code, finding.term), []).append(finding)
    notes = []
    for first, *others in kinds.values():
        count = "1 other interval" if len(others) == 1 else f"{len(others)} other intervals"
        also = f" The same holds for {count}." if others else ""
        notes.append(replace(first, severity="note", message=first.message + also))
    return [finding for finding in doubts if finding not in aside] + notes
