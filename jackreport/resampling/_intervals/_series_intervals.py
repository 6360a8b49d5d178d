"""Intervals for a mean or a least-squares coefficient, from rows that form one series."""

import numpy as np

from jackreport import intervals
from jackreport._types import FloatArray
from jackreport.resampling._engine._run import Run, Term
from jackreport.resampling._intervals._linear_form import is_linear, linear_form, moved
from jackreport.resampling._intervals._recognised import known_as

_BEYOND_CHANCE, _SHORT = 1.64, 150  # standard errors; and independent rows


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
    _note_if_short(term)
    return np.clip(moved(term, shifts), *known_as(term.run).bounds)


def _note_if_short(term: Term) -> None:
    """Noise hides part of a slow drift, and then both intervals fall short."""
    residuals = np.asarray(linear_form(term).residuals)
    with np.errstate(all="ignore"):
        scaled, n = residuals / np.abs(residuals).max(), len(residuals)
        correlation = scaled[1:] @ scaled[:-1] / (scaled @ scaled)
    worth = n * (1 - correlation) / (1 + correlation)
    if correlation > _BEYOND_CHANCE / np.sqrt(n) and worth < _SHORT:
        term.note(
            "short_series",
            "warning",
            f"Neighbouring rows are alike (correlation {correlation:.2f}), so the {n:,} rows hold "
            f"about as much as {worth:.0f} independent ones. The interval allows for that, but a "
            "series this short can hide a slower drift, which would make it too short.",
            "Draw no conclusion that depends on exactly where an end falls.",
        )
