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
    """Open a file of genotypes, without loading it into memory.

    Parameters
    ----------
    path : str or path
        A VCF (plain or gzipped), PLINK's .bed, EIGENSTRAT's .geno (text, packed or transposed),
        or "example:admixture".
    populations : dict, Series, DataFrame or path, optional
        Each sample's population; by default the groups of the .ind, less "Ignore", or the families
        of the .fam. A table has two columns, or more with one headed "population" or "pop". An
        .ind, a PLINK cluster file or a Stacks popmap also serves. A line starting # is skipped.
    keep : sequence of str, optional
        The populations to use.
    genetic_map : float, path or DataFrame, optional
        A rate in cM per Mb; a .map, .bim or .snp; or a table with chromosome, position and cM
        columns, which is interpolated. By default, the third column of the .bim or .snp.
    map_unit : {"cM", "Morgans"}, optional
        The unit of that column. By default cM in a .bim; in a .snp, Morgans unless a value passes
        100. An implausible rate gets a warning.
    chromosomes : iterable, optional
        The chromosomes to use; by default all, X included. A "chr" prefix is dropped.
    pseudo_haploid : "auto", bool or sequence of str
        The samples or populations whose calls count as one allele, as is usual for ancient DNA.
        "auto" takes the samples with no heterozygous call in a file of 1,000 sites or more; if
        there are any, the file is read once more.
    min_maf : float, optional
        Skip sites whose minor allele is rarer than this among the samples in use. That changes
        what the statistics estimate.
    check_hash : bool
        False accepts a packed .geno whose .ind or .snp has changed since it was written. That is
        safe only if names were changed, and not their order.

    Returns
    -------
    Genotypes

    Notes
    -----
    Sites are skipped, and counted in a finding, if they have more than two alleles, a FILTER other
    than PASS or ".", or no place (chromosome 0 or a negative position in a .bim or .snp). Indels
    with two alleles are kept, and so are sites that do not vary.

    Phase is ignored. Haploid, half ("./1"), polyploid and pooled calls count the alleles that they
    have. A .bed cannot record such calls, so there they count as PLINK wrote them.

    If no site has a place, all are used in the order of the file. Unless their positions rise, the
    default is then about 50 blocks with equal numbers of sites.

    Unsorted sites are sorted. That takes one more pass, memory for every site's place, and a
    temporary file with a byte for each call. Where a genetic map steps backwards, the positions
    that are out of order are interpolated from the others, and a finding counts them.

    A truncated file is refused, but a plain VCF cut exactly between two lines looks whole.

    Examples
    --------
    >>> from jackreport.genetics import popgen
    >>> genotypes = popgen.read("example:admixture", keep=["North", "South"])
    >>> sorted(genotypes.populations)
    ['North', 'South']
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
    """Genotypes from a matrix in memory.

    Parameters
    ----------
    dosages : array or DataFrame
        A row for each sample and a column for each site, holding 0, 1, 2, and NaN or −1 if missing.
    chromosomes, positions : array
        Each site's chromosome, and its position in base pairs.
    populations : sequence of str
        A label for each sample; or anything that `read` takes, matched to a DataFrame's index.
    genetic_map, pseudo_haploid
        As in `read`.

    Returns
    -------
    Genotypes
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
