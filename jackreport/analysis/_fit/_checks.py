"""Doubts about whether the model suits the data."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.special import chdtrc, fdtrc, stdtr

from jackreport._options import spelled
from jackreport._results import Finding
from jackreport._rounding import percent, significant
from jackreport.analysis._fit._group_fit import GroupFit

_CLEAR = 0.01  # the chance of so strong a pattern, if the model is right
_SUGGESTIVE = 0.02
_NOTABLE_SHARE = 0.1  # of the residuals' squares
_OVERDISPERSED, _GROSSLY = 1.3, 3
_LEAST_IN_POOL = 4
_MOST_OF_CURVE = 0.8
_EXACT = 1e-9


def check(fit: GroupFit, *, by_row: bool) -> Iterator[Finding]:
    if fit.is_least_squares and not _is_exact(fit):
        yield from _lack_of_fit(fit)
        yield from _growing_scatter(fit)
    if fit.is_binary and not fit.run.problem.units.clustered:
        yield from _heterogeneity(fit, by_row)
    if fit.shape is not None and fit.shape.position:
        yield from _unseen_middle(fit)


def _is_exact(fit: GroupFit) -> bool:
    return not fit.scatter > _EXACT * np.abs(fit.y).max()


def _cells(fit: GroupFit) -> np.ndarray:
    return np.unique(fit.x, axis=0, return_inverse=True)[1].ravel()


def _lack_of_fit(fit: GroupFit) -> Iterator[Finding]:
    """Whether the residuals bend with the fitted values, by more than each one's size explains."""
    residuals, basis = fit.residuals / fit.scatter, fit.model.basis
    if fit.freedom < 4 or not fit.run.sampler.independent or not np.ptp(fit.fitted):
        return
    height = (fit.fitted - fit.fitted.mean()) / np.ptp(fit.fitted)
    bends = np.column_stack([height**power for power in range(4)])
    vectors, sizes, _ = np.linalg.svd(bends - basis.T @ (basis @ bends), full_matrices=False)
    vectors = vectors[:, :2][:, sizes[:2] > 1e-6 * np.sqrt(len(height))]
    if not (count := vectors.shape[1]):
        return
    along, units = vectors.T @ residuals, fit.run.problem.units
    rest, freedom = residuals - vectors @ along, fit.freedom - count
    free = np.maximum(1 - fit.model.leverage - (vectors**2).sum(axis=1), _EXACT)
    by_unit = units.total(vectors.T * rest / np.sqrt(free))
    with np.errstate(all="ignore"):
        classical = along @ along / (rest @ rest / freedom)
    sandwich = along @ np.linalg.pinv(by_unit @ by_unit.T) @ along
    chance = fdtrc(count, min(freedom, units.count - 1), min(classical, sandwich) / count)
    if chance < _CLEAR and (share := along @ along / fit.freedom) > _NOTABLE_SHARE:
        yield Finding(
            "lack_of_fit",
            "warning",
            f"The data bend away from the fit: a smooth pattern makes up {percent(share, 0)} of "
            "the residuals' variance. The estimates describe the model, and the data less well.",
            "Look at the residuals. Try a transformation, another curve or a narrower range.",
            group=fit.part.group,
        )


def _growing_scatter(fit: GroupFit) -> Iterator[Finding]:
    pools_scatter = any(best.method == "profile_t" for best in fit.part.recommended.values())
    if pools_scatter and fit.growing_scatter is not None:
        yield Finding(
            "uneven_scatter",
            "warning",
            "The scatter seems to grow in proportion to the response, so a few rows carry the fit. "
            "The intervals and the band may still be too short where the response is large.",
            "Fit the logarithms, as in log(y) ~ x for an exponential curve or log(y) ~ log(x) for "
            "a power; for any other, take the logarithm of both sides of its formula.",
            group=fit.part.group,
        )


def uneven_scatter(fit: GroupFit) -> list[float] | None:
    """The slope and intercept of the residuals' SD on the fitted value, if it clearly changes."""
    if fit.freedom < 4 or _is_exact(fit) or not np.ptp(fit.fitted):
        return None
    free = np.maximum(1 - fit.model.leverage, _EXACT) if fit.is_least_squares else 1
    sizes = np.abs(fit.residuals) * np.sqrt(np.pi / 2 / free)
    with np.errstate(all="ignore"):
        r = np.corrcoef(fit.fitted, sizes)[0, 1]
        chance = 2 * stdtr(fit.freedom, -abs(r) * np.sqrt(fit.freedom / (1 - r * r)))
    slope = r * sizes.std() / fit.fitted.std()
    return [slope, sizes.mean() - slope * fit.fitted.mean()] if chance < _SUGGESTIVE else None


def _heterogeneity(fit: GroupFit, by_row: bool) -> Iterator[Finding]:
    """Whether the proportions scatter about the curve more than chance allows."""
    pools = _cells(fit)
    if by_row:
        pools = pd.MultiIndex.from_arrays([fit.row_labels, pools]).factorize()[0]
    sizes = np.bincount(pools, fit.weights)
    seen, expected = (
        np.bincount(pools, fit.weights * values) / sizes
        for values in (fit.y, fit.means(fit.fitted))
    )
    freedom = len(sizes) - len(fit.model.terms)
    if freedom < 1 or sizes.mean() < _LEAST_IN_POOL:
        return
    # Each of the two measures is too large for one kind of small count.
    pearson = float(sizes @ ((seen - expected) ** 2 / fit.variances(expected)))
    misfit = min(pearson, fit.family.deviance(seen, expected, sizes))
    if (excess := misfit / freedom) > _OVERDISPERSED and chdtrc(freedom, misfit) < _SUGGESTIVE:
        grave = excess > _GROSSLY and chdtrc(freedom, misfit) < _CLEAR / 10
        yield Finding(
            "overdispersed",
            "severe" if grave else "warning",
            f"The proportions vary about the fit {significant(excess, 2)} times as much as chance "
            "allows. Either the curve has the wrong shape, or individuals in one batch are alike; "
            "then the intervals are too short.",
            f"If there are many batches, name their column with {spelled('cluster')}. Otherwise "
            "try another formula, such as one with the logarithm of the dose.",
            group=fit.part.group,
        )


def _unseen_middle(fit: GroupFit) -> Iterator[Finding]:
    term, x = fit.shape.position, fit.x[:, -1]
    if not x.min() <= fit.estimate[fit.model.terms.index(term)] <= x.max():
        yield Finding(
            "extrapolated",
            "warning",
            f"{term} lies outside the range that was measured ({significant(x.min())} to "
            f"{significant(x.max())}), so less than half of the curve was seen. The rest is "
            "extrapolated from its assumed shape.",
            "Measure over a wider range.",
            group=fit.part.group,
        )
    elif (seen := _share_seen(fit)) < _MOST_OF_CURVE:
        yield Finding(
            "extrapolated",
            "note",
            f"The data stop {percent(1 - seen, 0)} short of a plateau, so that plateau, and "
            f"{term} with it, rest on the curve's assumed shape.",
            "Measuring over a wider range would narrow their intervals.",
            group=fit.part.group,
        )


def _share_seen(fit: GroupFit) -> float:
    """How far the fit comes towards the plateau that it is furthest from."""
    values = dict(zip(fit.model.terms, fit.estimate, strict=True))
    start, end = (values.get(name, 0.0) for name in fit.shape.plateaus)
    shares = (fit.fitted - start) / (end - start)
    return float(min(shares.max(), 1 - shares.min() if fit.shape.plateaus[0] else 1))
