"""The data: where they came from, how many rows, and a picture."""

import pandas as pd

from jackreport import plots
from jackreport._render import Markdown, join, markdown
from jackreport._rounding import counted, significant, to_uncertainty
from jackreport.analysis import column_title, listed
from jackreport.io import Columns, listed_rows
from jackreport.plots import FEWEST_FOR_HISTOGRAM, label_axes
from jackreport.reporting import _elements as blocks
from jackreport.reporting.estimate._run import Results

_MOST_GROUPS = 30
_MOST_PANELS = 6
_STRIPS = (
    "Each point is one row. The dark line is the median, and the grey box, where there are enough "
    "rows, holds the middle half."
)


def describe_source(source: Columns) -> Markdown:
    """A paragraph on the rows used and dropped, how the file was read, and its credit."""
    return _paragraph(source, len(source.frame), source.dropped)


def _paragraph(source: Columns, used: int, dropped: tuple[int, ...], *more: str | None) -> Markdown:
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


def data(results: Results) -> Markdown:
    """The rows used and dropped, a summary of each column, and a picture."""
    inputs = results.inputs
    incomplete = inputs.frame.isna().any(axis=1)
    frame = inputs.frame[~incomplete]
    if inputs.by:
        frame = frame[frame[inputs.by].isin(list(results.analysis.groups))]
    dropped = tuple(sorted(set(inputs.frame.index[incomplete])))
    paragraph = _paragraph(inputs.data, frame.index.nunique(), dropped, *_design(results, frame))
    numeric = [name for name in inputs.columns if frame[name].dtype.kind == "f"]
    if not numeric:
        return paragraph
    groups = _groups(results, frame)
    return join(
        paragraph,
        _picture(results, frame, numeric, groups),
        _table(results, frame, numeric, groups),
    )


def _design(results: Results, frame: pd.DataFrame) -> list[str | None]:
    inputs, request = results.inputs, results.inputs.request
    told = {"strata": (inputs.strata, "stratum"), "clusters": (inputs.cluster, "cluster")}
    sentences: list[str | None] = [
        f"They fall into {counted(frame[column].nunique(), one, many)} by {column}."
        for many, (column, one) in told.items()
        if column
    ]
    if request.groups and len(inputs.frame) < inputs.data.n_read:
        sentences.append(f"Only the groups {listed(request.groups)} were asked for.")
    if request.independent:
        sentences.append("Each column is an independent sample, and its empty cells are ignored.")
    elif getattr(inputs.statistic, "shape", "") == "two" and not inputs.between:
        sentences.append(
            "The two values in a row are treated as a pair, measured on the same subject; "
            "if the columns are separate samples, give --independent."
        )
    return sentences


def _groups(results: Results, frame: pd.DataFrame) -> pd.Series | None:
    by, between = results.inputs.by, results.inputs.between
    if by and between:
        return frame[by] + ", " + frame[between]
    return frame[by or between] if by or between else None


def _axis_name(results: Results, column: str) -> str:
    stacked = results.inputs.request.independent
    return listed(results.inputs.data.numbers) if stacked else column_title(column)


def _picture(
    results: Results, frame: pd.DataFrame, numeric: list[str], groups: pd.Series | None
) -> Markdown:
    inputs = results.inputs
    shape = getattr(inputs.statistic, "shape", "")
    if inputs.request.formula and len(numeric) > 1 and numeric[0] == inputs.columns[0]:
        return _scatters(frame, numeric[1 : 1 + _MOST_PANELS], numeric[0], groups)
    if len(numeric) == 2 and shape != "column":
        return _scatters(frame, numeric[:1], numeric[1], groups)
    shown = numeric[:_MOST_PANELS]
    if groups is not None and groups.nunique() > _MOST_GROUPS:
        groups = None
    rows = 1 if groups is None else groups.nunique()
    axes = (
        [None] if len(shown) == 1 else plots.panels(len(shown), height=max(2.2, 0.8 + 0.36 * rows))
    )
    drawn = [
        plots.raw_data(
            frame[name]
            if groups is None
            else dict(list(frame[name].groupby(groups.to_numpy(), sort=False))),
            label=_axis_name(results, name),
            ax=ax,
        )
        for name, ax in zip(shown, axes, strict=True)
    ]
    names = listed([_axis_name(results, name) for name in shown])
    is_histogram = groups is None and len(frame) >= FEWEST_FOR_HISTOGRAM
    if groups is not None and not inputs.request.independent:
        label_axes(drawn[0], y=", ".join(filter(None, (inputs.by, inputs.between))))
    kind = "A histogram" if is_histogram else "Strips of points"
    how = "The ticks under the bars mark single rows." if is_histogram else _STRIPS
    low, high = (significant(end, 4) for end in frame[shown[0]].agg(["min", "max"]))
    return blocks.figure(
        drawn,
        f"The values of {names}. {how}",
        alt=f"{kind} of {names}, from {low} to {high}.",
        label="fig-data",
    )


def _scatters(frame: pd.DataFrame, xs: list[str], y: str, groups: pd.Series | None) -> Markdown:
    axes = [None] if len(xs) == 1 else plots.panels(len(xs), height=2.4)
    coloured = groups if len(xs) == 1 else None
    drawn = [
        plots.scatter(frame[x], frame[y], groups=coloured, x_label=x, y_label=y, ax=ax)
        for x, ax in zip(xs, axes, strict=True)
    ]
    return blocks.figure(
        drawn,
        f"The values of {y} against {listed(xs)}. Each point is one row.",
        alt=f"A scatter plot of {len(frame):,} rows: {y} against {listed(xs)}.",
        label="fig-data",
    )


def _table(
    results: Results, frame: pd.DataFrame, numeric: list[str], groups: pd.Series | None
) -> Markdown:
    samples = []
    for name in numeric:
        if groups is None or groups.nunique() * len(numeric) > _MOST_GROUPS:
            samples.append((_axis_name(results, name), frame[name]))
            continue
        for group, values in frame[name].groupby(groups.to_numpy(), sort=False):
            samples.append((group if len(numeric) == 1 else f"{name}, {group}", values))
    columns: dict[str, list[object]] = {
        "": [name for name, _ in samples],
        "n": [len(values) for _, values in samples],
    }
    for heading, summary in {"Mean": "mean", "SD": "std", "Median": "median"}.items():
        columns[heading] = [_rounded(values.agg(summary), values) for _, values in samples]
    for heading in ("Min", "Max"):
        columns[heading] = [_rounded(values.agg(heading.lower()), values) for _, values in samples]
    names = listed([_axis_name(results, name) for name in numeric])
    caption = f"A summary of {names}. SD is the standard deviation."
    return blocks.table(columns, caption, label="tbl-data")


def _rounded(value: float, values: pd.Series) -> str:
    error = values.std() / len(values) ** 0.5
    # Whole numbers are not rounded to tens, so that a minimum is a value seen in the file.
    return to_uncertainty(value, min(error, 90) if values.abs().max() < 1e9 else error)
