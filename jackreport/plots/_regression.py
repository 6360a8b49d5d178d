"""Fitted curves with their bands and residuals, and standard errors side by side."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter, PercentFormatter

from jackreport._types import FloatArray
from jackreport.plots import _style as style

_MOST_IN_LEGEND = 14
_MOST_DOSES = 9


@dataclass(frozen=True)
class Series:
    """One curve. `band` is the fit and its two edges on the grid; `lines` are resampled fits."""

    name: str
    x: FloatArray
    y: FloatArray
    residuals: FloatArray
    grid: FloatArray
    band: FloatArray
    lines: FloatArray | None = None
    readings: Sequence[tuple[float, float, float, float]] = ()  # a response; its x, low and high


def fit_and_residuals() -> list[Axes]:
    """A tall panel above a short one."""
    return style.panels(2, columns=1, height=2.1, sharex=True, height_ratios=[3.2, 1])


def fitted_curves(
    series: Sequence[Series],
    *,
    levels: Sequence[object] | None = None,
    log_x: bool = False,
    log_y: bool = False,
    shares: bool = False,
    key: bool = True,
    ax: Axes | None = None,
) -> Axes:
    """With `levels`, x counts categories, and each gets a bar in place of a line."""
    ax = style.prepare(ax, height=3.6)
    handles: list[Line2D | tuple[Line2D, ...]] = []
    for number, one in enumerate(series):
        colour, marks = _marks(series, number)
        shown = np.argsort(one.y)[style.thinned(len(one.y))]
        if levels is None:
            ax.fill_between(one.grid, *one.band[1:], color=colour, alpha=0.2, linewidth=0)
            if one.lines is not None:
                curves = [np.column_stack([one.grid, line]) for line in one.lines]
                ax.add_collection(LineCollection(curves, color=colour, linewidth=0.4, alpha=0.15))
            (line,) = ax.plot(one.grid, one.band[0], color=colour, linewidth=1.8, zorder=3)
            handles.append((line, *ax.plot(one.x[shown], one.y[shown], **marks)))
        else:
            ax.plot(_dodged(series, number)[shown], one.y[shown], **marks)
            places = one.grid + _shift(series, number) + 0.18 / len(series)
            ax.vlines(places, *one.band[1:], color=colour, linewidth=2.2)
            handles += ax.plot(places, one.band[0], "D", color=colour, markersize=5)
    if log_y:
        ax.set_yscale("log")
        _plain_numbers(ax.yaxis, ax.get_ylim())
    elif shares:
        most = max(np.nanmax([*one.y, *one.band[2]]) for one in series)
        ax.set_ylim(np.array([-0.04, 1.04]) * (1 if most > 0.5 else 1.1 * most))
        ax.yaxis.set_major_formatter(PercentFormatter(1))
    _mark_along(ax, series, levels, log_x)
    _mark_readings(ax, series)
    if key and 1 < len(series) <= _MOST_IN_LEGEND:
        style.legend(ax, handles, [one.name for one in series])
    return ax


def residual_plot(
    series: Sequence[Series], *, categories: bool = False, ax: Axes | None = None
) -> Axes:
    """Each series' residuals against its x."""
    ax = style.prepare(ax, height=2.2)
    ax.axhline(0, color=style.GREY, linewidth=0.8)
    for number, one in enumerate(series):
        shown = np.argsort(one.residuals)[style.thinned(len(one.residuals))]
        x = _dodged(series, number) if categories else one.x
        ax.plot(x[shown], one.residuals[shown], **_marks(series, number)[1])
    reach = max(np.abs(style.finite(one.residuals)).max(initial=0) for one in series) or 1
    ax.set_ylim(-1.2 * reach, 1.2 * reach)
    return ax


def _marks(series: Sequence[Series], number: int) -> tuple[str, dict[str, Any]]:
    colour = style.PALETTE[number % len(style.PALETTE)]
    marks = style.dots(sum(len(one.y) for one in series), colour if series[1:] else style.INK)
    return colour, marks | {"marker": style.MARKERS[number % len(style.MARKERS)], "zorder": 2}


