"""Ways to describe a statistic of your own."""

from collections.abc import Callable
from typing import Any

from jackreport._errors import InputError
from jackreport.stats._callable import Custom, name_of
from jackreport.stats._from_means import FromMeans
from jackreport.stats._statistic import UNBOUNDED, Statistic


def custom(
    function: Callable[..., Any],
    *,
    weighted: Callable[..., Any] | None = None,
    se: Callable[..., Any] | None = None,
    name: str | None = None,
    bounds: tuple[float, float] = UNBOUNDED,
) -> Statistic:
    """A function of your own, with more that is known about it.

    Parameters
    ----------
    function : function
        The statistic, as `jr.bootstrap` would take it.
    weighted : function, optional
        `weighted(*data, weights)` is the statistic for row weights that sum to 1; for several
        samples they are a tuple. It allows the ABC interval, the Bayesian bootstrap and the
        infinitesimal jackknife.
    se : function, optional
        `se(*data)` is its standard error, which spares the studentized interval a nested bootstrap.
    name : str, optional
        What results and reports call it.
    bounds : (float, float)
        The least and the greatest value that it can take.

    Returns
    -------
    Statistic

    Examples
    --------
    >>> import jackreport as jr
    >>> food = jr.read_table("example:engel")["foodexp"]
    >>> mean = jr.stats.custom(lambda x: x.mean(), weighted=lambda x, w: w @ x, name="mean")
    >>> round(jr.infinitesimal_jackknife(food, mean).se)
    18
    """
    for role, given in {"function": function, "weighted": weighted, "se": se}.items():
        if not callable(given) and (given is not None or role == "function"):
            raise InputError(f"{role} must be a function, not {given!r:.60}.")
    return Custom(function, weighted, se, name, bounds)


def from_means(
    features: Callable[..., Any],
    combine: Callable[..., Any],
    *,
    name: str | None = None,
    bounds: tuple[float, float] = UNBOUNDED,
) -> Statistic:
    """A fast statistic of your own, written as a function of means.

    Parameters
    ----------
    features : function
        `features(*data)` gives the column, or columns, to average. Each value must depend on its
        own row alone. They are summed as given, so centre a variable with a large offset before
        you square it.
    combine : function
        `combine(*means)` turns those means into the statistic.
    name : str, optional
        What results and reports call it.
    bounds : (float, float)
        The least and the greatest value that it can take.

    Returns
    -------
    Statistic

    Examples
    --------
    >>> import jackreport as jr
    >>> food = jr.read_table("example:engel")["foodexp"]
    >>> import numpy as np
    >>> rms = jr.stats.from_means(np.square, np.sqrt, name="root mean square", bounds=(0, np.inf))
    >>> round(jr.bootstrap(food, rms, n_resamples=999, seed=1).estimate)
    682
    """
    return FromMeans(features, combine, name or name_of(combine), bounds)
