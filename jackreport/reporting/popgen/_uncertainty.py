"""How far the errors can be trusted: influence, block length, other methods, and the date's."""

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


def influence(focus: GenomeJackknife) -> Markdown:
    """How far each block pulls the main statistic, along the genome."""
    pulls = focus._pulls.abs()
    name = focus._statistic.label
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
        ),
    )


def scan(focus: GenomeJackknife, lengths: BlockScan) -> Markdown:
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
            f"The standard error of {focus._statistic.label} at each block length, plain and "
            "adjusted for correlation between neighbours. Longer blocks are fewer, so the right "
            "end is noisy.",
            alt=f"Standard error against block length. {verdict}",
            label="fig-scan",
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
    names = [_SHORT_NAMES[pair] for pair in zip(table["resampling"], table["unit"], strict=True)]
    labels = [f"{name}, {method}" for name, method in zip(names, table["method"], strict=True)]
    used = labels.index(f"{'Adjusted' if focus.adjusted else 'Unequal'} blocks, se")
    name = focus._statistic.label
    columns = {
        "Resampling": names,
        "Units": [f"{count:,}" for count in table["n_units"]],
        "Method": table["method"],
        "SE": [to_uncertainty(se, focus.se) for se in table["se"]],
        f"{percent(level)} interval": [span(r.low, r.high, focus.se) for r in table.itertuples()],
    }
    return join(
        markdown(
            "@fig-methods and @tbl-methods give {name} under each way of resampling. {sites} "
            "Delete-m cuts the sites into runs of equal count, and the unequal blocks are those "
            "of the genome. A `pseudovalue` interval ignores the blocks' sizes, so with unequal "
            "blocks it is for comparison only.",
            name=name,
            sites=_site_verdict(focus, table),
        ),
        blocks.figure(
            forest(labels, focus.estimate, table["low"], table["high"], highlight=used, label=name),
            f"{percent(level)} intervals by each method. The diamond marks the one reported.",
            alt=f"Forest plot of {len(labels)} intervals for {name}, listed in the next table.",
            label="fig-methods",
        ),
        blocks.table(
            columns,
            "Every method, the one reported in bold.",
            label="tbl-methods",
            bold_rows=[used],
        ),
    )


def _site_verdict(focus: GenomeJackknife, table: pd.DataFrame) -> str:
    if (ratio := site_error_ratio(focus, table)) is None:
        return f"Single sites are not resampled when there are over {MOST_SINGLE_SITES:,}."
    opening = "Resampling single sites assumes that they are independent"
    if ratio < 0.9:
        return f"{opening}, and here gives an error only {ratio:.0%} of that from blocks."
    return f"{opening}; here its error is no more than a tenth below that from blocks."


def dating(date: AdmixtureDate, *, level: float = 0.95) -> Markdown:
    """The decay curve, the date and its three errors."""
    target, a, b = date.populations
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
            "After {a} and {b} mixed, recombination cut their stretches of chromosome shorter in "
            "each generation. So in {target}, the association between two sites falls with their "
            "distance, and the faster it falls the older the mixture (@fig-decay). This assumes "
            "a single pulse. Its errors (@tbl-date) cover chance alone: linkage disequilibrium "
            "inherited from small source populations makes it too old, which a larger `min_cm` "
            "would reveal.",
            a=a,
            b=b,
            target=target,
        ),
        blocks.figure(
            date.plot(),
            f"Linkage disequilibrium (LD) in {target}, weighted by the allele frequency "
            f"differences between {a} and {b}, with the fitted exponential.",
            alt=f"Weighted LD against distance, with a fit of {date.estimate:.3g} generations.",
            label="fig-decay",
        ),
        blocks.table(
            columns,
            "The date with three jackknife errors, the one reported in bold. A pair of sites can "
            "span two blocks, so neighbours correlate (ρ) and errors by block are too large.",
            label="tbl-date",
            bold_rows=[table["jackknife"].tolist().index(date.recommended)],
        ),
    )
