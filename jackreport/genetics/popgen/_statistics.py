"""The population statistics, one at a time or many from one pass."""

from typing import TypedDict, Unpack

from jackreport._errors import InputError
from jackreport._results import Finding, warn
from jackreport.genetics.popgen._block_sums import sum_blocks
from jackreport.genetics.popgen._collection import GenomeStatistics
from jackreport.genetics.popgen._genome_blocks import choose_rule, sites_in_place_of_lengths
from jackreport.genetics.popgen._genotypes import Genotypes, require_genotypes
from jackreport.genetics.popgen._requests import Request, expand
from jackreport.genetics.popgen._result import GenomeJackknife


class _Options(TypedDict, total=False):
    block_cm: float | None
    block_bp: float | None
    block_sites: int | None
    by_chromosome: bool
    adjacent: bool


def statistics(
    genotypes: Genotypes,
    *requests: Request,
    block_cm: float | None = None,
    block_bp: float | None = None,
    block_sites: int | None = None,
    by_chromosome: bool = False,
    adjacent: bool = False,
) -> GenomeStatistics:
    """Any number of statistics from one pass over the file.

    A request is written "f4(A, B; C, D)" or ("f4", "A", "B", "C", "D"). A * stands for any other
    population, and a bare name such as "fst" for every tuple. Blocks are 5 cM long, or 5 Mb with
    no genetic map, unless one option says otherwise. `adjacent` corrects each standard error for
    correlation between neighbouring blocks.
    """
    require_genotypes(genotypes)
    if not requests:
        raise InputError("No statistic was asked for.", 'Name one, such as "fst" or "f3(A; *, *)".')
    if genotypes._places == "none" and block_sites is None and not by_chromosome:
        block_sites = sites_in_place_of_lengths(genotypes._source, block_cm, block_bp)
    rule, notes = choose_rule(genotypes.has_map, block_cm, block_bp, block_sites, by_chromosome)
    wanted = expand(requests, genotypes)
    (sums,), summary = sum_blocks(genotypes, list(wanted), [rule])
    notes += summary.findings()
    results, failures = [], {}
    for row, (statistic, named_in_full) in enumerate(wanted.items()):
        try:
            result = GenomeJackknife(
                statistic, genotypes, sums, row, adjacent=adjacent, findings=notes
            )
        except InputError as error:
            if named_in_full:
                raise
            failures[str(statistic)] = error
        else:
            results.append(result)
    if not results:
        raise next(iter(failures.values()))
    notes += tuple(
        Finding("statistic_left_out", "warning", f"Left out. {error.problem}", error.hint, term)
        for term, error in failures.items()
    )
    together = GenomeStatistics(results, notes, summary.n_sites, summary.skipped)
    warn(together.findings)
    return together


def heterozygosity(genotypes: Genotypes, a: str, **options: Unpack[_Options]) -> GenomeJackknife:
    """Expected heterozygosity at the file's sites. Options are those of `statistics`."""
    return _single(genotypes, "heterozygosity", (a,), options)


def fst(genotypes: Genotypes, a: str, b: str, **options: Unpack[_Options]) -> GenomeJackknife:
    """Hudson's Fst. Options, such as `block_cm` and `adjacent`, are those of `statistics`."""
    return _single(genotypes, "fst", (a, b), options)


def f2(genotypes: Genotypes, a: str, b: str, **options: Unpack[_Options]) -> GenomeJackknife:
    """The drift between two populations. Options are those of `statistics`."""
    return _single(genotypes, "f2", (a, b), options)


def f3(
    genotypes: Genotypes,
    target: str,
    a: str,
    b: str,
    *,
    normalized: bool = False,
    **options: Unpack[_Options],
) -> GenomeJackknife:
    """f3(target; a, b), which is negative only if the target is admixed.

    `normalized` divides by the target's heterozygosity, as AdmixTools' qp3Pop does.
    """
    return _single(genotypes, "f3_normalized" if normalized else "f3", (target, a, b), options)


def f4(
    genotypes: Genotypes, w: str, x: str, y: str, z: str, **options: Unpack[_Options]
) -> GenomeJackknife:
    """f4(w, x; y, z): 0 on the tree ((w, x), (y, z)), above 0 if w and y, or x and z, are close."""
    return _single(genotypes, "f4", (w, x, y, z), options)


def d(
    genotypes: Genotypes, w: str, x: str, y: str, z: str, **options: Unpack[_Options]
) -> GenomeJackknife:
    """Patterson's D, (BABA − ABBA)/(BABA + ABBA): `f4` on a scale from −1 to 1."""
    return _single(genotypes, "d", (w, x, y, z), options)


def f4_ratio(
    genotypes: Genotypes,
    target: str,
    source: str,
    other: str,
    relative: str,
    outgroup: str,
    **options: Unpack[_Options],
) -> GenomeJackknife:
    """The share of the target's ancestry that is from `source` and not from `other`.

    It is f4(relative, outgroup; target, other) / f4(relative, outgroup; source, other), where
    `relative` is kin to `source` and gave nothing to the target.
    """
    return _single(genotypes, "f4_ratio", (target, source, other, relative, outgroup), options)


def _single(
    genotypes: Genotypes, kind: str, populations: tuple[str, ...], options: _Options
) -> GenomeJackknife:
    if "*" in populations:
        raise InputError(f"{kind} takes named populations.", "For every tuple, use statistics().")
    return next(iter(statistics(genotypes, (kind, *populations), **options)))
