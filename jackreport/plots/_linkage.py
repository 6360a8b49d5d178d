"""Figures of a LOD: along the map, and person by person."""

from collections.abc import Sequence
from numbers import Real
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from numpy.typing import ArrayLike

from jackreport._types import FloatArray, IntArray
from jackreport.plots import _style as style

_MOST_NAMED = 3
_MOST_FAMILIES, _ROOM_FOR_PEOPLE = 6, 120
_MOST_MARKER_NAMES = 30


def lod_curve(
    positions: Sequence[Any],
    lods: ArrayLike,
    *,
    chromosomes: Sequence[str] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """The LOD at each map position, or at each named marker in order; one curve a chromosome."""
    ax, heights = style.prepare(ax, height=2.9), np.asarray(lods, dtype=float)
    mapped = all(isinstance(position, Real) for position in positions)
    places = np.array(positions, dtype=float) if mapped else np.arange(len(positions))
    names = list(dict.fromkeys(chromosomes or ()))
    curves = [np.flatnonzero(np.array(chromosomes) == name) for name in names]
    if names:
        _side_by_side(places, curves)
    for curve in curves or [np.arange(len(places))]:
        order = curve[np.argsort(places[curve])]
        marker = "o" if len(places) <= 80 or len(order) == 1 else ""
        ax.plot(
            places[order],
            heights[order],
            color=style.BLUE,
            marker=marker,
            markersize=3.5,
            clip_on=False,
        )
    peak = int(heights.argmax())
    bar = ax.axhline(3, color=style.GREY, linewidth=0.9, linestyle="--")
    (top,) = ax.plot(places[peak], heights[peak], "D", color=style.VERMILION, clip_on=False)
    ax.set_ylim(0, 1.1 * max(heights[peak], 3))
    if names:
        middles = [(places[curve].min() + places[curve].max()) / 2 for curve in curves]
        labels = [style.literal(name, 20) for name in names]
        ax.set_xticks(middles, labels, rotation=90 if len(names) > 8 else 0)
    elif not mapped:
        shown = places[:: -(-len(places) // _MOST_MARKER_NAMES)]
        ax.set_xticks(shown, [style.literal(positions[k], 20) for k in shown], rotation=90)
    style.legend(ax, [top, bar], ["Peak", "LOD 3"])
    along = "Position along each chromosome" if names else "Position (cM)" if mapped else "Marker"
    style.label_axes(ax, x=along, y="LOD")
    return ax


def _side_by_side(places: np.ndarray, curves: list[np.ndarray]) -> None:
    """Shift each chromosome to start a little after the one before."""
    gap = 0.15 * np.mean([np.ptp(places[curve]) for curve in curves]) or 1.0
    start = 0.0
    for curve in curves:
        places[curve] += start - places[curve].min()
        start = places[curve].max() + gap


def influence_by_trait(
    trait: ArrayLike, influence: ArrayLike, names: Sequence[Any], *, ax: Axes | None = None
) -> Axes:
    """What each person adds to the LOD against their trait, naming those who matter most."""
    ax = style.prepare(ax, height=3)
    x, y = np.asarray(trait, dtype=float), np.asarray(influence, dtype=float)
    ax.axhline(0, color=style.GREY, linewidth=0.8)
    for side, colour in [(y > 0, style.VERMILION), (y <= 0, style.BLUE)]:
        ax.plot(x[side], y[side], **style.dots(len(x), colour))
    ax.margins(x=0.04, y=0.1)
    _name_the_largest(ax, x, y, y, names)
    style.fit_ticks(ax)
    style.label_axes(ax, x="Trait", y="LOD lost without the person")
    return ax


def influence_in_pedigree(
    parents: IntArray,
    generation: IntArray,
    lineage: IntArray,
    influence: FloatArray,
    names: Sequence[Any],
    *,
    ax: Axes | None = None,
) -> Axes:
    """The families that hold the most influential people, each person drawn by their influence.

    `parents` holds two positions a person, negative if unknown; NaN marks the unphenotyped.
    """
    sizes = np.nan_to_num(np.abs(influence))
    rows, x, left = _rows(parents, generation), np.full(len(parents), np.nan), 0.0
    for members in _leading_families(lineage, sizes):
        left += 1 + _lay_out(members, parents, rows, x, left)
    shown = np.flatnonzero(np.isfinite(x))
    depth = rows[shown].max() + 1
    ax = style.prepare(ax, height=min(1.3 + 0.5 * depth, 7))
    links = [
        [(x[p], rows[p]), (x[child], rows[child])]
        for child in shown
        for p in parents[child]
        if p >= 0
    ]
    ax.add_collection(LineCollection(links, colors="#CFCFCF", linewidths=0.4, zorder=1))

    areas, keys = 4 + 150 * sizes / (sizes.max() or 1), {}
    for label, side, colour in [
        ("Raises the LOD", influence > 0, style.VERMILION),
        ("Lowers it", influence <= 0, style.BLUE),
        ("No trait value", np.isnan(influence), style.GREY),
    ]:
        if len(people := shown[side[shown]]):
            ax.scatter(x[people], rows[people], areas[people], colour, alpha=0.75, linewidths=0)
            keys[label] = Line2D([], [], **style.dots(1, colour))
    ax.set(xticks=[], xlim=(-0.02 * left, left - 1 + 0.02 * left), ylim=(depth - 0.55, -0.4))
    ax.set_yticks(range(depth), [str(row + 1) for row in range(depth)])
    ax.spines["bottom"].set_visible(False)
    below = {"xytext": (0, -9), "ha": "center", "va": "top"}
    _name_the_largest(ax, x, rows.astype(float), np.where(np.isfinite(x), sizes, 0), names, **below)
    style.legend(ax, list(keys.values()), list(keys))
    style.label_axes(ax, y="Generation")
    return ax


def _name_the_largest(
    ax: Axes, x: FloatArray, y: FloatArray, sizes: FloatArray, names: Sequence[Any], **options: Any
) -> None:
    """Name the few largest, skipping any whose name would collide with an earlier one."""
    across, up = np.ptp(ax.get_xlim()) / 11, np.ptp(ax.get_ylim()) / 16
    named: list[int] = []
    for k in np.argsort(-np.nan_to_num(np.abs(sizes)), kind="stable")[:_MOST_NAMED]:
        crowded = any(abs(x[k] - x[j]) < across and abs(y[k] - y[j]) < up for j in named)
        if abs(sizes[k]) > 0 and not crowded:
            style.annotate(ax, names[k], x[k], y[k], **options)
            named.append(k)


def _leading_families(lineage: IntArray, sizes: FloatArray) -> list[IntArray]:
    chosen: list[IntArray] = []
    for number in list(dict.fromkeys(lineage[np.argsort(-sizes, kind="stable")]))[:_MOST_FAMILIES]:
        members = np.flatnonzero(lineage == number)
        if chosen and sum(map(len, chosen)) + len(members) > _ROOM_FOR_PEOPLE:
            break
        chosen.append(members)
    return chosen


def _rows(parents: IntArray, generation: IntArray) -> IntArray:
    """The generation, except that a founder who marries in sits just above their first child."""
    child, role = np.nonzero(parents >= 0)
    first_child = np.full(len(parents), generation.max() + 1)
    np.minimum.at(first_child, parents[child, role], generation[child])
    return np.where(
        (generation == 0) & (first_child <= generation.max()), first_child - 1, generation
    )


def _lay_out(
    members: IntArray, parents: IntArray, rows: IntArray, x: FloatArray, left: float
) -> int:
    """Fill in x for one family, row by row, each person near their parents; return its width."""
    width = int(np.bincount(rows[members]).max())
    for row in np.unique(rows[members]):
        people = members[rows[members] == row]
        wanted = {p: np.mean(x[known]) for p in people if len(known := parents[p][parents[p] >= 0])}
        for couple in parents[members].tolist():
            for one, other in (couple, couple[::-1]):
                if one >= 0 and rows[one] == row and one not in wanted:
                    wanted[one] = wanted.get(other, left + len(wanted))
        order = np.argsort([wanted.get(person, left) for person in people], kind="stable")
        x[people[order]] = left + width * (np.arange(len(people)) + 0.5) / len(people)
    return width
