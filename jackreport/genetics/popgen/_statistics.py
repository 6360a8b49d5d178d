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
    """Any number of statistics, with block-jackknife errors, from one pass over the file.

    Parameters
    ----------
    genotypes : Genotypes
        From `read` or `from_dosages`.
    *requests : str or tuple
        Such as "f4(A, B; C, D)", or ("f4", "A", "B", "C", "D") if a name holds a comma or
        semicolon. A `*` stands for any other population, and a bare name such as "fst" for every
        set of populations. The names are those of the functions here, and "f3_normalized".
    block_cm : float, optional
        The length of a block in centimorgans; by default 5, or 5 Mb if there is no genetic map.
    block_bp, block_sites : number, optional
        Its length in base pairs, or in sites, instead.
    by_chromosome : bool
        Make each chromosome or scaffold one block instead.
    adjacent : bool
        Correct each standard error for the correlation between neighbouring blocks.

    Returns
    -------
    GenomeStatistics

    Notes
    -----
    Each statistic is a ratio of two sums, over the sites where all its terms are defined. In the
    formulas of the other functions, a is a population's allele frequency among its n called
    alleles, and h(a) = a(1 − a)·n/(n − 1).

    A block starts at each new chromosome, and at the first site that is a block's length or more
    past the start of the last. It is weighted by its number of usable sites.

    One call takes at most 20,000 statistics. The number of statistics multiplied by the number of
    blocks may not pass 10 million.

    Examples
    --------
    >>> from jackreport.genetics import popgen
    >>> genotypes = popgen.read("example:admixture")
    >>> many = popgen.statistics(genotypes, "fst", "d(North, Coast; *, Outgroup)")
    >>> len(many.table()), round(many["fst(North, South)"].estimate, 3)
    (12, 0.187)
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
    """Expected heterozygosity at the file's sites, which is the mean of 2h(a).

    Parameters
    ----------
    genotypes : Genotypes
    a : str
        The population.
    **options
        Those of `statistics`, which also defines h.

    Returns
    -------
    GenomeJackknife
    """
    return _single(genotypes, "heterozygosity", (a,), options)


def fst(genotypes: Genotypes, a: str, b: str, **options: Unpack[_Options]) -> GenomeJackknife:
    """Hudson's Fst: how far apart two populations are.

    It is the sum of `f2`'s terms, divided by that sum plus the sum of h(a) + h(b).

    Parameters
    ----------
    genotypes : Genotypes
    a, b : str
        The populations.
    **options
        Those of `statistics`, such as `block_cm` and `adjacent`.

    Returns
    -------
    GenomeJackknife

    Examples
    --------
    >>> from jackreport.genetics import popgen
    >>> round(popgen.fst(popgen.read("example:admixture"), "North", "South").estimate, 3)
    0.187
    """
    return _single(genotypes, "fst", (a, b), options)


def f2(genotypes: Genotypes, a: str, b: str, **options: Unpack[_Options]) -> GenomeJackknife:
    """The drift between two populations, which is the mean of (a − b)² − h(a)/n(a) − h(b)/n(b).

    Parameters
    ----------
    genotypes : Genotypes
    a, b : str
        The populations.
    **options
        Those of `statistics`, which also defines h and n.

    Returns
    -------
    GenomeJackknife
    """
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

    With c for the target, it is the mean of (c − a)(c − b) − h(c)/n(c).

    Parameters
    ----------
    genotypes : Genotypes
    target, a, b : str
        The population that may be admixed, and its two possible sources.
    normalized : bool
        Divide by the target's heterozygosity, as AdmixTools' qp3Pop does.
    **options
        Those of `statistics`, which also defines h and n.

    Returns
    -------
    GenomeJackknife

    Examples
    --------
    >>> from jackreport.genetics import popgen
    >>> result = popgen.f3(popgen.read("example:admixture"), "Mixed", "North", "South")
    >>> print(f"{result.estimate:.4f} ± {result.se:.4f}")
    -0.0121 ± 0.0003
    """
    return _single(genotypes, "f3_normalized" if normalized else "f3", (target, a, b), options)


def f4(
    genotypes: Genotypes, w: str, x: str, y: str, z: str, **options: Unpack[_Options]
) -> GenomeJackknife:
    """f4(w, x; y, z), the mean of (w − x)(y − z), which is 0 on the tree ((w, x), (y, z)).

    Parameters
    ----------
    genotypes : Genotypes
    w, x, y, z : str
        The populations. f4 is positive if w and y, or x and z, share more than the tree allows.
    **options
        Those of `statistics`.

    Returns
    -------
    GenomeJackknife
    """
    return _single(genotypes, "f4", (w, x, y, z), options)


def d(
    genotypes: Genotypes, w: str, x: str, y: str, z: str, **options: Unpack[_Options]
) -> GenomeJackknife:
    """Patterson's D, (BABA − ABBA)/(BABA + ABBA): `f4` on a scale from −1 to 1.

    It is the sum of (w − x)(y − z), divided by the sum of (w + x − 2wx)(y + z − 2yz).

    Parameters
    ----------
    genotypes : Genotypes
    w, x, y, z : str
        The populations. As in AdmixTools, D is positive if w and y, or x and z, share more.
    **options
        Those of `statistics`.

    Returns
    -------
    GenomeJackknife
    """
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

    It is f4(relative, outgroup; target, other) / f4(relative, outgroup; source, other).

    Parameters
    ----------
    genotypes : Genotypes
    target, source, other : str
        The admixed population, and its two sources.
    relative : str
        A population that is kin to `source`, and gave nothing to the target.
    outgroup : str
        One that split off before all the others.
    **options
        Those of `statistics`.

    Returns
    -------
    GenomeJackknife
    """
    return _single(genotypes, "f4_ratio", (target, source, other, relative, outgroup), options)


def _single(
    genotypes: Genotypes, kind: str, populations: tuple[str, ...], options: _Options
) -> GenomeJackknife:
    if "*" in populations:
        raise InputError(f"{kind} takes named populations.", "For every tuple, use statistics().")
    return next(iter(statistics(genotypes, (kind, *populations), **options)))
