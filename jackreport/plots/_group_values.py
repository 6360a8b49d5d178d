"""The upper half of an estimation plot: each group's values, and the statistic compared."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from jackreport._types import FloatArray
from jackreport.plots import _style as style
from jackreport.plots._data import spread

MOST_VALUES, MOST_PAIRS = 20_000, 2_000
_MOST_SWARMED, _MOST_COLUMNS = 250, 16
SLANTED: dict[str, Any] = {"rotation": 40, "ha": "right", "rotation_mode": "anchor"}
_REACH = 0.36  # of a group's points, to either side


@dataclass(frozen=True)
class Group:
    """`clusters` has the values of each cluster and their statistic, under the cluster's name."""

    name: str
    values: FloatArray
    mark: float
    size: str  # written under its name
    number: int  # chooses its colour; 0 is a control's grey
    section: str = ""  # the level of a second factor
    text: str = ""  # written on a bar
    clusters: Mapping[object, tuple[FloatArray, float]] = field(default_factory=dict)

    @property
    def colour(self) -> str:
        return style.PALETTE[(self.number - 1) % 6] if self.number else "#8A8A8A"


def draw_groups(
    ax: Axes, groups: Sequence[Group], places: FloatArray, *, shares: bool, paired: bool
) -> None:
    _set_limits(ax, groups, shares)
    sections = [list(k) for _, k in groupby(range(len(groups)), lambda k: groups[k].section)]
    for section in sections:
        own, at = [groups[k] for k in section], places[section]
        if shares:
            _draw_bars(ax, own, at)
        if own[0].clusters:
            _draw_clusters(ax, own, at, rows=not shares)
        elif paired and not shares:
            _draw_pairs(ax, own, at)
        elif not shares:
            largest = max(len(group.values) for group in groups)
            for group, place in zip(own, at, strict=True):
                _draw_swarm(ax, group.values, place, style.dots(largest, group.colour))
        if own[0].section:
            above = {"xycoords": ("data", "axes fraction"), "xytext": (0, 3), "va": "bottom"}
            style.annotate(ax, own[0].section, at.mean(), 1, ha="center", weight="bold", **above)
    if not shares:
        reach = 0.16 if paired and not groups[0].clusters else _REACH
        marks = [group.mark for group in groups]
        ax.hlines(marks, places - reach, places + reach, color=style.INK, linewidth=1.8, zorder=4)
    _name(ax, groups, places)


def _set_limits(ax: Axes, groups: Sequence[Group], shares: bool) -> None:
    if shares:
        marks = [[g.mark, *(mark for _, mark in g.clusters.values())] for g in groups]
        top = 1.3 * max(map(max, marks)) or 100
        ax.set_ylim(0, 112 if top > 100 else top)
        if top > 100:
            ax.set_yticks(range(0, 101, 25))
        return
    scale = ax.yaxis.get_transform()
    scaled = scale.transform(np.concatenate([group.values for group in groups]))
    margin = 0.06 * np.ptp(scaled) or 0.5
    ax.set_ylim(*scale.inverted().transform([scaled.min() - margin, scaled.max() + margin]))


def room_between(ax: Axes) -> int:
    """The characters that fit between two places, once the axes' labels have taken their share."""
    return int(14 * max(style.inches(ax)[0] - 0.7, 0.5) / np.ptp(ax.get_xlim()))


def _name(ax: Axes, groups: Sequence[Group], places: FloatArray) -> None:
    room = room_between(ax)
    longest = max(len(word) for group in groups for word in group.name.split() or [""])
    if room < max(min(longest, 12), 6):
        names = [style.literal(f"{group.name} ({group.size})", 30) for group in groups]
        ax.set_xticks(places, names, **SLANTED)
        return
    sizes = [
        group.size.replace(" in ", "\nin ") if len(group.size) > room else group.size
        for group in groups
    ]
    names = [f"{style.literal(g.name, room)}\n{n}" for g, n in zip(groups, sizes, strict=True)]
    ax.set_xticks(places, names)


def _draw_bars(ax: Axes, groups: Sequence[Group], places: FloatArray) -> None:
    for group, place in zip(groups, places, strict=True):
        alpha = 0.3 if group.clusters else 0.75
        ax.bar(place, group.mark, 0.62, color=group.colour, alpha=alpha, linewidth=0)
        top = max([group.mark, *(mark for _, mark in group.clusters.values())])
        rise = 6 if group.clusters else 3
        style.annotate(ax, group.text, place, top, xytext=(0, rise), ha="center", va="bottom")


