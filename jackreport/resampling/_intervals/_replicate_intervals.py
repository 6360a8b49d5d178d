"""The intervals that need little more than the replicates."""

from functools import partial

import numpy as np

from jackreport._types import FloatArray
from jackreport.intervals import formulas, quantile_rules
from jackreport.resampling._engine._run import Term
from jackreport.resampling._intervals import (
    _stretch,
    _studentize,
)


def normal(term: Term, probabilities: FloatArray, convention: str) -> FloatArray:
    return formulas.normal(term.estimate, term.se, probabilities)


def normal_bc(term: Term, probabilities: FloatArray, convention: str) -> FloatArray:
    return formulas.normal(term.estimate - term.bias, term.se, probabilities)


def percentile(term: Term, probabilities: FloatArray, convention: str) -> FloatArray:
    return term.quantile(probabilities, convention)


def basic(term: Term, probabilities: FloatArray, convention: str) -> FloatArray:
    quantile = partial(term.quantile, convention=convention)
    return formulas.basic(term.estimate, quantile, probabilities)


def expanded(term: Term, probabilities: FloatArray, convention: str) -> FloatArray:
    units = term.run.problem.units
    df = units.count - len(units.sizes)
    return term.quantile(
        formulas.expanded_probabilities(units.count, df, probabilities), convention
    )


def bc(term: Term, probabilities: FloatArray, convention: str) -> FloatArray:
    return corrected(term, 0.0, probabilities, convention)


def bca(term: Term, probabilities: FloatArray, convention: str) -> FloatArray:
    return corrected(term, noted_acceleration(term, convention), probabilities, convention)


def noted_acceleration(term: Term, convention: str = "default") -> float:
    """The acceleration, with a note on anything unusual in how it was found."""
    acceleration = term.run.acceleration(term.number, exact=convention != "default")
    word = term.run.problem.unit_word
    if acceleration.flat:
        term.note(
            "flat_acceleration",
            "warning",
            f"Leaving out any one {word} gives the same value, because of ties. The BCa "
            "interval's acceleration is therefore taken as 0, which makes it the BC interval.",
            "A jackknife standard error of 0 is not believable here; use the bootstrap's.",
        )
    if acceleration.groups:
        term.note(
            "grouped_acceleration",
            "note",
            f"To save time, BCa's acceleration comes from deleting {acceleration.groups:,} random "
            f"groups of {word}s in place of each {word} in turn. At this size it hardly differs.",
        )
    if acceleration.failures:
        term.note(
            "partial_acceleration",
            "warning",
            f"The statistic fails in {acceleration.failures:,} of the jackknife's deletions, so "
            "BCa's acceleration rests on the others.",
            "Compare it with the percentile interval.",
        )
    return acceleration.value


def corrected(
    term: Term, acceleration: float, probabilities: FloatArray, convention: str
) -> FloatArray:
    z0 = term.bias_correction(convention)
    if np.isinf(z0):
        term.note(
            "infinite_bias_correction",
            "severe",
            f"{'No' if z0 < 0 else 'Every'} replicate lies below the estimate, so the bias "
            "correction is infinite and the {method} interval does not exist.",
            "Use a method that needs no bias correction.",
        )
        return np.full(len(probabilities), np.nan)
    adjusted = formulas.bca_probabilities(z0, acceleration, probabilities)
    if convention != "bootstrap":
        return term.quantile(adjusted, convention)
    term.check_tails(adjusted, len(term.ordered))
    return quantile_rules.inverted(term.ordered, adjusted)


def studentized(term: Term, probabilities: FloatArray, convention: str) -> FloatArray:
    se = _studentize.standard_errors(term.run)[0][term.number]
    pivots = _studentize.sorted_pivots(term)
    if convention == "boot":
        pivots = pivots[np.isfinite(pivots)]
    if len(pivots) < 2 or not se > 0:
        term.note(
            "no_standard_error",
            "warning",
            "The statistic's own standard error is 0 or cannot be computed, so the {method} "
            "interval does not exist.",
            "Use another interval.",
        )
        return np.full(len(probabilities), np.nan)
    term.check_tails(probabilities, len(pivots))
    if convention == "bootstrap":  # the point of rank ⌊Bp⌋ + 1
        ranks = np.minimum((len(pivots) * probabilities + 1e-9).astype(np.intp), len(pivots) - 1)
        points = term.estimate - se * pivots[::-1][ranks]
    else:
        rule = quantile_rules.normal_scale if convention == "boot" else quantile_rules.linear
        points = formulas.studentized(term.estimate, se, partial(rule, pivots), probabilities)
    if np.isinf(points).any():
        term.note(
            "unbounded_studentized",
            "warning",
            f"In {np.isinf(pivots).mean():.0%} of the resamples the statistic has no spread of its "
            "own to divide by, so the {method} interval runs to infinity.",
            "The data have too few distinct values for this method. Use another interval.",
        )
    return points


def stretched(term: Term, probabilities: FloatArray, convention: str) -> FloatArray:
    acceleration = noted_acceleration(term, convention)
    points = corrected(term, acceleration, probabilities, convention)
    moved = _stretch.stretch(term, points, acceleration, probabilities)
    if not np.array_equal(moved, points):  # its ends are not held to the replicates
        term.notes = [note for note in term.notes if note.code != "extreme_endpoint"]
        term.check_tails(probabilities, len(term.ordered))
    return moved
