"""Pictures of yes/no data and of other categories."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.patches import Rectangle

from jackreport._types import FloatArray
from jackreport.plots import _style as style
from jackreport.plots._estimates import Span, draw_spans


def proportions(
    spans: Mapping[Any, Span], sizes: Sequence[int], *, label: str, ax: Axes | None = None
) -> Axes:
    """A bar from 0 to 1 for each label, filled to its proportion, with the span below."""
    ax = style.prepare(ax, height=style.rows_height(spans, row=0.9 if len(spans) == 1 else 0.55))
    shares, rows = [span[0] for span in spans.values()], np.arange(len(spans))
    ax.barh(rows - 0.14, 1, height=0.42, color=style.FAINT)
    ax.barh(rows - 0.14, shares, height=0.42, color=style.PALE_BLUE)
    draw_spans(ax, {row + 0.25: span for row, span in enumerate(spans.values())})
    ax.set_xlim(-0.015, 1.015)
    for row, (share, size) in enumerate(zip(shares, sizes, strict=True)):
        style.annotate(ax, f"{round(share * size):,} of {size:,}", 0, row - 0.14)
    style.label_rows(ax, list(spans))
    ax.set_ylim(len(spans) - 0.5, -0.5)
    style.label_axes(ax, x=label)
    return ax


def cross_table(
    counts: FloatArray,
    categories: Sequence[str],
    *,
    rows: str,
    columns: str,
    ax: Axes | None = None,
) -> Axes:
    """Counts in a square, shaded by size, with the diagonal outlined."""
    ax = style.prepare(ax, height=3.0)
    shades = LinearSegmentedColormap.from_list("counts", ["white", style.SKY])
    ax.imshow(counts, cmap=shades, vmin=0, aspect="auto")
    for (row, column), count in np.ndenumerate(counts):
        look = {"ha": "center", "xytext": (0, 0)}
        style.annotate(ax, f"{count:,.0f}", column, row, **look)
    for k in range(len(counts)):
        ax.add_patch(
            Rectangle((k - 0.5, k - 0.5), 1, 1, fill=False, color=style.INK, clip_on=False)
        )
    names = [style.literal(name, 12) for name in categories]
    crowded = len(names) * max(map(len, names)) > 28
    ax.set_xticks(range(len(names)), names, rotation=90 if crowded else 0)
    ax.set_yticks(range(len(names)), names)
    ax.tick_params(length=0)
    style.label_axes(ax, x=columns, y=rows)
    return ax


def roc_curves(
    curves: Mapping[Any, tuple[FloatArray, FloatArray]], *, x: str, y: str, ax: Axes | None = None
) -> Axes:
    """For each label, the shares of two groups that lie above every cut-off."""
    ax = style.prepare(ax, height=3.0)
    ax.plot([0, 1], [0, 1], color=style.GREY, linewidth=0.9, linestyle=":")
    lines = [ax.plot(*xy, **style.line(k))[0] for k, xy in enumerate(curves.values())]
    if len(curves) == 1:
        ax.fill_between(*lines[0].get_data(), color=style.PALE_BLUE, alpha=0.5, linewidth=0)
    else:
        style.legend(ax, lines, list(curves))
    style.label_axes(ax, x=x, y=y)
    return ax
