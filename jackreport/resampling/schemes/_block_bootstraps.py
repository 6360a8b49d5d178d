"""Block bootstraps, which keep neighbouring rows together."""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from jackreport._errors import InputError, require_count
from jackreport._results import Finding, Prose
from jackreport._types import FloatArray, IntArray
from jackreport.resampling._engine._needs import SAMPLING, Need
from jackreport.resampling._engine._problem import Problem
from jackreport.resampling._engine._sampler import Sampler, Scheme
from jackreport.resampling.schemes import _block_size, _loops
from jackreport.resampling.schemes._common import (
    Recipe,
    default_stream,
    require_positive,
)
from jackreport.streams import Stream

_FEW_BLOCKS = 10
_LONGEST_IN_MEANS = 40  # the chance of a longer block is below the resolution of a uniform draw


def moving(block_size: int | None = None) -> Scheme:
    """Runs of neighbouring rows, from anywhere in the series.

    The last run of a resample is cut to length. Under `jr.RSeed` the replicates are those of R's
    `boot::tsboot(sim = "fixed", endcorr = FALSE)`.

    Parameters
    ----------
    block_size : int, optional
        The length of a run, in rows or clusters. By default it is the circular length of
        `optimal_block_size`, rounded up.

    Returns
    -------
    Scheme

    Examples
    --------
    >>> import jackreport as jr
    >>> flow = jr.read_table("example:nile")["volume"]
    >>> round(jr.bootstrap(flow, "mean", scheme=jr.schemes.moving(10), n_resamples=999, seed=1).se)
    33
    """
    return Recipe("moving", _Moving, block_size=_whole(block_size))


def circular(block_size: int | None = None) -> Scheme:
    """Moving blocks that wrap from the last row to the first, so that all rows count equally.

    Under `jr.RSeed` the replicates are those of R's `boot::tsboot(sim = "fixed", endcorr = TRUE)`.

    Parameters
    ----------
    block_size : int, optional
        The length of a run, in rows or clusters. By default it is the circular length of
        `optimal_block_size`, rounded up.

    Returns
    -------
    Scheme

    Examples
    --------
    >>> import jackreport as jr
    >>> flow = jr.read_table("example:nile")["volume"]
    >>> round(jr.bootstrap(flow, "mean", scheme="circular(10)", n_resamples=999, seed=1).se)
    33
    """
    return Recipe("circular", _Circular, block_size=_whole(block_size))


def stationary(block_size: float | None = None) -> Scheme:
    """Wrapping blocks of random, geometric length.

    Parameters
    ----------
    block_size : float, optional
        Their mean length, in rows or clusters. By default it is the stationary length of
        `optimal_block_size`, rounded to one decimal.

    Returns
    -------
    Scheme

    Examples
    --------
    >>> import jackreport as jr
    >>> flow = jr.read_table("example:nile")["volume"]
    >>> round(jr.bootstrap(flow, "mean", scheme="stationary(8)", n_resamples=999, seed=1).se)
    34
    """
    if block_size in (None, "auto"):
        return Recipe("stationary", _Stationary, block_size=None)
    if (size := require_positive("block_size", block_size)) < 1:
        raise InputError(f"block_size is a mean count of rows, so at least 1, not {block_size}.")
    return Recipe("stationary", _Stationary, block_size=size)


def _whole(block_size: object) -> int | None:
    return None if block_size in (None, "auto") else require_count("block_size", block_size)


