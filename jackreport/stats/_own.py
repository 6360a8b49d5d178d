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
    """A callable, with more that is known about it.

    `weighted(*data, weights)` is its form for row weights that sum to 1 (a tuple of them for
    several samples). `se(*data)` is its standard error, and `bounds` its natural range.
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
    """A fast statistic of your own: `combine(*means)` of the columns in `features(*data)`.

    Each feature must depend on its own row alone.
    """
    return FromMeans(features, combine, name or name_of(combine), bounds)
