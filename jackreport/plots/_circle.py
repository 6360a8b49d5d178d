"""Angles on a circle."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from jackreport._types import FloatArray
from jackreport.plots import _style as style
from jackreport.plots._estimates import Span

_SECTORS = 72
_STACK, _TALLEST = 0.075, 0.5


def circle(
    angles: FloatArray, span: Span, *, period: float, title: str = "", ax: Axes | None = None
) -> Axes:
    """Clockwise from the top, with close angles stacked, and the span as an arc inside."""
    ax = style.prepare(ax, height=3.3)

    def at(angle: ArrayLike, radius: ArrayLike) -> tuple[FloatArray, FloatArray]:
        turned = np.asarray(angle) * (2 * np.pi / period)
        return np.multiply(np.sin(turned), radius), np.multiply(np.cos(turned), radius)

    ax.plot(*at(np.linspace(0, period, 361), 1), color=style.GREY, linewidth=0.8)
    for quarter in np.arange(4) * period / 4:
        ax.plot(*at(quarter, [0.95, 1]), color=style.GREY, linewidth=0.8)
        x, y = at(quarter, 0.66)
        style.annotate(ax, f"{quarter:.4g}", float(x), float(y), ha="center", xytext=(0, 0))
    shown = np.sort(angles % period)[style.thinned(len(angles), 1200)]
    sector = shown * _SECTORS // period
    level = np.arange(len(shown)) - sector.searchsorted(sector)
    radii = 1.06 + level * min(_STACK, _TALLEST / max(level.max(), 1))
    ax.plot(*at(shown, radii), **style.dots(len(shown)))
    estimate, low, high = np.clip(span, span[0] - period / 2, span[0] + period / 2)
    look: dict[str, Any] = {"color": style.VERMILION, "zorder": 3}
    ax.plot(*at(np.linspace(low, high, 200), 0.87), lw=2.2, solid_capstyle="butt", **look)
    ax.plot(0, 0, "+", color=style.GREY, markersize=5)
    ax.plot(*at(estimate, 0.87), "D", markersize=6, markeredgecolor="white", mew=0.6, **look)
    reach = radii.max() + 0.08
    ax.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal", xticks=[], yticks=[])
    ax.spines[:].set_visible(False)
    style.label_axes(ax, x=title)
    return ax
