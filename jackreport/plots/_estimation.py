"""The estimation plot: every value, and each effect with its distribution and interval."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from jackreport._types import FloatArray
from jackreport.plots import _style as style
from jackreport.plots._group_values import SLANTED, Group, draw_groups, room_between

_RAW_HEIGHT, _EFFECT_HEIGHT, _BESIDE_HEIGHT = 2.9, 2.0, 3.5
_NARROW = 4.9  # inches, for two groups and their effect
_CURVE_WIDTH = 0.42
# An interval shorter than this share of the values' axis could not be read against it.
_LEAST_SHARE = 0.07
_MOST_STRETCH = 2.5


@dataclass(frozen=True)
class Effect:
    """Group number `first` against `second`. `draws` come from its distribution."""

    name: str
    first: int
    second: int
    estimate: float
    interval: tuple[float, float]
    simultaneous: tuple[float, float]
    draws: FloatArray
    text: str  # the estimate, rounded


@dataclass(frozen=True)
class Panel:
    """One outcome. If `alignable`, the effect's scale is a rescaling of the values' own."""

    groups: Sequence[Group]
    effects: Sequence[Effect]
    label: str
    effect_label: str
    null: float
    shares: bool = False  # the marks are percentages, drawn as bars
    paired: bool = False
    log_values: bool = False
    log_effects: bool = False
    alignable: bool = False


def estimation(panels: Sequence[Panel], *, ax: Axes | None = None) -> list[Axes]:
    """One effect stands beside its groups, and several stand below them."""
    beside = len(panels[0].effects) == 1
    narrow = len(panels[0].groups) <= 3
    columns = 2 if narrow and len(panels) > (3 if beside else 1) else 1
    if ax is None:
        height = _BESIDE_HEIGHT if beside else _RAW_HEIGHT + _EFFECT_HEIGHT
        height *= 1 if len(panels) == columns else 0.75
        axes = style.panels(len(panels), columns=columns, height=height)
        if narrow and columns == 1:
            axes[0].figure.set_figwidth(_NARROW)  # type: ignore[union-attr]
    else:
        axes = _divided(style.prepare(ax), [1] * -(-len(panels) // columns), columns, len(panels))
    heights = [_RAW_HEIGHT, _EFFECT_HEIGHT]
    others = [own.twinx() if beside else _divided(own, heights, 1, 2)[1] for own in axes]
    # Dots are spaced and names are wrapped by the size of the axes.
    if engine := axes[0].figure.figure.get_layout_engine():
        engine.execute(axes[0].figure.figure)
    for drawn in zip(panels, axes, others, strict=True):
        (_beside if beside else _below)(*drawn)
    return [*axes, *others]


def _divided(ax: Axes, heights: list[float], columns: int, count: int) -> list[Axes]:
    """The axes, shrunk to the first place of a grid, and new ones for the other places."""
    if count == 1:
        return [ax]
    figure, place = ax.figure, ax.get_subplotspec()
    if place is None:
        left, bottom, right, top = ax.get_position().extents
        place = figure.add_gridspec(left=left, bottom=bottom, right=right, top=top)[0]
    gaps = {} if figure.figure.get_layout_engine() else {"hspace": 0.5, "wspace": 0.7}
    grid = place.subgridspec(len(heights), columns, height_ratios=heights, **gaps)
    ax.set_subplotspec(grid[0])
    return [ax, *(style.prepare(figure.add_subplot(grid[k])) for k in range(1, count))]


def _draw_values(panel: Panel, ax: Axes, limits: tuple[float, float]) -> FloatArray:
    if panel.log_values:
        _logarithmic(ax)
    ax.set_xlim(*limits)
    places = _places(panel.groups)
    draw_groups(ax, panel.groups, places, shares=panel.shares, paired=panel.paired)
    style.label_axes(ax, y=panel.label)
    return places


def _places(groups: Sequence[Group]) -> FloatArray:
    """One apart, with a gap between the levels of a second factor."""
    sections = np.array([group.section for group in groups])
    return np.arange(len(groups)) + 0.5 * np.append(0, np.cumsum(sections[1:] != sections[:-1]))


def _beside(panel: Panel, ax: Axes, side: Axes) -> None:
    (effect,), at, right = panel.effects, 2.0, 2.75
    _draw_values(panel, ax, (-0.6, right))
    style.prepare(side)
    for name, spine in side.spines.items():
        spine.set_visible(name == "right")
    _scale_effects(panel, side)
    marks = [panel.groups[number].mark for number in (effect.second, effect.first)]
    line: dict[str, Any] = {"color": style.GREY, "linewidth": 0.7, "zorder": 1}
    if panel.alignable and _align(ax, side, marks, [panel.null, effect.estimate]):
        line["linestyles"] = ["-", ":"]
        ax.hlines(marks, [effect.second, effect.first], right, **line)
    else:
        side.axvline(at - 0.42, color=style.FAINT, linewidth=1)
        side.hlines(panel.null, at - 0.42, right, **line)
    _draw_effect(side, effect, at, panel.groups[effect.first].colour)
    names = [label.get_text() for label in ax.get_xticklabels()]
    slanted = ax.get_xticklabels()[0].get_rotation() != 0
    name = style.literal(effect.name, 30 if slanted else room_between(ax) + 2)
    ax.set_xticks([0, 1, at], [*names, name], **(SLANTED if slanted else {}))
    style.label_axes(side, y=panel.effect_label)
    _tick_effects(panel, side)


def _align(ax: Axes, side: Axes, marks: list[float], effects: list[float]) -> bool:
    """Put no effect level with the reference group, and the estimate level with the other."""
    raw, own = ax.yaxis.get_transform(), side.yaxis.get_transform()
    with np.errstate(all="ignore"):
        (mark, other), (null, estimate) = raw.transform(marks), own.transform(effects)
        slope = (other - mark) / (estimate - null)
        needed = mark + slope * (own.transform(side.get_ylim()) - null)
    low, high = raw.transform(ax.get_ylim())
    both = np.array([min(low, needed[0]), max(high, needed[1])])
    if not (0 < slope < np.inf and np.ptp(needed) / (high - low) > _LEAST_SHARE * 2):
        return False
    if np.ptp(both) > _MOST_STRETCH * (high - low) or (ax.patches and both[0] < 0):
        return False

    def follow(changed: Axes) -> None:
        ends = null + (raw.transform(changed.get_ylim()) - mark) / slope
        side.set_ylim(*own.inverted().transform(ends))

    ax.callbacks.connect("ylim_changed", follow)
    ax.set_ylim(*raw.inverted().transform(both))
    return True


def _below(panel: Panel, ax: Axes, lower: Axes) -> None:
    limits = (-0.6, _places(panel.groups)[-1] + 0.7)
    places = _draw_values(panel, ax, limits)
    firsts = [effect.first for effect in panel.effects]
    under = len(set(firsts)) == len(firsts)
    spots = places[firsts] if under else np.arange(len(firsts))
    lower.set_xlim(*(limits if under else (-0.6, len(firsts) - 0.3)))
    _scale_effects(panel, lower)
    lower.axhline(panel.null, color=style.GREY, linewidth=0.7, zorder=1)
    for effect, at in zip(panel.effects, spots, strict=True):
        _draw_effect(lower, effect, float(at), panel.groups[effect.first].colour)
    room = room_between(lower) * (2 if len(spots) == 1 or np.diff(spots).min() >= 2 else 1)
    crowded, names = room < 7, [effect.name for effect in panel.effects]
    references = {panel.groups[effect.second].name for effect in panel.effects}
    if room < 12 and len(references) == 1:
        names = [panel.groups[first].name for first in firsts]
        style.label_axes(lower, x=f"Against {references.pop()}")
    names = [style.literal(name, 30 if crowded else room) for name in names]
    lower.set_xticks(spots, names, **(SLANTED if crowded else {}))
    style.label_axes(lower, y=panel.effect_label)
    _tick_effects(panel, lower)


def _scale_effects(panel: Panel, ax: Axes) -> None:
    if panel.log_effects:
        _logarithmic(ax)
    wanted = [[panel.null]]
    for effect in panel.effects:
        draws = _drawable(ax, effect.draws)
        tails = np.quantile(draws, [0.01, 0.99]) if len(draws) else np.empty(0)
        wanted += [[effect.estimate, *effect.interval, *effect.simultaneous, *tails]]
    scaled = _drawable(ax, np.concatenate(wanted), scaled=True)
    margin = 0.07 * np.ptp(scaled) or 1.0
    ends = [scaled.min() - margin, scaled.max() + margin]
    ax.set_ylim(*ax.yaxis.get_transform().inverted().transform(ends))


def _drawable(ax: Axes, values: FloatArray, *, scaled: bool = False) -> FloatArray:
    values = style.finite(values)
    values = values[values > 0] if ax.get_yscale() == "log" else values
    return ax.yaxis.get_transform().transform(values) if scaled else values


def _logarithmic(ax: Axes) -> None:
    ax.set_yscale("log")
    ax.yaxis.set_major_locator(_RatioTicks())
    ax.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    ax.yaxis.set_minor_formatter(NullFormatter())
    ax.tick_params(axis="y", which="minor", length=0)


class _RatioTicks(LogLocator):
    """Round numbers on a log scale, however short it is."""

    def tick_values(self, vmin: float, vmax: float) -> Any:
        if vmax < 8 * vmin:
            return MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(vmin, vmax)
        steps = (1, 2, 5) if vmax < 1000 * vmin else (1,)
        return LogLocator(subs=steps, numticks=9).tick_values(vmin, vmax)


def _tick_effects(panel: Panel, ax: Axes) -> None:
    if not panel.log_effects:
        ax.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))


def _draw_effect(ax: Axes, effect: Effect, at: float, colour: str) -> None:
    _draw_curve(ax, effect.draws, at, colour)
    bottom, top = ax.get_ylim()
    for ends, width in ((effect.simultaneous, 0.9), (effect.interval, 2.6)):
        ax.vlines(at, *np.clip(ends, bottom, top), color=style.INK, linewidth=width, zorder=4)
    if effect.simultaneous != effect.interval:
        caps = style.finite(effect.simultaneous)
        ax.plot([at] * len(caps), caps, "_", color=style.INK, markersize=5, mew=0.9, zorder=4)
    for end, edge, arrow in zip(effect.interval, (bottom, top), "v^", strict=True):
        if end < bottom or end > top:
            ax.plot(at, edge, arrow, color=style.INK, markersize=6, clip_on=False, zorder=4)
    shown = float(np.clip(effect.estimate, bottom, top))
    if shown == effect.estimate:
        ax.plot(at, shown, "o", color=style.INK, mec="white", mew=0.8, markersize=8, zorder=5)
    if room_between(ax) >= 10:
        clear = {"facecolor": "white", "edgecolor": "none", "pad": 0.8}
        style.annotate(ax, effect.text, at, shown, xytext=(-7, 0), ha="right", bbox=clear)


def _draw_curve(ax: Axes, draws: FloatArray, at: float, colour: str) -> None:
    """Half a violin: a Gaussian kernel density, smoothed from a fine histogram."""
    scaled = _drawable(ax, draws, scaled=True)
    if len(scaled) < 2 or not np.ptp(np.quantile(scaled, [0.003, 0.997])):
        return
    low, high = np.quantile(scaled, [0.003, 0.997])
    counts, edges = np.histogram(scaled, 120, (low, high))
    centres = (edges[1:] + edges[:-1]) / 2
    density = np.exp(-0.5 * ((centres[:, None] - centres) / ((high - low) / 28)) ** 2) @ counts
    heights = ax.yaxis.get_transform().inverted().transform(centres)
    width = min(_CURVE_WIDTH, 0.45 * np.ptp(ax.get_xlim()) / style.inches(ax)[0])
    edge = at + width * density / density.max()
    ax.fill_betweenx(heights, at, edge, color=colour, alpha=0.45, linewidth=0, zorder=2)
