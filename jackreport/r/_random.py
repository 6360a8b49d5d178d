"""Base R's random draws. Vectors of parameters are recycled, as in R."""

import functools
from collections.abc import Callable
from itertools import repeat
from typing import Any

import numpy as np

from jackreport._errors import InputError, require_count
from jackreport._results import Finding, warn
from jackreport._types import FloatArray, IntArray
from jackreport.r._shared_stream import shared
from jackreport.stats import is_table, take_rows
from jackreport.streams import r_variates as variates
from jackreport.streams import weighted_indices

_LARGEST_COUNT = 2**53
_WIDEST_BINOMIAL = 1e8  # the variance from which R's sampler begins to overflow


def runif(n: int, min: Any = 0, max: Any = 1) -> FloatArray:
    """`n` uniform draws between `min` and `max`."""
    low, high = _recycled(n, min=min, max=max)
    if (high < low).any():
        raise InputError(f"max ({max!r:.40}) is below min ({min!r:.40}).")
    drawn = high > low  # R takes nothing from the stream for the others
    low[drawn] += (high - low)[drawn] * shared().uniform(int(drawn.sum()))
    return low


def rnorm(n: int, mean: Any = 0, sd: Any = 1) -> FloatArray:
    """`n` normal draws."""
    centre, spread = _recycled(n, mean=mean, sd=sd)
    _require("sd", sd, spread >= 0, "cannot be negative")
    drawn = spread > 0
    centre[drawn] += spread[drawn] * shared().normal(int(drawn.sum()))
    return centre


def rexp(n: int, rate: Any = 1) -> FloatArray:
    """`n` exponential draws, with a mean of 1/`rate`."""
    (rates,) = _recycled(n, rate=rate)
    _require("rate", rate, rates > 0, "must be above 0")
    return (1 / rates) * shared().variates(repeat(variates.exponential, len(rates)))


def rgamma(n: int, shape: Any, rate: Any = None, scale: Any = None) -> FloatArray:
    """`n` gamma draws. Give `rate` or `scale`, which is 1/`rate`; both are 1 by default."""
    if rate is not None and scale is not None:
        raise InputError("rgamma was given both rate and scale.", "Give one: scale is 1/rate.")
    if rate is None:
        shapes, scales = _recycled(n, shape=shape, scale=1 if scale is None else scale)
        _require("scale", scale, scales >= 0, "cannot be negative")
    else:
        shapes, rates = _recycled(n, shape=shape, rate=rate)
        _require("rate", rate, rates > 0, "must be above 0")
        scales = 1 / rates
    _require("shape", shape, shapes >= 0, "cannot be negative")
    return scales * _draws(variates.gamma, np.where(scales > 0, shapes, 0))


def rchisq(n: int, df: Any, ncp: Any = 0) -> FloatArray:
    """`n` chi-squared draws on `df` degrees of freedom, with non-centrality `ncp`."""
    degrees, shifts = _recycled(n, df=df, ncp=ncp)
    _require("df", df, degrees >= 0, "cannot be negative")
    _require("ncp", ncp, shifts >= 0, "cannot be negative")
    return _draws(variates.chi_squared, degrees, shifts)


def rt(n: int, df: Any, ncp: Any = None) -> FloatArray:
    """`n` draws of Student's t. As in R, `ncp=0` gives other draws than leaving it out."""
    (degrees,) = _recycled(n, df=df, infinite=ncp is None)
    _require("df", df, degrees > 0, "must be above 0")
    if ncp is None:
        return _draws(variates.student, degrees)
    _recycled(n, ncp=ncp)
    return rnorm(n, ncp) / np.sqrt(rchisq(n, degrees if len(degrees) else df) / degrees)


