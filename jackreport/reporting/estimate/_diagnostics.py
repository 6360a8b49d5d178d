"""The replicates, and the influence of each row."""

from typing import Any

from jackreport import plots
from jackreport._render import Markdown, join, markdown
from jackreport._results import capitalized
from jackreport._rounding import significant
from jackreport.analysis import Analysis, Case
from jackreport.plots import label_axes
from jackreport.reporting import _elements as blocks
from jackreport.reporting.estimate._panels import grid, is_single, labelled

_HISTOGRAM = "the solid line is the estimate, and dashed lines end the recommended interval"
_QUANTILES = "points follow the line if the replicates are normally distributed"


def replicates(results: Analysis, **style: Any) -> Markdown:
    """A histogram and a normal quantile plot of the bootstrap's replicates."""
    opening = markdown(
        "Each resample gives one *replicate* of the estimate, and their spread (@fig-replicates) "
        "stands in for the spread over repeated studies. Their shape decides how far the methods "
        "can differ."
    )
    count = f"{results.settings['n_resamples']:,}"
    if not is_single(results):
        histograms = blocks.figure(
            labelled(results, grid(results, _histogram)),
            f"The {count} bootstrap replicates of each estimate: {_HISTOGRAM}.",
            alt="A histogram of the bootstrap replicates for each estimate.",
            label="fig-replicates",
            **style,
        )
        quantiles = blocks.figure(
            grid(results, _quantiles),
            f"Normal quantile plots: {_QUANTILES}.",
            alt="The sorted replicates of each estimate, against normal quantiles.",
            label="fig-quantiles",
            **style,
        )
        return join(opening, histograms, quantiles)
    (case,), axes = results._estimates, plots.panels(2, height=2.9)
    _histogram(case, axes[0], case.axis)
    _quantiles(case, axes[1], case.axis)
    figure = blocks.figure(
        axes,
        f"The {count} bootstrap replicates. Left: {_HISTOGRAM}. Right: {_QUANTILES}.",
        alt=f"A histogram of the replicates around the estimate {case.rounded(case.plain)}, "
        "and beside it their normal quantile plot.",
        label="fig-replicates",
        **style,
    )
    return join(opening, figure)


def _histogram(case: Case, ax: Any, label: str) -> None:
    values, ends = case.of(case.part.bootstrap.replicates), (case.low, case.high)
    plots.replicate_histogram(
        values, estimate=case.plain, interval=ends, label=label, key=bool(label), ax=ax
    )


def _quantiles(case: Case, ax: Any, label: str) -> None:
    plots.normal_quantiles(case.of(case.part.bootstrap.replicates), label=label, ax=ax)


def influence(results: Analysis, **style: Any) -> Markdown:
    """How far the estimate moves when each row, cluster or block is left out."""
    case = results._estimates[0]
    unit = case.part.jackknife._deleted.noun
    if case.part.jackknife._summary.influence is None:
        opening = markdown(
            "This jackknife leaves out several rows at a time, so it does not measure single rows. "
            "@fig-influence shows the estimates that it gave."
        )
        draw, caption = _deleted_values, f"The estimate without each {unit} of rows."
    else:
        opening = join(
            markdown(
                "@fig-influence shows how the estimate changes when one {unit} is left out.",
                unit=unit,
            ),
            _largest(case) if is_single(results) else None,
            separator=" ",
        )
        draw = _changes
        caption = (
            f"The change in the estimate when each {unit} is left out. Any that stand far from the "
            "rest are named" + ", by their row in the data file." * (unit in ("row", "individual"))
        ).removesuffix(".") + "."
    if is_single(results):
        axes = plots.panels(1, height=2.6)
        draw(case, axes[0], case.quantity)
    else:
        axes = grid(results, draw)
    alt = f"The jackknife's result for each {unit} left out."
    return join(opening, blocks.figure(axes, caption, alt=alt, label="fig-influence", **style))


def _changes(case: Case, ax: Any, name: str) -> None:
    jack = case.part.jackknife
    label = "Change in the estimate" if name else "Change"
    plots.influence(case.shifts, labels=jack.labels, label=label, unit=jack._deleted.word, ax=ax)


def _deleted_values(case: Case, ax: Any, name: str) -> None:
    values = case.of(case.part.jackknife.values)
    plots.replicate_histogram(
        values, estimate=case.plain, label=capitalized(name), key=False, ax=ax
    )
    label_axes(ax, y="Subsets")


def _largest(case: Case) -> str | None:
    largest, deleted = case.largest_shift(), case.part.jackknife._deleted
    unit = deleted.noun
    if largest is None or not case.se > 0:
        return None
    if not (change := largest["change"]):
        return f"Here no {unit} changes it at all, because of tied values."
    if largest["label"] is None:
        return f"Here none changes it by more than {significant(abs(change), 2)}."
    where = unit if unit == deleted.word else f"an {unit} of {deleted.word}"
    return (
        f"Here the largest change comes from {where} {largest['label']}: without it, the estimate "
        f"is {case.stated(case.plain + change)} in place of {case.stated(case.plain)}."
    )
