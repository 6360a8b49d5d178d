"""The arrangements that a null hypothesis allows: counted, listed in full or drawn.

An arrangement says which item fills each slot. Items move only within their stratum, and two
arrangements count as one if each cell (a sample's slots in a stratum) holds the same items.
"""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np
from scipy.special import gammaln

from jackreport._compile import compiled
from jackreport._types import IntArray
from jackreport.resampling._engine._passes import cut
from jackreport.streams import RGenerator, Source, shuffles

_SLOTS_AT_ONCE = 2**19


class Arrangements:
    """`stratum` and `sample` hold a code for each slot; the codes of `sample` never fall."""

    def __init__(self, stratum: IntArray, sample: IntArray, *, swaps: bool = False) -> None:
        self.n, self.swaps = len(stratum), swaps
        self.sizes = np.bincount(stratum)
        self.slots = np.argsort(stratum, kind="stable").astype(np.uint32)
        stratum, sample = stratum[self.slots], sample[self.slots]
        begins = np.flatnonzero(np.diff(stratum, prepend=-1) | np.diff(sample, prepend=-1))
        self.cells = np.diff(begins, append=self.n)
        self.first_cells = np.searchsorted(stratum[begins], np.arange(len(self.sizes) + 1))

    @property
    def idle_strata(self) -> int:
        """The number of strata in which nothing can change."""
        return int((np.diff(self.first_cells) == 1).sum())

    @cached_property
    def count(self) -> int:
        """How many arrangements there are. This can have millions of digits; see `at_most`."""
        return math.prod(self._count_by_stratum)

    def at_most(self, limit: int) -> bool:
        """Whether there are no more than `limit`, without counting when there are far more."""
        log_count = gammaln(self.sizes + 1).sum() - gammaln(self.cells + 1).sum()
        return bool(log_count < math.log(limit) + 1) and self.count <= limit

    def listed(self, start: int, stop: int) -> Iterator[IntArray]:
        """Batches of the arrangements numbered `start` to `stop`; number 0 is the observed one."""
        counts = np.array(self._count_by_stratum, dtype=np.int64)
        for span in self._spans(start, stop):
            yield self._by_slot(_unrank(*span, self.cells, self.first_cells, counts))

    def drawn(
        self, source: Source, start: int, stop: int, *, ordered: bool = True
    ) -> Iterator[IntArray]:
        """Batches of random arrangements. Unless `ordered`, the last cell may go unshuffled."""
        settle = None if ordered else self.n - int(self.cells[-1])
        for first, last in self._spans(start, stop):
            if self.swaps and isinstance(source, RGenerator):
                swapped = source.indices(2, (last - first) * self.n // 2).reshape(last - first, -1)
                yield self._by_slot(np.arange(self.n, dtype=np.uint32) ^ swapped.repeat(2, axis=1))
            else:
                yield self._by_slot(shuffles(source, first, last, self.sizes, settle=settle))

    def skip(self, source: Source, start: int, stop: int) -> None:
        """Move R's generator past these replicates."""
        for _ in self.drawn(source, start, stop):
            pass

    @cached_property
    def _count_by_stratum(self) -> list[int]:
        return [
            math.factorial(sum(cells)) // math.prod(map(math.factorial, cells))
            for cells in map(np.ndarray.tolist, np.split(self.cells, self.first_cells[1:-1]))
        ]

    def _spans(self, start: int, stop: int) -> Iterator[tuple[int, int]]:
        return cut((start, stop), max(1, _SLOTS_AT_ONCE // self.n))

    def _by_slot(self, by_place: IntArray) -> IntArray:
        """From places, which run stratum by stratum, to the slots' own order."""
        if len(self.sizes) == 1:
            return by_place
        return _relabel(by_place, self.slots)


@compiled
def _relabel(by_place: IntArray, slots: IntArray) -> IntArray:
    by_slot = np.empty_like(by_place)
    for b in range(len(by_place)):
        for place in range(slots.size):
            by_slot[b, slots[place]] = slots[by_place[b, place]]
    return by_slot


@compiled
def _unrank(
    start: int, stop: int, cells: IntArray, first_cells: IntArray, counts: IntArray
) -> IntArray:
    """Deal each item in turn to the cell whose share of the remaining ways holds the rank."""
    ends = np.cumsum(cells)
    listed = np.empty((stop - start, ends[-1]), np.uint32)
    for number in range(start, stop):
        room, item, digits = cells.copy(), 0, number
        for stratum in range(counts.size):
            ways = counts[stratum]
            rank, digits = digits % ways, digits // ways
            for left in range(ends[first_cells[stratum + 1] - 1] - item, 0, -1):
                cell = first_cells[stratum]
                while rank >= ways * room[cell] // left:
                    rank -= ways * room[cell] // left
                    cell += 1
                ways = ways * room[cell] // left
                listed[number - start, ends[cell] - room[cell]] = item
                room[cell] -= 1
                item += 1
    return listed
