"""EigenPrism (Janson, Barber and Candès 2017): the weighted sum of u_k² with least worst variance.

The weights minimise max(Σw², Σw²λ²) under two linear constraints. The dual of that problem has one
variable, the share t given to the first sum, so a root-finder replaces the cone solver.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import brentq

from jackreport._errors import InputError
from jackreport._types import FloatArray, IntArray
from jackreport.genetics.heritability._estimator import Estimator, Solution
from jackreport.genetics.heritability._sample import Sample

SIGNAL, NOISE = (0.0, 1.0), (1.0, 0.0)
_LEAST_SHARE = 1e-12


@dataclass(frozen=True)
class EigenPrism(Estimator):
    """`published` keeps the zero eigenvalues that centring makes, as the paper's code does."""

    published: bool = False
    name = "EigenPrism"
    pairwise_below = 0.25
    cited = "EigenPrism (@janson2017)"
    error_verdict = "Cautious by design"

    def solve(self, sample: Sample) -> Solution:
        _require_wide(sample)
        eigenvalues, u = self._terms(sample)
        weights = np.array([optimal_weights(eigenvalues, target)[0] for target in (SIGNAL, NOISE)])
        worst = np.maximum((weights**2).sum(axis=1), ((weights * eigenvalues) ** 2).sum(axis=1))
        (signal, noise), total, spread = weights @ u**2, np.mean(u**2), np.sqrt(2 * worst)
        errors = np.append(total * spread, spread[0])
        return Solution(np.array([signal, noise, signal / total]), errors)

    def estimate(self, sample: Sample) -> FloatArray:
        eigenvalues, u = self._terms(sample)
        signal = optimal_weights(eigenvalues, SIGNAL)[0] @ u**2
        return np.array([signal, signal / np.mean(u**2)])

    def downdate(self, sample: Sample, deleted: IntArray) -> FloatArray:
        eigenvalues, u = self._terms(sample)
        directions, counts = sample.spectrum.directions(deleted)
        share = optimal_weights(eigenvalues, SIGNAL)[1]
        # The resolvent loses digits near either end of t, and needs d whole directions.
        if not 1e-3 < share < 1 - 1e-3 or (counts < deleted.shape[1]).any():
            return np.full((len(deleted), 2), np.nan)
        if self.published:
            directions = np.pad(directions, [(0, 0), (0, 0), (sample.basis.shape[1], 0)])
        signal = _signal_at_root(np.log(share / (1 - share)), eigenvalues, u, directions)
        left = u @ u - ((directions @ u) ** 2).sum(axis=1)
        left[left < 1e-6 * (u @ u)] = np.nan  # so much cancels that a refit is safer
        return np.column_stack([signal, signal * (len(u) - deleted.shape[1]) / left])

    def _terms(self, sample: Sample) -> tuple[FloatArray, FloatArray]:
        zeros = np.zeros(sample.basis.shape[1] if self.published else 0)
        return np.append(zeros, sample.spectrum.values), np.append(zeros, sample.contrasts)


def optimal_weights(
    eigenvalues: FloatArray, target: tuple[float, float]
) -> tuple[FloatArray, float]:
    """The best weights with (Σw, Σwλ) equal to `target`, and the dual's share t."""
    if np.ptp(eigenvalues) <= 1e-9 * eigenvalues.max():
        return np.full(len(eigenvalues), np.nan), np.nan
    squares = eigenvalues**2

    def weights(share: float) -> FloatArray:
        inverse = 1 / (share + (1 - share) * squares)
        centre = inverse @ eigenvalues / inverse.sum()
        offsets = eigenvalues - centre
        tilt = (target[1] - target[0] * centre) / (inverse @ offsets**2)
        return inverse * (target[0] / inverse.sum() + tilt * offsets)

    def slope(share: float) -> float:
        return float(weights(share) ** 2 @ (1 - squares))

    if slope(1.0) >= 0:
        share = 1.0
    elif slope(_LEAST_SHARE) <= 0:
        share = _LEAST_SHARE
    else:
        share = brentq(slope, _LEAST_SHARE, 1.0, xtol=1e-14)
    return weights(share), share


