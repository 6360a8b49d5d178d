"""The stretched BCa interval, which allows for the uncertainty of the standard error itself.

BCa's ends never leave the replicates, and in a small sample they fall short. The statistic's
linear part, a sum of jackknife influence values, can be studentized without evaluating the
statistic again. Each BCa end moves by as much as studentizing moves that of the linear part.
docs/which-interval.md gives the formulas, and the simulations that fixed the constants.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri, stdtrit

from jackreport._types import FloatArray
from jackreport.intervals import formulas, quantile_rules
from jackreport.resampling._engine import _passes
from jackreport.resampling._engine._leave_out_math import root_sum_of_squares, stratum_influence
from jackreport.resampling._engine._run import Run, Term
from jackreport.resampling._engine._sampler import Sampler
from jackreport.resampling._intervals._natural_range import natural_range
from jackreport.stats import count_draws, weighted_sums

PER_KURTOSIS, MOST_KURTOSIS = 2.0, 4.0
MOST_NARROWING, MOST_WIDENING = 0.05, 0.19
LONGEST_PIVOT = 5  # times Student's t
FEWEST_DF = 4  # with fewer, there are too few distinct resamples to improve on Student's t
VANISHED = 1e-12


@dataclass(frozen=True)
class LinearPart:
    """One term's linear approximation, in units of its standard error `se`."""

    se: float
    values: FloatArray  # by replicate
    pivots: FloatArray  # each over its own standard error; NaN where it has none
    fit: float  # the share of the replicates' variance that it explains
    kurtosis: float  # the influence values' excess


def why_not(run: Run) -> str | None:
    if run.groups_deletions:
        return "With this many rows it needs a long jackknife, and would equal the BCa interval."
    return None


def influence(term: Term) -> FloatArray:
    return stratum_influence(term.run.leave_out()[:, term.number], term.run.problem.units.sizes)


def linear_part(term: Term) -> LinearPart:
    return term.run.keep("linear parts", lambda: _linear_parts(term.run))[term.number]


def _linear_parts(run: Run) -> list[LinearPart]:
    units = run.problem.units
    unbiasing = np.sqrt(units.sizes / np.maximum(units.sizes - 1, 1))[units.stratum]
    with np.errstate(all="ignore"):
        raw = np.array([influence(term) for term in run.terms])
        errors = root_sum_of_squares((raw * unbiasing).T)
        standard = np.nan_to_num(raw / errors[:, None])
        sums = _passes.run_pass(
            _sums_and_variances,
            (run.sampler, standard),
            (0, len(run.values)),
            evaluator=run.evaluator,
            description="Studentizing",
            workers=run.workers,
            fast=True,
        )
        values, variances = sums[:, 0], sums[:, 1]
        pivots = np.where(variances > VANISHED, values / np.sqrt(variances), np.nan)
        return [
            LinearPart(
                se, values[:, j], pivots[:, j], _fit(term, values[:, j]), _excess(standard[j])
            )
            for j, (term, se) in enumerate(zip(run.terms, errors, strict=True))
        ]


def _sums_and_variances(shared: tuple[Sampler, FloatArray], span: _passes.Span) -> FloatArray:
    """Replicates × (the sum of the drawn influence values, its estimated variance) × terms."""
    sampler, standard = shared
    units, terms, parts = sampler.problem.units, len(standard), []
    features = np.concatenate([standard, standard * standard])
    strata = [
        (slice(start, start + size), np.ascontiguousarray(features[:, start : start + size]), size)
        for start, size in zip(units.starts, units.sizes, strict=False)
        if size > 1
    ]
    for batch in _passes.batches(span, sampler.problem.evaluator):
        counts = count_draws(sampler.draw(*batch), units.count)
        parts.append(np.zeros((len(counts), 2, terms)))
        for place, own, size in strata:
            sums = weighted_sums(np.ascontiguousarray(counts[:, place]), own)
            parts[-1][:, 0] += sums[:, :terms]
            parts[-1][:, 1] += (size * sums[:, terms:] - sums[:, :terms] ** 2) / (size - 1)
    return np.concatenate(parts)


def _fit(term: Term, linear: FloatArray) -> float:
    replicates = (term.run.values[:, term.number] - term.estimate - term.bias) / term.se
    present = np.isfinite(replicates)
    if present.sum() < 2:
        return 0.0
    x, y = linear[present] - linear[present].mean(), replicates[present]
    return float(np.nan_to_num((x * y).sum() ** 2 / ((x * x).sum() * (y * y).sum())))


def _excess(centred: FloatArray) -> float:
    """Excess kurtosis, unbiased for normal data (Joanes & Gill 1998)."""
    n, squares = len(centred), centred * centred
    if n < 4 or not squares.any():
        return 0.0
    plain = n * (squares * squares).sum() / squares.sum() ** 2 - 3
    return float(((n + 1) * plain + 6) * (n - 1) / ((n - 2) * (n - 3)))


def stretch(
    term: Term, bca: FloatArray, acceleration: float, probabilities: FloatArray
) -> FloatArray:
    """Move the given BCa points."""
    linear = linear_part(term)
    if not linear.fit > 0:
        return bca
    values = np.sort(linear.values[term.chosen])
    below, tied = quantile_rules.count_below_and_tied(0.0, values)
    z0 = float(ndtri(np.clip(below + tied / 2, 0.5, len(values) - 0.5) / len(values)))
    own_bca = quantile_rules.linear(
        values, formulas.bca_probabilities(z0, acceleration, probabilities)
    )
    # The worse the linear part stands for the statistic, the less it is heeded.
    shifts = linear.se * linear.fit**2 * (_studentized(term, linear, probabilities) - own_bca)
    return _shift_within(bca, shifts, *natural_range(term))


def _studentized(term: Term, linear: LinearPart, probabilities: FloatArray) -> FloatArray:
    """The linear part's bootstrap-t points, with tails widened as its kurtosis calls for."""
    units = term.run.problem.units
    df = units.count - len(units.sizes)
    student = stdtrit(df, probabilities)
    pivots = linear.pivots[term.chosen]
    pivots = np.sort(pivots[~np.isnan(pivots)])
    if df < FEWEST_DF or len(pivots) < 2:
        return student
    kurtosis = min(linear.kurtosis, MOST_KURTOSIS)
    widening = np.clip(PER_KURTOSIS * kurtosis / df, -MOST_NARROWING, MOST_WIDENING)
    points = -quantile_rules.linear(pivots, ndtr(-ndtri(probabilities) * np.exp(widening)))
    limit = LONGEST_PIVOT * np.maximum(np.abs(student), 1)
    if (np.abs(points) > limit).any():
        term.note(
            "stretch_limited",
            "warning",
            f"The standard error rests on so few {term.run.problem.unit_word}s that the data "
            "hardly limit one end of the {method} interval. That end is held at "
            f"{LONGEST_PIVOT} times the reach of Student's t.",
            "Treat that end as rough. Look for an outlier, and collect more data if you can.",
        )
    return np.clip(points, -limit, limit)


def _shift_within(points: FloatArray, shifts: FloatArray, least: float, most: float) -> FloatArray:
    """Add the shifts, on the scale of the logarithm of the distance to any bound they approach."""
    room = np.where(shifts < 0, points - least, most - points)
    with np.errstate(all="ignore"):
        eased = np.where(room > 0, -room * np.expm1(-np.abs(shifts) / room), 0)
    moved = points + np.where(np.isfinite(room), np.sign(shifts) * eased, shifts)
    return np.clip(moved, least, most)
