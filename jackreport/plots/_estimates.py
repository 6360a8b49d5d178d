"""Estimates with their intervals: beside the values they describe, or under their replicates."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from jackreport.plots import _style as style
from jackreport.plots._data import FEWEST_FOR_HISTOGRAM, spread
from jackreport.plots._histogram import draw_histogram

Span = tuple[float, float, float]  # an estimate, and the ends of its interval


def values_with_estimates(
    samples: Mapping[Any, ArrayLike], spans: Sequence[Span], *, label: str, ax: Axes | None = None
) -> Axes:
    """A strip of points for each sample, or a histogram of one large one, with its span below."""
    values = [np.sort(style.finite(sample)) for sample in samples.values()]
    if len(values) == 1 and len(values[0]) >= FEWEST_FOR_HISTOGRAM:
        ax = style.prepare(ax, height=2.6)
        draw_histogram(ax, values[0])
        style.label_axes(ax, x=label, y="Count")
        return _span_below(ax, spans[0])
    row_height = 1.1 if len(values) == 1 else 0.62 if len(values) <= 5 else 0.4
    ax = style.prepare(ax, height=style.rows_height(samples, row=row_height))
    extent = float(np.ptp(np.concatenate(values)))
    for row, sample in enumerate(values):
        shown = sample[style.thinned(len(sample), 1200)]
        look = style.dots(max(map(len, values)))
        ax.plot(shown, row - 0.16 + 0.7 * spread(shown, extent), **look)
    draw_spans(ax, {row + 0.27: span for row, span in enumerate(spans)})
    style.label_rows(ax, list(samples))
    ax.set_ylim(len(values) - 0.45, -0.55)
    style.fit_ticks(ax)
    style.label_axes(ax, x=label)
    return ax


def replicates_with_estimate(
    replicates: ArrayLike, span: Span, *, label: str, null: float | None, ax: Axes | None = None
) -> Axes:
    """The replicates' histogram over the span. `null` is marked if it is within reach."""
    ax = style.prepare(ax, height=2.6)
    style.label_axes(ax, x=label, y="Resamples")
    if len(values := style.finite(replicates)):
        draw_histogram(ax, values, crop=True)
    low, high = ax.get_xlim()
    if null is not None and low - (high - low) < null < high + (high - low):
        ax.axvline(null, color=style.GREY, linewidth=0.9, linestyle=":")
        _reach(ax, [null])
    return _span_below(ax, span)


def _span_below(ax: Axes, span: Span) -> Axes:
    top = ax.get_ylim()[1]
    ax.set_yticks([tick for tick in ax.get_yticks() if 0 <= tick <= top])
    draw_spans(ax, {-0.085 * top: span})
    ax.set_ylim(-0.17 * top, top)
    ax.spines["left"].set_bounds(0, top)
    style.fit_ticks(ax)
    return ax


def _reach(ax: Axes, places: ArrayLike) -> None:
    """Widen the axis to hold these places."""
    low, high = ax.get_xlim()
    marks = style.finite(places)
    margin = 0.04 * np.ptp([low, high, *marks])
    ax.set_xlim(min([low, *(marks - margin)]), max([high, *(marks + margin)]))


def draw_spans(
    ax: Axes, spans: Mapping[float, Span], colour: str = style.VERMILION, *, widen: bool = True
) -> None:
    """Each span at its height, with an arrow for an open end."""
    if widen:
        _reach(ax, list(spans.values()))
    left, right = ax.get_xlim()
    inset = 0.015 * (right - left)
    look: dict[str, Any] = {"color": colour, "zorder": 3}
    for height, (estimate, *ends) in spans.items():
        shown = np.clip(ends, left + inset, right - inset)
        ax.plot(shown, [height, height], linewidth=2.2, solid_capstyle="butt", **look)
        for end, place, arrow in zip(ends, shown, "<>", strict=True):
            ax.plot(place, height, arrow if np.isinf(end) else "|", markersize=7, **look)
        ax.plot(estimate, height, "D", markersize=6, markeredgecolor="white", mew=0.6, **look)


def spans_with_observed(
    spans: Mapping[Any, Span],
    observed: Sequence[float | None],
    *,
    label: str,
    reach: Sequence[float] = (),
    ax: Axes | None = None,
) -> Axes:
    """A row for each span, with a ring at the uncorrected value. The axis holds `reach`."""
    ax = style.prepare(ax, height=style.rows_height(spans, row=0.4))
    rings = np.array(observed, dtype=float)
    places = style.finite(np.concatenate([*spans.values(), rings, reach]))
    margin = 0.05 * (np.ptp(places) or 1)
    ax.set_xlim(places.min() - margin, places.max() + margin)
    draw_spans(ax, dict(enumerate(spans.values())))
    ax.plot(rings, range(len(rings)), "o", color=style.INK, fillstyle="none", zorder=4)
    style.label_rows(ax, list(spans))
    style.fit_ticks(ax)
    style.label_axes(ax, x=label)
    return ax
