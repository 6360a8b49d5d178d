"""The answer, the data, and the statistics themselves."""

from typing import Any

from jackreport._render import Markdown, join, markdown
from jackreport._rounding import counted, percent
from jackreport.genetics import MOST_POPULATIONS_FOR_ALL_TUPLES, is_example, survey
from jackreport.genetics.popgen import AdmixtureDate, GenomeJackknife, GenomeStatistics, Genotypes
from jackreport.plots import pair_heat_map
from jackreport.reporting import _elements as blocks
from jackreport.reporting import _shared
from jackreport.reporting._running import recorded

_QUARTET = (
    "{name}(W, X; Y, Z) is 0 if a tree with no gene flow splits W and X from Y and Z. A *z* beyond "
    "±3 rejects that tree: the populations are paired wrongly, or genes have flowed between the "
    "pairs. Of the three ways to pair four populations, usually at most one fits."
)
_TRIPLE = (
    "{name}(C; A, B) is negative when C's allele frequencies lie between those of A and B, which "
    "needs admixture, so a value 3 standard errors below 0 (*z* < −3) is evidence of it. A and B "
    "need not be the true sources: the most negative pair is the nearest guess. A positive value "
    "does not rule admixture out, as drift in C can hide it."
)
_INTRODUCTIONS = {
    "heterozygosity": "Heterozygosity is the chance that two copies of a site differ.",
    "fst": "Fst is the share of genetic variation that lies between two populations: 0 if their "
    "allele frequencies are equal, and 1 if they share no variation.",
    "f2": "f2(A, B) is the mean squared difference in allele frequency, less sampling noise.",
    "f3": _TRIPLE,
    "f3_normalized": _TRIPLE,
    "f4": _QUARTET,
    "d": _QUARTET,
    "f4_ratio": "The f4-ratio (X; B, C; A, O) is the share of X's ancestry that comes from B, if X "
    "mixes B and C, A is a relative of B that gave nothing to X, and O is an outgroup.",
}


def record(result: Any, labels: Any = None, **options: Any) -> GenomeStatistics:
    """Examine one statistic's error closely, apply the labels, and save the JSON.

    The options are `focus`, `date`, `level`, `n_resamples`, `seed` and the `settings` to store.
    The result gains `focus`, `date`, the block-length `scan` and the methods `compared`.
    """
    return recorded(survey(result, **options), labels)


def answer(
    results: GenomeStatistics,
    focus: GenomeJackknife,
    date: AdmixtureDate | None = None,
    *,
    level: float = 0.95,
) -> Markdown:
    """The main statistic, the date if there is one, and the range of Fst."""
    return _shared.answer_box(results._about(focus, date, level))


def methods(
    results: GenomeStatistics,
    focus: GenomeJackknife,
    date: AdmixtureDate | None = None,
    *,
    level: float = 0.95,
) -> Markdown:
    """A paragraph for a paper, and the works that it cites."""
    return _shared.methods(results._about(focus, date, level))


def data(
    genotypes: Genotypes | None, results: GenomeStatistics, *, level: float = 0.95
) -> Markdown:
    """The file, and each population's size and heterozygosity."""
    genotypes = genotypes or results._focus._genotypes
    populations = genotypes.populations
    samples = counted(sum(map(len, populations.values())), "sample")
    opening = (
        f"From {genotypes.name} ({genotypes.format}), the analysis used {samples} in "
        f"{counted(len(populations), 'population')} at {counted(results.n_sites, 'site')}."
    )
    simulated = (
        "These data are simulated. Mixed formed 30 generations ago, 30% from North and 70% from "
        "South, and Coast is a sister of North."
    )
    rows = {one.populations[0]: one._at(level) for one in results._of_kind("heterozygosity")}
    measured = [rows.get(name) for name in populations]
    columns = {
        "Population": list(map(results._names.group, populations)),
        "Samples": [len(members) for members in populations.values()],
        "Usable sites": [row and f"{row.n:,}" for row in measured],
        "Heterozygosity": [row and row.rounded() for row in measured],
        f"{percent(level)} interval": [row and row.span() for row in measured],
    }
    caption = (
        "The populations. Heterozygosity is averaged over the sites in the file, so it depends on "
        "how they were chosen."
    )
    return join(
        join(opening, simulated if is_example(genotypes) else None, separator=" "),
        blocks.table(columns, caption, label="tbl-populations"),
    )


def divergence(results: GenomeStatistics, *, level: float = 0.95) -> Markdown:
    """Fst between every pair of populations, as a table and a heat map."""
    if not results._of_kind("fst"):
        return join("Fst needs two populations with at least two called alleles each.")
    return join(statistic_table(results._replaced(_level=level), "fst"), heat_map(results))


def heat_map(result: GenomeStatistics, **style: Any) -> Markdown | None:
    """Fst between every pair of populations, if it was computed."""
    names, matrix = result._fst_matrix()
    if not names:
        return None
    caption = "Hudson's Fst between each pair of populations. Darker pairs differ more."
    ax, alt = pair_heat_map(names, matrix, label="Fst"), f"A heat map of {len(names)} populations."
    return blocks.figure(ax, caption, alt=alt, label="fig-fst", **style)


def f_statistics(results: GenomeStatistics, *, level: float = 0.95) -> Markdown:
    """For each kind of f-statistic, a table with a reading of each and a forest plot."""
    results = results._replaced(_level=level)
    kinds = {one.kind: 0 for one in results if one._reading}
    return join(
        [[statistic_table(results, kind), statistic_figure(results, kind)] for kind in kinds]
        or markdown(
            "None was computed. By default f3 and D are given for 3 to {most} populations; the "
            "parameter `statistics` asks for others, such as `f3(Target; *, *)`.",
            most=MOST_POPULATIONS_FOR_ALL_TUPLES,
        )
    )


def statistic_figure(result: GenomeStatistics, kind: str, **style: Any) -> Markdown | None:
    """A forest plot of one kind of statistic, such as "f3", if any was computed."""
    if not result._of_kind(kind):
        return None
    alt = "Intervals one above another; the table before this lists them."
    return blocks.figure(*result._figure(kind), alt=alt, label=f"fig-{kind}-forest", **style)


def statistic_table(result: GenomeStatistics, kind: str, *, rows: int = 15) -> Markdown | None:
    """What one kind of statistic means, and so many `rows` of it, if any was computed."""
    if not (shown := result._leading(kind, rows)):
        return None
    name, values = shown[0]._titled.title, [one._at(result._level) for one in shown]
    columns = {
        "Populations": [one._titled.among for one in shown],
        name: [row.rounded() for row in values],
        "SE": [row.rounded(row.se) for row in values],
        "ρ": [f"{one.rho:.2f}" for one in shown],
    }
    if shown[0]._reading:
        columns |= {
            "z": [one._z_shown for one in shown],
            "Reading": [one._reading for one in shown],
        }
    else:
        columns[f"{values[0].confidence} interval"] = [row.span() for row in values]
    caption = (
        f"{name}. SE is the standard error, and ρ the correlation between neighbouring blocks of "
        "the genome, which should be near 0."
    )
    if (count := len(result._of_kind(kind))) > len(shown):
        caption += f" These are {len(shown)} of {count:,}; the JSON file has all."
    table = blocks.table(columns, caption, label=f"tbl-{kind}")
    return join(markdown(_INTRODUCTIONS[kind], name=name), table)
