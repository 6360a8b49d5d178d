"""The blocks report's data, and its comparison of methods."""

import contextlib
import io
from collections.abc import Mapping
from typing import Any

from jackreport import plots
from jackreport._render import Markdown, join, markdown
from jackreport._rounding import counted
from jackreport.analysis import BlockResult, Request, analyze_blocks
from jackreport.reporting import _elements as blocks
from jackreport.reporting._running import recorded
from jackreport.reporting.estimate import describe_source
from jackreport.resampling import METHODS, make_blocks

_MEANINGS = {
    "iid": "deleting or drawing single rows assumes that they are independent",
    "equal": "leaves out each {unit} in turn, and counts a small one as much as a large one",
    "blocks": "leaves out each {unit} in turn, which allows for any dependence inside it",
    "adjusted": "also allows for correlation between each {unit} and the next",
    "cluster": "draws whole groups with replacement",
    "moving": "joins runs of one length, taken from anywhere in the series",
    "circular": "the same, but a run may wrap from the end to the start",
    "stationary": "the same, with runs of random length",
}


def run(parameters: Mapping[str, Any]) -> BlockResult:
    """Analyse the rows, or the ready-made leave-out estimates, and save the JSON."""
    # What a user's own statistic prints would be read as part of the report.
    with contextlib.redirect_stdout(io.StringIO()):
        request = Request(parameters, "blocks")
        result = analyze_blocks(request)
    return recorded(result, request.labels, request)


def data(results: BlockResult) -> Markdown:
    """Where the data came from, how they fall into blocks, and a picture."""
    return join(rows_used(results), data_figure(results))


def rows_used(results: BlockResult) -> Markdown:
    """Where the data came from, and how they fall into blocks."""
    jack, settings, unit = results.jackknife, results.settings, results.unit
    count = len(jack.labels)
    if results.problem is None:
        sentence = f'The column "{settings["leave_out"]}" gives the estimate with each of '
        sentence += f"{count:,} blocks left out."
    elif settings["cluster"]:
        groups = counted(results.problem.units.count, "group")
        sentence = f"They fall into {groups} by {results._names.column(settings['cluster'])}."
        if settings["block_size"]:
            sentence += f" Each block joins {settings['block_size']:,} neighbouring groups."
    else:
        sentence = (
            f"The jackknife cuts them into {count:,} blocks of {settings['block_size']:,} rows."
        )
    sentences = [describe_source(results.source), sentence]
    if jack._weights is not None:
        least, most = (f"{size:,.6g}" for size in (jack._weights.min(), jack._weights.max()))
        sizes = (
            f"hold from {least} to {most} rows"
            if results.problem
            else f"have weights from {least} to {most}"
        )
        sentences.append(f"The {unit}s {sizes}.")
    if settings["ordered"]:
        order = settings.get("order")
        sentences.append(
            f"Rows are taken in order of {results._names.column(order)}."
            if order
            else "Rows are taken in the file's order."
        )
    return join(sentences, separator=" ")


def data_figure(results: BlockResult, **style: Any) -> Markdown | None:
    """The values in order, or in their groups."""
    problem, settings, frame = results.problem, results.settings, results.source.frame
    numeric = [name for name in settings.get("columns", ()) if frame[name].dtype.kind == "f"]
    if problem is None or not numeric:
        return None
    names, values = results._names, frame[numeric[0]]
    name, axis = names.column(numeric[0]), names.axis(numeric[0])
    if not settings["ordered"]:
        groups = dict(list(values.groupby(frame[settings["cluster"]], sort=False))[:30])
        which = "each group" if len(groups) == problem.units.count else "the first 30 groups"
        (ax,) = plots.panels(1, height=min(1 + 0.35 * len(groups), 5))
        plots.raw_data(groups, label=axis, ax=ax)
        caption = f"The values of {name} in {which}. The dark line is the group's median."
        return blocks.figure(
            ax, caption, alt=f"A strip of points for {which}.", label="fig-data", **style
        )
    size = settings["block_size"]
    numbers = make_blocks(problem, block_size=size) if size else problem.units.unit_of_row
    places = frame.index.to_numpy() if results.order is None else results.order
    ax = plots.series_in_blocks(
        places,
        values.to_numpy(),
        numbers,
        x_label=names.axis(settings["order"] or "Row"),
        y_label=axis,
    )
    caption = (
        f"The values of {name} in order. Where there is room, a level line marks the mean of each "
        f"{results.unit}. Long runs above or below the overall level are a sign of dependence."
    )
    return blocks.figure(
        ax, caption, alt=f"A line chart of {name}, in order.", label="fig-data", **style
    )


def comparison(results: BlockResult) -> Markdown:
    """Each method's standard error and interval, in a table and a forest plot."""
    figure = blocks.figure(*results._figure(), alt=results.sentence(), label="fig-methods")
    return join(method_table(results), figure, term_table(results))


def method_table(results: BlockResult) -> Markdown:
    """Each method's standard error and interval, and what the method does."""
    ways, term, row = results.ways, results.term, results.row
    titles = list(map(results.title_of, ways))
    opening = markdown(
        "Rows that resemble their neighbours, or the rest of their group, carry less information "
        "than their number suggests. Leaving out or resampling whole blocks keeps that dependence "
        "intact. @tbl-methods compares the ways of doing so."
    )
    unadjusted = " † The correction does not apply, so this is unadjusted."
    dagger = unadjusted if any(title.endswith("†") for title in titles) else ""
    table = blocks.table(
        {
            "Method": titles,
            "Blocks": [way.blocks for way in ways.values()],
            "SE": ["–" if w.error_from else row.rounded(w.of(term)[0]) for w in ways.values()],
            f"{row.confidence} interval": [row.span(*way.of(term)[1:]) for way in ways.values()],
            "Interval type": [
                METHODS[way.method(term)].title.removeprefix("jackknife ") for way in ways.values()
            ],
        },
        f"The standard error (SE) and confidence interval of the {row.quantity} by each "
        f"method; the recommended one is in bold.{dagger}",
        label="tbl-methods",
        bold_rows=[list(ways).index(results.recommended)],
    )
    glossary = [
        markdown(
            "*{name}:* {meaning}.",
            name="Delete-1 jackknife and ordinary bootstrap" if key == "iid" else way.title,
            meaning=METHODS[key].description
            if way.error_from
            else _MEANINGS[key].format(unit=results.unit),
        )
        for key, way in ways.items()
        if key in _MEANINGS or way.error_from
    ]
    return join(opening, table, blocks.bullets(glossary))


def term_table(results: BlockResult) -> Markdown | None:
    """Every term's estimate and interval, if there are several."""
    terms = results.jackknife.terms
    if len(terms) == 1:
        return None
    rows = list(map(results.estimate_of, range(len(terms))))
    columns = {
        "Term": [row.title for row in rows],
        "Estimate": [row.rounded() for row in rows],
        "SE": [row.rounded(row.se) for row in rows],
        "Interval": [row.span() for row in rows],
    }
    caption = (
        f"Every term, with its {results.row.method_title} interval and the standard error of the "
        f"{results.name}. The rest of this report, with its findings, is "
        f"about {results.row.title}; the parameter term chooses another."
    )
    return blocks.table(columns, caption, label="tbl-terms")
