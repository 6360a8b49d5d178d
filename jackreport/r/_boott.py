"""`boott`: the bootstrap-t, with every draw made in R's order."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from jackreport._errors import require_count
from jackreport._results import Finding
from jackreport._types import FloatArray
from jackreport.intervals import Scale
from jackreport.r._arguments import (
    as_rows,
    call_of,
    next_run,
    next_sampler,
    probabilities_of,
    problem_of,
    require_functions,
)
from jackreport.r._list import RList, not_available
from jackreport.r._shared_stream import shared
from jackreport.resampling import (
    OrdinarySampler,
    Problem,
    Run,
    Term,
    confidence_points,
    fit_scale,
    nested_values,
    points_on,
    sorted_pivots,
    standard_errors,
)
from jackreport.stats import take_rows
from jackreport.streams import RGenerator

PERC = (0.001, 0.01, 0.025, 0.05, 0.1, 0.5, 0.9, 0.95, 0.975, 0.99, 0.999)

# Each term's standard error for each resample of a run; for the data themselves without one.
Errors = Callable[[Run | None], FloatArray]


def boott(
    x: Any,
    theta: Any,
    *args: Any,
    sdfun: Callable[..., float] | None = None,
    nbootsd: int = 25,
    nboott: int = 200,
    VS: bool = False,
    v_nbootg: int = 100,
    v_nbootsd: int = 25,
    v_nboott: int = 200,
    perc: Any = PERC,
    **kwargs: Any,
) -> RList:
    """Bootstrap-t confidence points, as in R's `bootstrap` package.

    Parameters
    ----------
    x, theta
        As in `jackknife`.
    sdfun : callable, optional
        `sdfun(x, nbootsd, theta, ...)` gives the standard error, in place of an inner bootstrap.
    nbootsd, nboott : int
        The numbers of inner resamples for each standard error, and of outer resamples.
    VS : bool
        Work on a scale that stabilises the variance.
    v_nbootg, v_nbootsd, v_nboott : int
        With `VS`, the numbers of resamples for the scale, each standard error, and the points.
    perc : sequence of float
        The probabilities of the points.

    Returns
    -------
    named list
        `confpoints`, a matrix of one row as in R, so the points are `confpoints[0]`. With `VS`,
        the scale is `g` at each of `theta`.
    """
    probabilities, problem = probabilities_of("perc", perc), problem_of(x, theta, args, kwargs)
    prefix, inner, total = ("v_", v_nbootsd, v_nboott) if VS else ("", nbootsd, nboott)
    total = require_count(f"{prefix}nboott", total, least=2)
    if sdfun is None:
        errors = nested_errors(problem, require_count(f"{prefix}nbootsd", inner, least=2), shared())
    else:
        require_functions(sdfun=sdfun)
        errors = _given_errors(as_rows(x), lambda rows: sdfun(rows, inner, theta, *args, **kwargs))
    scale = None
    if VS:
        pilot = require_count("v_nbootg", v_nbootg, least=3)
        first, spreads, run = stabilizing_runs(problem, pilot, total, errors, shared())
        scale, points, findings = stabilized_points(first, spreads, run.term(0), probabilities)
    else:
        run = studentized_run(problem, total, errors, shared())
        points, findings = studentized_points(run.term(0), probabilities)
    return RList(
        # The default `perc` always reaches the most extreme replicate.
        [finding for finding in findings if finding.code != "extreme_endpoint"],
        {"confpoints": [f"{p:g}" for p in probabilities]},
        confpoints=points[None],
        theta=scale.theta if scale else None,
        g=scale.g if scale else None,
        call=call_of("boott", theta=theta, VS=VS),
    )


def nested_errors(problem: Problem, count: int, generator: RGenerator) -> Errors:
    """An inner bootstrap of each resample in turn; as in R, one failure makes it NaN."""

    class InTurn(OrdinarySampler):
        def draw_nested(self, replicate: int, drawn: Any, count: int) -> Any:
            return drawn[next_sampler(problem, count, generator).draw(0, count)]

    def errors(run: Run | None) -> FloatArray:
        if run is None:
            return _spread(next_run(problem, count, generator).values[None])
        sampler = InTurn(problem, run.sampler.stream, len(run.values))
        batches = nested_values(sampler, (0, len(run.values)), count)
        return np.concatenate([_spread(values) for values in batches])

    return errors


def _spread(values: FloatArray) -> FloatArray:
    """The standard deviation along axis 1, exactly 0 for equal values."""
    return (values - values[:, :1]).std(axis=1, ddof=1)


def _given_errors(rows: Any, function: Callable[[Any], float]) -> Errors:
    def errors(run: Run | None) -> FloatArray:
        draws: Any = [np.arange(len(rows))]
        if run is not None:
            draws = (run.sampler.draw(b, b + 1)[0] for b in range(len(run.values)))
        return np.array([[float(function(take_rows(rows, drawn)))] for drawn in draws])

    return errors


def studentized_run(problem: Problem, total: int, errors: Errors, generator: RGenerator) -> Run:
    own = errors(None)[0]
    run = next_run(problem, total, generator)
    run.keep("errors", lambda: (own, errors(run)))
    return run


def count_undefined_pivots(term: Term) -> int:
    """Resamples whose t is 0/0, which the core takes as 0."""
    own, errors = (given[..., term.number] for given in standard_errors(term.run))
    tied = np.abs(term.run.values[:, term.number] - term.estimate) <= term.tolerance
    return int((tied & (errors <= 1e-7 * max(float(own), term.se))).sum())


def studentized_points(term: Term, probabilities: FloatArray) -> tuple[FloatArray, list[Finding]]:
    total, pivots = len(term.run.values), sorted_pivots(term)
    undefined = count_undefined_pivots(term) if term.usable else 0
    pivots = np.delete(pivots, np.flatnonzero(pivots == 0)[:undefined])
    own = standard_errors(term.run)[0][term.number]
    if len(pivots) == total and own > 0:
        return confidence_points(term, "studentized", _mid_rank(probabilities, total), "bootstrap")
    # R drops such values when it sorts, and still counts its ranks from the full number.
    padded = np.append(pivots, np.full(total - len(pivots), np.nan))[::-1]
    with np.errstate(invalid="ignore"):
        points = term.estimate - own * padded[(total * probabilities).astype(np.intp)]
    why = (
        f"t is undefined in {total - len(pivots):,} of the {total:,} resamples, and R's ranks do "
        "not allow for that"
        if own > 0
        else "the estimate's standard error is 0 or undefined"
    )
    advice = "This comes of ties. Use jr.bootstrap, which allows for them."
    return points, [not_available("The points are too low or", why, advice)]


def stabilizing_runs(
    problem: Problem, pilot_size: int, total: int, errors: Errors, generator: RGenerator
) -> tuple[Run, FloatArray, Run]:
    """A pilot run and its standard errors, which give the scale; then the run for the points."""
    pilot = next_run(problem, pilot_size, generator)
    return pilot, errors(pilot), next_run(problem, total, generator)


def stabilized_points(
    pilot: Run, errors: FloatArray, term: Term, probabilities: FloatArray
) -> tuple[Scale | None, FloatArray, list[Finding]]:
    scale = None
    if term.usable and pilot.term(term.number).usable:
        scale = fit_scale(pilot.term(term.number), errors[:, term.number])
    ranks = _mid_rank(probabilities, len(term.run.values))
    points = points_on(scale, term, ranks, "bootstrap")
    notes = [replace(note, message=note.message.format(method="VS")) for note in term.notes]
    return scale, points, notes


def _mid_rank(probabilities: FloatArray, total: int) -> FloatArray:
    """The core forgives rounding in B × p, and R does not: 100 × 0.29 falls short of 29."""
    return (np.floor(total * probabilities) + 0.5) / total
