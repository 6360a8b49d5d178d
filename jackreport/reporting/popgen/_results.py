"""The answer, the data, and the statistics themselves."""

from collections.abc import Iterator, Sequence

import numpy as np

from jackreport._render import Markdown, join, markdown
from jackreport._rounding import counted, percent, to_uncertainty
from jackreport.genetics import is_example
from jackreport.genetics.popgen import AdmixtureDate, GenomeJackknife, GenomeStatistics, Genotypes
from jackreport.reporting import _elements as blocks
from jackreport.reporting.popgen import _wording as words
from jackreport.reporting.popgen._choices import MOST_POPULATIONS_FOR_ALL_TUPLES

_MOST_ROWS = 15
_TALLEST_INCHES = 8.5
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
    tested = focus.kind not in ("heterozygosity", "fst", "f4_ratio")
    main = markdown(
        "{name} is **{value}** ({level} interval {ends}" + "; *z* = {z}" * tested + ").",
        name=words.name_of(focus),
        value=words.value_of(focus),
        level=percent(level),
        ends=words.interval_of(focus, level),
        z=words.z_of(focus),
    )
    meaning = words.reading(focus) if focus.kind in _INTRODUCTIONS else None
    severe = any(finding.severity == "severe" for finding in focus.findings)
    caution = "A serious problem affects this result: see the findings." if severe else None
    errors = (
        f"Errors come from a jackknife over {focus._blocks_described}, because "
        "neighbouring sites are inherited together and do not count as separate evidence."
    )
    return blocks.answer(
        join(meaning, main, caution, separator=" "),
        _date_sentence(date, level) if date else None,
        join(_fst_range(words.of_kind(results, "fst")), errors, separator=" "),
    )


def _date_sentence(date: AdmixtureDate, level: float) -> Markdown:
    target, a, b = date.populations
    if any(finding.code == "no_decay" for finding in date.findings):
        return join(f"No mixing of {a} and {b} in {target} could be dated: see the findings.")
    return markdown(
        "{a} and {b} mixed to form {target} about **{value} generations** ago "
        "({level} interval {ends}).",
        a=a,
        b=b,
        target=target,
        value=to_uncertainty(date.estimate, date.se),
        level=percent(level),
        ends=words.interval_of(date, level),
    )


def _fst_range(pairs: Sequence[GenomeJackknife]) -> str | None:
    if len(pairs) < 2:
        return None
    least, *_, most = sorted(pairs, key=lambda result: result.estimate)
    low, high = (
        f"{words.value_of(one)} ({' and '.join(one.populations)})" for one in (least, most)
    )
    return f"Fst runs from {low} to {high}."


def data(
    genotypes: Genotypes | None, results: GenomeStatistics, *, level: float = 0.95
) -> Markdown:
    """The file, and each population's size and heterozygosity."""
    if genotypes is None:
        genotypes = next(iter(results))._genotypes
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
    measured = {one.populations[0]: one for one in words.of_kind(results, "heterozygosity")}
    columns: dict[str, list[object]] = {
        "Population": list(populations),
        "Samples": [len(members) for members in populations.values()],
    }
    cells = {
        "Usable sites": lambda one: f"{one.n_sites:,}",
        "Heterozygosity": words.value_of,
        f"{percent(level)} interval": lambda one: words.interval_of(one, level),
    }
    for heading, cell in cells.items():
        columns[heading] = [
            cell(measured[name]) if name in measured else None for name in populations
        ]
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
    from jackreport.plots import pair_heat_map

    if not (pairs := words.of_kind(results, "fst")):
        return join("Fst needs two populations with at least two called alleles each.")
    names = list(dict.fromkeys(name for one in pairs for name in one.populations))
    matrix = np.full((len(names), len(names)), np.nan)
    for one in pairs:
        i, j = map(names.index, one.populations)
        matrix[i, j] = matrix[j, i] = one.estimate
    shown = sorted(pairs, key=lambda one: one.estimate)[:_MOST_ROWS]
    caption = "Fst, from the most similar pair of populations up." + _cut_short(shown, pairs)
    figure = blocks.figure(
        pair_heat_map(names, matrix, label="Fst"),
        "Hudson's Fst between each pair of populations. Darker pairs differ more.",
        alt=f"Heat map of Fst among {len(names)} populations. {_fst_range(pairs) or ''}",
        label="fig-fst",
    )
    intervals = [words.interval_of(one, level) for one in shown]
    columns = _columns(shown, "Fst", {f"{percent(level)} interval": intervals})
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
    parts = [
        list(_one_kind(kind, found, level))
        for kind in _INTRODUCTIONS
        if (found := words.of_kind(results, kind))
    ]
    return join(
        parts
        or markdown(
            "None was computed. By default f3 and D are given for 3 to {most} populations; the "
            "parameter `statistics` asks for others, such as `f3(Target; *, *)`.",
            most=MOST_POPULATIONS_FOR_ALL_TUPLES,
        )
    )


def _one_kind(kind: str, found: list[GenomeJackknife], level: float) -> Iterator[Markdown]:
    from jackreport import plots
    from jackreport.plots import prepare, rows_height

    name, label, shown, order = words.NAMES[kind], kind.replace("_", "-"), found, ""
    if len(found) > _MOST_ROWS:
        lowest = kind.startswith("f3")
        shown = sorted(found, key=lambda one: one.z if lowest else -abs(one.z))[:_MOST_ROWS]
        order = f" Rows run from the {'lowest z' if lowest else 'z farthest from 0'}."
    lows, highs = zip(*(one.interval(level=level) for one in shown), strict=True)
    stressed = [row for row, one in enumerate(shown) if _stands_out(one)]
    labels, axis = words.row_labels(shown)
    ax = prepare(None, height=min(rows_height(labels, row=0.25), _TALLEST_INCHES))
    values = [one.estimate for one in shown]
    evidence = "a rejected tree" if kind in ("f4", "d") else "admixture"
    key = f" Diamonds mark {evidence}." if stressed else ""
    yield blocks.heading(name, 3)
    yield markdown(_INTRODUCTIONS[kind] + f" See @fig-{label} and @tbl-{label}.", name=name)
    yield blocks.figure(
        plots.forest(
            labels, values, lows, highs, highlight=stressed, reference=0, label=axis, ax=ax
        ),
        f"{name} with {percent(level)} block-jackknife intervals.{key}",
        alt=f"Forest plot of {counted(len(shown), f'{name} statistic')}, listed in the next table.",
        label=f"fig-{label}",
    )
    columns = _columns(shown, name, {"z": [words.z_of(one) for one in shown]})
    yield blocks.table(
        columns | {"Reading": [words.reading(one) for one in shown]},
        f"{name}, and what each value shows.{order}{_cut_short(shown, found)}",
        label=f"tbl-{label}",
    )


def _stands_out(result: GenomeJackknife) -> bool:
    if result.kind in ("f4", "d"):
        return bool(result.se > 0 and abs(result.z) >= words.CLEAR_Z)
    return words.is_admixed(result)


def _columns(
    shown: Sequence[GenomeJackknife], name: str, more: dict[str, list[str]]
) -> dict[str, list[str]]:
    return {
        "Populations": [words.populations_of(one) for one in shown],
        name: [words.value_of(one) for one in shown],
        "SE": [words.error_of(one) for one in shown],
        **more,
        "ρ": [f"{one.rho:.2f}" for one in shown],
    }


def _cut_short(shown: Sequence[object], found: Sequence[object]) -> str:
    if len(shown) == len(found):
        return ""
    return f" These are {len(shown)} of {len(found):,}; the JSON file beside this report has all."
