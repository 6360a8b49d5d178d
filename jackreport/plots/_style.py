"""The one style, applied to each Axes so that matplotlib's global settings stay as they are."""

import math
import textwrap
from collections.abc import Iterable, Sequence
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from jackreport._direction import in_order
from jackreport._errors import require_count
from jackreport._types import FloatArray, IntArray
from jackreport.plots._fonts import font_families, warn_of_missing_glyphs

# Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
BLUE, VERMILION, GREEN, PURPLE = "#0072B2", "#D55E00", "#009E73", "#CC79A7"
ORANGE, SKY = "#E69F00", "#56B4E9"
INK, GREY, FAINT, PALE_BLUE = "#222222", "#6B6B6B", "#E4E4E4", "#A9CDE4"
PALETTE = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, INK)
MARKERS = ("o", "s", "^", "D", "v", "P", "X", "*")

WIDTH = 6.5
LABEL_SIZE, SMALL_SIZE = 10.0, 9.0
MOST_POINTS = 3000
_CHARACTERS_PER_INCH = 12
_MOST_LINES = 4
_EXTREMES_KEPT = 100


def panels(
    count: int, *, columns: int | None = None, height: float = 2.7, **options: Any
) -> list[Axes]:
    """A page-wide figure of `count` axes, in reading order, each `height` inches high.

    Other options, such as `sharex`, go to `matplotlib.pyplot.subplots`.
    """
    import matplotlib.pyplot as plt

    count = require_count("count", count)
    columns = min(count, columns or (3 if count == 3 or count > 4 else 2))
    rows = math.ceil(count / columns)
    _, grid = plt.subplots(
        rows,
        columns,
        figsize=(WIDTH, height * rows),
        layout="constrained",
        squeeze=False,
        **options,
    )
    axes = list(grid.flat)
    for position in range(count, len(axes)):
        axes[position].remove()
        axes[position - columns].tick_params(labelbottom=True)
    return [_styled(ax) for ax in axes[:count]]


def prepare(ax: Axes | None, *, height: float = 3.0) -> Axes:
    """The given axes in our style, or new ones on a figure of their own."""
    return panels(1, height=height)[0] if ax is None else _styled(ax)


def _styled(ax: Axes) -> Axes:
    for side, spine in ax.spines.items():
        spine.set(color=GREY, linewidth=0.8, visible=side not in ("top", "right"))
    ax.tick_params(
        color=GREY, labelcolor=INK, labelsize=SMALL_SIZE, length=3, labelfontfamily=font_families()
    )
    for axis in (ax.xaxis, ax.yaxis):
        axis.get_offset_text().set_fontsize(SMALL_SIZE)
    ax.set_axisbelow(True)
    return ax


