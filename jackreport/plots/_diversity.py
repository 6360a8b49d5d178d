"""Pictures of a community."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator

from jackreport._types import FloatArray
from jackreport.plots import _style as style


def rank_abundance(counts: Mapping[Any, FloatArray], *, label: str, ax: Axes | None = None) -> Axes:
    """Each community's species from the commonest to the rarest, on a log scale."""
    ax, lines = style.prepare(ax, height=2.8), []
    for number, found in enumerate(counts.values()):
        ordered = np.sort(found[found > 0])[::-1]
        look = style.line(number)
        look.update(linewidth=1, markersize=4 if len(ordered) < 40 else 2.2)
        marker = style.MARKERS[number % len(style.MARKERS)]
        lines += ax.plot(np.arange(len(ordered)) + 1, ordered, marker=marker, **look)
    ax.set_yscale("log")
    low, high = ax.get_ylim()
    ax.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 500 * low else (1,)))
    ax.yaxis.set_minor_locator(NullLocator())
    ax.yaxis.set_major_formatter("{x:g}")
    style.fit_ticks(ax, integer=True)
    if len(lines) > 1:
        style.legend(ax, lines, list(counts))
    style.label_axes(ax, x="Species, from the commonest", y=label)
    return ax


def accumulation(
    curves: Mapping[Any, tuple[FloatArray, FloatArray]], *, label: str, ax: Axes | None = None
) -> Axes:
    """The number of species found, against the effort."""
    ax = style.prepare(ax, height=2.8)
    lines = [ax.plot(*xy, **style.line(k))[0] for k, xy in enumerate(curves.values())]
    ax.set_xlim(left=0)
    ax.set_ylim(bottom=0)
    ax.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10], integer=True))
    style.fit_ticks(ax, integer=True)
    if len(lines) > 1:
        style.legend(ax, lines, list(curves))
    style.label_axes(ax, x=label, y="Species found")
    return ax
