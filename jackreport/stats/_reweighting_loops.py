"""Compiled, reweighted least squares for generalised linear and robust models.

The predictors are an orthogonal basis of unit variance, as terms × rows. Each resample is a row
of unit weights or a row of responses; a lone row of either serves every resample. The iterations
are those of statsmodels, from the full fit. A resample that they do not settle is left as NaN.
"""

import math

import numpy as np

from jackreport._compile import compiled
from jackreport._types import BoolArray, FloatArray, IntArray
from jackreport.stats._refit_steps import (
    advance,
    combine,
    gather,
    median_size,
    normal_equations,
    solve,
)

GAUSSIAN, BINOMIAL, POISSON, GAMMA, INVERSE_GAUSSIAN = range(5)
IDENTITY, LOG, LOGIT, PROBIT, CLOGLOG, INVERSE, INVERSE_SQUARED, SQRT = range(8)
HUBER, BISQUARE = range(2)

# Both are below the limits given to statsmodels, so a slow fit is judged there.
_MOST_GLM_STEPS, _MOST_ROBUST_STEPS = 35, 400
_SOUND_PIVOT, _VANISHED_PIVOT = 1e-6, 1e-13
_STEPS_BEFORE_SUSPICION = 6
_HUBER_BEND, _BISQUARE_END, _NORMAL_MAD = 1.345, 4.685, 0.6744897501960817


@compiled
def glm(
    basis: FloatArray,
    unit_of_row: IntArray,
    unit_weights: FloatArray,
    responses: FloatArray,
    prior_weights: FloatArray,
    offset: FloatArray,
    start: FloatArray,
    family: int,
    link: int,
) -> tuple[FloatArray, BoolArray]:
    """Resamples × coefficients by Fisher scoring, and which resamples are proved separated."""
    (p, n), count = basis.shape, max(len(unit_weights), len(responses))
    values, separated = np.full((count, p), np.nan), np.zeros(count, np.bool_)
    x, rows, gram = np.empty((p, n)), np.empty(n, np.int64), np.empty((p, p))
    weights, y, shift, linear = np.empty(n), np.empty(n), np.empty(n), np.empty(n)
    information, score, spare = np.empty(n), np.empty(n), np.empty(n)
    fit, step = np.empty(p), np.empty(p)
    can_separate = (family == BINOMIAL and LOGIT <= link <= CLOGLOG) or (
        family == POISSON and link == LOG
    )
    for b in range(count):
        m = gather(basis, unit_of_row, unit_weights[b % len(unit_weights)], x, weights, rows)
        for i in range(m):
            y[i], shift[i] = responses[b % len(responses), rows[i]], offset[rows[i]]
            weights[i] *= prior_weights[rows[i]]
        for j in range(p):
            fit[j] = start[j]
        largest = last = 0.0
        for steps in range(_MOST_GLM_STEPS):
            combine(x, m, fit, linear)
            if can_separate and steps >= _STEPS_BEFORE_SUSPICION:
                combine(x, m, step, spare)
                if _separates(spare, y, m, family) or _separates(linear, y, m, family):
                    separated[b] = True
                    break
            if not _score_rows(linear, shift, y, weights, m, family, link, information, score):
                break
            largest = max(largest, normal_equations(x, m, information, score, gram, step, spare))
            pivot = solve(gram, step)
            if not pivot > _VANISHED_PIVOT * largest:
                break
            size = advance(fit, step)
            # The second test foresees the next step from how fast they are shrinking.
            if size < 1e-10 or size * size < 1e-12 * last:
                if pivot > _SOUND_PIVOT * largest:
                    for j in range(p):
                        values[b, j] = fit[j]
                break
            last = size
    return values, separated


