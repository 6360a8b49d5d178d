"""The data, the intervals, the effect size and the permutation test."""

import pandas as pd

from jackreport._render import Markdown, join, markdown
from jackreport._rounding import significant
from jackreport.analysis import confidence, pvalue_text
from jackreport.plots import paired_lines
from jackreport.reporting import _elements as blocks
from jackreport.reporting import estimate
from jackreport.reporting.compare._answer import centre
from jackreport.reporting.compare._run import Comparison
from jackreport.reporting.estimate._test import TAILS, how_often, precision


def data(comparison: Comparison) -> Markdown:
    """The rows used, every value by group, and for pairs a line through each subject."""
    groups = comparison.groups
    from jackreport.analysis import analyze

    inputs = groups.inputs
    whole = analyze(
        inputs.frame,
        "mean",
        between=inputs.between,
        strata=inputs.strata,
        cluster=inputs.cluster,
        n_resamples=2,
        missing="drop",
        seed=1,
    )
    described = estimate.data(whole._replaced(_inputs=inputs))
    if not groups.paired:
        return described
    wide = pd.DataFrame(groups.samples)
    ax = paired_lines(wide.to_numpy(), list(wide), label=groups.measure or "Value")
    figure = blocks.figure(
        ax,
        "The pairing. Each thin line joins the values of one subject, and the thick line joins the "
        "means. The comparison rests on the changes along the lines.",
        alt=f"{len(wide):,} lines, each joining one subject's values across the groups.",
        label="fig-pairs",
    )
    return join(described, figure)


def intervals(comparison: Comparison) -> Markdown:
    """Every interval for each difference, side by side."""
    return estimate.intervals(comparison.differences)


def findings(comparison: Comparison) -> Markdown:
    """A callout for each doubt about the data, the intervals or the test."""
    return estimate.findings(comparison.differences)


def effect_size(comparison: Comparison) -> Markdown:
    """Cohen's d for each difference, with its interval."""
    opening = markdown(
        "Cohen's *d* (@tbl-effect) is the difference in means divided by the pooled standard "
        "deviation within the groups, so it does not depend on the units. Values of 0.2, 0.5 and "
        "0.8 are often called small, medium and large, but what matters depends on the subject. "
        "{note}",
        note="Outliers affect it more than they do medians." * (comparison.statistic == "median"),
    )
    rows: list[tuple[str, str | None, str]] = []
    for contrast in comparison.contrasts:
        if contrast.effect is None:
            rows.append((contrast.label, None, "not defined: the values do not vary"))
            continue
        case = contrast.effect.cases[0]
        doubt = " †" * any(finding.severity == "severe" for finding in case.part.findings)
        span = case.span(case.low, case.high)
        rows.append((contrast.label, case.rounded(case.estimate), span + doubt))
    headings = ["Groups", "Cohen's d", f"Interval ({confidence(comparison.differences)})"]
    caption = "Effect sizes, with bootstrap confidence intervals."
    caption += " † Not to be trusted for these data." * any(row[2].endswith("†") for row in rows)
    table = blocks.table(pd.DataFrame(rows, columns=headings), caption, label="tbl-effect")
    return join(opening, table)


def tested_quantity(comparison: Comparison) -> str:
    """The statistic of the overall test, in words."""
    if comparison.single:
        return f"difference in {centre(comparison)}"
    return "F statistic" + " of the ranks" * (comparison.statistic == "median")


def shuffling(comparison: Comparison) -> str:
    """How the test rearranges the data; it follows "the values were"."""
    groups = comparison.groups
    if groups.paired:
        return "exchanged between the groups within each subject"
    within = f" within each stratum of {groups.inputs.strata}" if groups.inputs.strata else ""
    return f"pooled and dealt out to the groups again{within}"


def test(comparison: Comparison) -> Markdown:
    """How the permutation test works, its p-value and its null distribution."""
    result, quantity = comparison.overall, tested_quantity(comparison)
    count = f"{result.n_resamples:,}"
    text = markdown(
        "If the groups did not differ, it would not matter which value came from which group. So "
        "the values were {shuffling}, {how}, and the {quantity} was computed each time "
        f"(@fig-null). {TAILS[result.alternative]}: *p* {{p}}. {{precision}}",
        shuffling=shuffling(comparison),
        how=how_often(result),
        quantity=quantity,
        p=pvalue_text(result),
        precision=precision(result),
    )
    meaning = None
    if not comparison.single:
        meaning = markdown(
            "*F* compares the spread between the groups with the spread within them, and grows "
            "with any difference. Each pair in @tbl-contrasts was tested in the same way, by its "
            "own difference."
        )
    observed = significant(result.estimate)
    figure = blocks.figure(
        result.plot(label=quantity[0].upper() + quantity[1:]),
        f"The {quantity} over {count} arrangements of the data. The line is the observed value, "
        f"{observed}.",
        alt=f"A histogram of the {quantity} under no difference, with the observed {observed}.",
        label="fig-null",
    )
    return join(text, meaning, figure)
