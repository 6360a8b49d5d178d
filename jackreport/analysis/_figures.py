"""The main figure of an analysis: the data, and the estimate with its interval."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from jackreport import plots
from jackreport._results import Names, Prose, capitalized, listed
from jackreport.analysis._cases import Case
from jackreport.analysis._raw_values import MOST_GROUPS_SHOWN, RawValues
from jackreport.stats import Statistic

MOST_PANELS = 6
Figure = tuple[Any, Prose | str]  # the Axes, or a list of them, and the caption


@dataclass(frozen=True)
class Scene:
    """All that a figure can draw on. `values` and `quantity` are named as the reader knows them."""

    cases: Sequence[Case]
    values: RawValues
    statistic: Statistic
    quantity: str
    names: Names


def on_the_values(scene: Scene, ax: Any) -> Figure | None:
    """For an estimate that is a place on its data's own axis."""
    values, cases = scene.values, scene.cases
    columns = list(values.frame.columns)
    samples = {name: values.frame[name] for name in columns}
    if values.groups is not None and len(columns) == 1:
        samples = values.by_group(columns[0])
    if len(samples) != len(cases) or len(cases) > MOST_GROUPS_SHOWN:
        return None
    spans = [span_of(case) for case in cases]
    drawn: Any  # the Axes, or a list of them
    if len(columns) == 1:
        named = dict(zip((case.label for case in cases), samples.values(), strict=True))
        drawn = plots.values_with_estimates(named, spans, label=columns[0], ax=ax)
        if len(named) == 1:
            plots.magnify_counts(drawn, values.each)
    elif ax is None and len(columns) <= MOST_PANELS:
        drawn = [
            plots.values_with_estimates({"": samples[name]}, [span], label=name, ax=panel)
            for name, span, panel in zip(
                columns, spans, plots.panels(len(columns), height=2.0), strict=True
            )
        ]
        for panel in drawn:
            plots.magnify_counts(panel, values.each)
    else:
        return None
    return drawn, f"The data, and below them the {scene.quantity} {marks(cases)}."


def beside_the_data(scene: Scene, ax: Any) -> Figure:
    cases, values = scene.cases, scene.values
    if len({case.quantity for case in cases}) > 1 and len(cases) <= MOST_PANELS and ax is None:
        return _each_alone(scene)
    has_room = ax is None and 0 < len(values.frame.columns) <= 2
    if not has_room or len(cases) > MOST_PANELS:
        drawn, caption = draw_estimates(scene, ax)
        return drawn, f"The {caption}."
    left, right = plots.panels(2, height=2.7)
    shown = draw_values(values, scene.statistic, left)
    return [left, right], f"Left: {shown}. Right: the {draw_estimates(scene, right)[1]}."


def _each_alone(scene: Scene) -> Figure:
    """Terms in different units cannot share an axis."""
    cases = scene.cases
    axes = plots.panels(len(cases), height=2.3 if len(cases) <= 3 else 1.9)
    for case, ax in zip(cases, axes, strict=True):
        _replicates(case, case.label, ax)
    return axes, f"The {scene.quantity} {marks(cases)}, each under its bootstrap replicates."


def draw_estimates(scene: Scene, ax: Any) -> tuple[Any, str]:
    cases = scene.cases[: 2 * MOST_GROUPS_SHOWN]
    if len(cases) == 1:
        drawn = _replicates(cases[0], cases[0].axis, ax)
        return drawn, f"{scene.quantity} {marks(cases)}, under its bootstrap replicates"
    shown = f"; the first {len(cases)} are shown" if len(cases) < len(scene.cases) else ""
    return estimates_forest(cases, scene.quantity, ax), (
        f"{scene.quantity}, with {cases[0].confidence} confidence intervals{shown}"
    )


def estimates_forest(cases: Sequence[Case], quantity: str, ax: Any = None) -> Any:
    columns = zip(*((c.label, c.estimate, c.low, c.high) for c in cases), strict=True)
    alike = len({case.axis for case in cases}) == 1
    label = cases[0].axis if alike else capitalized(quantity)
    return plots.forest(*map(list, columns), reference=cases[0].null, label=label, ax=ax)


def _replicates(case: Case, label: str, ax: Any) -> Any:
    replicates = case.of(case.part.bootstrap.replicates)
    return plots.replicates_with_estimate(
        replicates, span_of(case), label=label, null=case.null, ax=ax
    )


def draw_values(values: RawValues, statistic: Statistic, ax: Any) -> str:
    """One picture of one or two columns. Returns what it shows."""
    columns, frame, groups = list(values.frame.columns), values.frame, values.groups
    if len(columns) == 2 and statistic.shape != "column":
        x, y = columns[::-1] if columns[0] == values.response else columns
        plots.scatter(frame[x], frame[y], groups=groups, x_label=x, y_label=y, ax=ax)
        return f"{y} against {x}, a point for each row"
    samples: Any = frame[columns[0]]
    if len(columns) > 1:
        samples = dict(frame.items())
    elif groups is not None and groups.nunique() <= MOST_GROUPS_SHOWN:
        samples = values.by_group(columns[0])
    plots.raw_data(samples, label=columns[0] if len(columns) == 1 else "", ax=ax)
    is_histogram = not isinstance(samples, Mapping) and len(frame) >= plots.FEWEST_FOR_HISTOGRAM
    if is_histogram:
        plots.magnify_counts(ax, values.each)
    return f"the values of {listed(columns)}" + ("" if is_histogram else ", marked at the median")


def span_of(case: Case) -> tuple[float, float, float]:
    return case.estimate, case.low, case.high


def marks(cases: Sequence[Case]) -> str:
    if len(cases) == 1:
        return f"(diamond) with its {cases[0].confidence} confidence interval"
    return f"(diamonds) with {cases[0].confidence} confidence intervals"
