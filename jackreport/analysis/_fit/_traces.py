"""A fit along one predictor: the curve, its band, and the data beside it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from jackreport._errors import InputError
from jackreport._types import FloatArray
from jackreport.analysis._fit._group_fit import GroupFit
from jackreport.io import as_text
from jackreport.stats import CurveEvaluator

MOST_PANELS = 6
_MOST_LEVELS, _MOST_SIDE_BY_SIDE = 30, 6
_GRID, _LINES = 100, 100
_MOST_POOLS, _BINS, _LEAST_IN_BIN = 12, 10, 10
_DECADES_FOR_LOG = 3


@dataclass(frozen=True)
class Points:
    """Rows, or for a yes/no response the proportions in pools of rows."""

    x: FloatArray
    y: FloatArray
    fitted: FloatArray
    residuals: FloatArray
    binned: bool = False


@dataclass(frozen=True, eq=False)
class Trace:
    """Along `column`, for the rows of one category if `within` names it and its column.

    Other columns are held at typical values.
    """

    fit: GroupFit
    column: Any
    within: tuple[Any, Any] | None = None
    by_row: bool = False  # each row of the user's table is one pool of individuals

    @cached_property
    def rows(self) -> np.ndarray:
        table = self.fit.table
        if self.within is None:
            return np.arange(len(table))
        return np.flatnonzero(table[self.within[0]] == self.within[1])

    @cached_property
    def held(self) -> dict[Any, Any]:
        design, table = self.fit.model.design, self.fit.table
        named = (self.column, self.within and self.within[0])
        return {c: _typical(table[c]) for c in design.right_columns if c not in named}

    @cached_property
    def levels(self) -> list[Any] | None:
        return _levels(self.fit, self.column, self.rows)

    @cached_property
    def values(self) -> np.ndarray:
        return self.fit.table[self.column].to_numpy()[self.rows]

    @cached_property
    def log_x(self) -> bool:
        fit, x = self.fit, self.fit.table[self.column]
        if self.levels is not None or x.min() < 0:
            return False
        if fit.model.design.predictors[self.column]:
            return True
        if fit.shape is not None:
            return fit.shape.log_x and fit.model.design.terms[-1] == str(self.column)
        spans_decades = x.max() >= 10**_DECADES_FOR_LOG * x[x > 0].min()
        return isinstance(fit.model, CurveEvaluator) and bool(spans_decades)

    @property
    def starts_at_zero(self) -> bool:
        """The curve is defined from 0 up, and is drawn from there."""
        shape, is_plain = self.fit.shape, self.fit.model.design.terms[-1] == str(self.column)
        return bool(shape and shape.from_zero and is_plain and not self.log_x)

    @property
    def log_y(self) -> bool:
        fit = self.fit
        if fit.model.design.response_logarithm is not None:
            return True
        positive = self.log_x and min(fit.y.min(), self.values.min()) > 0
        return bool(fit.shape is not None and fit.shape.log_y and positive)

    def table_at(self, values: Any) -> pd.DataFrame:
        own = dict([self.within]) if self.within else {}
        return pd.DataFrame(self.held | own | {self.column: np.asarray(values)})

    @cached_property
    def grid(self) -> np.ndarray:
        if self.levels is not None:
            return np.array(self.levels)
        least, most = self.values.min(), self.values.max()
        if self.starts_at_zero:
            least = 0
        if not self.log_x or most <= 0:
            return np.linspace(least, most, _GRID)
        first = self.values[self.values > 0].min()
        to_zero = np.linspace(0, first, _GRID // 10, endpoint=False) if least == 0 else np.empty(0)
        return np.r_[to_zero, np.geomspace(first, most, _GRID)]

    @cached_property
    def band(self) -> FloatArray:
        """The fit, and the low and high edges of its band, in the data's units."""
        table = self.table_at(self.grid)
        heights, reach = self.fit.heights(table), self.fit.multiple * self.fit.errors(table)
        edges = self.fit.shown(np.array([heights - reach, heights + reach]))
        if (
            self.log_y and self.fit.shape is not None
        ):  # the band must stay above 0, as the curve does
            edges = heights * np.exp([-reach / heights, reach / heights])
        return np.vstack([self.fit.shown(heights), np.sort(edges, axis=0)])

    def resampled(self) -> FloatArray:
        """The fits to the first few resamples."""
        sets = self.fit.run.values[:_LINES]
        return self.fit.shown(self.fit.model.predictions(self.table_at(self.grid), sets))

    @cached_property
    def points(self) -> Points:
        """Each is moved to the values that are held, keeping its distance from the fit."""
        fit, rows = self.fit, self.rows
        x = self.values if self.levels is None else pd.Index(self.levels).get_indexer(self.values)
        y, own = fit.y[rows], fit.means(fit.fitted[rows])
        there = fit.means(fit.heights(self.table_at(self.values))) if self.held else own
        residuals, binned = fit.residuals[rows], False
        if fit.is_binary:
            pools, binned = self._pools(x)
            weights = fit.weights[rows]
            sizes = np.bincount(pools, weights)
            along = np.log(x) if self.log_x else x
            along, y, own, there, variances = (
                np.bincount(pools, weights * values) / sizes
                for values in (along, y, own, there, fit.variances(own))
            )
            x = np.exp(along) if self.log_x else along
            residuals = np.round((y - own) * np.sqrt(sizes / variances), 6)  # 0 if saturated
        moved = fit.linked(y) - fit.linked(own) + fit.linked(there)
        return Points(x, fit.shown(moved), fit.shown(fit.linked(own)), residuals, binned)

    def _pools(self, x: FloatArray) -> tuple[np.ndarray, bool]:
        if self.by_row:
            keys = [self.fit.row_labels[self.rows], x]
            return pd.MultiIndex.from_arrays(keys).factorize()[0], False
        if self.levels is not None or len(np.unique(x)) <= _MOST_POOLS:
            return pd.factorize(x)[0], False
        bins = int(np.clip(len(x) // _LEAST_IN_BIN, 3, _BINS))
        edges = np.quantile(x, np.linspace(0, 1, bins + 1)[1:-1])
        return pd.factorize(np.searchsorted(edges, x))[0], True

    def to_dict(self) -> dict[str, Any]:
        fitted, low, high = self.band
        return {
            "group": self.fit.part.group,
            "predictor": self.column,
            "within": self.within and {self.within[0]: as_text(self.within[1])},
            "held": self.held,
            "x": self.grid,
            "fitted": fitted,
            "low": low,
            "high": high,
        }


def traces_of(fit: GroupFit, *, by_row: bool) -> list[Trace]:
    """With two predictors, one for each category of the second; or else one for each predictor."""
    columns, everyone = list(fit.model.design.predictors), np.arange(len(fit.table))
    levels = {column: _levels(fit, column, everyone) for column in columns[:MOST_PANELS]}
    drawable = [c for c, found in levels.items() if len(found or ()) <= _MOST_LEVELS]
    few = [c for c, found in levels.items() if found and len(found) <= _MOST_SIDE_BY_SIDE]
    if len(columns) == len(drawable) == 2 and few:
        (along,) = (column for column in columns if column != few[-1])
        return [Trace(fit, along, (few[-1], level), by_row) for level in levels[few[-1]] or ()]
    return [trace for c in drawable if _can_vary(trace := Trace(fit, c, None, by_row))]


def _can_vary(trace: Trace) -> bool:
    try:
        trace.fit.heights(trace.table_at(np.r_[trace.grid, trace.values]))
    except InputError:  # as in log(x - z), with z held
        return False
    return True


def _levels(fit: GroupFit, column: Any, rows: np.ndarray) -> list[Any] | None:
    """None for a measurement, along which a line can be drawn."""
    values = fit.table[column]
    if values.dtype.kind in "fiu" and not values.isin([0, 1]).all():
        between = fit.table.head(1).copy()
        between[column] = values.min() + (values.max() - values.min()) / np.pi
        try:
            fit.heights(between)
        except InputError:  # numbers that stand for categories
            pass
        else:
            return None
    return list(pd.factorize(values.iloc[rows], sort=True)[1])


def _typical(values: pd.Series) -> Any:
    """A value that occurs, so that it is a valid level too."""
    return values.quantile(0.5, "lower") if values.dtype.kind in "fiu" else values.mode().iloc[0]
