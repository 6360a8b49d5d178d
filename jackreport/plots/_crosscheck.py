"""How far each of our numbers lies from R's."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from jackreport._results import capitalized
from jackreport.plots import _style as style

_FLOOR = 1e-17
_LOOK = {
    "pass": ("o", style.BLUE, "Agrees"),
    "explained": ("s", style.ORANGE, "Explained"),
    "inconclusive": ("^", style.GREY, "Inconclusive"),
    "fail": ("X", style.VERMILION, "Differs"),
}


def differences(table: pd.DataFrame, *, ax: Axes | None = None) -> Axes:
    """A line for each quantity, with a mark for each package, term and group."""
    names = table["quantity"].str.replace(r" interval, \w+ end$", "", regex=True)
    places, labels = pd.factorize(names)
    ax = style.prepare(ax, height=1.2 + 0.21 * len(labels))
    gaps = table["relative_difference"]
    gaps = gaps.mask(gaps.isna() & (table["status"] != "inconclusive"), 1.0)  # only one has a value
    handles, keys = [], []
    for status, (marker, colour, key) in _LOOK.items():
        if (chosen := (table["status"] == status) & gaps.notna()).any():
            sizes = np.clip(gaps[chosen].to_numpy(float), _FLOOR, 1)
            handles += ax.plot(sizes, places[chosen], marker, color=colour, markersize=5, ls="")
            keys.append(key)
    allowed = np.clip(table["tolerance"], _FLOOR, 1)
    handles += ax.plot(allowed, places, "|", color=style.INK, markersize=8, ls="")
    ax.set_xscale("log")
    ax.set_xlim(_FLOOR / 3, 3)
    ax.set_xticks([_FLOOR, 1e-12, 1e-9, 1e-6, 1e-3, 1])
    ax.set_xticklabels(["0", *(f"$10^{{{power}}}$" for power in (-12, -9, -6, -3)), "≥ 1"])
    ax.minorticks_off()
    style.label_rows(ax, [capitalized(label) for label in labels])
    style.label_axes(ax, x="Relative difference from R")
    style.legend(ax, handles, [*keys, "Tolerance"])
    return ax
