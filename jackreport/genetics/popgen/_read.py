"""Opening genotypes: from a file, from the example, or from an array."""

import os
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from numbers import Real
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from jackreport._errors import InputError, require_choice, suggest
from jackreport._types import IntArray
from jackreport.genetics.popgen._chunks import (
    MISSING,
    ZERO_OF_TWO,
    Calls,
    Chunk,
    Source,
    chromosome_name,
    sites_per_chunk,
)
from jackreport.genetics.popgen._companions import CENTIMORGANS_PER
from jackreport.genetics.popgen._genetic_map import MapSource, load_map
from jackreport.genetics.popgen._genotypes import Genotypes
from jackreport.genetics.popgen._matrix_files import open_eigenstrat, open_plink
from jackreport.genetics.popgen._populations import Populations, assign, only
from jackreport.genetics.popgen._vcf import open_vcf

PseudoHaploid = Literal["auto"] | bool | Sequence[str]
_VCF = (".vcf", ".vcf.gz", ".vcf.bgz")
_PLINK = (".bed", ".bim", ".fam")
_GENO = (".geno", ".geno.gz", ".tgeno", ".eigenstratgeno", ".packedancestrymapgeno")
_EIGENSTRAT = (*_GENO, ".snp", ".ind")
SUFFIXES: tuple[str, ...] = (*_VCF, *_PLINK, *_EIGENSTRAT)
_EXAMPLES = {"admixture": Path(__file__).parent / "example" / "admixture.bed"}
_CONVERSIONS = {
    ".bcf": "bcftools view -Oz",
    ".ped": "plink --make-bed",
    ".pgen": "plink2 --make-bed",
    ".bgen": "plink2 --make-bed",
}


def read(
    path: str | os.PathLike[str],
    *,
    populations: Populations | None = None,
    keep: Sequence[str] | None = None,
    genetic_map: MapSource | None = None,
    map_unit: Literal["cM", "Morgans"] | None = None,
    chromosomes: Iterable[str | int] | None = None,
    pseudo_haploid: PseudoHaploid = "auto",
    min_maf: float | None = None,
    check_hash: bool = True,
) -> Genotypes:
    """Open a VCF, PLINK .bed or EIGENSTRAT file, or "example:admixture", without loading it.

    `populations` maps samples to groups, as a table or dict; without it, the groups are those of
    the .ind or the families of the .fam. `keep` picks some of the groups. `genetic_map` is a table
    of markers or a rate in cM per Mb, and `map_unit` the unit of a map inside a .bim or .snp.
    `pseudo_haploid` names the samples or populations whose calls count as one allele; "auto" takes
    those with no heterozygous call. `min_maf` skips sites whose minor allele is rarer than that
    among the samples in use. `check_hash=False` accepts a packed file whose lists were renamed.
    """
    if map_unit is not None:
        require_choice("map_unit", map_unit, CENTIMORGANS_PER)
    if min_maf is not None and not (isinstance(min_maf, Real) and 0 <= float(min_maf) <= 0.5):
        raise InputError(f"min_maf is a frequency from 0 to 0.5, not {min_maf!r}.", "Try 0.01.")
    source = _open(_locate(path), map_unit, check_hash)
    return _assemble(
        source, populations, keep, genetic_map, map_unit, chromosomes, pseudo_haploid, min_maf
    )


def from_dosages(
    dosages: ArrayLike,
    *,
    chromosomes: ArrayLike,
    positions: ArrayLike,
    populations: Populations | Sequence[str],
    genetic_map: MapSource | None = None,
    pseudo_haploid: PseudoHaploid = "auto",
) -> Genotypes:
    """Genotypes from a matrix of samples by sites, holding 0, 1, 2, and NaN or −1 for missing.

    `chromosomes` and `positions` place each site. `populations` is one label for each sample,
    or anything that `read` takes, matched to the index of a DataFrame.
    """
    calls = _encode(dosages)
    names = dosages.index if isinstance(dosages, pd.DataFrame) else range(calls.shape[1])
    samples = tuple(map(str, names))
    if isinstance(populations, list | tuple | np.ndarray):
        labels = _one_each("populations", populations, len(samples), "samples")
        populations = dict(zip(samples, labels, strict=True))
    codes, distinct = pd.factorize(_one_each("chromosomes", chromosomes, len(calls), "sites"))
    places = _one_each("positions", positions, len(calls), "sites")
    if places.dtype.kind not in "iuf" or not np.isfinite(places).all() or codes.min() < 0:
        raise InputError("Every site needs a chromosome, and a number for its position.")
    whole = Chunk(
        np.array([chromosome_name(name) for name in distinct], object)[codes],
        places.astype(np.int64),
        np.zeros(len(calls)),
        calls,
    )
    source = Source("dosages", "array", (), samples, partial(_slices, whole), n_sites=len(whole))
    return _assemble(source, populations, None, genetic_map, None, None, pseudo_haploid)


