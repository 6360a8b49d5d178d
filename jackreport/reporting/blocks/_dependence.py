"""How alike neighbouring rows and blocks are, and how long a block must be."""

from typing import Any

from jackreport import plots
from jackreport._render import Markdown, join, markdown
from jackreport._rounding import significant
from jackreport.analysis import BlockResult
from jackreport.reporting import _elements as blocks


def dependence(results: BlockResult) -> Markdown:
    """The estimate without each block, ρ between neighbours, and the rows' autocorrelations."""
    return join(block_figure(results), correlogram(results))


def block_figure(results: BlockResult, **style: Any) -> Markdown:
    """The estimate without each block, and ρ between neighbours."""
    jack, unit, shifts = results.jackknife, results.unit, results.shifts
    word = unit if results.problem else "row"
    ax = plots.influence(shifts, labels=jack.labels, label="Change in the estimate", unit=word)
    runs = " Runs on one side of 0 mean that neighbours are alike." * (results.rho is not None)
    figure = blocks.figure(
        ax,
        f"The change in the estimate when each {unit} is left out.{runs}",
        alt=f"A stem for each of {len(shifts):,} {unit}s, above or below zero.",
        label="fig-blocks",
        **style,
    )
    opening = markdown(
        "The jackknife's standard error is the spread of the estimates with one {unit} left out "
        "(@fig-blocks).",
        unit=unit,
    )
    return join(join(opening, _about_rho(results), separator=" "), figure)


def _about_rho(results: BlockResult) -> str:
    rho, unit = results.rho, results.unit
    if rho is None:
        return f"The {unit}s have no order, and are taken to be independent of each other."
    if rho == 0:
        return (
            f"Neighbouring {unit}s are not positively correlated (ρ = 0), so no adjustment is made."
        )
    opening = f"Neighbouring {unit}s have a correlation of ρ = {rho:.2f}"
    if rho >= 0.5:
        return f"{opening}. From 0.5 the adjustment does not apply, and longer blocks are needed."
    plain, adjusted = (results.ways[key].of(results.term)[0] for key in ("blocks", "adjusted"))
    return (
        f"{opening}. Allowing for it takes the standard error from {results.row.rounded(plain)} to "
        f"{results.row.rounded(adjusted)}."
    )


def correlogram(results: BlockResult, **style: Any) -> Markdown | None:
    """The correlation between rows at each distance apart, where they are a series."""
    if (correlations := results.autocorrelations) is None:
        return None
    sentence = markdown(
        "Single rows tell the same story in more detail. The influences of neighbouring rows on "
        "the estimate have a correlation of {first}, and @fig-correlations shows how it changes "
        "with distance. Blocks should be longer than its reach.",
        first=significant(correlations[0], 2),
    )
    figure = blocks.figure(
        plots.correlogram(correlations, results.row.n or 0, unit="row"),
        "The correlation between rows at each distance apart. Among independent rows, about 19 "
        "stems in 20 would stay inside the grey band.",
        alt=f"Autocorrelations at lags 1 to {len(correlations)}.",
        label="fig-correlations",
        **style,
    )
    return join(sentence, figure)


def scan(results: BlockResult) -> Markdown | None:
    """The standard error against block length, under its own heading, where rows have an order."""
    if results.scan is None:
        return None
    return join(
        blocks.heading("How long must a block be?"), scan_figure(results), scan_table(results)
    )


def scan_figure(results: BlockResult, **style: Any) -> Markdown | None:
    """The standard error against block length, where rows have an order."""
    if results.scan is None:
        return None
    opening = markdown(
        "Blocks that are too short cut through the dependence, and give too small a standard "
        "error. As they lengthen it should rise and then level off (@fig-scan), though "
        "it grows erratic when few blocks remain. If it never levels off, the series may hold a "
        "trend or a shift, which no choice of blocks mends."
    )
    figure = blocks.figure(
        results.scan.plot(results.row.term),
        "The jackknife's standard error at each block length, plain and adjusted for correlation "
        "between neighbouring blocks.",
        alt="Two lines of standard error against block length; the table below gives the values.",
        label="fig-scan",
        **style,
    )
    return join(opening, figure)


def scan_table(results: BlockResult) -> Markdown | None:
    """The values behind `scan_figure`."""
    if results.scan is None:
        return None
    table = results.scan.table().groupby("term").get_group(results.row.term)
    adjusted = zip(table["adjusted_se"], table["adjusted"], strict=True)
    columns = {
        "Block length": table["block_size"],
        "Blocks": table["n_blocks"],
        "ρ": [f"{rho:.2f}" for rho in table["rho"]],
        "Plain SE": [results.row.rounded(se) for se in table["se"]],
        "Adjusted SE": [results.row.rounded(se) if applies else "–" for se, applies in adjusted],
    }
    caption = "The scan of block lengths. The adjustment applies only where ρ is below 0.5."
    return blocks.table(columns, caption, label="tbl-scan")
