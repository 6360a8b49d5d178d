"""The blocks report's answer, data, comparison of methods and findings."""

from dataclasses import replace

import numpy as np

from jackreport import plots
from jackreport._render import Markdown, join, markdown
from jackreport._results import article, capitalized
from jackreport._rounding import counted, percent, significant, span, to_uncertainty
from jackreport.analysis import method_title
from jackreport.reporting import _elements as blocks
from jackreport.reporting.blocks._results import BlockResults, Method
from jackreport.reporting.estimate import describe_source
from jackreport.resampling import make_blocks

_MATTERS = 1.2
# Where the usual advice is to do what this report has already done.
_ADVICE = {"few_blocks": "The interval allows for that, by using Student's t."}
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


def title(results: BlockResults) -> str:
    """A title that says what was estimated."""
    if results.problem is None:
        return f"A block jackknife of the {results.quantity}"
    kind = "ordered" if results.settings["ordered"] else "grouped"
    return f"The {results.quantity}, from {kind} data"


def answer(results: BlockResults) -> Markdown:
    """The estimate, the recommended interval, and how much the blocks matter."""
    best, level = results.best, percent(results.settings["level"])
    grave = [finding for finding in results.findings if finding.severity == "severe"]
    opening = markdown(
        "The {quantity} is **{estimate}**, with {article} {level} confidence interval of "
        "**{span}** and a standard error of {se} ({size}).",
        quantity=results.quantity,
        estimate=results.rounded(results.estimate),
        article=article(level),
        level=level,
        span=results.span(best),
        se=results.rounded(best.of(results.term)[0]),
        size=counted(len(results.jackknife.labels), "block")
        if results.problem is None
        else markdown("*n* = {n:,}", n=results.problem.data.n),
    )
    why = f"It comes from the {name_of(results)}, recommended because {results.reason}."
    wary = any(finding.severity != "note" for finding in results.findings)
    caution = (
        markdown("Read the [findings](#findings) before you quote the result.") if wary else None
    )
    return blocks.answer(
        markdown("**Do not rely on the result.** {cause}", cause=grave[0].message)
        if grave
        else None,
        opening,
        join(why, _cost_of_ignoring(results), caution, separator=" "),
    )


def name_of(results: BlockResults) -> str:
    """The recommended method, in a sentence."""
    return {"adjusted": "adjusted block jackknife", "blocks": f"{results.unit} jackknife"}.get(
        results.recommended, results.best.title.lower()
    )


def _cost_of_ignoring(results: BlockResults) -> str | None:
    if "iid" not in results.methods:
        return None
    naive, se = (m.of(results.term)[0] for m in (results.methods["iid"], results.best))
    if not naive > 0 or not se > 0:
        return None
    if 1 / _MATTERS < se / naive < _MATTERS:
        return "Treating the rows as independent would give much the same standard error."
    return (
        f"Treating the rows as independent would give a standard error of {results.rounded(naive)}"
        f", which is {significant(max(se / naive, naive / se), 2)} times too "
        f"{'small' if se > naive else 'large'}."
    )


def data(results: BlockResults) -> Markdown:
    """Where the data came from, how they fall into blocks, and a picture."""
    jack, settings, unit = results.jackknife, results.settings, results.unit
    count = len(jack.labels)
    if results.problem is None:
        sentence = f'The column "{settings["leave_out"]}" gives the estimate with each of '
        sentence += f"{count:,} blocks left out."
    elif settings["cluster"]:
        groups = counted(results.problem.units.count, "group")
        sentence = f"They fall into {groups} by {settings['cluster']}."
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
            f"Rows are taken in order of {order}."
            if order
            else "Rows are taken in the file's order."
        )
    return join(join(sentences, separator=" "), _picture(results))


