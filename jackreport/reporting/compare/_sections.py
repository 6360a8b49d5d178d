"""Views of a comparison."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from jackreport import plots
from jackreport._render import Markdown, join, markdown
from jackreport._results import capitalized
from jackreport._rounding import counted, significant
from jackreport.analysis import Comparison, Request, compare_file, shuffling, tested_quantity
from jackreport.plots import paired_lines
from jackreport.reporting import _elements as blocks
from jackreport.reporting import _provenance as provenance
from jackreport.reporting import estimate
from jackreport.reporting._shared import answer_box
from jackreport.reporting.estimate._data import _paragraph, summary_of_values
from jackreport.reporting.estimate._reproduce import _call, _literal
from jackreport.reporting.estimate._test import TAILS, how_often, precision


def run(parameters: Mapping[str, Any]) -> Comparison:
    """Compare the groups that the template's parameters name. A report also saves the JSON."""
    comparison = compare_file(Request(parameters, "compare"))
    provenance.save_json(comparison.to_dict())
    return comparison


def answer(comparison: Comparison) -> Markdown:
    """The difference, its interval and the test; for several groups, a table and a plot too."""
    contrasts = comparison._contrasts
    if len(contrasts) == 1:
        return answer_box(comparison)
    columns = {
        "Groups": [c.label for c in contrasts],
        "Difference": [c.case.rounded() for c in contrasts],
        f"{capitalized(contrasts[0].case.confidence)} interval": [c.case.span() for c in contrasts],
        "p": [c.test._text().removeprefix("= ") for c in contrasts],
        "Adjusted p": [c.test._text(None, c.adjusted_pvalue).removeprefix("= ") for c in contrasts],
    }
    caption = (
        "The differences, with permutation p-values. The last column allows for the number of "
        "comparisons, by Holm's method; the intervals do not."
    )
    figure = blocks.figure(
        comparison.plot(),
        "Each difference, with its recommended interval.",
        alt=f"A dot and an interval for each of {len(contrasts)} differences, beside zero.",
        label="fig-contrasts",
    )
    table = blocks.table(columns, caption, label="tbl-contrasts")
    return join(answer_box(comparison), table, figure)


def data(comparison: Comparison) -> Markdown:
    """The rows used, every value by group, and for pairs a line through each subject."""
    layout, source = comparison._layout, comparison._inputs
    used: object = f"The analysis uses {counted(layout.n_used, 'row')}."
    if source:
        used = _paragraph(source.data, layout.n_used, layout.dropped)
    label, names = layout.measure or "Value", list(layout.samples)
    if layout.paired:
        ax = paired_lines(pd.DataFrame(layout.samples).to_numpy(), names, label=label)
        caption = "Each thin line joins one subject's values, and the thick line joins the means."
    else:
        ax = plots.raw_data(layout.samples, label=label)
        caption = "Each point is one row, and the dark line is the median."
    figure = blocks.figure(ax, caption, alt="Every value, by group.", label="fig-data")
    return join(used, figure, summary_of_values(comparison._raw_values))


def intervals(comparison: Comparison) -> Markdown:
    """Every interval for each difference, side by side."""
    return estimate.intervals(comparison._together)


def effect_size(comparison: Comparison) -> Markdown:
    """Cohen's d for each difference, with its interval."""
    opening = markdown(
        "Cohen's *d* (@tbl-effect) is the difference in means divided by the pooled standard "
        "deviation within the groups, so it does not depend on the units. Values of 0.2, 0.5 and "
        "0.8 are often called small, medium and large, but what matters depends on the subject. "
        "{note}",
        note="Outliers affect it more than they do medians." * (comparison._statistic == "median"),
    )
    rows: list[tuple[str, str | None, str]] = []
    for contrast in comparison._contrasts:
        if contrast.size is None:
            rows.append((contrast.label, None, "not defined: the values do not vary"))
            continue
        case = contrast.size
        doubt = " †" * any(finding.severity == "severe" for finding in case.part.findings)
        span = case.span(case.low, case.high)
        rows.append((contrast.label, case.rounded(case.estimate), span + doubt))
    headings = ["Groups", "Cohen's d", f"Interval ({comparison._estimates[0].confidence})"]
    caption = "Effect sizes, with bootstrap confidence intervals."
    caption += " † Not to be trusted for these data." * any(row[2].endswith("†") for row in rows)
    table = blocks.table(pd.DataFrame(rows, columns=headings), caption, label="tbl-effect")
    return join(opening, table)


def test(comparison: Comparison) -> Markdown:
    """How the permutation test works, its p-value and its null distribution."""
    result, quantity = comparison._overall, tested_quantity(comparison)
    count = f"{result.n_resamples:,}"
    text = markdown(
        "If the groups did not differ, it would not matter which value came from which group. So "
        "the values were {shuffling}, {how}, and the {quantity} was computed each time "
        f"(@fig-null). {TAILS[result.alternative]}: *p* {{p}}. {{precision}}",
        shuffling=shuffling(comparison),
        how=how_often(result),
        quantity=quantity,
        p=result._text(),
        precision=precision(result),
    )
    meaning = None
    if len(comparison._contrasts) > 1:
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


def reproduce(comparison: Comparison, parameters: Mapping[str, Any] | None = None) -> Markdown:
    """The command, the Python, the seed, the versions and the data's SHA-256.

    `parameters` is not needed: the comparison knows what was asked for.
    """
    if (source := comparison._inputs) is None:
        return provenance.reproduce(seed=comparison.seed)
    request, data = source.request, source.data
    loading = {"labels": list(filter(None, data.labels)) or None, "drop": False}
    loading |= {"sheet": request.sheet, **request.reading}
    columns = _literal(list(data.numbers))
    lines = [
        "import jackreport as jr\nfrom jackreport.io import load_columns\n",
        _call("table = load_columns", [_literal(request.data), columns], loading) + ".frame",
        _call("result = jr.compare", ["table", columns], source.keywords),
        "print(result.table())",
    ]
    return provenance.reproduce(
        seed=request.seed if request.r_seed is None else f"{request.r_seed}, in R's stream",
        files={data.name: data.sha256},
        command=provenance.running_command() or request.command(),
        python="\n".join(lines),
    )
