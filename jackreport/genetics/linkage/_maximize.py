"""Maximum likelihood with no variance below zero, by Newton steps that respect that bound."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import nnls

from jackreport._types import BoolArray, FloatArray
from jackreport.genetics.linkage._covariance import Blocks, Sums

# Both are sizes of a step, as twice the log-likelihood it promises, per person. Newton's error is
# about the square of its last step, so stopping here leaves the variances right to about 1e-8.
_SETTLED = 3e-11
_NEARBY = 3e-7
_MOST_STEPS = 200
# With less information, some mix of components has a standard error over half the trait's variance.
_FLAT = 4.0
# A dip in log-likelihood that a second peak could lie behind.
_SHALLOW = 1.0


@dataclass(frozen=True)
class Point:
    """The likelihood and its derivatives at variances θ, with the fixed effects at their best."""

    theta: FloatArray
    loglik: float
    effects: FloatArray
    score: FloatArray
    observed: FloatArray
    sums: Sums
    converged: bool = False


def point(theta: FloatArray, sums: Sums, n: int) -> Point | None:
    """Profile out the fixed effects. None if V is singular."""
    if not np.isfinite(sums.log_det[0]):
        return None
    # A deletion can empty a level of a covariate, so the inverse is a generalised one.
    values, vectors = np.linalg.eigh(sums.squares[:-1, :-1])
    inverse = vectors / np.where(values > 1e-11 * values[-1], values, np.inf) @ vectors.T
    effects = inverse @ sums.squares[:-1, -1]
    residual = np.append(-effects, 1)
    loglik = -(n * np.log(2 * np.pi) + sums.log_det[0] + residual @ sums.squares @ residual) / 2
    pulls = sums.slopes @ residual
    observed = residual @ (sums.curvatures @ residual) - sums.information
    observed -= pulls[:, :-1] @ inverse @ pulls[:, :-1].T
    return Point(theta, loglik, effects, (pulls @ residual - sums.traces) / 2, observed, sums)


def climb(
    blocks: Blocks, theta: FloatArray, kept: BoolArray, sums: Sums | None = None
) -> Point | None:
    """The peak reached from θ, where `sums` may be known already. None if V is singular there."""
    n = int(kept.sum())
    here = point(theta, blocks.sums(theta, kept) if sums is None else sums, n)
    if here is None:
        return None
    for _ in range(_MOST_STEPS):
        step, size, is_newton = _step(here)
        if size < n * (_SETTLED if is_newton else _SETTLED**2):
            loglik = here.loglik + float(here.score @ step) - size / 2
            return replace(here, theta=here.theta + step, loglik=loglik, converged=True)
        reuse = here.sums if size < n * _NEARBY else None
        for halvings in range(40):
            theta = here.theta + step / 2**halvings
            there = point(theta, blocks.sums(theta, kept, reuse=reuse), n)
            if there is not None and there.loglik >= here.loglik - 1e-13 * n:
                break
        else:
            break
        here = there
    return here


def best_of_starts(blocks: Blocks, kept: BoolArray, also: FloatArray | None = None) -> Point | None:
    """The highest peak from an even split, from each component in the lead, and from `also`."""
    k = len(blocks.entries)
    starts = [np.full(k, 1 / k), *(0.8 * np.eye(k) + 0.2 / k if k > 1 else [])]
    peaks = [climb(blocks, start, kept) for start in starts + ([] if also is None else [also])]
    return max(filter(None, peaks), key=lambda peak: (peak.converged, peak.loglik), default=None)


def may_have_a_rival(peak: Point) -> bool:
    """Whether the likelihood is flat, or soon turns up again, so that another peak may exist."""
    bends, directions = np.linalg.eigh(peak.observed)
    turns_up = bends[0] < 0 and (peak.score @ directions[:, 0]) ** 2 / (-2 * bends[0]) < _SHALLOW
    return bool(turns_up or np.linalg.eigvalsh(peak.sums.information)[0] < _FLAT)


def _step(here: Point) -> tuple[FloatArray, float, bool]:
    """The quadratic model's best step that keeps θ ≥ 0, its size, and whether it is Newton's."""
    step = np.zeros(len(here.theta))
    free = np.flatnonzero((here.theta > 0) | (here.score > 0))
    theta, score = here.theta[free], here.score[free]
    values, vectors = np.linalg.eigh(here.observed[free][:, free])
    is_newton = bool(values[0] > 1e-9 * values[-1] > 0)
    if not is_newton:
        values, vectors = np.linalg.eigh(here.sums.information[free][:, free])
        values = np.maximum(values, 1e-9 * values[-1])
    root = np.sqrt(values)[:, None] * vectors.T
    moved = theta + vectors @ (score @ vectors / values)
    if (moved < 0).any():
        moved = nnls(root, root @ moved)[0]
    step[free] = moved - theta
    return step, float(np.sum((root @ step[free]) ** 2)), is_newton