def _picture(results: BlockResults) -> Markdown | None:
    from jackreport.plots import series_in_blocks

    problem, settings, frame = results.problem, results.settings, results.source.frame
    numeric = [name for name in settings.get("columns", ()) if frame[name].dtype.kind == "f"]
    if problem is None or not numeric:
        return None
    name, values = numeric[0], frame[numeric[0]].to_numpy()
    if not settings["ordered"]:
        groups = dict(list(frame[name].groupby(frame[settings["cluster"]], sort=False))[:30])
        which = "each group" if len(groups) == problem.units.count else "the first 30 groups"
        (ax,) = plots.panels(1, height=min(1 + 0.35 * len(groups), 5))
        plots.raw_data(groups, label=name, ax=ax)
        caption = f"The values of {name} in {which}. The dark line is the group's median."
        return blocks.figure(ax, caption, alt=f"A strip of points for {which}.", label="fig-data")
    size = settings["block_size"]
    numbers = make_blocks(problem, block_size=size) if size else problem.units.unit_of_row
    places = frame.index.to_numpy() if results.order is None else results.order
    ax = series_in_blocks(places, values, numbers, x_label=settings["order"] or "Row", y_label=name)
    caption = (
        f"The values of {name} in order. Where there is room, a level line marks the mean of each "
        f"{results.unit}. Long runs above or below the overall level are a sign of dependence."
    )
    return blocks.figure(ax, caption, alt=f"A line chart of {name}, in order.", label="fig-data")


def comparison(results: BlockResults) -> Markdown:
    """Each method's standard error and interval, in a table and a forest plot."""
    methods, term = list(results.methods.values()), results.term
    best, level = methods.index(results.best), percent(results.settings["level"])
    errors, lows, highs = zip(*(method.of(term) for method in methods), strict=True)
    opening = markdown(
        "Rows that resemble their neighbours, or the rest of their group, carry less information "
        "than their number suggests. Leaving out or resampling whole blocks keeps that dependence "
        "intact. @tbl-methods and @fig-methods compare the ways of doing so."
    )
    table = blocks.table(
        {
            "Method": [_title(results, method) for method in methods],
            "Blocks": [method.blocks for method in methods],
            "SE": [results.rounded(error) for error in errors],
            f"{level} interval": [results.span(method) for method in methods],
            "Interval type": [
                method_title(m.interval_name(term)).removeprefix("jackknife ") for m in methods
            ],
        },
        f"The standard error (SE) and confidence interval of the {results.quantity} by each "
        "method; the recommended one is in bold."
        + " † The correction does not apply, so this is unadjusted."
        * _unadjusted(results),
        label="tbl-methods",
        bold_rows=[best],
    )
    names = [_title(results, method) for method in methods]
    ax = plots.forest(
        names, results.estimate, lows, highs, highlight=best, label=capitalized(results.quantity)
    )
    figure = blocks.figure(
        ax,
        "The intervals of every method. Dots mark the estimate; the recommended interval is the "
        "thick line with a diamond.",
        alt=f"A forest plot of {len(methods)} intervals. The recommended one is "
        f"{results.span(results.best)}.",
        label="fig-methods",
    )
    glossary = [
        markdown(
            "*{name}:* {meaning}.",
            name="Delete-1 jackknife and ordinary bootstrap" if key == "iid" else method.title,
            meaning=_MEANINGS[key].format(unit=results.unit),
        )
        for key, method in results.methods.items()
        if key in _MEANINGS
    ]
    return join(opening, table, figure, blocks.bullets(glossary), _every_term(results))


def _unadjusted(results: BlockResults) -> bool:
    adjusted = results.methods.get("adjusted")
    return adjusted is not None and not np.ravel(adjusted.result.adjusted)[results.term]


def _title(results: BlockResults, method: Method) -> str:
    return method.title + " †" * (
        method is results.methods.get("adjusted") and _unadjusted(results)
    )


def _every_term(results: BlockResults) -> Markdown | None:
    terms, estimates = results.jackknife.terms, np.ravel(results.jackknife.estimate)
    if len(terms) == 1:
        return None
    found = [results.best.of(j) for j in range(len(terms))]
    columns = {
        "Term": terms,
        "Estimate": [to_uncertainty(v, se) for v, (se, _, _) in zip(estimates, found, strict=True)],
        "SE": [to_uncertainty(se, se) for se, _, _ in found],
        "Interval": [span(low, high, se) for se, low, high in found],
    }
    caption = (
        f"Every term, by the {name_of(results)}. The rest of this report, with its findings, is "
        f"about {terms[results.term]}; the parameter term chooses another."
    )
    return blocks.table(columns, caption, label="tbl-terms")


def findings(results: BlockResults) -> Markdown:
    """A callout for each doubt about the data or the recommended method."""
    return blocks.findings(
        replace(finding, term=None, advice=_ADVICE.get(finding.code, finding.advice))
        for finding in results.findings
    )