def _shift(series: Sequence[Series], number: int) -> float:
    return 0.8 * (number - (len(series) - 1) / 2) / len(series)


def _dodged(series: Sequence[Series], number: int) -> FloatArray:
    x = series[number].x
    jitter = (np.arange(len(x)) * 0.618 % 1 - 0.8) * 0.3 / len(series)
    return x + _shift(series, number) + jitter


def _mark_along(
    ax: Axes, series: Sequence[Series], levels: Sequence[object] | None, log_x: bool
) -> None:
    if levels is not None:
        crowded = sum(len(str(level)) + 2 for level in levels) > 11 * style.inches(ax)[0]
        slant: dict[str, Any] = {"rotation": 45, "ha": "right"} if crowded else {}
        ax.set_xticks(range(len(levels)), [style.literal(level, 20) for level in levels], **slant)
        ax.set_xlim(-0.6, len(levels) - 0.4)
        return
    if not log_x:
        style.fit_ticks(ax)
        return
    x = np.unique(np.concatenate([one.x for one in series]))
    if min(one.grid.min() for one in series) > 0:
        ax.set_xscale("log")
        _plain_numbers(ax.xaxis, ax.get_xlim())
    else:  # a dose of 0 gets a place to the left of the logarithmic axis
        first = 10 ** np.floor(np.log10(x[x > 0].min()))
        ax.set_xscale("symlog", linthresh=first, linscale=0.5)
        ax.set_xlim(-0.2 * first, 1.3 * max(one.grid.max() for one in series))
        ax.xaxis.set_major_formatter(FuncFormatter(_plain))
        return
    are_round = 2 < len(x) <= _MOST_DOSES and all(len(_plain(dose)) <= 4 for dose in x)
    if are_round and np.diff(np.log(x)).min() > np.ptp(np.log(x)) / 15:
        ax.set_xticks(x)
        ax.set_xticks([], minor=True)


def _plain_numbers(axis: Any, limits: tuple[float, float]) -> None:
    decades = np.log10(limits[1] / limits[0])
    if decades < 2.2:
        axis.set_major_locator(LogLocator(subs=(1, 2, 5) if decades > 0.7 else "all"))
    axis.set_major_formatter(FuncFormatter(_plain))
    axis.set_minor_formatter(NullFormatter())


def _plain(value: float, position: int = 0) -> str:
    return f"{value:,g}"


def _mark_readings(ax: Axes, series: Sequence[Series]) -> None:
    """From each response across to the curve, and down to the value read, with its interval."""
    readings = [(n, r) for n, one in enumerate(series) for r in one.readings if np.isfinite(r[1])]
    for _, (response, x, low, high) in readings:  # an extrapolation must be in view
        near = [end for end in (low, high) if 0.5 < end / (x or np.inf) < 2]
        ax.plot([x, *near], [response] * (1 + len(near)), alpha=0)
    (left, right), (bottom, _) = ax.set_xlim(ax.get_xlim()), ax.set_ylim(ax.get_ylim())
    for number, (response, x, low, high) in readings:
        colour = _marks(series, number)[0] if series[1:] else style.VERMILION
        ax.plot([left, x, x], [response, response, bottom], ":", color=colour, linewidth=1.1)
        ax.plot(np.clip([low, high], left, right), [response] * 2, "-|", color=colour, zorder=4)


def error_ratios(terms: Sequence[str], ratios: Mapping[str, FloatArray], *, label: str) -> Axes:
    """A row for each term, and a marker for each kind of standard error."""
    ax = style.prepare(None, height=style.rows_height(terms, row=0.36) + 0.4)
    style.label_rows(ax, terms)
    ax.axvline(1, color=style.INK, linewidth=1)
    handles = []
    for number, values in enumerate(ratios.values()):
        rows = np.arange(len(terms)) + 0.2 * (number - (len(ratios) - 1) / 2)
        handles += ax.plot(values, rows, style.MARKERS[number], color=style.PALETTE[number])
    ax.set_xlim(0, 1.08 * max([1.5, *style.finite(list(ratios.values()))]))
    style.label_axes(ax, x=label)
    style.legend(ax, handles, list(ratios))
    return ax
