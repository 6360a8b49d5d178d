"""Blocks and distances mean something only if sites come in the order of the genome.

Most files are in order, and are read once. One that is not is surveyed, then read again.
"""

import tempfile
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from jackreport._results import Finding, Severity
from jackreport._types import BoolArray, FloatArray, IntArray
from jackreport.genetics.popgen._chunks import Chunk, sites_per_chunk

_NOTABLE_SHARE_MENDED = 0.05


class OutOfOrder(Exception):
    """A pass met a site out of order, and has to start again from a `Survey`."""


def checked_for_order(chunks: Iterable[Chunk], *, by_map: bool) -> Iterator[Chunk]:
    """Pass chunks on, until a chromosome comes back or a position falls."""
    seen: set[str] = set()
    current, last_position, last_cm = None, -np.inf, -np.inf
    for chunk in chunks:
        for chromosome, sites in chunk.runs():
            if chromosome != current:
                if chromosome in seen:
                    raise OutOfOrder
                seen.add(chromosome)
                current, last_position, last_cm = chromosome, -np.inf, -np.inf
            positions, genetic = chunk.positions[sites], chunk.centimorgans[sites]
            if _falls(last_position, positions) or (by_map and _falls(last_cm, genetic)):
                raise OutOfOrder
            last_position, last_cm = positions[-1], genetic[-1]
        yield chunk


def _falls(before: float, values: NDArray[Any]) -> bool:
    return bool(values[0] < before or (values[1:] < values[:-1]).any())


@dataclass(frozen=True)
class Survey:
    """Every site's place, in the order of the genome. `rows` are their numbers in the file."""

    rows: IntArray
    chromosomes: NDArray[Any]
    positions: IntArray
    centimorgans: FloatArray
    n_mended: int
    call_type: np.dtype

    @classmethod
    def of(cls, chunks: Iterable[Chunk], *, by_map: bool) -> "Survey":
        parts = [(c.chromosomes, c.positions, c.centimorgans, c.calls.dtype) for c in chunks]
        *columns, types = zip(*parts, strict=True)
        chromosomes, positions, genetic = map(np.concatenate, columns)
        codes = pd.factorize(chromosomes)[0]
        rows = np.lexsort([genetic, positions, codes] if by_map else [positions, codes])
        chromosomes, positions, genetic = chromosomes[rows], positions[rows], genetic[rows]
        mended = genetic.copy()
        if by_map:
            for sites in np.split(np.arange(len(rows)), np.cumsum(np.bincount(codes))[:-1]):
                mended[sites] = _rising(positions[sites], genetic[sites])
        n_mended = int((mended != genetic).sum())
        return cls(rows, chromosomes, positions, mended, n_mended, np.result_type(*set(types)))

    @property
    def was_sorted(self) -> bool:
        return not _falls(0, self.rows)

    def arrange(self, chunks: Iterable[Chunk]) -> Iterator[Chunk]:
        """The surveyed sites again, in order and with the mended map."""
        first = 0
        for calls in (chunk.calls for chunk in chunks) if self.was_sorted else self._sort(chunks):
            sites = slice(first, first := first + len(calls))
            yield Chunk(
                self.chromosomes[sites], self.positions[sites], self.centimorgans[sites], calls
            )

    def _sort(self, chunks: Iterable[Chunk]) -> Iterator[NDArray[Any]]:
        """The calls wait in a temporary file, since they may not fit in memory."""
        with tempfile.TemporaryFile() as spool:
            for chunk in chunks:
                spool.write(chunk.calls.astype(self.call_type).tobytes())
                n_samples = chunk.calls.shape[1]
            spool.flush()
            calls = np.memmap(spool, self.call_type, "r", shape=(len(self.rows), n_samples))
            size = sites_per_chunk(n_samples)
            for first in range(0, len(self.rows), size):
                yield np.array(calls[self.rows[first : first + size]])

    def findings(self) -> Iterator[Finding]:
        if not self.was_sorted:
            message = "The sites were not in order, and were sorted by chromosome and position."
            yield Finding("sites_sorted", "note", message)
        if self.n_mended:
            many = self.n_mended > _NOTABLE_SHARE_MENDED * len(self.rows)
            severity: Severity = "warning" if many else "note"
            yield Finding(
                "genetic_map_mended",
                severity,
                f"The genetic map steps back, so {self.n_mended:,} of {len(self.rows):,} sites "
                "were given a genetic position between those of their neighbours.",
                "If the map is for another assembly, give a sound genetic_map, or set block_bp.",
            )


def _rising(positions: IntArray, centimorgans: FloatArray) -> FloatArray:
    """Keep as many genetic positions as agree with the order, and interpolate the others."""
    if not _falls(-np.inf, centimorgans):
        return centimorgans
    # PLINK writes 0 for a site that its map lacks, and others write −9.
    stated = np.flatnonzero((centimorgans > 0) | (np.arange(len(positions)) == 0))
    kept = stated[_longest_rise(centimorgans[stated].tolist())]
    mended = np.interp(positions, positions[kept], centimorgans[kept])
    mended[kept] = centimorgans[kept]
    return np.maximum.accumulate(mended)


def _longest_rise(values: list[float]) -> list[int]:
    """The indices of a longest subsequence that never falls, by patience sorting."""
    tops: list[float] = []
    top_at: list[int] = []
    previous = []
    for index, value in enumerate(values):
        pile = bisect_right(tops, value)
        previous.append(top_at[pile - 1] if pile else -1)
        tops[pile : pile + 1], top_at[pile : pile + 1] = [value], [index]
    chain = [top_at[-1]]
    while previous[chain[-1]] >= 0:
        chain.append(previous[chain[-1]])
    return chain[::-1]


def is_placed(chunk: Chunk) -> BoolArray:
    """PLINK and EIGENSTRAT mark a site of unknown place by chromosome 0 or a negative position."""
    return (chunk.chromosomes != "0") & (chunk.positions >= 0)


def numbered(chunks: Iterable[Chunk]) -> Iterator[Chunk]:
    """Sites whose only known place is their turn in the file."""
    count = 0
    for chunk in chunks:
        turns = np.arange(count, count := count + len(chunk)) + 1
        yield replace(chunk, positions=turns, centimorgans=np.zeros(len(chunk)))
