"""A genotype file, opened but not loaded: every pass reads it afresh in chunks."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, wraps
from itertools import chain
from pathlib import Path
from typing import Literal, ParamSpec, TypeVar

import numpy as np
import pandas as pd

from jackreport._errors import InputError, suggest
from jackreport._progress import progress
from jackreport._results import Finding
from jackreport._types import IntArray
from jackreport.genetics.popgen._chunks import (
    CALLED,
    ONE_OF_TWO,
    UNPLACED,
    Calls,
    Chunk,
    Source,
    copies_and_called,
    count_calls,
)
from jackreport.genetics.popgen._genetic_map import GeneticMap
from jackreport.genetics.popgen._site_order import (
    OutOfOrder,
    Survey,
    checked_for_order,
    is_placed,
    numbered,
)

_MOST_DOSAGE_BYTES = 2 * 10**9
# In a shorter file, an ordinary diploid could lack heterozygous calls by chance.
_FEWEST_SITES_TO_DETECT = 1000

_Arguments = ParamSpec("_Arguments")
_Sums = TypeVar("_Sums")
# Some sites have a place; or none has, but their positions rise; or there is only the file's order.
Places = Literal["known", "rising", "none"]


def _scaled(calls: Calls) -> np.ndarray:
    copies, called = copies_and_called(calls)
    with np.errstate(all="ignore"):
        return np.where(called > 0, 2 * copies / called, np.nan).astype(np.float32)


_DOSAGE = _scaled(np.arange(256, dtype=np.uint8))


def as_dosages(calls: Calls) -> np.ndarray:
    """Copies of the counted allele on a diploid scale, NaN where nothing was called."""
    return _DOSAGE.take(calls) if calls.dtype == np.uint8 else _scaled(calls)


def starting_over_if_unsorted(one_pass: Callable[_Arguments, _Sums]) -> Callable[_Arguments, _Sums]:
    """For a pass over `Genotypes._genome`, which gives sorted sites once it has met disorder."""

    @wraps(one_pass)
    def passes(*arguments: _Arguments.args, **options: _Arguments.kwargs) -> _Sums:
        with suppress(OutOfOrder):
            return one_pass(*arguments, **options)
        return one_pass(*arguments, **options)

    return passes


class Genotypes:
    """Samples, their populations and their calls. Made by `read` or `from_dosages`."""

    def __init__(
        self,
        source: Source,
        labels: Sequence[str | None],
        *,
        genetic_map: GeneticMap | None,
        chromosomes: tuple[str, ...] | None,
        pseudo_haploid: IntArray | None,
        min_maf: float | None,
        findings: tuple[Finding, ...],
    ) -> None:
        self._source = source
        self._genetic_map = genetic_map
        self._chromosomes = chromosomes
        self._declared_pseudo_haploid = pseudo_haploid
        self._min_maf = min_maf
        self._findings = findings
        self._surveys: dict[bool, Survey] = {}
        self._members: dict[str, list[int]] = {}
        for index, label in enumerate(labels):
            if label is not None:
                self._members.setdefault(label, []).append(index)

    @property
    def name(self) -> str:
        """The name of the genotype file."""
        return self._source.name

    @property
    def format(self) -> str:
        """The format that was recognised, such as "VCF"."""
        return self._source.format

    @property
    def files(self) -> tuple[Path, ...]:
        """The files that hold the data."""
        return self._source.files

    @property
    def samples(self) -> tuple[str, ...]:
        """Every sample's name, in the order of the file."""
        return self._source.samples

    @property
    def populations(self) -> dict[str, tuple[str, ...]]:
        """The samples of each population."""
        return {
            label: tuple(self.samples[index] for index in members)
            for label, members in self._members.items()
        }

    @property
    def pseudo_haploid(self) -> tuple[str, ...]:
        """The samples whose diploid calls count as one allele."""
        return tuple(self.samples[index] for index in self._pseudo_haploid)

    @cached_property
    def has_map(self) -> bool:
        """Whether sites have genetic positions, judged from the start of the file."""
        if self._genetic_map is not None and self._places != "none":
            return True
        return bool(next(self._placed_chunks(Counter())).centimorgans.any())

    def dosage_chunks(self) -> Iterator[pd.DataFrame]:
        """Dosages from 0 to 2 (samples by sites, NaN if missing), some thousand sites at a time."""
        for chunk in self._chunks(Counter()):
            places = zip(chunk.chromosomes, chunk.positions.tolist(), strict=True)
            yield pd.DataFrame(
                as_dosages(chunk.calls).T,
                index=pd.Index(self.samples, name="sample"),
                columns=[f"{chromosome}:{position}" for chromosome, position in places],
            )

    def dosages(self) -> pd.DataFrame:
        """All of `dosage_chunks` as one table."""
        most_sites = _MOST_DOSAGE_BYTES // (4 * len(self.samples))
        parts, n_sites = [], 0
        for part in self.dosage_chunks():
            parts.append(part)
            n_sites += part.shape[1]
            if n_sites > most_sites:
                raise InputError(
                    f'The dosages of "{self.name}" would take more than 2 GB: it has over '
                    f"{most_sites:,} sites for {len(self.samples):,} samples.",
                    "Thin the sites, or go through them with dosage_chunks().",
                )
        return pd.concat(parts, axis=1)

    def __repr__(self) -> str:
        sites = f", {self._source.n_sites:,} sites" if self._source.n_sites else ""
        sizes = ", ".join(f"{name} ({len(members)})" for name, members in self._members.items())
        return (
            f"Genotypes of {self.name} ({self.format}): {len(self.samples):,} samples{sites}\n"
            f"Populations: {sizes or 'none given'}"
        )

    def _population_names(self) -> list[str]:
        if not self._members:
            raise InputError(
                f'"{self.name}" does not say which population each sample is from.',
                "Give `populations`: a table of samples and their populations.",
            )
        return list(self._members)

    def _members_of(self, population: str) -> IntArray:
        if population not in self._members:
            known = self._population_names()
            raise InputError(f'Unknown population "{population}".', suggest(population, known))
        return np.array(self._members[population])

    def _chunks(self, skipped: Counter[str]) -> Iterator[Chunk]:
        """The chosen sites, as the file has them."""
        seen: dict[str, None] = {}
        empty = True
        for chunk in self._source.chunks(skipped):
            if self._chromosomes is not None:
                seen |= dict.fromkeys(name for name, _ in chunk.runs())
                chosen = pd.Index(chunk.chromosomes).isin(self._chromosomes)
                skipped["on other chromosomes"] += int((~chosen).sum())
                chunk = chunk.select(chosen)
            if self._min_maf:
                chunk = self._common_sites(chunk, self._min_maf, skipped)
            if self._genetic_map is not None and len(chunk):
                chunk = self._genetic_map.place(chunk, skipped)
            if len(chunk):
                empty = False
                yield chunk
        for name in self._chromosomes or ():
            if seen and name not in seen:
                raise InputError(f'"{self.name}" has no chromosome "{name}".', suggest(name, seen))
        if empty:
            reasons = describe_skipped(skipped)
            raise InputError(
                f'"{self.name}" has no usable sites.', f"Skipped: {reasons}." if reasons else ""
            )

    def _common_sites(self, chunk: Chunk, least: float, skipped: Counter[str]) -> Chunk:
        in_use = sorted(chain(*self._members.values())) or range(len(self.samples))
        copies, called = count_calls(chunk.calls, np.array(in_use))
        common = np.minimum(copies, called - copies) / np.maximum(called, 1) >= least
        skipped[f"with a minor allele rarer than {least:g}"] += int((~common).sum())
        return chunk.select(common)

    @cached_property
    def _places(self) -> Places:
        if not self._source.marks_unplaced:
            return "known"
        first, last, rising = None, 0, True
        for chunk in self._chunks(Counter()):
            if is_placed(chunk).any():
                return "known"
            rising &= bool((np.diff(chunk.positions, prepend=last) >= 0).all())
            first, last = chunk.positions[0] if first is None else first, chunk.positions[-1]
        return "rising" if rising and last != first else "none"

    def _placed_chunks(self, skipped: Counter[str]) -> Iterator[Chunk]:
        """The sites that have a place; or, if none has, all of them."""
        chunks = self._chunks(skipped)
        if not self._source.marks_unplaced or self._places != "known":
            yield from numbered(chunks) if self._places == "none" else chunks
            return
        for chunk in chunks:
            if not (placed := is_placed(chunk)).all():
                skipped[UNPLACED] += int((~placed).sum())
                chunk = chunk.select(placed)
            if len(chunk):
                yield chunk

    def _genome(self, skipped: Counter[str], *, by_map: bool) -> Iterator[Chunk]:
        """The chunks that statistics see: in order, pseudo-haploid calls halved."""
        halved, total = self._pseudo_haploid, self._source.n_sites
        chunks, survey = self._placed_chunks(skipped), self._surveys.get(by_map)
        ordered = survey.arrange(chunks) if survey else checked_for_order(chunks, by_map=by_map)
        try:
            with progress(f"Reading {self.name}", total or 1) as advance:
                for chunk in ordered:
                    yield self._halve(chunk, halved) if len(halved) else chunk
                    advance(len(chunk) if total else 0)
        except OutOfOrder:
            self._surveys[by_map] = Survey.of(self._placed_chunks(Counter()), by_map=by_map)
            raise

    def _halve(self, chunk: Chunk, samples: IntArray) -> Chunk:
        theirs = chunk.calls[:, samples]
        if (heterozygous := np.argwhere(theirs == ONE_OF_TWO)).size:
            site, sample = heterozygous[0]
            raise InputError(
                f'Sample "{self.samples[samples[sample]]}" is said to be pseudo-haploid, but is '
                f"heterozygous at {chunk.chromosomes[site]}:{chunk.positions[site]}.",
                'Leave it out of `pseudo_haploid`, or use "auto".',
            )
        calls = chunk.calls.copy()
        calls[:, samples] = np.where(theirs // CALLED == 2, theirs // 2, theirs)
        return replace(chunk, calls=calls)

    @cached_property
    def _pseudo_haploid(self) -> IntArray:
        """As declared, or else the diploid samples that are nowhere heterozygous."""
        if self._declared_pseudo_haploid is not None:
            return self._declared_pseudo_haploid
        suspects = np.array(sorted(i for members in self._members.values() for i in members), int)
        diploid = np.zeros(len(self.samples), bool)
        n_sites = 0
        for chunk in self._chunks(Counter()):
            suspects = suspects[~(chunk.calls == ONE_OF_TWO).any(axis=0)[suspects]]
            if not len(suspects):
                break
            diploid |= (chunk.calls // CALLED == 2).any(axis=0)
            n_sites += len(chunk)
        return suspects[diploid[suspects] & (n_sites >= _FEWEST_SITES_TO_DETECT)]


def require_genotypes(given: object) -> None:
    """Refuse a path or an array where opened genotypes belong."""
    if not isinstance(given, Genotypes):
        raise InputError(
            f"Expected genotypes, not a {type(given).__name__}.",
            "Open a file with popgen.read(path), or wrap a matrix with popgen.from_dosages.",
        )


def describe_skipped(skipped: Counter[str]) -> str:
    """Counts of skipped sites, such as "12 multi-allelic, 3 filtered"."""
    return ", ".join(f"{count:,} {reason}" for reason, count in skipped.most_common() if count)