def is_example(genotypes: Genotypes) -> bool:
    """Whether these are the simulated data that ship with the package."""
    return any(path.absolute() in genotypes.files for path in _EXAMPLES.values())


def _encode(dosages: ArrayLike) -> Calls:
    matrix = np.asarray(dosages)
    if matrix.ndim != 2 or not matrix.size or matrix.dtype.kind not in "iuf":
        raise InputError(
            "dosages must be a matrix of numbers, samples by sites, "
            f"not {matrix.dtype} of shape {matrix.shape}."
        )
    called = (matrix == 0) | (matrix == 1) | (matrix == 2)
    if (bad := np.argwhere(~(called | (matrix == -1) | np.isnan(matrix)))).size:
        sample, site = bad[0]
        raise InputError(
            f"dosages[{sample}, {site}] is {matrix[sample, site]}.",
            "Give hard calls: 0, 1 or 2, and NaN or -1 for missing.",
        )
    return np.ascontiguousarray(np.where(called, matrix + ZERO_OF_TWO, MISSING).T, np.uint8)


def _one_each(name: str, values: Any, count: int, what: str) -> np.ndarray:
    array = np.asarray(values)
    if array.ndim and array.shape != (count,):
        raise InputError(
            f"{name} has {len(array):,} entries, but dosages has {count:,} {what}.",
            "dosages has a row for each sample and a column for each site.",
        )
    return np.broadcast_to(array, count)


def _slices(whole: Chunk, skipped: Counter[str]) -> Iterator[Chunk]:
    size = sites_per_chunk(whole.calls.shape[1])
    for first in range(0, len(whole), size):
        yield whole.select(slice(first, first + size))


def _locate(path: str | os.PathLike[str]) -> Path:
    """The file meant, which may be given as PLINK and AdmixTools users do: by its stem."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(
            f"read takes the path of a file, not a {type(path).__name__}.",
            "For a matrix in memory, use from_dosages.",
        )
    text = os.fspath(path)
    if text.startswith("example:"):
        require_choice("genotype example", text.removeprefix("example:"), _EXAMPLES)
        return _EXAMPLES[text.removeprefix("example:")]
    for suffix in ("", *SUFFIXES):
        if (candidate := Path(text + suffix).expanduser()).is_file():
            return candidate.absolute()
    given = Path(text)
    nearby = [p.name for p in given.parent.glob("*") if p.name.lower().endswith(SUFFIXES)]
    raise InputError(f'There is no file "{text}".', suggest(given.name, nearby) if nearby else "")


def _open(path: Path, map_unit: str | None, check_hash: bool) -> Source:
    name = path.name.lower()
    if name.endswith(_VCF):
        return open_vcf(path)
    if name.endswith(_PLINK):
        return open_plink(path, map_unit)
    if name.endswith(_EIGENSTRAT):
        return open_eigenstrat(path, map_unit, check_hash=check_hash)
    command = _CONVERSIONS.get(path.suffix.lower())
    raise InputError(
        f'"{path.name}" is not a genotype file of a known kind.',
        f"Convert it with `{command}`." if command else "Give a .vcf, .vcf.gz, .bed or .geno file.",
    )


def _assemble(
    source: Source,
    populations: Populations | None,
    keep: Sequence[str] | None,
    genetic_map: MapSource | None,
    map_unit: str | None,
    chromosomes: Iterable[str | int] | None,
    pseudo_haploid: PseudoHaploid,
    min_maf: float | None = None,
) -> Genotypes:
    if repeated := [name for name, count in Counter(source.samples).items() if count > 1]:
        raise InputError(
            f'"{source.name}" has more than one sample named "{repeated[0]}".',
            "Give each sample a name of its own.",
        )
    labels, findings = assign(source, populations)
    declared = _declared(pseudo_haploid, source.samples, labels)
    if keep is not None and any(labels):
        labels = only(labels, keep)
    if isinstance(chromosomes, str | int):
        chromosomes = [chromosomes]
    return Genotypes(
        source,
        labels,
        genetic_map=None if genetic_map is None else load_map(genetic_map, map_unit),
        chromosomes=None if chromosomes is None else tuple(map(chromosome_name, chromosomes)),
        pseudo_haploid=declared,
        min_maf=min_maf,
        findings=findings,
    )


def _declared(
    choice: PseudoHaploid, samples: Sequence[str], labels: Sequence[str | None]
) -> IntArray | None:
    """The indices of the samples declared pseudo-haploid, or None to detect them."""
    if isinstance(choice, bool):
        return np.flatnonzero([choice and label is not None for label in labels])
    if isinstance(choice, str) and choice == "auto":
        return None
    names = {choice} if isinstance(choice, str) else set(map(str, choice))
    known = dict.fromkeys([*filter(None, labels), *samples])
    for name in sorted(names - known.keys()):
        raise InputError(
            f'pseudo_haploid names "{name}", which is no sample or population.',
            suggest(name, known),
        )
    return np.flatnonzero([bool({*pair} & names) for pair in zip(samples, labels, strict=True)])
