"""The bootstrap-t interval on a variance-stabilising scale (Tibshirani 1988)."""

import numpy as np

from jackreport._types import FloatArray
from jackreport.intervals import Scale, quantile_rules
from jackreport.resampling._engine._run import Run, Term
from jackreport.resampling._intervals import _studentize

_PILOT = 500  # replicates whose own standard errors shape the scale
_LEAST_PILOT = 10


def fit_scale(term: Term, errors: FloatArray) -> Scale | None:
    """The scale, from the first replicates and their errors; None if too few have any spread."""
    replicates = term.run.values[: len(errors), term.number]
    usable = np.isfinite(replicates) & np.isfinite(errors) & (errors > 1e-7 * term.se)
    if usable.sum() < min(_LEAST_PILOT, len(errors)) or usable.mean() < 0.5:
        return None
    if not np.ptp(replicates[usable]) > term.tolerance:
        return None
    with np.errstate(all="ignore"):
        scale = Scale.fit(replicates[usable], errors[usable])
    return scale if np.isfinite(scale.g).all() else None


def points(term: Term, probabilities: FloatArray, convention: str) -> FloatArray:
    run = term.run
    errors = run.keep("pilot errors", lambda: _pilot_errors(run))[:, term.number]
    scale = run.keep(("scale", term.number), lambda: fit_scale(run.term(term.number), errors))
    return points_on(scale, term, probabilities, convention)


def points_on(
    scale: Scale | None, term: Term, probabilities: FloatArray, convention: str
) -> FloatArray:
    if scale is None:
        term.note(
            "no_stabilizing_scale",
            "warning",
            "Most resamples have no spread of their own, or all give the same value, so the scale "
            "of the {method} interval cannot be estimated.",
            "The data have too few distinct values for this method. Use another interval.",
        )
        return np.full(len(probabilities), np.nan)
    term.check_tails(probabilities, len(term.ordered))
    reflected = scale.reflect(term.estimate, term.ordered)[::-1]
    if convention == "bootstrap":  # the point of rank ⌊Bp⌋ + 1
        ranks = (len(reflected) * probabilities + 1e-9).astype(np.intp)
        return reflected[np.minimum(ranks, len(reflected) - 1)]
    rule = quantile_rules.normal_scale if convention == "boot" else quantile_rules.linear
    return rule(reflected, probabilities)


def _pilot_errors(run: Run) -> FloatArray:
    own = _studentize.has_own_errors(run)
    errors = _studentize._formula_errors if own else _studentize._nested_errors
    return errors((run.sampler, run.n_inner), (0, min(_PILOT, len(run.values))))
