"""The fitted line against each predictor, with the fan of resampled lines."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from jackreport import plots
from jackreport._errors import InputError
from jackreport._render import Markdown, join, markdown
from jackreport._results import listed
from jackreport._rounding import percent
from jackreport._types import FloatArray
from jackreport.reporting import _elements as blocks
from jackreport.reporting.regression._run import RegressionResults

_GRID, _LINES = 80, 100
_MOST_PANELS, _MOST_LEVELS = 6, 30
_MOST_IN_BAND = 20_000


@dataclass(frozen=True)
class Curve:
    """The model along one predictor, with the others at typical values."""

    column: Any
    levels: list[Any] | None
    grid: FloatArray
    fitted: FloatArray
    lines: FloatArray
    band: FloatArray
    points: tuple[FloatArray, FloatArray]


def fan(results: RegressionResults) -> Markdown:
    """A panel for each predictor: the rows, the fit, resampled fits and a pointwise band."""
    from jackreport.plots import fan_of_fits, label_axes

    design, columns = results.model.design, predictors(results)
    curves = [found for c in columns[:_MOST_PANELS] if (found := curve(results, c)) is not None]
    if not curves:
        return join("The model has no predictor along which a line can be drawn.")
    level, alone = percent(results.inputs.request.level), len(curves) == 1
    axes = plots.panels(len(curves), columns=2, height=3.3 if alone else 2.9)
    for one, ax in zip(curves, axes, strict=True):
        drawn = (one.points, one.grid, one.fitted, one.lines[:_LINES], one.band)
        fan_of_fits(*drawn, levels=one.levels, key=f"{level} band" * alone, ax=ax)
        label_axes(ax, x=one.column, y=design.response)
    caption = [f"{design.response} against {listed([one.column for one in curves])}."]
    if any(one.levels is None for one in curves):
        caption.append(
            f"The thick line is the fit, thin lines are the fits to the first resamples, and "
            f"dashed lines hold {level} of all resampled fits at each point."
        )
    if any(one.levels is not None for one in curves):
        caption.append(f"For a category, the diamond is the fit and the bar holds {level} of them.")
    if len(columns) > 1:
        caption.append(
            "Other predictors are held at their median or commonest value, and each row is moved "
            "to match, keeping its distance from the fit."
        )
    opening = markdown(
        "Each resample gives a fit of its own, and together they fan out where the data say "
        "least (@fig-fan). The band shows how uncertain the *average* of {response} is. Single "
        "rows scatter far more widely.",
        response=design.response,
    )
    alt = f"Plots of {design.response} against each predictor, with the fit and its uncertainty."
    return join(opening, blocks.figure(axes, " ".join(caption), alt=alt, label="fig-fan"))


def predictors(results: RegressionResults) -> list[Any]:
    """The columns that the right side of the formula names."""
    formula = results.model.design.formula
    right = formula.code.partition("~")[2].split()
    return [c for c in dict.fromkeys(map(formula.column, right)) if c is not None]


def curve(results: RegressionResults, column: Any) -> Curve | None:
    """None for a column with too many categories, or one that the model cannot vary by itself."""
    values = results.table[column]
    try:
        if values.dtype.kind == "f" and values.nunique() > 2:
            grid = np.linspace(values.min(), values.max(), _GRID)
            return _along(results, column, grid, None, values.to_numpy())
    except InputError:  # numbers that stand for categories
        pass
    codes, levels = pd.factorize(values, sort=True)
    names = [f"{level:g}" if isinstance(level, float) else level for level in levels]
    try:
        return (
            _along(results, column, levels, names, codes) if len(levels) <= _MOST_LEVELS else None
        )
    except InputError:
        return None


def _along(
    results: RegressionResults, column: Any, grid: Any, levels: list[Any] | None, across: Any
) -> Curve:
    model, level = results.model, results.inputs.request.level
    x, offset = _design_at(results, column, grid)
    replicates = results.resampling.values[:_MOST_IN_BAND]
    lines = np.nan_to_num(replicates) @ x.T + offset
    lines[np.isnan(replicates) @ (x.T != 0)] = np.nan  # wherever a lost term is needed
    band = pd.DataFrame(lines).quantile([(1 - level) / 2, (1 + level) / 2]).to_numpy()
    own_x, own_offset = _design_at(results, column, results.table[column].to_numpy())
    points = (across, own_x @ model.estimate + own_offset + model.residuals)
    places: Any = grid if levels is None else np.arange(len(levels))
    return Curve(column, levels, places, x @ model.estimate + offset, lines, band, points)


def _design_at(results: RegressionResults, column: Any, values: Any) -> tuple[FloatArray, Any]:
    design = results.model.design
    held = {name: _typical(results.table[name]) for name in predictors(results)}
    table = pd.DataFrame(held | {column: np.asarray(values)})
    offset = design.offset_of(table)
    return design.predictors_of(table), 0 if offset is None else offset


def _typical(values: pd.Series) -> Any:
    """A value that occurs, so that it is a valid level too."""
    return values.quantile(0.5, "lower") if values.dtype.kind == "f" else values.mode().iloc[0]
