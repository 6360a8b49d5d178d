"""The replicates, and the influence of each row."""

from collections.abc import Callable
from typing import Any

import numpy as np

from jackreport import plots
from jackreport._render import Markdown, join, markdown
from jackreport._rounding import significant
from jackreport.analysis import Case, capitalized, quantity
from jackreport.plots import label_axes, label_panels
from jackreport.reporting import _elements as blocks
from jackreport.reporting.estimate._run import Results

_HISTOGRAM = "the solid line is the estimate, and dashed lines end the recommended interval"
_QUANTILES = "points follow the line if the replicates are normally distributed"


def replicates(results: Results) -> Markdown:
    """A histogram and a normal quantile plot of the bootstrap's replicates."""
    opening = markdown(
        "Each resample gives one *replicate* of the estimate, and their spread (@fig-replicates) "
        "stands in for the spread over repeated studies. When they form a smooth, symmetric bell, "
        "all the intervals agree. When they are lopsided or lumpy, the normal intervals mislead."
    )
    count = f"{results.inputs.request.resamples:,}"
    if not results.single:
        histograms = blocks.figure(
            _labelled(results, _grid(results, _histogram)),
            f"The {count} bootstrap replicates of each estimate: {_HISTOGRAM}.",
            alt="A histogram of the bootstrap replicates for each estimate.",
            label="fig-replicates",
        )
        quantiles = blocks.figure(
            _grid(results, _quantiles),
            f"Normal quantile plots: {_QUANTILES}.",
            alt="The sorted replicates of each estimate, against normal quantiles.",
            label="fig-quantiles",
        )
        return join(opening, histograms, quantiles)
    (case,), axes = results.cases, plots.panels(2, height=2.9)
    _histogram(case, axes[0], capitalized(case.quantity))
    _quantiles(case, axes[1], capitalized(case.quantity))
    figure = blocks.figure(
        axes,
        f"The {count} bootstrap replicates. Left: {_HISTOGRAM}. Right: {_QUANTILES}.",
        alt=f"A histogram of the replicates around the estimate {case.rounded(case.estimate)}, "
        "and beside it their normal quantile plot.",
        label="fig-replicates",
    )
    return join(opening, figure)


def _histogram(case: Case, ax: Any, label: str) -> None:
    values, ends = case.of(case.part.bootstrap.replicates), (case.best.low, case.best.high)
    plots.replicate_histogram(
        values, estimate=case.estimate, interval=ends, label=label, key=bool(label), ax=ax
    )


def _quantiles(case: Case, ax: Any, label: str) -> None:
    plots.normal_quantiles(case.of(case.part.bootstrap.replicates), label=label, ax=ax)


def _grid(results: Results, draw: Callable[[Case, Any, str], None]) -> list[Any]:
    cases = results.detailed
    axes = plots.panels(len(cases), height=2.4 if len(cases) <= 3 else 1.9)
    for case, ax in zip(cases, axes, strict=True):
        draw(case, ax, "")
        label_axes(ax, title=case.label)
        if not ax.get_subplotspec().is_first_col():  # type: ignore[union-attr]
            ax.set_ylabel("")
    return axes


def _labelled(results: Results, axes: list[Any]) -> list[Any]:
    label_panels(axes, capitalized(quantity(results)))
    return axes


def influence(results: Results) -> Markdown:
    """How far the estimate moves when each row, cluster or block is left out."""
    case = results.cases[0]
    unit = case.part.jackknife._deleted.word
    if case.part.jackknife._summary.influence is None:
        opening = markdown(
            "This jackknife leaves out several rows at a time, so it does not measure single rows. "
            "@fig-influence shows the estimates that it gave."
        )
        draw, caption = _deleted_values, f"The estimate without each {unit} of rows."
    else:
        opening = join(
            markdown(
                "@fig-influence shows how the estimate changes when one {unit} is left out. A "
                "sound result does not hang on any single {unit}.",
                unit=unit,
            ),
            _largest(case) if results.single else None,
            separator=" ",
        )
        draw = _changes
        caption = (
            f"The change in the estimate when each {unit} is left out. Any that stand far from the "
            "rest are named" + ", by their row in the data file." * (unit == "row")
        ).removesuffix(".") + "."
    if results.single:
        axes = plots.panels(1, height=2.6)
        draw(case, axes[0], case.quantity)
    else:
        axes = _grid(results, draw)
    alt = f"The jackknife's result for each {unit} left out."
    return join(opening, blocks.figure(axes, caption, alt=alt, label="fig-influence"))


def _shifts(case: Case) -> np.ndarray:
    return np.asarray(case.of(case.part.jackknife.values)) - case.estimate


def _changes(case: Case, ax: Any, name: str) -> None:
    jack = case.part.jackknife
    label = "Change in the estimate" if name else "Change"
    plots.influence(_shifts(case), labels=jack.labels, label=label, unit=jack._deleted.word, ax=ax)


def _deleted_values(case: Case, ax: Any, name: str) -> None:
    values = case.of(case.part.jackknife.values)
    plots.replicate_histogram(
        values, estimate=case.estimate, label=capitalized(name), key=False, ax=ax
    )
    label_axes(ax, y="Subsets")


def _largest(case: Case) -> str | None:
    shifts, jack = _shifts(case), case.part.jackknife
    if not np.isfinite(shifts).any() or not case.se > 0:
        return None
    sizes, unit = np.abs(shifts), jack._deleted.word
    at = int(np.nanargmax(sizes))
    if not sizes[at]:
        return f"Here no {unit} changes it at all, because of tied values."
    if np.isclose(sizes, sizes[at], rtol=1e-9, atol=0).sum() > 1:
        return f"Here none changes it by more than {significant(sizes[at], 2)}."
    return (
        f"Here the largest change comes from {unit} {jack.labels[at]}: without it, the estimate "
        f"is {case.rounded(case.estimate + shifts[at])} in place of {case.rounded(case.estimate)}."
    )
