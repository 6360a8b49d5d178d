"""The coverage check's simulation: new samples from the data, each analysed as the data were."""

import math
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from jackreport._errors import InputError
from jackreport._types import FloatArray, IntArray
from jackreport.analysis._group_analysis import Plan
from jackreport.analysis._jackknife_plan import JackknifePlan
from jackreport.intervals import endpoints, tail_probabilities
from jackreport.resampling import (
    METHODS,
    Problem,
    RowNames,
    Run,
    Span,
    confidence_points,
    has_own_errors,
    listed_methods,
    moves_in_jumps,
    resample,
)
from jackreport.stats import resample_arguments

N_RESAMPLES = 999
_COPIES, _MOST_COPIED_ROWS = 100, 10**5
# Rough costs in nanoseconds. They are constants, so the check is the same on every machine.
_PER_RUN, _PER_TERM, _PER_DRAW, _PER_DRAW_AND_FEATURE = 2_500_000, 1_500_000, 4, 3


def cost_of_run(run: Run, recommended: Iterable[str]) -> int:
    """A method that refits many times is tried only if it is recommended."""
    terms, draws = len(run.evaluator.terms), run.problem.data.n * N_RESAMPLES
    features = len(getattr(run.evaluator, "features", ()))
    passes = 2 if has_own_errors(run) else 1
    per_draw = terms * (passes * _PER_DRAW + features * _PER_DRAW_AND_FEATURE)
    per_term = _PER_TERM + sum(METHODS[method].cost for method in set(recommended))
    return _PER_RUN + terms * per_term + draws * (per_draw + run.evaluator.cost - 1)


def is_slow(run: Run, method: str) -> bool:
    """Whether a method costs many times what the bootstrap does."""
    if method == "studentized":
        return not has_own_errors(run)
    if METHODS[method].cost:
        return True
    return METHODS[method].resampler == "bootstrap" and method not in listed_methods(run)


def jackknife_plan(settings: Mapping[str, Any]) -> JackknifePlan:
    return JackknifePlan(**{field.name: settings[field.name] for field in fields(JackknifePlan)})


@dataclass(frozen=True)
class Replica:
    """The population that the sample stands for, and what is to be tried on samples from it."""

    problem: Problem
    plan: Plan
    truth: FloatArray
    tolerance: FloatArray
    credit: FloatArray  # for an end that equals the truth

    @classmethod
    def of(cls, run: Run, methods: Sequence[str], settings: Mapping[str, Any]) -> "Replica":
        options = {field.name: settings.get(field.name) for field in fields(Plan)}
        options |= {"methods": tuple(methods), "scheme": None, "workers": 1}
        options["jackknife"] = jackknife_plan(settings)
        options["stream"] = run.sampler.stream.child("coverage")
        tolerance = np.array([term.tolerance if term.usable else 0.0 for term in run.terms])
        # A quantile of distinct values is often an end by an accident of treating them as all there
        # is. In the real population, such an end would fall on either side of the truth.
        distinct = _mostly_distinct(run.problem)
        credit = np.array([0.5 if distinct and moves_in_jumps(term) else 1 for term in run.terms])
        problem = run.problem.one_by_one()
        return cls(problem, Plan(**options), _population_value(run), tolerance, credit)  # type: ignore[arg-type]


def _mostly_distinct(problem: Problem) -> bool:
    try:
        return all(2 * len(np.unique(c.values)) > len(c.values) for c in problem.data.columns)
    except InputError:  # not all numbers
        return False


def _population_value(run: Run) -> FloatArray:
    """The statistic on many copies of the data: a variance, for one, then divides by n."""
    problem, estimate = run.problem, run.evaluator.estimate
    copies = max(1, min(_COPIES, _MOST_COPIED_ROWS // problem.data.n))
    with np.errstate(all="ignore"):
        value = run.evaluator.directly(np.repeat(np.arange(problem.units.count), copies))
    # A total or a test statistic grows with the copies, and has no such limit.
    settles = np.abs(value - estimate) <= 2 * np.array([term.se for term in run.terms])
    return np.where(settles, value, estimate)


def simulate(replica: Replica, span: Span) -> FloatArray:
    """Runs × terms × methods × (covered, truth below the interval, truth above it)."""
    problem, plan = replica.problem, replica.plan
    ends = np.full((span[1] - span[0], len(replica.truth), len(plan.methods), 2), np.nan)
    truths = np.tile(replica.truth, (len(ends), 1))
    for row, truth, number in zip(ends, truths, range(*span), strict=True):
        drawn = plan.stream.indices(number, number + 1, problem.units.sizes)[0]
        with suppress(InputError), np.errstate(all="ignore"):  # a failure counts as a miss
            own = replace(plan, stream=plan.stream.child(number))
            sample = _sample(problem, drawn)
            _fill_ends(row, sample, own, problem.evaluator.terms)
            truth[:] = problem.statistic.aligned(truth, sample.evaluator.estimate)
    truth, tolerance, credit = (
        by_term[..., None] for by_term in (truths, replica.tolerance, replica.credit)
    )
    below, above = (
        np.where(np.abs(gap) <= tolerance, 1 - credit, gap > 0)
        for gap in (ends[..., 0] - truth, truth - ends[..., 1])
    )
    failed = np.isnan(ends).any(axis=-1)
    sides = np.stack([1 - below - above, below, above], axis=-1) * ~failed[..., None]
    return np.where(np.isfinite(truth)[..., None], sides, math.nan)


def _sample(problem: Problem, drawn: IntArray) -> Problem:
    """A resample as data in its own right, in which copies of a cluster are separate clusters."""
    data, units = problem.data, problem.units
    rows = units.rows(drawn)
    order = np.argsort(data.sample_of_row[rows], kind="stable")
    sample = data.holding(resample_arguments(data, units, drawn))
    clusters = np.repeat(np.arange(len(drawn)), units.lengths[drawn])[order]
    return replace(
        problem,
        data=sample,
        row_names=RowNames.of(sample),
        strata=None if problem.strata is None else problem.strata[rows[order]],
        clusters=None if problem.clusters is None else clusters,
    )


def _fill_ends(ends: FloatArray, sample: Problem, plan: Plan, terms: tuple[str, ...]) -> None:
    run = resample(sample, N_RESAMPLES, plan.stream, workers=1)
    probabilities = tail_probabilities(plan.level, plan.alternative)
    present = [(terms.index(term.name), term) for term in run.terms if term.name in terms]
    for column, method in enumerate(plan.methods):
        with suppress(InputError):
            if METHODS[method].resampler == "bootstrap":
                for row, term in present:
                    points = confidence_points(term, method, probabilities, plan.convention)[0]
                    ends[row, column] = endpoints(points, plan.alternative)
            else:
                jack = run.keep("jackknife", lambda: plan.jackknife.run_beside(run)[0])
                by_term = jack._ends(method, plan.level, plan.alternative)[0]
                for row, term in present:
                    ends[row, column] = by_term[term.number]
