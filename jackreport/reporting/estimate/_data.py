"""The data: where they came from, how many rows, and a picture."""

from typing import Any

from jackreport import plots
from jackreport._options import spelled
from jackreport._render import Markdown, join, markdown
from jackreport._results import listed
from jackreport._rounding import counted, significant, to_uncertainty
from jackreport.analysis import MOST_GROUPS_SHOWN, Analysis, Inputs, RawValues
from jackreport.io import Columns, listed_rows
from jackreport.plots import FEWEST_FOR_HISTOGRAM, label_axes
from jackreport.reporting import _elements as blocks

_MOST_PANELS = 6
_STRIPS = (
    "Each point is one row. The dark line is the median, and the grey box, where there are enough "
    "rows, holds the middle half."
)
_COUNTED_STRIPS = (
    "Each point is an individual; of many, an even selection is drawn. The dark line is the "
    "median, and the grey box holds the middle half."
)


def describe_source(source: Columns) -> Markdown:
    """A paragraph on the rows used and dropped, how the file was read, and its credit."""
    return rows_paragraph(source, len(source.frame), source.dropped)


def rows_paragraph(
    source: Columns, used: int, dropped: tuple[int, ...], *more: str | None
) -> Markdown:
    rows = (
        f"all {used:,} rows" if used == source.n_read else f"{used:,} of the {source.n_read:,} rows"
    )
    left_out = None
    if dropped:
        count = counted(len(dropped), "row")
        left_out = f"It leaves out {count} with a missing value ({listed_rows(dropped)})."
    opening = markdown("The analysis uses {rows} of {name}.", rows=rows, name=source.name)
    credit = f"Source: {source.credit}" if source.credit else None
    return join(opening, left_out, *more, *source.notes, credit, separator=" ")


def data(results: Analysis) -> Markdown:
    """The rows used and dropped, a summary of each column, and a picture."""
    return join(rows_used(results), data_figure(results), data_table(results))


def data_table(results: Analysis) -> Markdown:
    """The size, mean, spread and range of each column."""
    if not results._statistic.measured:
        return _details(results)
    values = results._raw_values.named(results._names)
    is_yes_no = results._statistic.reads == "yes_no"
    event = f"Number with {results._subject.success or 1}" if is_yes_no else None
    return join(None if values.frame.columns.empty else summary_of_values(values, event))


def _details(results: Analysis) -> Markdown:
    """What the statistic itself counts, where a mean of its columns would mislead."""
    cases = list({case.group: case for case in results._estimates}.values())
    found = [case.part.bootstrap._run.evaluator.details for case in cases]
    columns: dict[str, list[object]] = {"n": [case.n for case in cases]}
    if results._by:
        columns = {results._by: [results._names.group(str(c.group)) for c in cases], **columns}
    for name in found[0]:
        columns[name.replace("_", " ").capitalize()] = [significant(f[name], 4) for f in found]
    return blocks.table(columns, "A summary of the data.", label="tbl-data")


def rows_used(results: Analysis) -> Markdown:
    """Where the rows came from, how many were left out, and how they are structured."""
    design = [
        f"They fall into {counted(count, one, many)}{f' by {column}' if column else ''}."
        for (one, many), (column, count) in zip(
            [("stratum", "strata"), ("cluster", "clusters")], results._design(), strict=True
        )
        if count
    ]
    counts = None
    if results.settings.get("count"):
        counts = f"Each row is a count, and together they stand for {results.n:,} individuals."
    if (inputs := results._inputs) is None:
        dropped = f", leaving out {results.n_dropped:,} with a missing value"
        rows = counted(results.n, "counted individual" if counts else "row")
        used = f"The analysis uses {rows}{dropped if results.n_dropped else ''}."
        return join(used, design, separator=" ")
    if inputs.is_edited:
        changed = f"{inputs.data.name} as it was changed by this report's own code"
        return join(
            f"The analysis uses {counted(results.n, 'row')} of {changed}.", design, separator=" "
        )
    incomplete = inputs.frame.isna().any(axis=1)
    frame = inputs.frame[~incomplete]
    if inputs.by:
        frame = frame[frame[inputs.by].isin(list(results.groups))]
    left_out = tuple(sorted(set(inputs.frame.index[incomplete])))
    return rows_paragraph(
        inputs.data, frame.index.nunique(), left_out, counts, *design, *_choices(inputs)
    )


