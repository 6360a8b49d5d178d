"""Confidence points for a least-squares coefficient whose errors follow one another in a series.

The coefficient is a sum of the responses with these `weights`, and `basis` spans the predictors.
"""

import numpy as np
from scipy.special import stdtr, stdtrit

from jackreport._types import FloatArray
from jackreport.intervals import formulas

_GRID = 400


def cosine(estimate: float, scores: FloatArray, probabilities: FloatArray) -> FloatArray:
    """From the slowest 0.4 n^⅔ cosines in weights × residuals (Lazarus et al. 2018)."""
    from scipy.fft import dct

    count, size = max(1, int(0.4 * len(scores) ** (2 / 3))), np.abs(scores).max() or 1.0
    waves = dct(scores / size)[1 : count + 1]
    return formulas.student(estimate, size * np.sqrt((waves**2).mean() / 2), count, probabilities)


def autoregressive(
    estimate: float,
    basis: FloatArray,
    weights: FloatArray,
    residuals: FloatArray,
    probabilities: FloatArray,
) -> FloatArray:
    """Student's t for each correlation φ of AR(1) errors, mixed by φ's restricted likelihood."""
    from scipy.optimize import brentq

    n, size = len(residuals), np.abs(residuals).max()
    if not size > 0:
        return np.full(len(probabilities), estimate)
    # Even steps in arctanh φ, up to a memory as long as the series. The prior is flat in φ.
    phi = np.tanh(np.linspace(-1, 1, _GRID) * np.arctanh(1 - 1 / n))
    log_likelihood, innovation = _restricted_fit(basis, residuals / size, phi)
    chances = np.exp(log_likelihood - log_likelihood.max()) * (1 - phi * phi)
    likely = chances > 1e-9 * chances.max()
    phi, chances, df = phi[likely], chances[likely] / chances[likely].sum(), n - len(basis)
    reach = np.abs(weights).max()
    errors = np.sqrt(innovation[likely] / (1 - phi * phi) * _variances(weights / reach, phi))

    def multiple(tail: float) -> float:
        most = errors.max() * (1 - stdtrit(df, tail))
        return brentq(lambda at: chances @ stdtr(df, -at / errors) - tail, 0, most)

    tails = np.minimum(probabilities, 1 - probabilities).round(15)
    multiples = {tail: multiple(tail) for tail in set(tails)}
    return estimate + size * reach * np.sign(probabilities - 0.5) * [multiples[t] for t in tails]


def _restricted_fit(
    basis: FloatArray, residuals: FloatArray, phi: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """For each φ: the restricted log-likelihood, and the variance of the fresh part of an error."""
    columns, (p, n) = np.vstack([basis, residuals]), basis.shape
    inner, lagged, f = columns[:, 1:-1], columns[:, 1:] @ columns[:, :-1].T, phi[:, None, None]
    products = columns @ columns.T - f * (lagged + lagged.T) + f * f * (inner @ inner.T)
    gram, cross = products[:, :p, :p], products[:, :p, p:]
    misfit = products[:, p, p] - (cross * np.linalg.solve(gram, cross)).sum(axis=(1, 2))
    twice = np.log1p(-phi * phi) - np.linalg.slogdet(gram)[1] - (n - p) * np.log(misfit)
    return twice / 2, misfit / (n - p)


def _variances(weights: FloatArray, phi: FloatArray) -> FloatArray:
    """For each φ, the variance of the weighted sum of an AR(1) series of variance 1."""
    n = len(weights)
    by_lag = np.fft.irfft(np.abs(np.fft.rfft(weights, 2 * n)) ** 2)[:n]
    felt = min(n, 2 + int(40 / (1 - np.abs(phi).max())))  # φ to a higher power is below rounding
    return by_lag[0] + 2 * (phi[:, None] ** np.arange(1, felt)) @ by_lag[1:felt]