def rbinom(n: int, size: Any, prob: Any) -> IntArray:
    """`n` counts of successes in `size` trials, each with the chance `prob`."""
    sizes, chances = _recycled(n, size=size, prob=prob)
    whole = (sizes >= 0) & (sizes < _LARGEST_COUNT) & (sizes == np.floor(sizes))
    _require("size", size, whole, "must be a whole number from 0 to 2⁵³")
    _require("prob", prob, (chances >= 0) & (chances <= 1), "must lie between 0 and 1")
    if ((sizes * chances * (1 - chances) > _WIDEST_BINOMIAL) & (sizes < 2**31 - 1)).any():
        message = "These are R's draws, which at this size spread up to 8% too widely."
        warn([Finding("wide_binomial", "warning", message, "NumPy's binomial is accurate.")])
    return _draws(variates.binomial, sizes, chances).astype(np.int64)


def rpois(n: int, lambda_: Any) -> IntArray:
    """`n` Poisson counts with the mean `lambda_`."""
    (means,) = _recycled(n, lambda_=lambda_)
    _require("lambda_", lambda_, (means >= 0) & (means < _LARGEST_COUNT), "must be from 0 to 2⁵³")
    return _draws(variates.poisson, means).astype(np.int64)


def sample(x: Any, size: int | None = None, replace: bool = False, prob: Any = None) -> Any:
    """Draw `size` items, or rows, of `x`.

    Parameters
    ----------
    x : array, table or int
        As in R, a single number n stands for 1, 2, ..., n.
    size : int, optional
        By default as many as `x` has.
    replace : bool
        Whether an item can be drawn again.
    prob : array, optional
        A weight for each item. They need not add up to 1.

    Returns
    -------
    array or table

    Examples
    --------
    >>> from jackreport import r
    >>> r.set_seed(1)
    >>> r.sample(["AA", "Aa", "aa"], 5, replace=True, prob=[1, 2, 1]).tolist()
    ['Aa', 'Aa', 'aa', 'AA', 'Aa']
    """
    if np.ndim(x) == 0:
        items, count = None, require_count("x", x)
    else:
        items = x if is_table(x) else np.asarray(x)
        count = len(items)
    size = count if size is None else require_count("size", size, least=0)
    if size > count and not (replace and count):
        raise InputError(
            f"Cannot take {size:,} items from {count:,}.", "Pass replace=True." * (not replace)
        )
    if count >= 2**31:
        raise InputError(f"r.sample draws from fewer than 2³¹ items, not {count:,}.")
    if prob is not None:
        weights = weights_of("prob", prob, count)
        if not replace and size > (possible := np.count_nonzero(weights)):
            raise InputError(
                f"Cannot take {size:,} items when only {possible:,} have a prob above 0.",
                "Pass replace=True.",
            )
        drawn = weighted_indices(shared(), weights, size, replace)
    else:
        drawn = shared().indices(count, size) if replace else shared().permutation(count, size)
    return drawn.astype(np.int64) + 1 if items is None else take_rows(items, drawn)


def weights_of(name: str, given: Any, count: int) -> FloatArray:
    """A weight for each of `count` items."""
    if np.shape(given) != (count,):
        raise InputError(f"{name} needs a weight for each of {count:,} items, not {given!r:.60}.")
    (weights,) = _recycled(count, infinite=False, **{name: given})
    _require(name, given, weights >= 0, "cannot be negative")
    _require(name, given, weights.any(), "needs a weight above 0")
    return weights


def _draws(distribution: Callable[..., variates.Variate], *parameters: FloatArray) -> FloatArray:
    sampler_for = functools.lru_cache(256)(distribution)
    return shared().variates(map(sampler_for, *(values.tolist() for values in parameters)))


def _recycled(n: Any, *, infinite: bool = False, **parameters: Any) -> list[FloatArray]:
    count = len(n) if np.ndim(n) else require_count("n", n, least=0)
    for name, value in parameters.items():
        values = np.asarray(value)
        numeric = values.dtype.kind in "biuf" and values.size
        if not numeric or not (~np.isnan(values) if infinite else np.isfinite(values)).all():
            raise InputError(f"{name} must be a finite number, or several: not {value!r:.60}.")
    flat = (np.ravel(value).astype(np.float64) for value in parameters.values())
    return [np.tile(values, -(-count // len(values)))[:count] for values in flat]


def _require(name: str, given: Any, holds: Any, rule: str) -> None:
    if not np.all(holds):
        raise InputError(f"{name} {rule}: {given!r:.60}.")
