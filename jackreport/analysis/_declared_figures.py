"""The main figures that statistics declare. One that does not suit the data returns None."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import gammaln

from jackreport import plots
from jackreport._results import capitalized, titled
from jackreport._rounding import percent, significant
from jackreport._types import FloatArray
from jackreport.analysis._cases import Case
from jackreport.analysis._figures import (
    MOST_PANELS,
    Figure,
    Scene,
    beside_the_data,
    draw_estimates,
    draw_values,
    estimates_forest,
    marks,
    on_the_values,
    span_of,
)
from jackreport.analysis._raw_values import MOST_GROUPS_SHOWN
from jackreport.resampling import Problem
from jackreport.stats import KaplanMeier, abundances, occurrences

_MOST_CATEGORIES = 10
_STEPS = 100
_RARE = 0.15  # smaller proportions get an axis that stops short of 1


def main_figure(scene: Scene, ax: Any = None) -> Figure:
    """The figure that the statistic declares, where it suits these data."""
    own = FIGURES.get(scene.statistic.figure)
    return (own and own(scene, ax)) or beside_the_data(scene, ax)


def _problem(case: Case) -> Problem:
    return case.part.bootstrap._run.problem


def _cells(case: Case) -> tuple[list[Any], FloatArray]:
    """The columns as the statistic reads them, and how many individuals each row stands for."""
    problem = _problem(case)
    return problem.statistic.columns_of(problem.data.cells), problem.data.counts.astype(float)


def _axis(scene: Scene, column: Any) -> str:
    return scene.names.axis(column.name)


def _with_estimates(
    scene: Scene, ax: Any, draw: Callable[[Any], Any], shown: str, reach: Sequence[float] = ()
) -> Figure | None:
    """A picture of the data and, unless there is only `ax` to draw on, the estimates beside it."""
    cases = scene.cases
    if len(cases) > MOST_PANELS:
        return None
    if ax is not None:
        return draw(ax), f"{capitalized(shown)}."
    left, right = plots.panels(2, height=2.8, width_ratios=(5, 4), gridspec_kw={"wspace": 0.08})
    draw(left)
    label = titled(capitalized(scene.statistic.noun.partition(" (")[0]), cases[0].unit)
    if all(case.resampler for case in cases):
        estimates = draw_estimates(scene, right)[1]
        plots.label_axes(right, x=label)
        return [left, right], f"Left: {shown}. Right: the {estimates}."
    spans, observed = {case.label: span_of(case) for case in cases}, [c.observed for c in cases]
    plots.spans_with_observed(spans, observed, label=label, reach=reach, ax=right)
    ring = "; a ring is the value observed" if any(v is not None for v in observed) else ""
    return [left, right], f"Left: {shown}. Right: the {scene.quantity} {marks(cases)}{ring}."


def _proportions(scene: Scene, ax: Any) -> Figure | None:
    cases = scene.cases
    if len(cases) > MOST_GROUPS_SHOWN:
        return None
    label = cases[0].axis if len({case.axis for case in cases}) == 1 else "Proportion"
    spans, sizes = {case.label: span_of(case) for case in cases}, [c.n or 0 for c in cases]
    drawn = plots.proportions(spans, sizes, label=label, ax=ax)
    bars = "The bar is the whole sample" if len(cases) == 1 else "Each bar is a whole sample"
    return drawn, f"The {scene.quantity} {marks(cases)}. {bars}, with that share filled."


def _two_proportions(scene: Scene, ax: Any) -> Figure | None:
    rows = scene.values.summaries()
    if len(rows) != 2 * len(scene.cases):
        return None
    shares = {row["group"] or row["column"]: (row["mean"], np.nan, np.nan) for row in rows}

    def draw(on: Any) -> Any:
        drawn = plots.proportions(shares, [row["n"] for row in rows], label="Proportion", ax=on)
        if 0 < (top := max(row["mean"] for row in rows)) < _RARE:
            drawn.set_xlim(-0.02 * top, 1.3 * top)
            drawn.containers[0].remove()  # the whole sample's bar would seem to end there
        return drawn

    return _with_estimates(scene, ax, draw, "the proportion in each group")


def _roc(scene: Scene, ax: Any) -> Figure | None:
    curves = {}
    for case in scene.cases:
        columns, counts = _cells(case)
        cuts = np.unique(np.concatenate([column.values for column in columns]))
        tallies = [
            np.bincount(cuts.searchsorted(c.values), counts[c.rows], len(cuts)) for c in columns
        ]
        up, across = (np.append(0, each[::-1].cumsum()) / each.sum() for each in tallies)
        curves[case.label] = across, up
    groups = scene.values.groups if len(curves) == 1 else None
    first, second = groups.unique() if groups is not None else ("First group", "Second group")
    x, y = (f"{name}: share above the cut-off" for name in (second, first))
    shown = "the ROC curve; the dotted line is that of groups that do not differ"
    return _with_estimates(
        scene, ax, lambda on: plots.roc_curves(curves, x=x, y=y, ax=on), shown, (0.5, 1)
    )


def _ranks(scene: Scene, ax: Any) -> Figure | None:
    frame = scene.values.frame
    if ax is not None or len(scene.cases) > MOST_PANELS or len(frame.columns) != 2:
        return None
    left, right = plots.panels(2, height=2.7)
    shown = draw_values(scene.values, scene.statistic, left)
    if plots.logarithmic_if_wide(left, *frame.to_numpy().T):
        shown += "; a logarithmic axis leaves the ranks as they are"
    return [left, right], f"Left: {shown}. Right: the {draw_estimates(scene, right)[1]}."


def _species_counts(case: Case) -> FloatArray:
    columns, counts = _cells(case)
    return abundances(*(column.values for column in columns))(counts[None])[0]


def _rank_abundance(scene: Scene, ax: Any) -> Figure | None:
    counts = {case.label: _species_counts(case) for case in scene.cases}
    label = "Individuals" if len(_cells(scene.cases[0])[0]) == 1 else "Total abundance"
    shown = "the abundance of each species seen, on a logarithmic scale"
    return _with_estimates(
        scene, ax, lambda on: plots.rank_abundance(counts, label=label, ax=on), shown
    )


def _expected_species(case: Case) -> tuple[FloatArray, FloatArray]:
    """The mean number of species in a random subset of the units, for subsets of each size."""
    problem = _problem(case)
    holding, total = occurrences(problem.data, problem.units), problem.units.count
    sizes = np.unique(np.linspace(0, total, _STEPS).round())[:, None]
    lacking = total - holding
    log_missed = gammaln(lacking + 1) - gammaln(np.maximum(lacking - sizes, 0) + 1)
    log_missed -= gammaln(total + 1) - gammaln(total - sizes + 1)
    missed = np.exp(np.where(lacking >= sizes, log_missed, -np.inf))
    return sizes[:, 0], (1 - missed).sum(axis=1)


def _accumulation(scene: Scene, ax: Any) -> Figure | None:
    curves, first = {case.label: _expected_species(case) for case in scene.cases}, scene.cases[0]
    effort = "individuals" if len(_cells(first)[0]) == 1 else "quadrats"
    effort = effort if _problem(first).clusters is None else "clusters"
    shown = (
        f"the number of species that fewer {effort} would show on average; a curve that still "
        "rises at its end means that species were missed"
    )
    return _with_estimates(
        scene, ax, lambda on: plots.accumulation(curves, label=effort.title(), ax=on), shown
    )


def _circle(scene: Scene, ax: Any) -> Figure | None:
    cases = scene.cases
    if len(cases) > (MOST_PANELS if ax is None else 1):
        return None
    axes = [ax] if len(cases) == 1 else plots.panels(len(cases), height=2.8)
    for number, case in enumerate(cases):
        evaluator, (columns, counts) = _problem(case).evaluator, _cells(case)
        column = columns[evaluator.terms.index(case.term)]
        shares = counts[column.rows] * min(1, 1e5 / counts.sum())
        axes[number] = plots.circle(
            np.repeat(column.values, np.ceil(shares).astype(int)),
            span_of(case),
            period=(period := evaluator.details["period"]),
            title=case.label or _axis(scene, column),
            ax=axes[number],
        )
    caption = (
        f"The data, clockwise from the top, and inside them the {scene.quantity} {marks(cases)}."
    )
    if past := [
        e for c in cases for e in (c.low, c.high) if -period < e < 0 or period < e < 2 * period
    ]:
        caption += (
            f" On the circle, {cases[0].rounded(past[0])} is {cases[0].rounded(past[0] % period)}."
        )
    return axes[0] if len(axes) == 1 else axes, caption


def _clusters(scene: Scene, ax: Any) -> Figure | None:
    case, *others = scene.cases
    if others:
        return None
    problem = _problem(case)
    (column,), units = problem.data.columns, problem.units
    labels = pd.Series(problem.unit_labels()).astype(str)
    labels = labels if labels.is_unique else labels.index
    by_unit = pd.Series(column.values).groupby(units.unit_of_row)
    clusters = {labels[unit]: values.to_numpy() for unit, values in by_unit}
    name = scene.names.column(str(problem.data.cluster_column))
    x = f"{'Cluster' if name.startswith('(') else name}, in order of the mean"
    shown = "each cluster's values, with a line at their mean"
    return _with_estimates(
        scene,
        ax,
        lambda on: plots.repeats(clusters, x=x, y=_axis(scene, column), ax=on),
        shown,
        (0, 1),
    )


def _cross_table(scene: Scene, ax: Any) -> Figure | None:
    (first, second), counts = _cells(scene.cases[0])
    codes, places = np.unique([first.values, second.values], return_inverse=True)
    if len(scene.cases) > 1 or len(codes) > _MOST_CATEGORIES or first.levels != second.levels:
        return None
    table = np.zeros((len(codes), len(codes)))
    np.add.at(table, tuple(places.reshape(2, -1)), counts)
    categories = [first.levels[int(code)] if first.levels else f"{code:g}" for code in codes]
    names = {"rows": _axis(scene, first), "columns": _axis(scene, second)}
    shown = "how often each pair of ratings was given; the outlined cells are agreements"
    return _with_estimates(
        scene, ax, lambda on: plots.cross_table(table, categories, ax=on, **names), shown, (0, 1)
    )


def _survival(scene: Scene, ax: Any) -> Figure | None:
    cases, curves = scene.cases, {}
    if len(cases) > MOST_PANELS:
        return None
    for case in cases:
        (times, events), counts = _cells(case)
        curve = KaplanMeier(times.values, events.values)
        censored = np.isin(curve.times, times.values[events.values == 0])
        curves[case.label] = curve.times, curve(counts[None])[0][0], censored
    spans = [span_of(case) for case in cases]
    drawn = plots.survival_curves(curves, spans, label=_axis(scene, times), ax=ax)
    caption = (
        f"Kaplan–Meier curve{'s' if len(cases) > 1 else ''}, and below, the median {marks(cases)}."
    )
    if any(censored.any() for _, _, censored in curves.values()):
        caption += " A tick is a censored time."
    if any(case.high == np.inf for case in cases):
        caption += " An arrow means that the data set no upper limit."
    return drawn, caption


def _paths(scene: Scene, ax: Any) -> Figure | None:
    case, *others = scene.cases
    if others:
        return None
    names = [scene.names.column(column.name) for column in _cells(case)[0]]
    slopes = [significant(slope) for slope in _problem(case).evaluator.details.values()]
    shown = (
        f"the slopes, with those on {names[2]} each adjusted for the other; the indirect effect is "
        f"the product of the two through {names[1]}, and the lower arrow is the direct effect. "
        "The directions of the arrows are assumed"
    )
    return _with_estimates(scene, ax, lambda on: plots.path_diagram(names, slopes, ax=on), shown)


def _loadings(scene: Scene, ax: Any) -> Figure | None:
    cases = scene.cases
    if len(cases) > 2 * MOST_GROUPS_SHOWN:
        return None
    drawn = estimates_forest(cases, scene.quantity, ax)
    drawn.set_xlim(-1.02, 1.02)
    drawn.set_xticks(np.linspace(-1, 1, 5))
    share = percent(_problem(cases[0]).evaluator.details["first_share"], 0)
    holds = f", which holds {share} of the variance" if cases[0].group is None else ""
    return drawn, (
        f"Each scaled column's {scene.quantity}{holds}. Lines are {cases[0].confidence} confidence "
        "intervals. Only the contrast of signs matters: all could be reversed together."
    )


#: By `Statistic.figure`.
FIGURES: dict[str, Callable[[Scene, Any], Figure | None]] = {
    "on_the_values": on_the_values,
    "proportions": _proportions,
    "two_proportions": _two_proportions,
    "roc": _roc,
    "ranks": _ranks,
    "rank_abundance": _rank_abundance,
    "accumulation": _accumulation,
    "circle": _circle,
    "clusters": _clusters,
    "cross_table": _cross_table,
    "survival": _survival,
    "paths": _paths,
    "loadings": _loadings,
}
