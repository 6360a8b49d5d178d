"""A reader's own colour and axis settings, applied to a finished figure."""

from typing import Any, TypeVar

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import Collection
from matplotlib.colors import is_color_like, to_hex, to_rgb
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from jackreport._errors import InputError
from jackreport.plots import _style as style

Drawn = TypeVar("Drawn")
_COLOURED = {
    Line2D: ("color", "markerfacecolor", "markeredgecolor"),
    Patch: ("facecolor", "edgecolor"),
    Collection: ("facecolor", "edgecolor"),
}
_WHITE_IN_PALE = 0.62


def restyle(drawn: Drawn, *, color: Any = None, figsize: Any = None, **settings: Any) -> Drawn:
    """`color` replaces our blue. Other settings, such as `xlabel`, go to the first `Axes.set`."""
    axes: list[Axes] = list(np.asarray(drawn, dtype=object).flat)
    if color is not None:
        if not is_color_like(color):
            raise InputError(
                f'"{color}" is not a colour.', 'Give one such as "green" or "#aa3377".'
            )
        own = np.array(to_rgb(color))
        swaps = {style.BLUE.lower(): own, style.PALE_BLUE.lower(): own + _WHITE_IN_PALE * (1 - own)}
        for ax in axes:
            _recolour(ax, swaps)
    if figsize is not None:
        axes[0].figure.figure.set_size_inches(*figsize)
    for name, value in settings.items():
        if not hasattr(axes[0], f"set_{name}"):
            raise InputError(
                f'A figure has no setting "{name}".',
                "It takes color, figsize and what matplotlib's Axes.set takes, such as xlabel.",
            )
        axes[0].set(**{name: value})
    return drawn


def _recolour(ax: Axes, swaps: dict[str, Any]) -> None:
    for kind, fields in _COLOURED.items():
        for artist in ax.findobj(kind):
            for field in fields:
                now = getattr(artist, f"get_{field}")()
                now = now[0] if isinstance(now, np.ndarray) and now.shape == (1, 4) else now
                if is_color_like(now) and (new := swaps.get(to_hex(now))) is not None:
                    alpha = [] if isinstance(now, str) else list(now[3:])
                    getattr(artist, f"set_{field}")((*new, *alpha))
