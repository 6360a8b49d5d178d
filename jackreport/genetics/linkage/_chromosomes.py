"""Sharing along several chromosomes, whose positions are written like "chr7:12.5cM"."""

import re
from itertools import pairwise
from numbers import Real
from typing import Any

import numpy as np

from jackreport._types import FloatArray, IntArray

# Merlin's files do not name their chromosomes, so those are numbered in the order of the file.
UNNAMED, NAMED = "group", "chr"
_POSITION = re.compile(rf"(({NAMED}|{UNNAMED})(.+)):(-?[\d.]+(?:e[-+]\d+)?)cM")


def position_on(chromosome: str, centimorgans: float) -> str:
    return f"{chromosome}:{centimorgans:.12g}cM"


def split_position(position: Any) -> tuple[str | None, Any]:
    """The chromosome, or None if there is only one, and the place on it."""
    found = _POSITION.fullmatch(position) if isinstance(position, str) else None
    return (found[1], float(found[4])) if found else (None, position)


def describe_position(position: Any) -> str:
    """A position in words, such as "12.5 cM on chromosome 7"."""
    if isinstance(position, Real):
        return f"{position:g} cM"
    if not (found := _POSITION.fullmatch(str(position))):
        return f"marker {position}"
    kind = "chromosome" if found[2] == NAMED else "linkage group"
    return f"{float(found[4]):g} cM on {kind} {found[3]}"


def at_position(position: Any) -> str:
    """Such as " at 40 cM", or nothing if the sharing has no position."""
    return "" if position is None else f" at {describe_position(position)}"


def merlin_chromosomes(families: IntArray, pairs: IntArray, positions: FloatArray) -> IntArray:
    """Each row's chromosome, counted from 0; all 0 unless the rows are in Merlin's order.

    Merlin goes through the chromosomes, within each through the families, and within each family
    through the positions. So a chromosome ends where a pair comes again or the positions change.
    """
    numbers = np.zeros(len(pairs), np.int64)
    breaks = np.flatnonzero((np.diff(families) != 0) | (np.diff(positions) < 0)) + 1
    chromosomes: list[tuple[list[float], set[int]]] = []
    for start, stop in pairwise([0, *breaks.tolist(), len(pairs)]):
        places = np.unique(positions[start:stop]).tolist()
        members, counts = np.unique(pairs[start:stop], return_counts=True)
        if counts.min() < max(counts.max(), len(places)):
            return np.zeros_like(numbers)
        if not chromosomes or places != chromosomes[-1][0] or members[0] in chromosomes[-1][1]:
            chromosomes.append((places, set()))
        chromosomes[-1][1].update(members.tolist())
        numbers[start:stop] = len(chromosomes) - 1
    # A list that goes position by position, or whose families have maps of their own, is one.
    has_maps = any(len(places) > 1 for places, _ in chromosomes)
    sizes, n_pairs = [len(members) for _, members in chromosomes], len(np.unique(pairs))
    pairs_recur = sum(sizes) > n_pairs and np.median(sizes) > n_pairs / 2
    return numbers if has_maps and pairs_recur else np.zeros_like(numbers)