def _signal_at_root(
    start: float, eigenvalues: FloatArray, u: FloatArray, directions: FloatArray
) -> FloatArray:
    """Secant steps in the log-odds of t, from the whole sample's; NaN where they do not settle."""
    place, step = np.full(len(directions), start), np.full(len(directions), 0.01)
    slope, signal = _by_resolvent(place, eigenvalues, u, directions)
    moving = np.arange(len(directions))
    for _ in range(12):
        place = np.clip(place + step, start - 2, start + 2)
        new_slope, signal[moving] = _by_resolvent(place, eigenvalues, u, directions[moving])
        with np.errstate(divide="ignore", invalid="ignore"):
            step = np.nan_to_num(step * new_slope / (slope - new_slope), nan=1).clip(-1, 1)
        going = np.abs(step) > 1e-9
        moving, place, step, slope = moving[going], place[going], step[going], new_slope[going]
        if not len(moving):
            break
    signal[moving] = np.nan
    return signal


def _by_resolvent(
    log_odds: FloatArray, eigenvalues: FloatArray, u: FloatArray, directions: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """The dual's slope and the signal, for each set of deleted directions, at its own t.

    With c² = t/(1 − t), the weights are linear in μ over μ² + c², μ being the eigenvalues after
    deletion. Every sum needed is then a part of the resolvent R = (K − ic)⁻¹ or of its square, and
    deleting d directions changes R by a matrix of rank d.
    """
    c2 = np.exp(log_odds)
    c = np.sqrt(c2)
    resolvent = (eigenvalues + 1j * c[:, None]) * (1 / (eigenvalues**2 + c2[:, None]))
    once = directions * resolvent[:, None, :]
    flipped = once.transpose(0, 2, 1)
    inverse = np.linalg.inv(directions @ flipped)
    second = inverse @ (once @ flipped)
    third = inverse @ ((once * resolvent[:, None, :]) @ flipped)
    trace = resolvent.sum(axis=1) - _trace(second)
    trace_square = (resolvent**2).sum(axis=1) - 2 * _trace(third) + _trace(second @ second)
    along = once @ u
    form = resolvent @ u**2 - np.einsum("bi,bij,bj->b", along, inverse, along)

    # s_j = Σ μ^j/(μ² + c²), and r_j the same over the square of that denominator.
    s0, s1 = trace.imag / c, trace.real
    determinant = s0 * (len(u) - directions.shape[1] - c2 * s0) - s1**2
    r0, r1 = (s0 - trace_square.real) / (2 * c2), trace_square.imag / (2 * c)
    sum_squares = (s0**2 * (s0 - c2 * r0) - 2 * s0 * s1 * r1 + s1**2 * r0) / determinant**2
    slope = (1 + c2) * sum_squares - s0 / determinant
    return slope, (s0 * form.real - s1 * form.imag / c) / determinant


def _trace(matrices: Any) -> Any:
    return np.einsum("bii->b", matrices)


def _require_wide(sample: Sample) -> None:
    eigenvalues, p = sample.spectrum.values, sample.n_columns
    rank = int((eigenvalues > 1e-6 * eigenvalues.max()).sum())
    if p is not None and sample.n > p:
        found = f"here n = {sample.n} and p = {p}"
    elif p is None and rank < len(eigenvalues):
        found = f"this relationship matrix has rank {rank} for {sample.n} rows"
    else:
        return
    raise InputError(
        f"EigenPrism needs at least as many columns as rows, and {found}. Its weights and its "
        "variance bound are derived for n ≤ p, where every contrast carries some signal.",
        "Use REML or Dicker's estimator.",
    )
