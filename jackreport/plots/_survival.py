"""Survival curves."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from jackreport._types import BoolArray, FloatArray
from jackreport.plots import _style as style
from jackreport.plots._estimates import Span, draw_spans

_ROW = 0.08
Curve = tuple[FloatArray, FloatArray, BoolArray]  # times, the share surviving, and any censoring


def survival_curves(
    curves: Mapping[Any, Curve], spans: Sequence[Span], *, label: str, ax: Axes | None = None
) -> Axes:
    """Steps with a tick where a time is censored, and each median's span below in its colour."""
    ax, lines = style.prepare(ax, height=3.0 + 0.15 * len(curves)), []
    ax.axhline(0.5, color=style.GREY, linewidth=0.9, linestyle=":")
    for number, (times, alive, censored) in enumerate(curves.values()):
        look = style.line(number)
        lines += ax.step(np.append(0, times), np.append(1, alive), where="post", **look)
        ax.plot(times[censored], alive[censored], "|", color=look["color"], markersize=8)
    for number, span in enumerate(spans):
        colour = style.line(number)["color"] if len(spans) > 1 else style.VERMILION
        draw_spans(ax, {-_ROW * (number + 1): span}, colour, widen=False)
    ax.set(xlim=(0, ax.get_xlim()[1]), ylim=(-_ROW * (len(spans) + 0.8), 1.03))
    ax.set_yticks(np.linspace(0, 1, 5))
    ax.spines["left"].set_bounds(0, 1)
    style.fit_ticks(ax)
    if len(lines) > 1:
        style.legend(ax, lines, list(curves))
    style.label_axes(ax, x=label, y="Share still without the event")
    return ax
