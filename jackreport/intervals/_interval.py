"""An interval, and the tail probabilities that its level stands for."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from numbers import Real
from typing import Any

import numpy as np

from jackreport._errors import InputError, require_choice
from jackreport._types import FloatArray

ALTERNATIVES = ("two-sided", "less", "greater")


@dataclass(frozen=True)
class Interval:
    """A confidence interval. It unpacks to its ends, as in `low, high = result.interval()`.

    Attributes
    ----------
    low, high : float or Series
        The ends; with several terms, a Series by term. An open end is infinite.
    method : str or Series
        The method's name, or a Series of names if the terms' methods differ.
    level : float
        The confidence level.
    alternative : {"two-sided", "less", "greater"}
        "less" is an upper limit alone, and "greater" a lower one.
    findings : tuple of Finding
        The doubts that concern this interval in particular.
    """

    low: Any
    high: Any
    method: Any
    level: float
    alternative: str = "two-sided"
    findings: tuple[Any, ...] = field(default=(), repr=False, compare=False)

    def __iter__(self) -> Iterator[Any]:
        return iter((self.low, self.high))

    def __len__(self) -> int:
        return 2

    def __getitem__(self, end: int) -> Any:
        return (self.low, self.high)[end]


def tail_probabilities(level: float, alternative: str) -> FloatArray:
    """The confidence points that an interval needs: two, or one if it is one-sided."""
    if not isinstance(level, Real) or not 0 < level < 1:
        percent = isinstance(level, Real) and 1 < level < 100
        raise InputError(
            f"The confidence level must lie between 0 and 1, not {level!r}.",
            f"For {level:g}%, write {level / 100:g}." if percent else "The usual one is 0.95.",
        )
    require_choice("alternative", alternative, ALTERNATIVES)
    if alternative == "two-sided":
        return np.array([(1 - level) / 2, 1 - (1 - level) / 2])
    return np.array([level if alternative == "less" else 1 - level])


def endpoints(points: FloatArray, alternative: str) -> FloatArray:
    """Low and high, with the open end of a one-sided interval at infinity."""
    if alternative == "two-sided":
        return points
    return np.array([-np.inf, points[0]] if alternative == "less" else [points[0], np.inf])
