"""The nonparametric ABC interval (Efron & Tibshirani 1993, secs. 14.4 and 22.6)."""

import numpy as np

from jackreport._types import FloatArray
from jackreport.intervals import Expansion
from jackreport.intervals.formulas import acceleration
from jackreport.resampling._engine import _passes
from jackreport.resampling._engine._derivatives import differences, unit_derivatives
from jackreport.resampling._engine._leave_out_math import root_sum_of_squares
from jackreport.resampling._engine._run import Run, Term
from jackreport.resampling._engine._workers import Workers
from jackreport.stats import Evaluator, OrderStatistic

_MAX_UNITS = 20_000  # the work grows with the square of the count
_LISTED_WORK = 500_000
_CURVATURE_STEP = 0.02
_ROUNDING = 8 * np.finfo(np.float64).eps


def expand(
    evaluator: Evaluator, workers: Workers = None, epsilon: float | None = None
) -> list[Expansion]:
    """Each term's expansion in the unit weights. `epsilon` asks for the steps of R's abcnon."""
    count = evaluator.units.count
    derivatives = _passes.run_pass(
        _plain_derivatives if epsilon else unit_derivatives,
        (evaluator, epsilon) if epsilon else evaluator,
        (0, count),
        evaluator=evaluator,
        description="Differentiating",
        workers=workers,
        evaluations_each=4,
    )
    step, found = epsilon / count if epsilon else _CURVATURE_STEP, []
    with np.errstate(all="ignore"):
        for number, se in enumerate(root_sum_of_squares(derivatives[:, 0])):
            slopes, bends = derivatives[:, :, number].T
            along = differences(evaluator, slopes[None] / se, step)[0, 1, number]
            if abs(along) * step**2 <= _ROUNDING * abs(evaluator.estimate[number]):
                along = 0.0  # a linear statistic, whose second difference is rounding alone
            constants = bends.sum() / 2, acceleration(slopes), along / (2 * se)
            estimate = float(evaluator.estimate[number])
            found.append(Expansion(estimate, se, *constants, slopes, slopes / se))
    return found


def _plain_derivatives(shared: tuple[Evaluator, float], span: _passes.Span) -> FloatArray:
    evaluator, step = shared
    count, parts = evaluator.units.count, []
    for start, stop in _passes.batches(span, evaluator):
        parts.append(differences(evaluator, np.eye(stop - start, count, start) - 1 / count, step))
    return np.concatenate(parts)


def weights_at(expansion: Expansion, probabilities: FloatArray) -> FloatArray:
    """Points × units: the weights at which the statistic equals each confidence point."""
    with np.errstate(all="ignore"):
        return 1 + expansion.distances(probabilities)[:, None] * expansion.direction


def points(term: Term, probabilities: FloatArray, convention: str) -> FloatArray:
    run = term.run
    expansion = run.keep("abc", lambda: expand(run.evaluator, run.workers))[term.number]

    def compute() -> FloatArray:
        weights = weights_at(expansion, probabilities)
        return _passes.evaluate(run.evaluator, "weights", weights)[:, term.number]

    found = run.keep(("abc", term.number, probabilities.tobytes()), compute).copy()
    # Far from the data a statistic can turn back, and its value is then no confidence point.
    with np.errstate(all="ignore"):
        found[(found - term.estimate) * expansion.distances(probabilities) < 0] = np.nan
    if np.isnan(found).any():
        term.note(
            "abc_undefined",
            "note",
            "The {method} interval extrapolates from the data by giving some rows a negative "
            "weight, and here the statistic breaks down before an end is reached.",
            "Use the BCa interval, which ABC only approximates.",
        )
    return found


def why_no_abc(run: Run) -> str | None:
    statistic = run.problem.statistic
    if not statistic.smooth or isinstance(statistic, OrderStatistic):
        return f'"{statistic.name}" depends on ranks, so it has no derivative in the row weights.'
    if not statistic.differentiable:
        return f'"{statistic.name}" has no derivative in the row weights.'
    if not run.evaluator.takes_weights:
        return "It needs the statistic's weighted form: see jr.stats.custom(weighted=...)."
    if not run.sampler.independent:
        return "It treats the rows as independent."
    if run.problem.units.count > _MAX_UNITS:
        return f"It is limited to {_MAX_UNITS:,} rows; BCa gives the same answer at this size."
    return None


def is_cheap(run: Run) -> bool:
    work = run.problem.units.count**2 * len(run.evaluator.terms)
    return run.evaluator.fast and work * run.evaluator.cost <= _LISTED_WORK
