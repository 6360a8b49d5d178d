"""A tree with the support of its branches, and a matrix of distances."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke

from jackreport._types import FloatArray
from jackreport.plots import _style as style

_ROW_INCHES, _PAGE_INCHES, _SMALLEST_FONT = 0.27, 7.2, 4.0
_NAME_START, _NAME_END = 42, 12
# Weak, moderate and strong support differ in line as well as in colour.
_LOOKS = ((style.VERMILION, 1.2, (0, (1.5, 1))), (style.INK, 1.1, "-"), (style.BLUE, 2.6, "-"))
_PLAIN = 1


class Node(NamedTuple):
    """A node's place and its parent's. A tip has a name; an internal node may have support."""

    x: float
    y: float
    parent_x: float
    parent_y: float
    name: str | None = None
    support: float | None = None


def draw_tree(
    nodes: Sequence[Node], thresholds: tuple[float, float], *, to_scale: bool, ax: Axes | None
) -> Axes:
    """A rectangular tree. `thresholds` are where moderate and strong support begin."""
    tips = [node for node in nodes if node.name is not None]
    # Many tips shrink the type to fit a page; past what can be read, the figure grows instead.
    row = max(min(_ROW_INCHES, _PAGE_INCHES / len(tips)), _SMALLEST_FONT / 64)
    font = min(style.SMALL_SIZE, 64 * row)
    ax = style.prepare(ax, height=0.9 + row * len(tips))
    grades = [
        _PLAIN if node.support is None else int(np.searchsorted(thresholds, node.support, "right"))
        for node in nodes
    ]
    _draw_branches(ax, nodes, grades)
    names = [_shortened(tip.name) for tip in tips]
    depth = max(node.x for node in nodes)
    room = min(max(map(len, names)) * font / 122 / style.WIDTH + 0.04, 0.6)
    ax.set(xlim=(-0.04 * depth, depth / (1 - room)), ylim=(len(tips) - 0.3, -0.8), yticks=[])
    if row < _ROW_INCHES:  # crowded: names go in a column, clear of the support values
        starts, rows = [tip.x for tip in tips], [tip.y for tip in tips]
        ax.hlines(rows, starts, 1.03 * depth, color=style.FAINT, linewidth=0.6, zorder=0)
        tips = [tip._replace(x=1.03 * depth) for tip in tips]
    for tip, name in zip(tips, names, strict=True):
        _write(ax, name, tip, (3, 0), size=font, ha="left", va="center")
    for node, grade in zip(nodes, grades, strict=True):
        if node.support is not None:
            # Rounded down, so that 100 means every tree and 70 is at least 70%.
            text = str(math.floor(round(100 * node.support, 6)))
            _write_support(ax, text, node, _LOOKS[grade][0], min(font, 8.0))
    ax.spines["left"].set_visible(False)
    if to_scale:
        style.label_axes(ax, x="Branch length (substitutions per site)")
        ax.set_xticks([tick for tick in ax.get_xticks() if 0 <= tick <= depth])
        ax.spines["bottom"].set_bounds(0, depth)
    else:
        ax.set_xticks([])
        ax.spines["bottom"].set_visible(False)
    if any(node.support is not None for node in nodes):
        _add_key(ax, thresholds)
    return ax


def _draw_branches(ax: Axes, nodes: Sequence[Node], grades: Sequence[int]) -> None:
    uprights = [[(node.parent_x, node.parent_y), (node.parent_x, node.y)] for node in nodes]
    ax.add_collection(LineCollection(uprights, colors=style.INK, lw=1.1, capstyle="projecting"))
    for grade, (colour, width, dashes) in enumerate(_LOOKS):
        chosen = [node for node, own in zip(nodes, grades, strict=True) if own == grade]
        lines = [[(node.parent_x, node.y), (node.x, node.y)] for node in chosen]
        ax.add_collection(LineCollection(lines, colors=colour, lw=width, linestyles=[dashes]))


def _write_support(ax: Axes, text: str, node: Node, colour: str, font: float) -> None:
    """Above the branch where it has room, else inside the fork that it leads to."""
    length_in_points = 72 * style.inches(ax)[0] * (node.x - node.parent_x) / ax.get_xlim()[1]
    halo = [withStroke(linewidth=2, foreground="white")]
    look = {"size": font, "color": colour, "path_effects": halo}
    if length_in_points > 0.65 * font * len(text) + 3:
        _write(ax, text, node, (-2, 2), ha="right", va="bottom", **look)
    else:
        _write(ax, text, node, (2.5, 0), ha="left", va="center_baseline", **look)


def _write(ax: Axes, text: str, node: Node, offset: tuple[float, float], **options: object) -> None:
    options = {"color": style.INK, "fontfamily": style.font_families(), **options}
    ax.annotate(text, (node.x, node.y), offset, textcoords="offset points", **options)  # type: ignore[arg-type]


def _shortened(name: object) -> str:
    text = str(name)
    if len(text) > _NAME_START + _NAME_END + 1:
        text = f"{text[:_NAME_START]}…{text[-_NAME_END:]}"
    return style.literal(text)


def _add_key(ax: Axes, thresholds: tuple[float, float]) -> None:
    moderate, strong = (f"{threshold:.0%}" for threshold in thresholds)
    labels = [f"Support below {moderate}", f"{moderate} to {strong}", f"{strong} or more"]
    lines = [Line2D([], [], color=colour, lw=width, ls=dashes) for colour, width, dashes in _LOOKS]
    style.legend(ax, lines, labels)


def distance_map(distances: FloatArray, names: Sequence[str], *, label: str) -> Axes:
    """A heat map of distances, with undefined ones in a colour of their own."""
    ax = style.prepare(None, height=min(2.2 + 0.18 * len(names), 5.8))
    colours = colormaps["Blues"].with_extremes(bad=style.VERMILION)
    image = ax.imshow(np.ma.masked_invalid(distances), cmap=colours, vmin=0)
    named = range(len(names)) if len(names) <= 60 else range(0)
    shown, size = [_shortened(names[k]) for k in named], min(style.SMALL_SIZE, 230 / len(names))
    ax.set_yticks(named, shown, size=size)
    ax.set_xticks(named, shown, size=size, rotation=45, ha="right", rotation_mode="anchor")
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)
    bar = ax.figure.colorbar(image, ax=ax, shrink=0.8)
    bar.set_label(style.literal(label), size=style.SMALL_SIZE)
    bar.ax.tick_params(labelsize=style.SMALL_SIZE)
    return ax
