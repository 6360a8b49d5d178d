"""How far the errors can be trusted: influence, block length, other methods, and the date's."""

from typing import Any

import pandas as pd

from jackreport._render import Markdown, join, markdown
from jackreport._rounding import percent, span, to_uncertainty
from jackreport.genetics import MOST_SINGLE_SITES, error_growth, site_error_ratio
from jackreport.genetics.popgen import AdmixtureDate, GenomeJackknife
from jackreport.plots import forest, label_axes
from jackreport.reporting import _elements as blocks
from jackreport.resampling import BlockScan

_SHORT_NAMES = {
    ("bootstrap", "sites"): "Site bootstrap",
    ("delete-1 jackknife", "sites"): "Delete-1 site",
    ("bootstrap", "blocks"): "Block bootstrap",
    ("delete-m jackknife", "equal blocks"): "Delete-m sites",
    ("block jackknife", "blocks"): "Unequal blocks",
    ("adjusted block jackknife", "blocks"): "Adjusted blocks",
}
_DATE_ERRORS = {
    "by_chromosome": "Chromosomes",
    "by_block": "Blocks",
    "by_adjusted_block": "Blocks, adjusted",
}


def influence(focus: GenomeJackknife, **style: Any) -> Markdown:
    """How far each block pulls the main statistic, along the genome."""
    pulls = focus._pulls.abs()
    name = focus._titled.label
    largest = (
        f"The strongest pull is from {focus.labels[pulls.idxmax()]}: leaving it out moves the "
        f"estimate by {pulls.max():.2f} standard errors."
    )
    return join(
        markdown(
            "A result that rests on one region may reflect selection or a technical fault there, "
            "and not the history of the populations. @fig-influence shows what each block "
            "contributes to {name}. {largest}",
            name=name,
            largest=largest,
        ),
        blocks.figure(
            focus.plot(),
            f"The influence of each block on {name}. A block above the line raises the estimate.",
            alt=f"One stem for each of {focus.n_blocks:,} blocks along the genome. {largest}",
            label="fig-influence",
            **style,
        ),
    )


def scan(focus: GenomeJackknife, lengths: BlockScan, **style: Any) -> Markdown:
    """The standard error against block length, and whether it has levelled off."""
    ax = lengths.plot()
    label_axes(ax, y="Standard error")
    verdict = _scan_verdict(focus, lengths)
    return join(
        markdown(
            "Blocks that are too short split linked sites, and give too small an error. As they "
            "lengthen, the error rises and then levels off (@fig-scan). ρ, the correlation between "
            "neighbouring blocks, is {rho:.2f} at the length used. {verdict}",
            rho=focus.rho,
            verdict=verdict,
        ),
        blocks.figure(
            ax,
            f"The standard error of {focus._titled.label} at each block length, plain and "
            "adjusted for correlation between neighbours. Longer blocks are fewer, so the right "
            "end is noisy.",
            alt=f"Standard error against block length. {verdict}",
            label="fig-scan",
            **style,
        ),
    )


def _scan_verdict(focus: GenomeJackknife, lengths: BlockScan) -> str:
    if (growth := error_growth(focus, lengths)) is None:
        return "Longer blocks would be too few to show whether the error has levelled off."
    if growth["beyond_chance"]:
        return f"Longer blocks multiply the error by {growth['ratio']:.1f}, so it is too small."
    return "Longer blocks raise the error by no more than chance would, so the length is adequate."


def comparison(focus: GenomeJackknife, table: pd.DataFrame, *, level: float = 0.95) -> Markdown:
    """The main statistic under every method; `table` is from `focus.compare()`."""
    return join(method_table(focus, table, level=level), method_figure(focus, table))


def _methods(focus: GenomeJackknife, table: pd.DataFrame) -> tuple[list[str], int]:
    """Each row's name, and which is the one reported."""
    rows = table.itertuples()
    labels = [f"{_SHORT_NAMES[row.resampling, row.unit]}, {row.method}" for row in rows]
    return labels, labels.index(f"{'Adjusted' if focus.adjusted else 'Unequal'} blocks, se")


def method_figure(focus: GenomeJackknife, table: pd.DataFrame, **style: Any) -> Markdown:
    """A forest plot of every method's interval."""
    (labels, used), name = _methods(focus, table), focus._titled.label
    return blocks.figure(
        forest(labels, focus.estimate, table["low"], table["high"], highlight=used, label=name),
        "The interval by each method. The diamond marks the one reported.",
        alt=f"A forest plot of {len(labels)} intervals for {name}.",
        label="fig-methods",
        **style,
    )


def method_table(focus: GenomeJackknife, table: pd.DataFrame, *, level: float = 0.95) -> Markdown:
    """Every method's standard error and interval."""
    labels, used = _methods(focus, table)
    columns = {
        "Resampling and interval": labels,
        "Units": [f"{count:,}" for count in table["n_units"]],
        "SE": [to_uncertainty(se, focus.se) for se in table["se"]],
        f"{percent(level)} interval": [span(r.low, r.high, focus.se) for r in table.itertuples()],
    }
    words = markdown(
        "{sites} Delete-m cuts the sites into runs of equal count, and the unequal blocks are "
        "those of the genome. A `pseudovalue` interval ignores the blocks' sizes, so with unequal "
        "blocks it is for comparison only.",
        sites=_site_verdict(focus, table),
    )
    caption = f"{focus._titled.label} by every method, the one reported in bold."
    return join(words, blocks.table(columns, caption, label="tbl-methods", bold_rows=[used]))


def _site_verdict(focus: GenomeJackknife, table: pd.DataFrame) -> str:
    if (ratio := site_error_ratio(focus, table)) is None:
        return f"Single sites are not resampled when there are over {MOST_SINGLE_SITES:,}."
    opening = "Resampling single sites assumes that they are independent"
    if ratio < 0.9:
        return f"{opening}, and here gives an error only {ratio:.0%} of that from blocks."
    return f"{opening}; here its error is no more than a tenth below that from blocks."


def dating(date: AdmixtureDate, *, level: float = 0.95) -> Markdown:
    """The decay curve, the date and its three errors."""
    curve = blocks.figure(*date._figure(), alt=date.sentence(), label="fig-decay")
    return join(curve, date_table(date, level=level))


def date_table(date: AdmixtureDate, *, level: float = 0.95) -> Markdown:
    """The date with its three jackknife errors."""
    table = date.table(level=level)
    names = [_DATE_ERRORS[name] for name in table["jackknife"]]
    if not date.by_adjusted_block.adjusted:
        names[-1] = "Blocks, too short to adjust"
    columns = {
        "Leaving out": names,
        "Units": [f"{count:,}" for count in table["n_units"]],
        "Generations": [to_uncertainty(date.estimate, date.se)] * len(table),
        "SE": [to_uncertainty(se, date.se) for se in table["se"]],
        "ρ": [None if pd.isna(rho) else f"{rho:.2f}" for rho in table["rho"]],
        f"{percent(level)} interval": [span(r.low, r.high, date.se) for r in table.itertuples()],
    }
    return join(
        markdown(
            "The date assumes a single pulse of mixing. Its errors cover chance alone: linkage "
            "disequilibrium inherited from small source populations makes it too old, which a "
            "larger `min_cm` would reveal."
        ),
        blocks.table(
            columns,
            "The date with three jackknife errors, the one reported in bold. A pair of sites can "
            "span two blocks, so neighbours correlate (ρ) and errors by block are too large.",
            label="tbl-date",
            bold_rows=[table["jackknife"].tolist().index(date.recommended)],
        ),
    )
