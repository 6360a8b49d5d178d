"""Intervals from the delete-one jackknife that allow for the design, for bias or for a range."""

import numpy as np
from scipy.special import ndtri, stdtrit

from jackreport._types import FloatArray
from jackreport.intervals import Adjustment, Deletions, formulas
from jackreport.resampling._engine._leave_out_math import Summary, root_sum_of_squares, summarize
from jackreport.resampling._engine._run import Run, Term
from jackreport.resampling._intervals._declared import only_where_declared
from jackreport.resampling._intervals._linear_form import (
    is_linear,
    linear_form,
    moved,
    on_log_scale,
)
from jackreport.resampling._intervals._natural_range import natural_range
from jackreport.stats import ModelEvaluator

_NEARLY_ONE = 1 - 1e-12
MOSTLY_UNSEEN = 0.25


def why_no_jackknife(run: Run) -> str | None:
    if not run.problem.statistic.smooth:
        return "The jackknife does not work for a statistic that moves in jumps, as a median does."
    return None


def why_no_satterthwaite(run: Run) -> str | None:
    if run.problem.units.stratified:
        return "It needs rows or clusters without strata."
    if not is_linear(run) and run.groups_deletions:
        return "With this many rows it needs a long jackknife, and would equal the normal interval."
    return why_no_jackknife(run)


def how_satterthwaite_is_adapted(run: Run) -> str:
    if is_linear(run):
        return ""
    like = (
        "the model's linear approximation" if isinstance(run.evaluator, ModelEvaluator) else "means"
    )
    return f"which jackreport extends beyond least squares with the degrees of freedom of {like}"


def why_no_fisher_z(run: Run) -> str | None:
    reason = only_where_declared("fisher_z", "a correlation")(run)
    return reason or ("It needs four rows or more." if run.problem.data.n < 4 else None)


def adjustment(term: Term) -> Adjustment:
    """The degrees of freedom and the scale that the design gives this term's jackknife."""
    key = ("adjustment", term.number)
    return term.run.keep(key, lambda: _deletions(term).adjustment(linear_form(term).weights))


def _deletions(term: Term) -> Deletions:
    units = term.run.problem.units
    return term.run.keep("deletions", lambda: Deletions(linear_form(term).basis, units.unit_of_row))


def satterthwaite(term: Term, probabilities: FloatArray, convention: str) -> FloatArray:
    run, design, residuals = term.run, adjustment(term), linear_form(term).residuals
    if design.unseen > MOSTLY_UNSEEN:
        word = run.problem.unit_word
        term.note(
            "rests_on_one_unit",
            "severe" if run.problem.units.clustered else "warning",
            f"This estimate rests on a single {word}, whose own scatter cannot be measured. The "
            f"{{method}} interval takes it to vary as the other {word}s do.",
            f"Treat the interval as rough. Each group or treatment needs several {word}s.",
        )
    with np.errstate(all="ignore"):
        if residuals is not None:
            changes = _deletions(term).changes(design, residuals)
        elif on_log_scale(run):
            changes = np.log(run.leave_out()[:, term.number] / term.estimate)
        else:
            changes = run.leave_out()[:, term.number] - term.estimate
        se = root_sum_of_squares(changes[:, None])[0] / design.scale
    return _within_range(term, moved(term, formulas.student(0, se, design.df, probabilities)))


def corrected_estimate(term: Term) -> float:
    """The estimate less the jackknife's measure of its bias."""
    return float(_within_range(term, term.estimate - _summary(term.run).bias[term.number]))


def gains(term: Term) -> FloatArray:
    """Each deletion's pseudovalue, less the estimate."""
    pseudovalues = _summary(term.run).pseudovalues
    assert pseudovalues is not None
    return pseudovalues[:, term.number] - term.estimate


def corrected_t(term: Term, probabilities: FloatArray, convention: str) -> FloatArray:
    summary, j = _summary(term.run), term.number
    se = root_sum_of_squares(summary.spread[:, [j]])[0]
    points = formulas.student(corrected_estimate(term), se, summary.df[j], probabilities)
    return _within_range(term, points)


def _summary(run: Run) -> Summary:
    def compute() -> Summary:
        if run.cells:
            return run.cells.summary
        grouped = run.groups_deletions
        units, values = run.grouped_leave_out() if grouped else (run.problem.units, run.leave_out())
        return summarize(run.evaluator.estimate, values, units.sizes)

    return run.keep("jackknife summary", compute)


def error_of_z(term: Term) -> float:
    """The jackknife's standard error for arctanh r."""
    values = _as_z(term.run.leave_out()[:, term.number])
    return float(np.sqrt((len(values) - 1) * values.var()))


def _as_z(correlations: FloatArray | float) -> FloatArray:
    return np.arctanh(np.clip(correlations, -_NEARLY_ONE, _NEARLY_ONE))


def fisher_z(term: Term, probabilities: FloatArray, convention: str) -> FloatArray:
    """The jackknife's t interval for arctanh r, but never shorter than normal theory's."""
    n, centre = term.run.problem.units.count, _as_z(term.estimate)
    by_jackknife = np.abs(stdtrit(n - 1, probabilities)) * error_of_z(term)
    z = ndtri(probabilities)
    points = np.tanh(centre + np.sign(z) * np.fmax(by_jackknife, np.abs(z) / np.sqrt(n - 3)))
    return np.where(z < 0, np.minimum(points, term.estimate), np.maximum(points, term.estimate))


def _within_range(term: Term, points: FloatArray) -> FloatArray:
    return np.clip(points, *(natural_range(term) if term.usable else (-np.inf, np.inf)))
