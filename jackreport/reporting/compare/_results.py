"""The results of a comparison: the rows used, each group, each effect and each interaction."""

from collections.abc import Sequence
from typing import Any

from jackreport._render import Markdown, join, markdown
from jackreport._results import capitalized, listed, titled
from jackreport._rounding import counted
from jackreport.analysis import Comparison, Contrast, estimated, sample
from jackreport.reporting import _elements as blocks
from jackreport.reporting._shared import marked_spans
from jackreport.reporting.estimate._data import rows_paragraph


def rows_used(comparison: Comparison) -> Markdown:
    """Where the rows came from, how many were left out, and what they stand for."""
    layout, source = comparison._layout, comparison._inputs
    design, more = layout.design, []
    if source and source.request.groups and layout.n_used < len(source.frame):
        more.append(f"Only the groups {listed(map(layout.shown, layout.groups))} were asked for.")
    if design.count or design.cluster or design.subject or design.paired:
        verb = "stand for" if design.count else "come from"
        more.append(f"They {verb} {sample(layout, rows=False)}.")
    if source and not source.is_edited:
        return rows_paragraph(source.data, layout.n_used, layout.dropped, *more)
    changed = f" of {source.data.name} as this report's own code changed it" if source else ""
    return join(f"The analysis uses {counted(layout.n_used, 'row')}{changed}.", more, separator=" ")


def group_table(comparison: Comparison) -> Markdown:
    """The size and the centre of each group, at each level of a second factor."""
    layout, rows = comparison._layout, []
    design, column = layout.design, layout.names.column
    cells = [(outcome, cell) for outcome in layout.outcomes for cell in outcome.cells]
    # The spaces keep our headings apart from a user's column of the same name.
    for (outcome, cell), known in zip(cells, comparison._cells, strict=True):
        row: dict[str, Any] = {}
        if len(layout.outcomes) > 1:
            row["Outcome "] = layout.names.axis(known["column"])
        if design.factor:
            row[layout.names.axis(design.factor)] = layout.names.group(known["level"])
        row[layout.names.axis(design.between) if design.between else "Group "] = known["group"]
        if design.cluster:
            row["Clusters "] = known["clusters"]
        row["Subjects " if layout.paired else "n "] = f"{cell.n:,}"
        unit = layout.unit(outcome) if len(layout.outcomes) == 1 else ""
        if outcome.yes_no:
            event = layout.measure(outcome) if len(layout.outcomes) == 1 else ""
            row[f"With {event} " if event else "Count "] = f"{known['successes']:,}"
            row["Percentage "] = outcome.rounded(cell)
        else:
            shown = {"mean": "mean", "SD": "sd", "median": "median"}
            shown = {outcome.mark.noun: "compared"} | shown if outcome.by_logarithm else shown
            for name, field in shown.items():
                row[f"{titled(capitalized(name), unit)} "] = outcome.rounded(cell, known[field])
        rows.append(row)
    headings = dict.fromkeys(name for row in rows for name in row)
    at = f", at each level of {column(design.factor)}" if design.factor else ""
    what = "The groups"
    if design.between and len(design.columns) == 1:
        what = f"A summary of {column(design.columns[0])} in each group"
    sd = "" if all(o.yes_no for o in layout.outcomes) else " SD is the standard deviation."
    return blocks.table(
        {name: [row.get(name) for row in rows] for name in headings},
        f"{what}{at}.{sd}",
        label="tbl-groups",
    )


def effect_table(comparison: Comparison) -> Markdown:
    """Each effect with its interval and its test; for several, allowing for their number too."""
    effects = comparison._contrasts
    columns, notes = _intervals(comparison, effects)
    tests = [(one, one.test) for one in effects if one.test]
    columns["p"] = [test._text().removeprefix("= ") for _, test in tests]
    notes.append("The p-value is from a permutation test.")
    if len(effects) > 1:
        adjusted = (test._text(None, one.adjusted_pvalue) for one, test in tests)
        columns["Adjusted p"] = [text.removeprefix("= ") for text in adjusted]
        notes[-1] = "The p-values are from permutation tests, and adjusted by Holm's method."
    if too_small := next(filter(None, (test._out_of_reach(len(tests)) for _, test in tests)), ""):
        notes.append(f"{capitalized(too_small)}.")
    lead = f"The {estimated(effects)}."
    return blocks.table(columns, join(lead, notes, separator=" "), label="tbl-contrasts")


def interaction_table(comparison: Comparison) -> Markdown:
    """How each effect changes between levels of the second factor; empty without one."""
    if not (interactions := comparison._interactions):
        return Markdown("")
    layout = comparison._layout
    columns, notes = _intervals(comparison, interactions)
    how, null = ("over", 1) if interactions[0].case.null else ("minus", 0)
    lead = markdown(
        f"Interactions: the effect in the table above at one level of {{factor}} {how} that at "
        f"another. Each would be {null} if the effect did not depend on {{factor}}.",
        factor=layout.names.column(layout.design.factor or ""),
    )
    return blocks.table(columns, join(lead, notes, separator=" "), label="tbl-interactions")


def _intervals(
    comparison: Comparison, family: Sequence[Contrast]
) -> tuple[dict[str, list[Any]], list[str]]:
    cases = [one.case for one in family]
    unit = cases[0].unit if len({case.unit for case in cases}) == 1 else None
    spans, notes = marked_spans(cases, comparison.findings)
    columns: dict[str, list[Any]] = {
        "Comparison": [case.label for case in cases],
        titled("Estimate", unit or ""): [
            c.stated() if unit is None else c.rounded() for c in cases
        ],
        f"{capitalized(cases[0].confidence)} interval": spans,
    }
    if len(family) > 1:
        columns["Simultaneous"] = [one.case.span(*one.simultaneous) for one in family]
        notes.insert(0, "The simultaneous intervals are widened so that all hold at once.")
    return columns, notes
