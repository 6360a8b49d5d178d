"""The three paths of a mediation."""

from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes

from jackreport.plots import _style as style
from jackreport.plots._fonts import font_families

_NODES = ((0.14, 0.2), (0.5, 0.82), (0.86, 0.2))
_ARROWS = ((0, 1, "right", (-7, 4)), (1, 2, "left", (7, 4)), (0, 2, "center", (0, -10)))


def path_diagram(names: Sequence[str], slopes: Sequence[str], *, ax: Axes | None = None) -> Axes:
    """Cause, mediator and outcome; `slopes` go to the mediator, from it, and past it."""
    ax = style.prepare(ax, height=2.6)
    box = {"boxstyle": "round,pad=0.45", "facecolor": "white", "edgecolor": style.GREY}
    font: dict[str, Any] = {
        "fontsize": style.LABEL_SIZE,
        "fontfamily": font_families(),
        "color": style.INK,
    }
    nodes = [
        ax.text(*place, style.literal(name, 12), ha="center", va="center", bbox=box, **font)
        for name, place in zip(names, _NODES, strict=True)
    ]
    for (start, end, side, offset), slope in zip(_ARROWS, slopes, strict=True):
        arrow = {"arrowstyle": "-|>", "shrinkA": 2, "shrinkB": 2, "linewidth": 1.5}
        arrow |= {"patchA": nodes[start].get_bbox_patch(), "patchB": nodes[end].get_bbox_patch()}
        arrow["color"] = style.GREY if end - start == 2 else style.BLUE
        ax.annotate("", _NODES[end], _NODES[start], arrowprops=arrow, zorder=4)
        x, y = ((a + b) / 2 for a, b in zip(_NODES[start], _NODES[end], strict=True))
        style.annotate(ax, slope, x, y, ha=side, xytext=offset)
    ax.set(xlim=(0, 1), ylim=(0, 1))
    ax.set_axis_off()
    return ax
