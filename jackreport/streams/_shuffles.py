"""Shuffles, and batches of replicates that are drawn in turn, as a plain R loop draws them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias, TypeVar

import numpy as np

from jackreport._compile import compiled
from jackreport._types import IntArray
from jackreport.streams._counter import (
    _HALF,
    _LOW_HALF,
    CounterStream,
    _fill_with_halves,
    counter_word,
)
from jackreport.streams._r_generator import RGenerator
from jackreport.streams._r_stream import RStream

Source: TypeAlias = CounterStream | RGenerator
Drawn = TypeVar("Drawn")
_TWO_TO_32 = np.uint64(2**32)


@dataclass(frozen=True)
class Batch:
    """Replicates `start` to `stop`. R's generator stands where the earlier ones left it."""

    source: Source
    start: int
    stop: int

    def draw(self, drawer: Callable[[Source, int, int], Drawn]) -> Drawn:
        """Call `drawer(source, start, stop)`, leaving the batch as it was."""
        source = self.source.copy() if isinstance(self.source, RGenerator) else self.source
        return drawer(source, self.start, self.stop)


def batches(
    stream: CounterStream | RStream,
    total: int,
    size: int,
    drawer: Callable[[Source, int, int], object],
) -> list[Batch]:
    """Cut a run into batches that can be drawn in any order, on any worker."""
    spans = [(start, min(start + size, total)) for start in range(0, total, size)]
    if isinstance(stream, CounterStream):
        return [Batch(stream, *span) for span in spans]
    generator, found = stream.sequential(), []
    for span in spans:
        found.append(Batch(generator.copy(), *span))
        if span[1] < total:
            drawer(generator, *span)
    return found


def shuffles(
    source: Source,
    start: int,
    stop: int,
    sizes: int | Sequence[int] | IntArray,
    *,
    settle: int | None = None,
) -> IntArray:
    """A row for each replicate: positions shuffled within strata of `sizes` that lie end to end.

    `settle` lets the default stream stop once that many places are filled. The other positions
    follow in no useful order, and the settled ones are those of the full shuffle.
    """
    sizes = np.array(sizes, dtype=np.int64, ndmin=1)
    ends = np.cumsum(sizes)
    if isinstance(source, RGenerator):
        strata = list(zip(sizes.tolist(), (ends - sizes).tolist(), strict=True))
        rows = [
            np.concatenate([source.permutation(size) + offset for size, offset in strata])
            for _ in range(start, stop)
        ]
        return np.array(rows, dtype=np.uint32)
    steps = int(ends[-1]) if settle is None else settle
    return _shuffle(source.child("shuffle")._key, start, stop, ends, steps)


@compiled
def _shuffle(seed_key: IntArray, start: int, stop: int, ends: IntArray, steps: int) -> IntArray:
    """Fisher and Yates's shuffle: place i takes one of its stratum's items from i onwards."""
    n, stratum = ends[-1], 0
    remaining = np.empty(steps, np.uint32)
    for i in range(steps):
        stratum += i == ends[stratum]
        remaining[i] = ends[stratum] - i
    shuffled = np.empty((stop - start, n), np.uint32)
    picks = np.empty(remaining.size, np.uint32)
    for replicate in range(start, stop):
        key = counter_word(seed_key[0], seed_key[1], np.uint64(2 * replicate))
        tweak = counter_word(seed_key[0], seed_key[1], np.uint64(2 * replicate + 1))
        _pick(picks, remaining, key, tweak)
        row = shuffled[replicate - start]
        for i in range(n):
            row[i] = i
        for i in range(picks.size):
            row[i], row[picks[i]] = row[picks[i]], row[i]
    return shuffled


@compiled
def _pick(picks: IntArray, remaining: IntArray, key: np.uint64, tweak: np.uint64) -> None:
    """Multiply-and-shift into each range, redrawing what would bias it (Lemire 2019)."""
    _fill_with_halves(picks, key, tweak)
    doubtful = False
    for i in range(picks.size):
        doubtful |= np.uint32(picks[i] * remaining[i]) < remaining[i]
    if doubtful:
        for i in range(picks.size):
            size, counter = np.uint64(remaining[i]), np.uint64(i)
            if (picks[i] * size) & _LOW_HALF >= size:
                continue
            threshold = _TWO_TO_32 % size
            while (picks[i] * size) & _LOW_HALF < threshold:
                counter += _TWO_TO_32
                picks[i] = counter_word(key, tweak, counter) & _LOW_HALF
    for i in range(picks.size):
        picks[i] = i + np.uint32((np.uint64(picks[i]) * np.uint64(remaining[i])) >> _HALF)