class _Blocks(Sampler):
    """Each stratum or sample is a series of its own. Clusters follow in the order first seen."""

    title: str
    offers = SAMPLING | Need.OWN_ERRORS | Need.NESTING | Need.SERIES
    limit = "Rows in a series depend on their neighbours."
    recommends = (
        ("studentized", "it allows for how roughly a few blocks measure the standard error"),
        ("percentile", "it keeps the dependence between rows and makes few other demands"),
    )

    def __init__(
        self, problem: Problem, stream: Stream, total: int, block_size: float | None
    ) -> None:
        super().__init__(problem, stream, total)
        self._sizes, word = problem.units.sizes, problem.unit_word
        automatic, shortest = block_size is None, int(self._sizes.min())
        self.length = self._choose() if block_size is None else block_size
        if self.length >= shortest:
            where = " in the shortest series" if len(self._sizes) > 1 else ""
            raise InputError(
                f"Blocks of {self.length:g} are too long for the {shortest:,} {word}s{where}.",
                f"Use a block_size of {max(1, shortest // _FEW_BLOCKS):,} or less.",
            )
        self.block_size = min(round(self.length), shortest - 1)
        self.options = {"block_size": self.length, "automatic": automatic}
        self.findings = list(self._diagnose(automatic))
        average = " on average" if self.name == "stationary" else ""
        chosen = ", a length chosen from the data (@politis2004; @patton2009)" if automatic else ""
        self.outline = Prose(f"{self.title} with blocks of {self._counted()}{average}")
        self.description = Prose("{outline}" + chosen, outline=self.outline)

    def draw(self, start: int, stop: int) -> IntArray:
        return self._positions(self.stream, start, stop)

    def draw_nested(self, replicate: int, drawn: IntArray, count: int) -> IntArray:
        return drawn[self._positions(self.stream.child(f"nested {replicate}"), 0, count)]

    def _choose(self) -> float:
        raise NotImplementedError

    def _positions(self, stream: Stream, start: int, stop: int) -> IntArray:
        raise NotImplementedError

    def _counted(self) -> str:
        return f"{self.length:,g} {self.problem.unit_word}{'s' * (self.length != 1)}"

    def _diagnose(self, automatic: bool) -> Iterator[Finding]:
        problem, count = self.problem, self.problem.units.count
        if automatic and self.length >= _block_size.longest(int(self._sizes.max())):
            yield Finding(
                "block_size_capped",
                "warning",
                f"The automatic block length stopped at its limit of {self._counted()}. The "
                "dependence does not die away, as with a trend, a shift or a cycle.",
                "A block bootstrap assumes a series that behaves alike throughout. Model the trend "
                "or cycle first, or analyse the differences between successive values.",
            )
        elif automatic:
            yield Finding(
                "automatic_block_size",
                "note",
                f"The block length, {self._counted()}, was chosen from the autocorrelations by "
                "Politis and White's rule.",
                "Check that half and twice that length give much the same standard error.",
            )
        if count < _FEW_BLOCKS * self.length and self.length > 1:
            yield Finding(
                "few_bootstrap_blocks",
                "warning",
                f"A resample holds only about {count / self.length:.0f} blocks of "
                f"{self._counted()}, so intervals tend to be too short.",
                "Treat the result as rough. Only a longer series mends this.",
            )
        if problem.n_dropped:
            yield Finding(
                "gaps_in_series",
                "note",
                "Where incomplete rows were left out, the rows on either side count as neighbours.",
            )


class _Moving(_Blocks):
    name = "moving"
    title = "the moving-block bootstrap (@kunsch1989)"
    wraps = False

    def _choose(self) -> float:
        return max(1, math.ceil(_block_size.sizes_for(self.problem).circular))

    def _positions(self, stream: Stream, start: int, stop: int) -> IntArray:
        length = int(self.length)
        choices = self._sizes if self.wraps else self._sizes - length + 1
        counts = -(-self._sizes // length)
        firsts = stream.indices(start, stop, choices, counts, total=self.total)
        if len(choices) > 1:
            firsts -= np.repeat(np.cumsum(choices) - choices, counts).astype(np.uint32)
        return _loops.fixed_blocks(firsts, self._sizes, length)


class _Circular(_Moving):
    name = "circular"
    title = "the circular block bootstrap (@politis1992)"
    wraps = True


class _Stationary(_Blocks):
    name = "stationary"
    title = "the stationary bootstrap (@politis1994)"

    def _choose(self) -> float:
        # Rounded, so that the last digits of a machine's arithmetic cannot change the draws.
        return max(1.0, round(_block_size.sizes_for(self.problem).stationary, 1))

    def _positions(self, stream: Stream, start: int, stop: int) -> IntArray:
        key = default_stream(stream).child("stationary")._key
        return _loops.geometric_blocks(key, start, stop, self._sizes, *self._tables)

    @cached_property
    def _tables(self) -> tuple[FloatArray, IntArray]:
        """The chance of a block longer than 0, 1, 2, ..., and where to start searching it."""
        most = int(min(self._sizes.max(), _LONGEST_IN_MEANS * self.length))
        longer = np.cumprod(np.r_[1, np.full(most, 1 - 1 / self.length), 0], dtype=np.float64)
        tops = np.arange(1, 2**_loops.GUIDE_BITS + 1) / 2**_loops.GUIDE_BITS
        return longer, np.searchsorted(-longer, -tops, "right")
