"""The form in which every reader hands over genotypes: a few thousand sites at a time."""

import gzip
import zlib
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import IO, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from jackreport._compile import compiled
from jackreport._errors import InputError
from jackreport._types import BoolArray, FloatArray, IntArray

# A call is one byte, CALLED * (alleles called) + (copies of the counted allele), which covers
# missing, half, haploid and polyploid calls alike. A chunk with a pool of 16 alleles or more has
# four bytes a call, and the two counts carry over into fields of their own.
Calls: TypeAlias = NDArray[np.unsignedinteger[Any]]
CALLED = 16
MISSING, ZERO_OF_TWO, ONE_OF_TWO, TWO_OF_TWO = 0, 2 * CALLED, 2 * CALLED + 1, 2 * CALLED + 2
COPIES_CARRY, CALLED_CARRY, MOST_ALLELES = 1 << 8, 1 << 20, 65_535

# Reasons for skipping a site.
UNPLACED, MULTI_ALLELIC = "unplaced", "multi-allelic"

_CALLS_PER_CHUNK = 4_000_000


@dataclass(frozen=True)
class Chunk:
    """Consecutive sites; `calls` has a row for each site and a column for each sample."""

    chromosomes: NDArray[Any]
    positions: IntArray
    centimorgans: FloatArray
    calls: Calls

    def __len__(self) -> int:
        return len(self.positions)

    def select(self, sites: BoolArray | slice) -> "Chunk":
        """Only some of the sites."""
        parts = (self.chromosomes, self.positions, self.centimorgans, self.calls)
        return Chunk(*(part[sites] for part in parts))  # type: ignore[arg-type]

    def runs(self) -> list[tuple[str, slice]]:
        """Each stretch of sites on one chromosome."""
        changes = np.flatnonzero(self.chromosomes[1:] != self.chromosomes[:-1]) + 1
        edges = [0, *changes.tolist(), len(self)]
        return [(self.chromosomes[a], slice(a, b)) for a, b in pairwise(edges) if b > a]


@dataclass(frozen=True)
class Source:
    """An opened data set. `chunks(skipped)` reads it afresh, counting skipped sites by reason."""

    name: str
    format: str
    files: tuple[Path, ...]
    samples: tuple[str, ...]
    chunks: Callable[[Counter[str]], Iterator[Chunk]]
    populations: tuple[str | None, ...] | None = None
    # PLINK names a sample by family and individual; a table may use either form.
    aliases: tuple[str, ...] = ()
    n_sites: int | None = None
    # Whether chromosome 0 and negative positions stand for an unknown place.
    marks_unplaced: bool = False


def copies_and_called(calls: Calls) -> tuple[IntArray, IntArray]:
    """The two counts in each call."""
    called_carried, rest = np.divmod(calls.astype(np.int64), CALLED_CARRY)
    copies_carried, rest = np.divmod(rest, COPIES_CARRY)
    called, copies = np.divmod(rest, CALLED)
    return copies + CALLED * copies_carried, called + CALLED * called_carried


def count_calls(calls: Calls, samples: IntArray) -> tuple[IntArray, IntArray]:
    """At each site, the copies of the counted allele and the alleles called, in some samples."""
    if calls.dtype == np.uint8:
        return _count_bytes(calls, samples)
    copies, called = copies_and_called(calls[:, samples])
    return copies.sum(axis=1), called.sum(axis=1)


@compiled
def _count_bytes(calls: Calls, samples: IntArray) -> tuple[IntArray, IntArray]:
    copies = np.empty(len(calls), np.int64)
    called = np.empty(len(calls), np.int64)
    for site in range(len(calls)):
        total, remainder = 0, 0
        for sample in samples:
            total += calls[site, sample]
            remainder += calls[site, sample] & (CALLED - 1)
        copies[site] = remainder
        called[site] = (total - remainder) // CALLED
    return copies, called


def sites_per_chunk(n_samples: int) -> int:
    """A multiple of four, so that packed files split between bytes."""
    return min(max(_CALLS_PER_CHUNK // n_samples, 16), 32_768) // 4 * 4


def chromosome_name(name: object) -> str:
    """The name without a "chr" prefix, so that "chr7" and "7" are one chromosome."""
    text = str(name).strip()
    prefixed = text[:3].lower() == "chr" and text[3:] and not text[3:].lower().startswith("om")
    return text[3:] if prefixed else text


@contextmanager
def open_bytes(path: Path) -> Iterator[IO[bytes]]:
    """Open a plain or gzipped file, turning damage into an error that names it."""
    try:
        with path.open("rb") as raw:
            zipped = raw.peek(2)[:2] == b"\x1f\x8b"
            yield gzip.GzipFile(fileobj=raw) if zipped else raw  # type: ignore[misc]
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise truncated(path, "its compressed data break off or are damaged") from error
    except OSError as error:
        raise InputError(f'Cannot read "{path}": {error.strerror}.') from error


def truncated(path: Path, evidence: str) -> InputError:
    """The error for a file that ends too soon."""
    return InputError(
        f'"{path.name}" looks truncated: {evidence}.', "Copy or download the file again."
    )
