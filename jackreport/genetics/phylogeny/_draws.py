"""Which columns each replicate takes, and the order in which its taxa reach the builder."""

from dataclasses import dataclass

import numpy as np

from jackreport._types import IntArray
from jackreport.streams import Batch, RGenerator, Source, Stream, batches, shuffles

_DRAWS_AT_ONCE = 2**20


@dataclass(frozen=True)
class Draws:
    """Columns with replacement, or `keep` of them without."""

    stream: Stream
    n_taxa: int
    n_columns: int
    keep: int | None
    jumble: bool

    def batches(self, total: int, size: int) -> list[Batch]:
        size = max(1, min(size, _DRAWS_AT_ONCE // self.n_columns))
        return batches(self.stream, total, size, self.draw)

    def draw(self, source: Source, start: int, stop: int) -> list[tuple[IntArray, IntArray]]:
        """Columns and taxa for each replicate. R draws one replicate's both before the next's."""
        return [(self._columns(source, b), self._taxa(source, b)) for b in range(start, stop)]

    def _columns(self, source: Source, replicate: int) -> IntArray:
        n, keep = self.n_columns, self.keep
        if isinstance(source, RGenerator):
            return source.indices(n, n) if keep is None else source.permutation(n, keep)
        if keep is None:
            return source.indices(replicate, replicate + 1, n)[0]
        return source.subsets(replicate, replicate + 1, n, keep)[0]

    def _taxa(self, source: Source, replicate: int) -> IntArray:
        if not self.jumble:
            return np.arange(self.n_taxa)
        source = source if isinstance(source, RGenerator) else source.child("taxa")
        return shuffles(source, replicate, replicate + 1, self.n_taxa)[0]
