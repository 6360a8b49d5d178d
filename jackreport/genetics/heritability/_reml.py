"""Restricted maximum likelihood as in GCTA (Yang et al. 2011), in K's own coordinates.

Contrast k has variance s²·v_k with v_k = 1 + h(λ_k − 1), and s² has a closed form, so the search
is over h alone. Deleting rows is the same as giving each a fixed effect of its own, which is why
no deletion needs a new decomposition.
"""

import numpy as np

from jackreport._compile import compiled
from jackreport._types import FloatArray, IntArray
from jackreport.genetics.heritability._estimator import Estimator, Solution
from jackreport.genetics.heritability._sample import Sample

# Even steps in the log of signal over noise, where the likelihood's features have even widths.
_INNER_GRID = 1 / (1 + np.exp(-np.linspace(-7, 9, 33)))
_SUMS = {"reassoc", "contract"}


class Reml(Estimator):
    name = "REML"
    cited = (
        "restricted maximum likelihood (REML) in a linear mixed model with one relationship matrix "
        "(@yang2011), with h² held between 0 and 1"
    )

    def solve(self, sample: Sample) -> Solution:
        signal, h = self.estimate(sample)
        eigenvalues = sample.spectrum.values
        variances = 1 + h * (eigenvalues - 1)
        total = np.mean(sample.contrasts**2 / variances)
        # Expected information in (h, ln s²) has a closed inverse; the delta method does the rest.
        slopes = (eigenvalues - 1) / variances
        var_h, mean_slope = 2 / np.sum((slopes - slopes.mean()) ** 2), slopes.mean()
        shares, signs = np.array([h, 1 - h]), np.array([1, -1])
        var_parts = (signs - shares * mean_slope) ** 2 * var_h + 2 * shares**2 / len(slopes)
        errors = np.append(total * np.sqrt(var_parts), np.sqrt(var_h))
        return Solution(np.array([signal, (1 - h) * total, h]), errors)

    def estimate(self, sample: Sample) -> FloatArray:
        return maximize_each(sample.spectrum.values, sample.contrasts[None, :])[0]

    def downdate(self, sample: Sample, deleted: IntArray) -> FloatArray:
        directions, counts = sample.spectrum.directions(deleted)
        excess, grid = sample.spectrum.values - 1, _grid(sample.spectrum.values)
        contrasts = np.tile(sample.contrasts, (len(deleted), 1))
        return _maximize(excess, contrasts, directions, counts.astype(np.int64), grid)


def highest_h2(eigenvalues: FloatArray) -> float:
    """1, or just short of it when some contrast would then have no variance at all."""
    return 1.0 if eigenvalues.min() > 0 else 1 - 1e-9


def maximize_each(eigenvalues: FloatArray, contrasts: FloatArray) -> FloatArray:
    """Signal and h² for each row of contrasts."""
    count, m = contrasts.shape
    nothing, none = np.empty((count, 0, m)), np.zeros(count, dtype=np.int64)
    return _maximize(eigenvalues - 1, contrasts, nothing, none, _grid(eigenvalues))


def log_likelihood(sample: Sample, h: FloatArray) -> FloatArray:
    """The restricted log-likelihood at each h, with the total variance at its best."""
    eigenvalues, m = sample.spectrum.values, sample.n_contrasts
    variances = 1 + np.minimum(h, highest_h2(eigenvalues))[..., None] * (eigenvalues - 1)
    total = np.mean(sample.contrasts**2 / variances, axis=-1)
    return -(m * np.log(2 * np.pi * total) + np.log(variances).sum(axis=-1) + m) / 2


def _grid(eigenvalues: FloatArray) -> FloatArray:
    return np.concatenate([[0], _INNER_GRID, [highest_h2(eigenvalues)]])


@compiled(fastmath=_SUMS)
def _profile(
    h: float, excess: FloatArray, u: FloatArray, directions: FloatArray, work: FloatArray
) -> tuple[float, float, float]:
    """Twice the slope in h, s², and the directions' share of the log-determinant."""
    d, m = directions.shape
    weights, slopes = work[d + 1], work[d + 2]
    trace = 0.0
    for k in range(m):
        weights[k] = 1 / (1 + h * excess[k])
        slopes[k] = excess[k] * weights[k]
        trace += slopes[k]
        work[d, k] = u[k]
    for j in range(d):
        for k in range(m):
            work[j, k] = directions[j, k]
    # Weighted Gram-Schmidt: each direction is taken out of the later ones and, last, out of u.
    log_det = size = tilt = 0.0
    for j in range(d + 1):
        row = work[j]
        size = tilt = 0.0
        for k in range(m):
            square = row[k] * row[k] * weights[k]
            size += square
            tilt += square * slopes[k]
        if j < d:
            trace -= tilt / size
            log_det += np.log(size)
        for later in range(j + 1, d + 1):
            other = work[later]
            overlap = 0.0
            for k in range(m):
                overlap += other[k] * row[k] * weights[k]
            overlap /= size
            for k in range(m):
                other[k] -= overlap * row[k]
    return (m - d) * tilt / size - trace, size / (m - d), log_det


@compiled
def _peak_between(
    low: float,
    high: float,
    rise: float,
    fall: float,
    excess: FloatArray,
    u: FloatArray,
    directions: FloatArray,
    work: FloatArray,
) -> float:
    """The root of the slope, by false position with the Illinois rule."""
    h, side = low, 0
    for _ in range(200):
        previous, h = h, (low * fall - high * rise) / (fall - rise)
        slope = _profile(h, excess, u, directions, work)[0]
        if slope == 0 or (abs(h - previous) < 1e-13 and abs(slope) < 1e-6) or high - low < 1e-14:
            break
        if slope > 0:
            low, rise, fall, side = h, slope, fall / 2 if side > 0 else fall, 1
        else:
            high, fall, rise, side = h, slope, rise / 2 if side < 0 else rise, -1
    return h


@compiled
def _maximize(
    excess: FloatArray,
    contrasts: FloatArray,
    directions: FloatArray,
    counts: IntArray,
    grid: FloatArray,
) -> FloatArray:
    """Find every peak along the grid, the ends included, and keep the highest."""
    count, most, m = directions.shape
    found = np.empty((count, 2))
    work = np.empty((most + 3, m))
    for b in range(count):
        u, removed = contrasts[b], directions[b, most - counts[b] :]
        found[b, 0] = found[b, 1] = np.nan
        least, before = np.inf, 1.0
        for g in range(len(grid) + 1):
            slope = _profile(grid[g], excess, u, removed, work)[0] if g < len(grid) else -1.0
            if before > 0 and slope <= 0:
                h = grid[min(g, len(grid) - 1)]
                if 0 < g < len(grid):
                    h = _peak_between(grid[g - 1], h, before, slope, excess, u, removed, work)
                _, total, deviance = _profile(h, excess, u, removed, work)
                deviance += (m - counts[b]) * np.log(total)
                for k in range(m):
                    deviance += np.log(1 + h * excess[k])
                if deviance < least:
                    least, found[b, 0], found[b, 1] = deviance, h * total, h
            before = slope
    return found