def _choices(inputs: Inputs) -> list[str]:
    request, sentences = inputs.request, []
    if request.groups and len(inputs.frame) < len(inputs.data.frame):
        sentences.append(f"Only the groups {listed(request.groups)} were asked for.")
    if request.independent:
        sentences.append("Each column is an independent sample, and its empty cells are ignored.")
    elif inputs.statistic.shape == "two" and not inputs.between:
        sentences.append(
            "The two values in a row are treated as a pair, measured on the same subject; "
            f"if the columns are separate samples, give {spelled('independent', True)}."
        )
    return sentences


def data_figure(results: Analysis, **style: Any) -> Markdown:
    """Every value. `style` is as for `rp.figure`."""
    values, statistic = results._raw_values.named(results._names), results._statistic
    columns, groups = list(values.frame.columns), values.groups
    if not columns or statistic.reads == "yes_no" or not statistic.measured:
        return join()  # the main figure shows all there is
    if len(columns) > 1 and columns[0] == values.response:
        return _scatters(values, columns[1 : 1 + _MOST_PANELS], columns[0], style)
    if len(columns) == 2 and statistic.shape != "column":
        return _scatters(values, columns[:1], columns[1], style)
    shown = columns[:_MOST_PANELS]
    rows = 0 if groups is None or groups.nunique() > MOST_GROUPS_SHOWN else groups.nunique()
    height = max(2.2, 0.8 + 0.36 * rows)
    axes = [None] if len(shown) == 1 else plots.panels(len(shown), height=height)
    drawn = [
        plots.raw_data(values.by_group(name) if rows else values.frame[name], label=name, ax=ax)
        for name, ax in zip(shown, axes, strict=True)
    ]
    if rows:
        roles = (results._by, results._subject.between)
        label_axes(drawn[0], y=", ".join(filter(None, roles)))
    is_histogram = not rows and len(values.frame) >= FEWEST_FOR_HISTOGRAM
    for ax in drawn if is_histogram else ():
        plots.magnify_counts(ax, values.each)
    kind = "A histogram" if is_histogram else "Strips of points"
    how = "The ticks under the bars mark single rows." if is_histogram else _STRIPS
    if results.settings.get("count"):
        how = "The bars count individuals." if is_histogram else _COUNTED_STRIPS
    low, high = (significant(end, 4) for end in values.frame[shown[0]].agg(["min", "max"]))
    return blocks.figure(
        drawn,
        f"The values of {listed(shown)}. {how}",
        alt=f"{kind} of {listed(shown)}, from {low} to {high}.",
        label="fig-data",
        **style,
    )


def _scatters(values: RawValues, xs: list[str], y: str, style: dict[str, Any]) -> Markdown:
    frame, axes = values.frame, [None] if len(xs) == 1 else plots.panels(len(xs), height=2.4)
    coloured = values.groups if len(xs) == 1 else None
    drawn = [
        plots.scatter(frame[x], frame[y], groups=coloured, x_label=x, y_label=y, ax=ax)
        for x, ax in zip(xs, axes, strict=True)
    ]
    return blocks.figure(
        drawn,
        f"The values of {y} against {listed(xs)}. Each point is one row.",
        alt=f"A scatter plot of {len(frame):,} rows: {y} against {listed(xs)}.",
        label="fig-data",
        **style,
    )


def summary_of_values(values: RawValues, event: str | None = None) -> Markdown:
    """`event` names what the ones of yes/no data stand for."""
    rows, alone = values.summaries(), len(values.frame.columns) == 1
    names = [[row["column"], row["group"]] if row["group"] else [row["column"]] for row in rows]
    columns: dict[str, list[object]] = {
        "": [name[-1] if alone else ", ".join(name) for name in names],
        "n": [row["n"] for row in rows],
    }
    if event:
        columns[event] = [round(row["mean"] * row["n"]) for row in rows]
        columns["Percentage"] = [f"{significant(100 * row['mean'], 3)}%" for row in rows]
        caption = f"The counts behind {listed(values.frame.columns)}."
        return blocks.table(columns, caption, label="tbl-data")
    for heading in ("Mean", "SD", "Median", "Min", "Max"):
        columns[heading] = [_rounded(row[heading.lower()], row) for row in rows]
    caption = f"A summary of {listed(values.frame.columns)}. SD is the standard deviation."
    return blocks.table(columns, caption, label="tbl-data")


def _rounded(value: float, summary: dict[str, Any]) -> str:
    error = summary["sd"] / summary["n"] ** 0.5
    # Whole numbers are not rounded to tens, so that a minimum is a value seen in the file.
    small = max(-summary["min"], summary["max"]) < 1e9
    return to_uncertainty(value, min(error, 90) if small else error)
