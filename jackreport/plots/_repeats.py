"""Repeated measurements, cluster by cluster."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from jackreport._types import FloatArray
from jackreport.plots import _style as style

_MOST_SHOWN = 150
_ROOM_FOR_NAMES = 40  # characters


def repeats(clusters: Mapping[Any, FloatArray], *, x: str, y: str, ax: Axes | None = None) -> Axes:
    """Each cluster's values about its mean, in the order of the means."""
    ax = style.prepare(ax, height=2.8)
    ordered = sorted(clusters, key=lambda name: clusters[name].mean())
    names = [ordered[at] for at in style.thinned(len(ordered), _MOST_SHOWN)]
    values, places = [clusters[name] for name in names], np.arange(len(names))
    ax.vlines(places, [*map(min, values)], [*map(max, values)], color=style.FAINT, linewidth=2)
    across = [at + np.linspace(-0.2, 0.2, len(each) + 2)[1:-1] for at, each in enumerate(values)]
    ax.plot(np.concatenate(across), np.concatenate(values), **style.dots(sum(map(len, values))))
    ax.hlines([each.mean() for each in values], places - 0.35, places + 0.35, style.INK, lw=1.2)
    named = len(names) * (1 + max(len(str(name)) for name in names)) <= _ROOM_FOR_NAMES
    ax.set_xticks(places if named else [], [style.literal(name) for name in names if named])
    style.label_axes(ax, x=x, y=y)
    return ax
