"""Intervals for a mean or a least-squares coefficient, from rows that form one series."""

import numpy as np

from jackreport import intervals
from jackreport._types import FloatArray
from jackreport.resampling._engine._run import Run, Term
from jackreport.resampling._intervals._linear_form import is_linear, linear_form, moved
from jackreport.resampling._intervals._recognised import known_as


def why_not(run: Run) -> str | None:
    units = run.problem.units
    if not is_linear(run):
        return "It is for a mean, a slope or a least-squares model."
    if len(units.sizes) > 1 or units.clustered:
        return "It needs the rows of a single series, without strata or clusters."
    return None


def cosine(term: Term, probabilities: FloatArray, convention: str) -> FloatArray:
    form = linear_form(term)
    assert form.residuals is not None
    return _points(term, intervals.cosine(0, form.weights * form.residuals, probabilities))


def autoregressive(term: Term, probabilities: FloatArray, convention: str) -> FloatArray:
    form = linear_form(term)
    assert form.residuals is not None
    shifts = intervals.autoregressive(0, form.basis, form.weights, form.residuals, probabilities)
    return _points(term, shifts)


def _points(term: Term, shifts: FloatArray) -> FloatArray:
    return np.clip(moved(term, shifts), *known_as(term.run).bounds)
