"""One method's confidence points for one term, with their doubts and Monte Carlo error."""

from dataclasses import replace

import numpy as np

from jackreport._errors import InputError, require_choice
from jackreport._results import Finding
from jackreport._types import FloatArray
from jackreport.intervals.quantile_rules import CONVENTIONS
from jackreport.resampling._engine._run import Run, Term
from jackreport.resampling._intervals._registry import METHODS, RULES, listed_methods, why_not

_MC_REPEATS = 40


def require_method(run: Run, method: str, convention: str) -> None:
    """Refuse a method that is unknown, or not valid for this run."""
    require_choice("convention", convention, CONVENTIONS)
    require_choice("interval method", method, [*RULES, *METHODS])
    if method not in RULES and (reason := why_not(method, run)):
        raise InputError(
            f'The "{method}" interval cannot be used here. {reason}',
            f"Use one of: {', '.join(listed_methods(run))}.",
        )


def confidence_points(
    term: Term, method: str, probabilities: FloatArray, convention: str = "default"
) -> tuple[FloatArray, list[Finding]]:
    """The points, and the findings that concern them. The rule and the tables ask many times."""
    key = (method, convention, *probabilities.tolist())
    if key not in term.computed:
        term.computed[key] = _compute(term, method, probabilities, convention)
    points, findings = term.computed[key]
    return points.copy(), list(findings)


def _compute(
    term: Term, method: str, probabilities: FloatArray, convention: str
) -> tuple[FloatArray, list[Finding]]:
    resampled = METHODS[method].uses_replicates
    if not (term.usable if resampled else term.run.problem.statistic.is_value(term.estimate)):
        return np.full(len(probabilities), np.nan), []
    if resampled and term.constant:
        return np.full(len(probabilities), term.estimate), []
    term.notes = []
    points = METHODS[method].points(term, probabilities, convention)
    title = METHODS[method].title
    return points, [
        replace(note, message=note.message.replace("{method}", title), concerns=(method,))
        for note in term.notes
    ]


def reported_estimate(term: Term, method: str) -> float:
    """The estimate to print beside a method's interval: the plain one, unless it corrects that."""
    centre = METHODS[method].centre
    return term.estimate if centre is None else centre(term)


def monte_carlo_errors(
    term: Term, methods: list[str], probabilities: FloatArray, convention: str = "default"
) -> FloatArray:
    """Methods × points: how far another seed would move each, by resampling the replicates."""
    run, total = term.run, len(term.run.values)
    stream = run.sampler.stream.child("monte carlo")
    errors = np.full((len(methods), len(probabilities)), np.nan)
    moved = [method for method in methods if METHODS[method].uses_replicates]
    if not moved:
        return errors
    repeats = []
    for repeat in range(_MC_REPEATS):
        again = Term(run, term.number, stream.indices(repeat, repeat + 1, total)[0])
        repeats.append([confidence_points(again, m, probabilities, convention)[0] for m in moved])
    with np.errstate(invalid="ignore"):
        errors[np.isin(methods, moved)] = np.std(np.array(repeats) - repeats[0], axis=0, ddof=1)
    return errors
