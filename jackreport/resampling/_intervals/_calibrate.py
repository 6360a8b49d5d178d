"""The calibrated interval: a second level of resampling finds the tail levels that deliver.

Efron & Tibshirani (1993), ch. 18, applied to each end of the percentile interval.
"""

import numpy as np

from jackreport._types import FloatArray
from jackreport.intervals import quantile_rules
from jackreport.resampling._engine import _passes
from jackreport.resampling._engine._run import Run, Term
from jackreport.resampling._engine._sampler import Sampler
from jackreport.resampling._intervals._studentize import nested_values

_MOST_OUTER = 1999
_LEAST_INNER = 499


def calibrated(term: Term, probabilities: FloatArray, convention: str) -> FloatArray:
    run = term.run
    levels = run.keep("calibration", lambda: _levels(run))[:, term.number]
    if not isinstance(term.chosen, slice):
        levels = levels[term.chosen[term.chosen < len(levels)]]
    levels = np.sort(levels[~np.isnan(levels)])
    if len(levels) < 2:
        term.note(
            "no_calibration",
            "warning",
            "The statistic fails on resamples of the resamples, so the {method} interval does "
            "not exist.",
            "Use another interval.",
        )
        return np.full(len(probabilities), np.nan)
    term.check_tails(probabilities, len(levels))
    adjusted = quantile_rules.linear(levels, probabilities)
    if adjusted.min() <= 0 or adjusted.max() >= 1:
        term.note(
            "calibration_exhausted",
            "warning",
            "Even the widest percentile interval covers too seldom in the nested resamples, so "
            "the {method} interval stops at the most extreme replicate and is probably too short.",
            "The sample is too small or too lopsided for this method. Use the recommended one.",
        )
        return quantile_rules.linear(term.ordered, adjusted)
    return term.quantile(adjusted, convention)


def _levels(run: Run) -> FloatArray:
    """Replicates × terms: the level at which each one's own percentile point meets the estimate."""
    n_inner = max(run.n_inner, _LEAST_INNER)
    tolerances = np.array([term.tolerance if term.usable else 0.0 for term in run.terms])
    return _passes.run_pass(
        _levels_of_span,
        (run.sampler, n_inner, tolerances),
        (0, min(len(run.values), _MOST_OUTER)),
        evaluator=run.evaluator,
        description="Calibrating",
        workers=run.workers,
        evaluations_each=n_inner,
    )


def _levels_of_span(shared: tuple[Sampler, int, FloatArray], span: _passes.Span) -> FloatArray:
    sampler, n_inner, tolerances = shared
    levels = []
    for values in nested_values(sampler, span, n_inner):
        deviations = values - sampler.problem.evaluator.estimate
        below, not_above = deviations < -tolerances, deviations <= tolerances
        with np.errstate(invalid="ignore"):
            present = (~np.isnan(values)).sum(axis=1)
            levels.append((below.sum(axis=1) + not_above.sum(axis=1)) / (2 * present))
    return np.concatenate(levels)
