"""How far each row, or block of rows, moves an estimate."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from jackreport._results import capitalized
from jackreport._types import FloatArray, IntArray
from jackreport.plots import _style as style

_MOST_NAMED = 3
_MOST_STEMS = 400
_STANDS_OUT = 2.5


def influence(
    values: ArrayLike,
    *,
    labels: Sequence[Any] | ArrayLike | None = None,
    label: str = "",
    unit: str = "row",
    ax: Axes | None = None,
) -> Axes:
    """One stem a unit, in order, naming by their `labels` the few that stand out."""
    ax = style.prepare(ax, height=2.7)
    heights = np.asarray(values, dtype=float).ravel()
    names = np.arange(1, len(heights) + 1) if labels is None else np.asarray(labels)
    numbered = names.ndim == 1 and names.dtype.kind in "iu"
    places = names if numbered else np.arange(1, len(heights) + 1)
    axis = capitalized(unit) + ("" if numbered else ", in order")
    style.label_axes(ax, x=axis, y=label or "Influence")
    defined = np.flatnonzero(np.isfinite(heights))
    if not len(defined):
        return style.say_empty(ax, "The influence is not defined")
    shown = defined[_worth_drawing(heights[defined])]
    ax.axhline(0, color=style.GREY, linewidth=0.8)
    if len(shown) <= _MOST_STEMS:
        ax.vlines(places[shown], 0, heights[shown], color=style.PALE_BLUE, linewidth=0.9)
    ax.plot(places[shown], heights[shown], **style.dots(len(shown)))
    ax.margins(x=0.03, y=0.12)
    style.fit_ticks(ax, integer=True)
    for at in defined[_standing_out(heights[defined], places[defined])]:
        ax.plot(places[at], heights[at], "D", color=style.VERMILION, markersize=5)
        name = f"{unit} {names[at]}" if numbered else names[at]
        style.annotate(ax, name, places[at], heights[at])
    return ax


def _worth_drawing(heights: FloatArray) -> IntArray:
    return np.argsort(heights)[style.thinned(len(heights))]


def _standing_out(heights: FloatArray, places: IntArray) -> list[int]:
    """The largest few, if they are far from the rest, skipping any whose name would collide."""
    sizes = np.abs(heights)
    threshold = _STANDS_OUT * np.sqrt(np.mean(sizes**2))
    across, up = np.ptp(places) / 4, np.ptp(heights) / 12
    chosen: list[int] = []
    for at in np.argsort(-sizes, kind="stable")[:_MOST_NAMED]:
        crowded = (
            abs(float(places[at]) - places[other]) < across
            and abs(heights[at] - heights[other]) < up
            for other in chosen
        )
        if sizes[at] > threshold and not any(crowded):
            chosen.append(int(at))
    return chosen
