"""A histogram that stays truthful for rounded, lumpy, constant and long-tailed values."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from jackreport._types import FloatArray
from jackreport.plots._style import GREY, PALE_BLUE, SMALL_SIZE, fit_ticks, inches

_MOST_SPIKES = 30
_FAR_OUT = 12.0


def draw_histogram(ax: Axes, values: FloatArray, *, crop: bool = False) -> None:
    """Draw counts of finite values. With `crop`, a few far-flung ones are counted in a note."""
    ordered = np.sort(values)
    shown = _without_far_out(ordered) if crop else ordered
    # Values that differ only by rounding error are one value.
    starts = np.flatnonzero(np.diff(shown, prepend=-np.inf) > 1e-13 * np.abs(shown).max())
    distinct = shown[starts]
    if len(distinct) == 1 or len(distinct) <= min(_MOST_SPIKES, len(shown) / 4):
        counts = np.diff(starts, append=len(shown))
        width = np.clip(36 * inches(ax)[0] / _MOST_SPIKES, 2, 6)
        ax.vlines(distinct, 0, counts, color=PALE_BLUE, linewidth=width)
    else:
        counts, edges = np.histogram(shown, _edges(shown, distinct, inches(ax)[0]))
        ax.stairs(counts, edges, fill=True, color=PALE_BLUE)
        tops = np.minimum(counts[1:], counts[:-1])
        ax.vlines(edges[1:-1], 0, tops, color="white", linewidth=0.5)
    ax.set_ylim(0, 1.12 * counts.max())
    ax.yaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))
    fit_ticks(ax)
    if hidden := len(ordered) - len(shown):
        note = f"{hidden:,} off the scale"
        ax.text(1, 0.93, note, ha="right", color=GREY, size=SMALL_SIZE, transform=ax.transAxes)


def magnify_counts(ax: Axes, each: int) -> None:
    """Relabel a histogram in which every value stands for `each` individuals."""
    if each > 1:
        ax.yaxis.set_major_formatter(lambda count, _: f"{count * each:,.0f}")


def _without_far_out(ordered: FloatArray) -> FloatArray:
    low, lower, upper, high = np.quantile(ordered, [0.01, 0.25, 0.75, 0.99])
    reach = _FAR_OUT * (upper - lower)
    if not reach:
        return ordered
    return ordered[(ordered >= min(low, lower - reach)) & (ordered <= max(high, upper + reach))]


def _edges(ordered: FloatArray, distinct: FloatArray, width: float) -> FloatArray:
    extent = ordered[-1] - ordered[0]
    lower, upper = np.quantile(ordered, [0.25, 0.75])
    # Freedman and Diaconis's bin width, within what the picture has room for.
    step = 2 * (upper - lower) / len(ordered) ** (1 / 3)
    step = float(np.clip(step, extent / max(15 * width, 12), extent / 8))
    # Values on a lattice need the same number of lattice points in each bin, or a comb appears.
    grain = float(np.diff(distinct).min())
    if grain < step / 50:
        round_numbers = MaxNLocator(round(1.25 * extent / step), steps=[1, 2, 2.5, 4, 5, 10])
        edges = np.asarray(round_numbers.tick_values(ordered[0], ordered[-1]))
        edges[[0, -1]] = min(edges[0], ordered[0]), max(edges[-1], ordered[-1])
        return edges
    step = grain * max(round(step / grain), 1)
    return ordered[0] - grain / 2 + step * np.arange(int((extent + grain / 2) / step) + 2)
