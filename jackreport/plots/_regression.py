"""A fitted line with the fan of its resampled lines, and standard errors side by side."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from jackreport._types import FloatArray
from jackreport.plots import _style as style


def fan_of_fits(
    points: tuple[FloatArray, FloatArray],
    grid: FloatArray,
    fitted: FloatArray,
    lines: FloatArray,
    band: FloatArray,
    *,
    levels: Sequence[object] | None = None,
    key: str = "",
    ax: Axes | None = None,
) -> Axes:
    """`lines` is resamples × grid and `band` its two edges; `key` names the band in a legend.

    With `levels`, the grid counts categories, and each gets a bar in place of a line.
    """
    ax = style.prepare(ax, height=3.8)
    across, up = points
    shown = np.argsort(up)[style.thinned(len(up))]
    if levels is not None:
        jitter = (np.arange(len(up)) * 0.618 % 1 - 0.5) * 0.3
        ax.plot((across + jitter)[shown] - 0.1, up[shown], **style.dots(len(shown), style.GREY))
        ax.vlines(grid + 0.2, *band, color=style.BLUE, linewidth=2.5)
        ax.plot(grid + 0.2, fitted, "D", color=style.VERMILION, markersize=4.5)
        crowded = sum(len(str(level)) + 2 for level in levels) > 11 * style.inches(ax)[0]
        slant: dict[str, Any] = {"rotation": 45, "ha": "right"} if crowded else {}
        ax.set_xticks(grid, [style.literal(level, 20) for level in levels], **slant)
        return ax
    ax.plot(across[shown], up[shown], **style.dots(len(shown), style.GREY), zorder=1)
    curves = [np.column_stack([grid, line]) for line in lines]
    ax.add_collection(LineCollection(curves, color=style.SKY, linewidth=0.6, alpha=0.3, zorder=2))
    edge, _ = ax.plot(grid, band.T, color=style.BLUE, linestyle="--", linewidth=1.2, zorder=3)
    (best,) = ax.plot(grid, fitted, color=style.VERMILION, linewidth=2, zorder=4)
    if key:
        (one,) = ax.plot([], [], color=style.SKY, linewidth=1)
        style.legend(ax, [best, one, edge], ["Fitted", "Resampled", key])
    style.fit_ticks(ax)
    return ax


def error_ratios(terms: Sequence[str], ratios: Mapping[str, FloatArray], *, label: str) -> Axes:
    """A row for each term, and a marker for each kind of standard error."""
    ax = style.prepare(None, height=style.rows_height(terms, row=0.36) + 0.4)
    style.label_rows(ax, terms)
    ax.axvline(1, color=style.INK, linewidth=1)
    handles = []
    for number, values in enumerate(ratios.values()):
        rows = np.arange(len(terms)) + 0.2 * (number - (len(ratios) - 1) / 2)
        handles += ax.plot(values, rows, style.MARKERS[number], color=style.PALETTE[number])
    ax.set_xlim(0, 1.08 * max([1.5, *style.finite(list(ratios.values()))]))
    style.label_axes(ax, x=label)
    style.legend(ax, handles, list(ratios))
    return ax
