"""Pictures of the data themselves."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import NullLocator
from numpy.typing import ArrayLike

from jackreport._types import FloatArray
from jackreport.plots import _style as style
from jackreport.plots._histogram import draw_histogram

FEWEST_FOR_HISTOGRAM = 50
_FEWEST_FOR_BOX = 8
_MOST_SCATTERED = 20_000
_MOST_GROUPS_IN_KEY = 12
_GOLDEN = (5**0.5 - 1) / 2


def raw_data(
    samples: ArrayLike | Mapping[Any, ArrayLike], *, label: str = "", ax: Axes | None = None
) -> Axes:
    """One sample, or a mapping of group names to samples.

    Each is a strip of points over a box from quartile to quartile, marked at the median. One
    sample of 50 or more is a histogram, with a tick under it for each value.
    """
    if isinstance(samples, Mapping):
        return _strips({name: style.finite(part) for name, part in samples.items()}, label, ax)
    values = style.finite(samples)
    if len(values) < FEWEST_FOR_HISTOGRAM:
        return _strips({"": values}, label, ax)
    ax = style.prepare(ax, height=2.5)
    draw_histogram(ax, values)
    top = ax.get_ylim()[1]
    ticks = np.sort(values)[style.thinned(len(values), 1000)]
    ax.vlines(ticks, -0.07 * top, -0.02 * top, color=style.BLUE, linewidth=0.6, alpha=0.6)
    ax.set_ylim(-0.09 * top, top)
    style.label_axes(ax, x=label, y="Count")
    return ax


def _strips(samples: Mapping[Any, FloatArray], label: str, ax: Axes | None) -> Axes:
    row_height = 0.9 if len(samples) == 1 else 0.62 if len(samples) <= 5 else 0.36
    ax = style.prepare(ax, height=style.rows_height(samples, row=row_height))
    everything = np.concatenate([[], *samples.values()])
    extent = float(np.ptp(everything)) if len(everything) else 0.0
    largest = max(map(len, samples.values()), default=0)
    for row, values in enumerate(samples.values()):
        shown = np.sort(values)[style.thinned(len(values), 1200)]
        ax.plot(shown, row + spread(shown, extent), **style.dots(largest))
        if len(values) >= _FEWEST_FOR_BOX:
            lower, upper = np.quantile(values, [0.25, 0.75])
            ax.fill_between([lower, upper], row - 0.38, row + 0.38, color=style.FAINT, linewidth=0)
        if len(values):
            ax.vlines(np.median(values), row - 0.38, row + 0.38, color=style.INK, linewidth=1.4)
    style.label_rows(ax, list(samples))
    style.fit_ticks(ax)
    style.label_axes(ax, x=label)
    return ax


def spread(ordered: FloatArray, extent: float) -> FloatArray:
    """Offsets that part close neighbours, wider where there are more. No random numbers."""
    reach = extent / 80
    first = np.searchsorted(ordered, ordered - reach, side="left")
    crowd = np.searchsorted(ordered, ordered + reach, side="right") - first - 1
    width = 0.66 * np.sqrt(crowd / max(crowd.max(initial=0), 5))
    return width * (np.arange(len(ordered)) * _GOLDEN % 1 - 0.5)


def scatter(
    x: ArrayLike,
    y: ArrayLike,
    *,
    groups: ArrayLike | None = None,
    x_label: str = "",
    y_label: str = "",
    ax: Axes | None = None,
) -> Axes:
    """Pairs of values, with a colour and a shape for each of `groups`, one label a pair.

    Past 20,000 pairs, an even selection is drawn, with the extremes of both axes.
    """
    ax = style.prepare(ax, height=3.4)
    across, up = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
    shown = np.flatnonzero(np.isfinite(across) & np.isfinite(up))
    if len(shown) > _MOST_SCATTERED:
        ranks = style.thinned(len(shown), _MOST_SCATTERED // 2)
        shown = np.union1d(*(shown[np.argsort(axis[shown])[ranks]] for axis in (across, up)))
    names = np.full(len(shown), "") if groups is None else np.asarray(groups)[shown].astype(str)
    handles = {}
    for number, name in enumerate(dict.fromkeys(names)):
        rows = shown[names == name]
        look = style.dots(len(shown), style.PALETTE[number % len(style.PALETTE)])
        look["marker"] = style.MARKERS[number % len(style.MARKERS)]
        (handles[name],) = ax.plot(across[rows], up[rows], **look)
    if 1 < len(handles) <= _MOST_GROUPS_IN_KEY:
        style.legend(ax, list(handles.values()), list(handles), markerscale=1.4)
    style.fit_ticks(ax)
    style.label_axes(ax, x=x_label, y=y_label)
    return ax


def logarithmic_if_wide(ax: Axes, x: ArrayLike, y: ArrayLike) -> bool:
    """Give a log scale to each axis whose values span over two powers of ten. Says if any did."""
    changed = False
    for values, set_scale, axis in ((x, ax.set_xscale, ax.xaxis), (y, ax.set_yscale, ax.yaxis)):
        shown = style.finite(values)
        if 0 < 100 * shown.min() < shown.max():
            set_scale("log")
            axis.set_major_formatter("{x:g}")
            axis.set_minor_locator(NullLocator())
            changed = True
    return changed
