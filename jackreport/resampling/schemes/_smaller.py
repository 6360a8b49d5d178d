"""Resamples of m rows out of n, which stay valid where the ordinary bootstrap is not."""

import math
from collections.abc import Iterator

import numpy as np

from jackreport._errors import InputError, require_count
from jackreport._results import Finding, Prose
from jackreport._types import IntArray
from jackreport.resampling._engine._needs import Need
from jackreport.resampling._engine._problem import Problem
from jackreport.resampling._engine._sampler import Sampler, Scheme
from jackreport.resampling.schemes._common import (
    Recipe,
    default_stream,
    require_positive,
)
from jackreport.streams import Stream

_ROOT_N = 0.5
_LEAST = 2


def m_out_of_n(m: int | None = None, *, rate: float = _ROOT_N) -> Scheme:
    """Smaller resamples, drawn with replacement, for where the ordinary bootstrap fails.

    The replicates come already rescaled about the estimate, by (m/n)^rate.

    Parameters
    ----------
    m : int, optional
        The rows or clusters in a resample, by default ⌈n^(2/3)⌉. Independent samples share them
        by size. Strata are refused.
    rate : float
        The statistic's error falls as n^−rate. That is 0.5 for most, and 1 for the minimum or
        maximum of data that fill their range evenly.

    Returns
    -------
    Scheme

    Examples
    --------
    >>> import jackreport as jr
    >>> food = jr.read_table("example:engel")["foodexp"]
    >>> len(jr.bootstrap(food, "mean", scheme="m_out_of_n(40)", n_resamples=999, seed=1).indices(0))
    40
    """
    return Recipe("m_out_of_n", _MOutOfN, m=_checked(m), rate=require_positive("rate", rate))


def subsampling(m: int | None = None, *, rate: float = _ROOT_N) -> Scheme:
    """Smaller resamples, drawn without replacement, for where the ordinary bootstrap fails.

    The replicates come already rescaled about the estimate, by (m/(n − m))^rate.

    Parameters
    ----------
    m : int, optional
        The rows or clusters in a resample, by default ⌈n^(2/3)⌉. Independent samples share them
        by size. Strata are refused.
    rate : float
        The statistic's error falls as n^−rate. That is 0.5 for most, and 1 for the minimum or
        maximum of data that fill their range evenly.

    Returns
    -------
    Scheme

    Examples
    --------
    >>> import jackreport as jr
    >>> food = jr.read_table("example:engel")["foodexp"]
    >>> scheme = jr.schemes.subsampling(rate=1)
    >>> jr.bootstrap(food, "min", scheme=scheme, n_resamples=999, seed=1).interval().method
    'basic'
    """
    return Recipe("subsampling", _Subsampling, m=_checked(m), rate=require_positive("rate", rate))


def _checked(m: object) -> int | None:
    return None if m is None else require_count("m", m, least=_LEAST)


class _MOutOfN(Sampler):
    """Independent samples share m by their sizes."""

    name = "m_out_of_n"
    title = "the m-out-of-n bootstrap (@bickel1997)"
    offers = Need.SAMPLING_ERROR | Need.INDEPENDENCE
    limit = "These resamples are smaller, and serve statistics whose error may be lopsided."
    recommends = (("basic", "it is the one that the theory of smaller resamples supports"),)
    replaces = True

    def __init__(
        self, problem: Problem, stream: Stream, total: int, m: int | None, rate: float
    ) -> None:
        super().__init__(problem, stream, total)
        units, n, word = problem.units, problem.units.count, problem.unit_word
        if units.stratified:
            raise InputError(
                f'The "{self.name}" scheme cannot keep the shares of strata in a smaller resample.',
                "Leave out the strata, or use the ordinary bootstrap.",
            )
        m = math.ceil(n ** (2 / 3) - 1e-9) if m is None else m
        self._counts = (2 * m * units.sizes + n) // (2 * n)  # to the nearest whole number
        if (self._counts > units.sizes - (not self.replaces)).any():
            raise InputError(
                f"m = {m:,} is too large for {n:,} {word}s.", "Use a much smaller m, or none."
            )
        if self._counts.min() < _LEAST:
            raise InputError(
                f"m = {m:,} leaves the smallest sample fewer than {_LEAST} {word}s.",
                "Use a larger m.",
            )
        drawn = int(self._counts.sum())
        self.scale = (drawn / (n if self.replaces else n - drawn)) ** rate
        self.options = {"m": m, "rate": rate}
        self.description = Prose(
            f"{self.title} with {drawn:,} of the {n:,} {word}s in each resample"
        )
        self.findings = list(self._diagnose(rate))
        if rate == _ROOT_N and not problem.statistic.extreme:
            self.offers |= Need.SYMMETRY

    def draw(self, start: int, stop: int) -> IntArray:
        sizes = self.problem.units.sizes
        return self.stream.indices(start, stop, sizes, self._counts, total=self.total)

    def _diagnose(self, rate: float) -> Iterator[Finding]:
        if self.problem.statistic.extreme and rate == _ROOT_N:
            yield Finding(
                "unlikely_rate",
                "warning",
                "The replicates are rescaled as for a mean, whose error falls with the square "
                "root of n. The error of a minimum or maximum seldom does.",
                f"For the end of a range that the data fill evenly, use {self.name}(rate=1).",
            )


class _Subsampling(_MOutOfN):
    name = "subsampling"
    title = "subsampling (@politissubsamples1994)"
    replaces = False

    def draw(self, start: int, stop: int) -> IntArray:
        units, stream = self.problem.units, default_stream(self.stream)
        parts = [
            stream.child(f"sample {k}").subsets(start, stop, int(size), int(count))
            + np.uint32(units.starts[k])
            for k, (size, count) in enumerate(zip(units.sizes, self._counts, strict=True))
        ]
        return np.hstack(parts)