@compiled
def robust(
    basis: FloatArray, unit_of_row: IntArray, counts: FloatArray, responses: FloatArray, norm: int
) -> FloatArray:
    """Resamples × coefficients from 0, for whole counts and responses of about unit size."""
    (p, n), count = basis.shape, max(len(counts), len(responses))
    values = np.full((count, p), np.nan)
    x, rows, gram = np.empty((p, n)), np.empty(n, np.int64), np.empty((p, p))
    copies, residuals, sizes = np.empty(n), np.empty(n), np.empty(n)
    weights, score, spare = np.empty(n), np.empty(n), np.empty(n)
    fit, step, places = np.empty(p), np.empty(p), np.empty(n, np.int64)
    for b in range(count):
        m = gather(basis, unit_of_row, counts[b % len(counts)], x, copies, rows)
        for j in range(p):
            fit[j] = 0.0
        for _ in range(_MOST_ROBUST_STEPS):
            combine(x, m, fit, residuals)
            for i in range(m):
                residuals[i] = responses[b % len(responses), rows[i]] - residuals[i]
            scale = median_size(residuals, copies, m, sizes, spare, places) / _NORMAL_MAD
            if not scale > 1e-4:  # most rows are fitted exactly
                break
            for i in range(m):
                size = abs(residuals[i]) / scale
                if norm == HUBER:
                    weights[i] = copies[i] * _HUBER_BEND / max(size, _HUBER_BEND)
                else:
                    weights[i] = copies[i] * max(1 - (size / _BISQUARE_END) ** 2, 0.0) ** 2
                score[i] = weights[i] * residuals[i]
            largest = normal_equations(x, m, weights, score, gram, step, spare)
            if not solve(gram, step) > _SOUND_PIVOT * largest:
                break
            if advance(fit, step) < 1e-8 * _NORMAL_MAD * scale:
                for j in range(p):
                    values[b, j] = fit[j]
                break
    return values


@compiled
def _score_rows(
    linear: FloatArray,
    offset: FloatArray,
    y: FloatArray,
    weights: FloatArray,
    m: int,
    family: int,
    link: int,
    information: FloatArray,
    score: FloatArray,
) -> bool:
    """Each row's information and score; False if a mean is outside the family's range."""
    for i in range(m):
        mean, slope = _mean_and_slope(linear[i] + offset[i], link)
        if BINOMIAL <= family <= POISSON:
            variance = mean * (1 - mean) if family == BINOMIAL else mean
            if variance < 1e-12:
                if abs(y[i] - mean) > 1e-11 or abs(slope) > 1e-10:
                    return False
                variance = np.inf  # fitted to rounding, the row has no more say
        elif family == GAUSSIAN:
            variance = 1.0
        elif mean > 0:
            variance = mean * mean if family == GAMMA else mean * mean * mean
        else:
            return False
        factor = weights[i] * slope / variance
        information[i], score[i] = factor * slope, factor * (y[i] - mean)
    return True


@compiled(inline="always")
def _mean_and_slope(linear: float, link: int) -> tuple[float, float]:
    if link == LOGIT:
        mean = 1 / (1 + math.exp(-linear))
        slope = mean * (1 - mean)
    elif link == LOG:
        mean = slope = math.exp(linear)
    elif link == PROBIT:
        mean = math.erfc(-linear / math.sqrt(2)) / 2
        slope = math.exp(-linear * linear / 2) / math.sqrt(2 * math.pi)
    elif link == CLOGLOG:
        hazard = math.exp(linear)
        mean, slope = -math.expm1(-hazard), math.exp(linear - hazard)
    elif link == INVERSE:
        mean = 1 / linear
        slope = -mean * mean
    elif link == INVERSE_SQUARED:
        mean = 1 / math.sqrt(linear)
        slope = -mean * mean * mean / 2
    elif link == SQRT:
        mean, slope = linear * linear, 2 * linear if linear > 0 else np.nan
    else:
        mean, slope = linear, 1.0
    return mean, slope


@compiled
def _separates(direction: FloatArray, y: FloatArray, m: int, family: int) -> bool:
    """Whether going on for ever along `direction` fits some rows better and none worse."""
    gain = harm = 0.0
    for i in range(m):
        if y[i] == 0 if direction[i] < 0 else y[i] == 1 and family == BINOMIAL:
            gain = max(gain, abs(direction[i]))
        else:
            harm = max(harm, abs(direction[i]))
    return harm < 1e-9 * gain