def _draw_pairs(ax: Axes, groups: Sequence[Group], places: FloatArray) -> None:
    values = np.column_stack([group.values for group in groups])
    values = values[np.argsort(values[:, 0])[style.thinned(len(values), MOST_PAIRS)]]
    _join(ax, np.broadcast_to(places, values.shape), values)
    for group, place, own in zip(groups, places, values.T, strict=True):
        ax.plot(np.full(len(own), place), own, zorder=3, **style.dots(len(own), group.colour))


def _join(ax: Axes, across: FloatArray, up: FloatArray) -> None:
    alpha = 0.6 if len(up) <= 25 else 0.35 if len(up) <= 100 else 0.12
    lines = list(np.stack([across, up], axis=-1))
    look = {"color": style.GREY, "linewidth": 0.7, "alpha": alpha, "rasterized": len(up) > 600}
    ax.add_collection(LineCollection(lines, zorder=2, **look), autolim=False)


def _draw_clusters(ax: Axes, groups: Sequence[Group], places: FloatArray, *, rows: bool) -> None:
    """Each cluster has a column of its own while there is room. One that spans groups is joined."""
    largest = max(len(group.clusters) for group in groups)
    faint = {"markersize": 2.8, "alpha": 0.4}
    spots = []
    for group, place in zip(groups, places, strict=True):
        look = style.dots(len(group.values), group.colour) | faint
        marks = np.array([mark for _, mark in group.clusters.values()])
        if largest <= _MOST_COLUMNS:
            step = min(2 * _REACH / largest, 0.16)
            across = place + step * (np.arange(len(marks)) - (len(marks) - 1) / 2)
            for (values, _), at in zip(group.clusters.values(), across, strict=True):
                if rows:
                    _draw_swarm(ax, values, at, look, 0.28 * step)
        else:
            across = place + _offsets(ax, marks, 6, _REACH)
            if rows:
                _draw_swarm(ax, group.values, place, look)
        size = 7 if largest <= _MOST_COLUMNS else 5
        bold: dict[str, Any] = {"color": group.colour, "mec": style.INK, "mew": 0.8}
        ax.plot(across, marks, "o", markersize=size, zorder=5, clip_on=False, **bold)
        spots.append(dict(zip(group.clusters, zip(across, marks, strict=True), strict=True)))
    for left, right in pairwise(spots):
        if ends := [(left[name], right[name]) for name in left if name in right]:
            _join(ax, *np.moveaxis(np.array(ends), -1, 0))


def _draw_swarm(
    ax: Axes, values: FloatArray, place: float, look: dict, reach: float = _REACH
) -> None:
    shown = np.sort(values)[style.thinned(len(values), MOST_VALUES)]
    ax.plot(place + _offsets(ax, shown, look["markersize"], reach), shown, zorder=3, **look)


def _offsets(ax: Axes, values: FloatArray, size: float, reach: float) -> FloatArray:
    """Sideways shifts that keep dots of `size` points apart, as far as `reach` allows."""
    scale, (width, height) = ax.yaxis.get_transform(), style.inches(ax)
    scaled, extent = scale.transform(values), np.ptp(scale.transform(ax.get_ylim()))
    order, offsets = np.argsort(scaled, kind="stable"), np.zeros(len(values))
    if len(values) > _MOST_SWARMED:
        offsets[order] = spread(scaled[order], 2 * extent)
    else:
        offsets[order] = _swarm(scaled[order] / extent * height * 72 / (1.15 * size))
        offsets *= 1.1 * size / 72 / width * np.ptp(ax.get_xlim())
    return offsets * min(1, reach / (np.abs(offsets).max() or 1))


def _swarm(heights: FloatArray) -> FloatArray:
    """Each dot, from the lowest up, takes the free place nearest the middle. Dots are 1 across."""
    across = np.zeros(len(heights))
    for k, height in enumerate(heights):
        near = np.flatnonzero(height - heights[:k] < 1)
        gaps = np.sqrt(1 - (height - heights[near]) ** 2)
        tried = np.concatenate([[0], across[near] + gaps, across[near] - gaps])
        free = tried[(np.abs(tried[:, None] - across[near]) >= gaps - 1e-9).all(axis=1)]
        across[k] = free[np.argmin(np.abs(free + (1e-6 if k % 2 else -1e-6)))]
    return across
