"""How alike neighbouring rows and blocks are, and how long a block must be."""

import numpy as np

from jackreport import plots
from jackreport._render import Markdown, join, markdown
from jackreport._rounding import significant
from jackreport.reporting import _elements as blocks
from jackreport.reporting.blocks._results import BlockResults
from jackreport.resampling import autocorrelations

_MOST_LAGS, _LEAST_FOR_LAGS = 40, 20


def dependence(results: BlockResults) -> Markdown:
    """The estimate without each block, ρ between neighbours, and the rows' autocorrelations."""
    jack, unit = results.jackknife, results.unit
    shifts = (
        np.asarray(jack.values).reshape(len(jack.labels), -1)[:, results.term] - results.estimate
    )
    word = unit if results.problem else "row"
    ax = plots.influence(shifts, labels=jack.labels, label="Change in the estimate", unit=word)
    runs = " Runs on one side of 0 mean that neighbours are alike." * (results.rho is not None)
    figure = blocks.figure(
        ax,
        f"The change in the estimate when each {unit} is left out.{runs}",
        alt=f"A stem for each of {len(shifts):,} {unit}s, above or below zero.",
        label="fig-blocks",
    )
    opening = markdown(
        "The jackknife's standard error is the spread of the estimates with one {unit} left out "
        "(@fig-blocks).",
        unit=unit,
    )
    return join(join(opening, _about_rho(results), separator=" "), figure, _correlogram(results))


def _about_rho(results: BlockResults) -> str:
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
    plain, adjusted = (results.methods[key].of(results.term)[0] for key in ("blocks", "adjusted"))
    return (
        f"{opening}. Allowing for it takes the standard error from {results.rounded(plain)} to "
        f"{results.rounded(adjusted)}."
    )


def _correlogram(results: BlockResults) -> Markdown | None:
    from jackreport.plots import correlogram

    single = results.methods.get("delete_1")
    if single is None or results.settings["cluster"] or single.result.n < _LEAST_FOR_LAGS:
        return None
    influence = np.asarray(single.result.influence).reshape(single.result.n, -1)[:, results.term]
    if not np.ptp(influence) > 0:
        return None
    correlations = autocorrelations(influence, min(_MOST_LAGS, len(influence) // 4))[1:]
    sentence = markdown(
        "Single rows tell the same story in more detail. The influences of neighbouring rows on "
        "the estimate have a correlation of {first}, and @fig-correlations shows how it changes "
        "with distance. Blocks should be longer than its reach.",
        first=significant(correlations[0], 2),
    )
    figure = blocks.figure(
        correlogram(correlations, len(influence), unit="row"),
        "The correlation between rows at each distance apart. Among independent rows, about 19 "
        "stems in 20 would stay inside the grey band.",
        alt=f"Autocorrelations at lags 1 to {len(correlations)}.",
        label="fig-correlations",
    )
    return join(sentence, figure)


def scan(results: BlockResults) -> Markdown | None:
    """The standard error against block length, under its own heading, where rows have an order."""
    if results.scan is None:
        return None
    name, table = results.jackknife.terms[results.term], results.scan.table()
    table = table[table["term"] == name]
    opening = markdown(
        "Blocks that are too short cut through the dependence, and give too small a standard "
        "error. As they lengthen it should rise and then level off (@fig-scan, @tbl-scan), though "
        "it grows erratic when few blocks remain. If it never levels off, the series may hold a "
        "trend or a shift, which no choice of blocks mends."
    )
    figure = blocks.figure(
        results.scan.plot(name),
        "The jackknife's standard error at each block length, plain and adjusted for correlation "
        "between neighbouring blocks.",
        alt="Two lines of standard error against block length; the table below gives the values.",
        label="fig-scan",
    )
    adjusted = zip(table["adjusted_se"], table["adjusted"], strict=True)
    columns = {
        "Block length": table["block_size"],
        "Blocks": table["n_blocks"],
        "ρ": [f"{rho:.2f}" for rho in table["rho"]],
        "Plain SE": [results.rounded(se) for se in table["se"]],
        "Adjusted SE": [results.rounded(se) if applies else "–" for se, applies in adjusted],
    }
    caption = "The scan of block lengths. The adjustment applies only where ρ is below 0.5."
    listing = blocks.table(columns, caption, label="tbl-scan")
    return join(blocks.heading("How long must a block be?"), opening, figure, listing)
