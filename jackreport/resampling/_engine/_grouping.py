"""Gather rows or clusters into the blocks that a jackknife deletes."""

import numpy as np

from jackreport._errors import InputError
from jackreport._types import IntArray
from jackreport.resampling._engine._problem import Problem
from jackreport.streams import Stream


def make_blocks(
    problem: Problem,
    *,
    n_blocks: int | None = None,
    block_size: int | None = None,
    stream: Stream | None = None,
) -> IntArray:
    """Each row's block: runs of units within each stratum, shuffled first if given a stream.

    `n_blocks` counts blocks in each stratum. With `block_size`, a short last block is kept.
    """
    sizes, word = problem.units.sizes, problem.unit_word
    where = " in the largest stratum or sample" if len(sizes) > 1 else ""
    place, size = _places(problem, stream), sizes[problem.units.stratum]
    if block_size is not None:
        if block_size >= sizes.max():
            raise InputError(
                f"Blocks of {block_size:,} put all {sizes.max():,} {word}s{where} in 1 block, "
                "and a jackknife needs at least 2.",
                f"Use a block size of {max(1, sizes.max() // 20):,} or less.",
            )
        return _number(problem, place // block_size)
    assert n_blocks is not None
    if n_blocks > sizes.max():
        raise InputError(
            f"{n_blocks:,} blocks cannot be made from the {sizes.max():,} {word}s{where}.",
            "Ask for fewer blocks.",
        )
    return _number(problem, place * np.minimum(n_blocks, size) // size)


def random_groups(problem: Problem, total: int, stream: Stream) -> IntArray:
    """Each row's group, for about `total` random groups shared among the strata by size."""
    units = problem.units
    counts = np.minimum(np.maximum(units.sizes * total // units.count, 2), units.sizes)
    return _number(problem, _places(problem, stream) % counts[units.stratum])


def _places(problem: Problem, stream: Stream | None) -> IntArray:
    """Each unit's place in its stratum."""
    units = problem.units
    places = np.arange(units.count) - units.starts[units.stratum]
    if stream is None:
        return places
    keys = stream.child("groups").indices(0, 1, 2**32 - 1, units.count)[0]
    shuffled = np.empty_like(places)
    shuffled[np.lexsort((keys, units.stratum))] = places
    return shuffled


def _number(problem: Problem, block_in_stratum: IntArray) -> IntArray:
    units = problem.units
    counts = np.maximum.reduceat(block_in_stratum, units.starts[:-1]) + 1
    return (block_in_stratum + (np.cumsum(counts) - counts)[units.stratum])[units.unit_of_row]
