"""The answer, the data, and the statistics themselves."""

from collections.abc import Iterator, Sequence

from jackreport._render import Markdown, join, markdown
from jackreport._rounding import counted, percent, to_uncertainty
from jackreport.genetics import CLEAR_Z, MOST_POPULATIONS_FOR_ALL_TUPLES, is_example
from jackreport.genetics.popgen import AdmixtureDate, GenomeJackknife, GenomeStatistics, Genotypes
from jackreport.plots import pair_heat_map
from jackreport.reporting import _elements as blocks
from jackreport.reporting import _shared

_MOST_PAIRS = 15
_QUARTET = (
    "{name}(W, X; Y, Z) is 0 if a tree with no gene flow splits W and X from Y and Z. A *z* beyond "
    "±3 rejects that tree: the populations are paired wrongly, or genes have flowed between the "
    "pairs. Of the three ways to pair four populations, usually at most one fits."
)
_TRIPLE = (
    "{name}(C; A, B) is negative when C's allele frequencies lie between those of A and B, which "
    "needs admixture, so a *z* below −3 is evidence of it. A and B need not be the true sources: "
    "the most negative pair is the nearest guess. A positive value does not rule admixture out, as "
    "drift in C can hide it."
)
_INTRODUCTIONS = {
    "f2": "f2(A, B) is the mean squared difference in allele frequency, less sampling noise.",
    "f3": _TRIPLE,
    "f3_normalized": _TRIPLE,
    "f4": _QUARTET,
    "d": _QUARTET,
    "f4_ratio": "The f4-ratio (X; B, C; A, O) is the share of X's ancestry that comes from B, if X "
    "mixes B and C, A is a relative of B that gave nothing to X, and O is an outgroup.",
}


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
        "Population": list(populations),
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
    """Fst between every pair of populations, as a heat map and a table."""
    if not (pairs := results._of_kind("fst")):
        return join("Fst needs two populations with at least two called alleles each.")
    names, matrix = results._fst_matrix()
    shown = sorted(pairs, key=lambda one: one.estimate)[:_MOST_PAIRS]
    caption = "Fst, from the most similar pair of populations up." + _cut_short(shown, pairs)
    figure = blocks.figure(
        pair_heat_map(names, matrix, label="Fst"),
        "Hudson's Fst between each pair of populations. Darker pairs differ more.",
        alt=f"Heat map of Fst among {len(names)} populations.",
        label="fig-fst",
    )
    intervals = [one._at(level).span() for one in shown]
    columns = _columns(shown, {f"{percent(level)} interval": intervals})
    return join(
        markdown(
            "Fst is the share of genetic variation that lies between two populations: 0 if their "
            "allele frequencies are equal, and 1 if they share no variation (@fig-fst, @tbl-fst)."
        ),
        figure,
        blocks.table(columns, caption, label="tbl-fst"),
    )


def f_statistics(results: GenomeStatistics, *, level: float = 0.95) -> Markdown:
    """For each kind of f-statistic, a forest plot and a table with a reading of each."""
    results = results._replaced(_level=level)
    parts = [list(_one_kind(results, kind)) for kind in _INTRODUCTIONS if results._of_kind(kind)]
    return join(
        parts
        or markdown(
            "None was computed. By default f3 and D are given for 3 to {most} populations; the "
            "parameter `statistics` asks for others, such as `f3(Target; *, *)`.",
            most=MOST_POPULATIONS_FOR_ALL_TUPLES,
        )
    )


def _one_kind(results: GenomeStatistics, kind: str) -> Iterator[Markdown]:
    shown, label = results._leading(kind), kind.replace("_", "-")
    name, clear = shown[0]._statistic.title, any(one._evidence >= CLEAR_Z for one in shown)
    key = f" Diamonds mark a z beyond {CLEAR_Z:g}." if clear else ""
    yield blocks.heading(name, 3)
    yield markdown(_INTRODUCTIONS[kind] + f" See @fig-{label} and @tbl-{label}.", name=name)
    yield blocks.figure(
        results._forest(kind),
        f"{name} with {percent(results._level)} block-jackknife intervals.{key}",
        alt=f"Forest plot of {counted(len(shown), f'{name} statistic')}, listed in the next table.",
        label=f"fig-{label}",
    )
    columns = _columns(shown, {"z": [one._z_shown for one in shown]})
    yield blocks.table(
        columns | {"Reading": [one._reading for one in shown]},
        f"{name}, and what each value shows.{_cut_short(shown, results._of_kind(kind))}",
        label=f"tbl-{label}",
    )


def _columns(shown: Sequence[GenomeJackknife], more: dict[str, list[str]]) -> dict[str, list[str]]:
    return {
        "Populations": [one._statistic.among for one in shown],
        shown[0]._statistic.title: [to_uncertainty(one.estimate, one.se) for one in shown],
        "SE": [to_uncertainty(one.se, one.se) for one in shown],
        **more,
        "ρ": [f"{one.rho:.2f}" for one in shown],
    }


def _cut_short(shown: Sequence[object], found: Sequence[object]) -> str:
    if len(shown) == len(found):
        return ""
    return f" These are {len(shown)} of {len(found):,}; the JSON file beside this report has all."
