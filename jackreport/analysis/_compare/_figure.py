"""What the estimation plot is given to draw, and its caption."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

import numpy as np

from jackreport._results import capitalized, titled
from jackreport._rounding import counted
from jackreport.analysis._compare._contrasts import Contrast
from jackreport.analysis._compare._group_layout import Cell, Layout, Outcome
from jackreport.resampling import METHODS

MOST_OUTCOMES = 6
_QUANTILES = (np.arange(300) + 0.5) / 300


def panels(contrasts: Sequence[Contrast]) -> list[Any]:
    by_outcome = [list(own) for _, own in groupby(contrasts, lambda one: one.outcome)]
    return [_panel(own) for own in by_outcome[:MOST_OUTCOMES]]


def _panel(contrasts: Sequence[Contrast]) -> Any:
    from jackreport import plots

    first = contrasts[0]
    layout, outcome, effect = first.layout, first.outcome, first.outcome.effect
    measure = layout.measure(outcome)
    if outcome.yes_no:
        label = f"Percentage with {measure}" if measure else "Percentage"
    else:
        label = titled(measure or "Value", layout.unit(outcome))
    # The reference comes first, as a control does.
    cells = list(outcome.cells)
    if len(layout.groups) == 2:
        cells = [cell for contrast in contrasts for cell in reversed(contrast.cells)]
    order = list(dict.fromkeys(cell.group for cell in cells))
    no_reference = len({contrast.second for contrast in contrasts}) > 1
    return plots.Panel(
        groups=[_group(layout, outcome, c, order.index(c.group) + no_reference) for c in cells],
        effects=[_effect(contrast, cells) for contrast in contrasts],
        label=label,
        effect_label=titled(capitalized(first.noun), first.case.unit),
        null=effect.null or 0,
        shares=outcome.yes_no,
        paired=layout.paired,
        log_values=outcome.by_logarithm,
        log_effects=effect.log_scale,
        alignable=effect.null in (0, 1) and effect.log_scale == outcome.by_logarithm,
    )


def _group(layout: Layout, outcome: Outcome, cell: Cell, number: int) -> Any:
    from jackreport import plots

    scale, mark, size = 100 if outcome.yes_no else 1, outcome.marks[cell], f"n = {cell.n:,}"
    clusters = {}
    if layout.design.cluster:
        clusters = {
            name: (values, scale * float(outcome.mark(values)))
            for name, values in cell.by_cluster().items()
        }
        size += f" in {counted(cell.n_units, 'cluster')}"
    return plots.Group(
        name=layout.group_name(cell.group),
        values=np.empty(0) if outcome.yes_no else cell.individuals(),
        mark=scale * mark,
        size=size,
        number=number,
        section=layout.level_name(cell.level),
        text=outcome.rounded(cell) if outcome.yes_no else "",
        clusters=clusters,
    )


def _effect(contrast: Contrast, cells: list[Cell]) -> Any:
    from jackreport import plots

    case, scale = contrast.case, 100 if contrast.in_points else 1
    first, second = map(cells.index, contrast.cells)
    return plots.Effect(
        contrast.pair,
        first,
        second,
        estimate=scale * case.estimate,
        interval=(scale * case.low, scale * case.high),
        simultaneous=(scale * contrast.simultaneous[0], scale * contrast.simultaneous[1]),
        draws=scale * _distribution(contrast),
        text=case.rounded(),
    )


def _is_resampled(contrast: Contrast) -> bool:
    method = METHODS[contrast.case.method]
    return method.uses_replicates and method.resampler == "bootstrap"


def _distribution(contrast: Contrast) -> np.ndarray:
    """An interval from a formula has its own distribution, which few values' resamples miss."""
    if contrast.is_extreme:
        return np.empty(0)
    if _is_resampled(contrast):
        return np.asarray(contrast.case.part.bootstrap.replicates)
    with np.errstate(all="ignore"):
        return np.asarray(contrast.confidence_points(_QUANTILES))


def caption(contrasts: Sequence[Contrast]) -> str:
    first = contrasts[0]
    layout, confidence = first.layout, first.case.confidence
    shown = layout.outcomes[:MOST_OUTCOMES]
    single = len(contrasts) == len(layout.outcomes)
    values = " ".join(dict.fromkeys(_values(layout, outcome) for outcome in shown))
    nouns = " or ".join(dict.fromkeys(contrast.noun for contrast in contrasts))
    article = "" if nouns[0].isupper() else "the "
    lead = f"Right: {article}" if single else "Below: each "
    kinds = {_is_resampled(contrast) for contrast in contrasts}
    curve = "its distribution (curve)"
    if len(kinds) == 1:
        curve = f"its {'bootstrap' if kinds.pop() else 'confidence'} distribution (curve)"
    effects = (
        f"{lead}{nouns} (black dot), with its {confidence} "
        f"confidence interval ({'line' if len(contrasts) == 1 else 'thick line'}) and {curve}."
    )
    if len(contrasts) > 1:
        effects += " The thin lines widen the intervals so that all hold at once."
    if len(shown) < len(layout.outcomes):
        effects += f" The first {len(shown)} outcomes are shown."
    return f"{'Left' if single else 'Above'}: {values} {effects}"


def _values(layout: Layout, outcome: Outcome) -> str:
    from jackreport import plots

    design, mark = layout.design, outcome.mark.noun
    cluster = design.cluster and layout.names.column(design.cluster)
    if outcome.yes_no:
        dots = f", and a dot for that of each {cluster}" if cluster else ""
        return f"the percentage in each group{dots}."
    most = plots.MOST_PAIRS if layout.paired else plots.MOST_VALUES
    thinned = not cluster and max(cell.n for cell in outcome.cells) > most
    points = f"an even selection of {most:,} values a group" if thinned else "every value"
    points += " (small dots)" if cluster else " (dots)"
    points += " on a logarithmic scale" if outcome.by_logarithm else ""
    if cluster:
        points += f", the {mark} of each {cluster} (large dots),"
    elif layout.paired:
        points += ", with a line through those of each subject,"
    return f"{points} and the {mark} of each group (bar)."