def literal(text: object, width: int = 60) -> str:
    """Text that matplotlib shows as it is, never as math, wrapped to `width` characters."""
    lines = textwrap.wrap(
        "".join(letter if letter.isprintable() else " " for letter in str(text)),
        max(width, 10),
        max_lines=max(_MOST_LINES, 120 // max(width, 10)),
        placeholder=" …",
        break_on_hyphens=False,
    )
    warn_of_missing_glyphs("".join(lines))
    wrapped = "\n".join(map(in_order, lines))
    return wrapped.replace("$", r"\$") if matplotlib.rcParams["text.parse_math"] else wrapped


def inches(ax: Axes) -> tuple[float, float]:
    """The width and height of the axes."""
    return ax.bbox.width / ax.figure.dpi, ax.bbox.height / ax.figure.dpi


def label_axes(ax: Axes, *, x: object = "", y: object = "", title: object = "") -> None:
    """Set the labels that are given, literally, wrapped to the size of the axes."""
    across, up = (int(length * _CHARACTERS_PER_INCH) for length in inches(ax))
    font: dict[str, Any] = {"fontsize": LABEL_SIZE, "color": INK, "fontfamily": font_families()}
    if x != "":
        ax.set_xlabel(literal(x, across), **font)
    if y != "":
        ax.set_ylabel(literal(y, up), **font)
    if title != "":
        ax.set_title(literal(title, across + 2), loc="left", fontweight="bold", **font)


def label_panels(axes: Sequence[Axes], x: object) -> None:
    """Give a figure's panels one label, along the bottom."""
    text = literal(x, int(WIDTH * _CHARACTERS_PER_INCH))
    axes[0].figure.supxlabel(text, fontsize=LABEL_SIZE, color=INK, fontfamily=font_families())


def label_rows(ax: Axes, labels: Sequence[object]) -> None:
    """Name the rows 0, 1, ... of a chart, from the top down."""
    ax.set_yticks(range(len(labels)), [literal(label, 30) for label in labels])
    ax.set_ylim(len(labels) - 0.4, -0.6)
    ax.tick_params(axis="y", length=0)
    ax.spines["left"].set_visible(False)
    ax.grid(axis="x", color=FAINT, linewidth=0.6)


def rows_height(labels: Iterable[object], *, row: float) -> float:
    """The inches that a chart needs for one row a label."""
    lines = [literal(label, 30).count("\n") + 1 for label in labels]
    return 0.8 + len(lines) * max(row, 0.16 * max(lines, default=1) + 0.02)


def fit_ticks(ax: Axes, *, integer: bool = False) -> None:
    """Use no more ticks along the bottom than have room for their digits."""
    low, high = ax.get_xlim()
    longest = max(len(f"{tick:.7g}") for tick in MaxNLocator(6).tick_values(low, high))
    room = round(1.25 * inches(ax)[0] * _CHARACTERS_PER_INCH / (longest + 2))
    steps = [1, 2, 5, 10]
    ax.xaxis.set_major_locator(MaxNLocator(min(max(room, 2), 9), steps=steps, integer=integer))


def legend(ax: Axes, handles: Sequence[Any], labels: Sequence[object], **options: Any) -> None:
    """A legend of literal labels, above the axes unless `loc` is given."""
    texts = [literal(label, 30) for label in labels]
    if "loc" not in options:
        widest = max(len(line) for text in texts for line in text.split("\n")) + 6
        columns = max(int(inches(ax)[0] * 1.2 * _CHARACTERS_PER_INCH / widest), 1)
        options = {"loc": "lower right", "bbox_to_anchor": (1, 1), "ncols": columns, **options}
    compact: dict[str, Any] = {
        "frameon": False,
        "borderaxespad": 0.1,
        "handlelength": 1.4,
        "columnspacing": 1.2,
    }
    font = {"size": SMALL_SIZE, "family": font_families()}
    # The space keeps matplotlib from hiding a label that starts with an underscore.
    shown = [f" {text}" if text.startswith("_") else text for text in texts]
    ax.legend(handles, shown, prop=font, **(compact | options))


def annotate(ax: Axes, text: object, x: float, y: float, **options: Any) -> None:
    """Write literal text beside a point, on the side that has more room."""
    low, high = ax.get_xlim()
    leftwards = x > (low + high) / 2
    placed: dict[str, Any] = {
        "xytext": (-6 if leftwards else 6, 0),
        "ha": "right" if leftwards else "left",
        "va": "center",
        "color": INK,
    }
    ax.annotate(
        literal(text, 28),
        (x, y),
        textcoords="offset points",
        fontsize=SMALL_SIZE,
        fontfamily=font_families(),
        **(placed | options),
    )


def say_empty(ax: Axes, text: str) -> Axes:
    """Explain, in place of a picture, why there is nothing to draw."""
    ax.text(0.5, 0.5, text, ha="center", color=GREY, fontsize=SMALL_SIZE, transform=ax.transAxes)
    ax.set(xticks=[], yticks=[])
    return ax


def finite(values: ArrayLike) -> FloatArray:
    """The values that can be drawn, as a flat array."""
    flat = np.asarray(values, dtype=float).ravel()
    return flat[np.isfinite(flat)]


def thinned(count: int, most: int = MOST_POINTS) -> IntArray:
    """At most `most` of the ranks below `count`: evenly spaced, and all those near either end."""
    if count <= most:
        return np.arange(count)
    ends = np.arange(min(_EXTREMES_KEPT, most // 4))
    middle = np.linspace(0, count - 1, most - 2 * len(ends)).astype(int)
    return np.unique(np.concatenate([ends, middle, count - 1 - ends]))


def dots(count: int, colour: str = BLUE) -> dict[str, Any]:
    """Options for `Axes.plot` that keep this many points legible."""
    size, alpha = (5.5, 0.85) if count <= 60 else (4, 0.6) if count <= 600 else (2.5, 0.45)
    return {
        "linestyle": "none",
        "marker": "o",
        "markersize": size,
        "markeredgewidth": 0,
        "color": colour,
        "alpha": alpha,
        "rasterized": count > 600,
    }


def line(number: int) -> dict[str, Any]:
    """Options for `Axes.plot` that tell this line from the others, in grey too."""
    dashes = ("-", "--", "-.", ":")[number % 4]
    return {"color": PALETTE[number % len(PALETTE)], "linestyle": dashes, "linewidth": 1.6}
