"""Reading a fit backwards: the dose that gives a response, or an unknown's concentration.

The interval holds every value of the predictor at which the band holds the response. For a straight
line that is Fieller's interval.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from jackreport._errors import InputError
from jackreport._options import spelled
from jackreport._results import Finding, Severity
from jackreport._rounding import significant
from jackreport._types import FloatArray
from jackreport.analysis._fit._checks import uneven_scatter
from jackreport.analysis._fit._group_fit import GroupFit
from jackreport.analysis._fit._traces import Trace
from jackreport.io import as_text

_INSIDE, _OUTSIDE = 65, 30  # points searched within the data's range, and on each side of it
_FURTHEST, _FURTHEST_IN_LOGS = 1e6, 40
_ROUNDING = 1e-9
Function = Callable[[FloatArray], FloatArray]


@dataclass(frozen=True, eq=False)
class Inverse:
    """Where one trace reaches `response`, which is in the response column's own units."""

    trace: Trace
    response: float
    target: float  # the same, on the model's own scale

    @property
    def term(self) -> str:
        within = self.trace.within
        category = f", {within[0]} {as_text(within[1])}" if within else ""
        return f"inverse({self.response:.15g}{category})"

    @cached_property
    def noise(self) -> float:
        """The standard deviation of one new measurement. A proportion is not measured."""
        fit = self.trace.fit
        if fit.is_binary:
            return 0.0
        if fit.family is None:
            trend = uneven_scatter(fit)
            return max(fit.scatter, float(np.polyval(trend, self.target)) if trend else 0)
        mean = fit.means(np.array([self.target]))
        spread = np.sqrt(fit.variances(mean)) * np.abs(fit.family.link.deriv(mean))
        return fit.scatter * float(spread[0])

    @cached_property
    def crossings(self) -> list[float]:
        """On the searching scale; those within the data's range, or else the nearest to it."""
        grid = self._grid
        gaps = _wherever_defined(self._gap, grid)
        steps = np.flatnonzero((np.sign(gaps[:-1]) * np.sign(gaps[1:]) < 0) | (gaps[:-1] == 0))
        found = [_root(self._gap, grid[step], grid[step + 1]) for step in steps]
        # A curve can also change sides by running off to infinity, or lie flat along the target.
        sizes = np.abs(gaps[steps]) + np.abs(gaps[steps + 1])
        found = [u for u, size in zip(found, sizes, strict=True) if abs(_at(self._gap, u)) < size]
        return [u for u in found if not self._beyond(u)] or sorted(found, key=self._beyond)[:1]

    @property
    def estimate(self) -> float:
        return float(self._unscaled(self.crossings[0])) if self.crossings else math.nan

    @cached_property
    def ends(self) -> tuple[float, float]:
        if not self.crossings:
            return math.nan, math.nan
        start, grid = self.crossings[0], self._grid
        low, high = self._end(start, grid[grid < start][::-1]), self._end(start, grid[grid > start])
        return float(self._unscaled(low)), float(self._unscaled(high))

    @property
    def extrapolates(self) -> bool:
        return bool(self.crossings and self._beyond(self.crossings[0]))

    def findings(self) -> Iterator[Finding]:
        def finding(code: str, severity: Severity, message: str, advice: str) -> Finding:
            return Finding(code, severity, message, advice, self.term, fit.part.group)

        fit, column, x = self.trace.fit, self.trace.column, self.trace.values
        measured = f"{column} was measured from {significant(x.min())} to {significant(x.max())}"
        if not self.crossings:
            yield finding(
                "undefined_term",
                "severe",
                f"The fitted curve never reaches {self.response:g}, so no {column} can be read "
                "from it.",
                "Check the value. If it lies beyond a plateau, dilute or concentrate the sample "
                "and measure it again.",
            )
            return
        if self.extrapolates:
            yield finding(
                "extrapolated",
                "warning",
                f"This is an extrapolation: {measured}, and the estimate lies outside that range. "
                "Its interval takes it on trust that the curve keeps its shape there.",
                f"Measure at values of {column} on both sides of it, or dilute the sample.",
            )
        if len(self.crossings) > 1:
            others = ", ".join(significant(float(self._unscaled(u))) for u in self.crossings[1:4])
            yield finding(
                "several_crossings",
                "severe",
                f"The fitted curve also reaches {self.response:g} where {column} is {others}.",
                f"Fit only the part that rises or falls, with {spelled('where')}.",
            )
        if not np.isfinite(self.ends).all():
            yield finding(
                "open_interval",
                "severe",
                f"Where it reaches {self.response:g}, the curve is too flat or too uncertain to "
                f"set limits to {column} on both sides.",
                "Read values only from the steep part of a well-measured curve.",
            )
        if fit.family is None and uneven_scatter(fit):
            yield finding(
                "uneven_scatter",
                "warning",
                "The scatter changes along the curve, so the noise of a new measurement is only "
                "roughly known.",
                "If it grows in proportion to the response, fit the response's logarithm.",
            )

    def to_dict(self) -> dict[str, object]:
        return {
            "group": self.trace.fit.part.group,
            "term": self.term,
            "response": self.response,
            "predictor": self.trace.column,
            "estimate": self.estimate,
            **dict(zip(("low", "high"), self.ends, strict=True)),
            "own_noise": self.noise,
            "extrapolates": self.extrapolates,
        }

    @cached_property
    def _in_logs(self) -> bool:
        return self.trace.log_x or self.trace.starts_at_zero

    def _unscaled(self, u: FloatArray | float) -> FloatArray:
        return np.exp(u) if self._in_logs else np.asarray(u)[()]

    @cached_property
    def _range(self) -> tuple[float, float]:
        x = self.trace.values
        u = np.log(x[x > 0]) if self._in_logs else x
        return float(u.min()), float(u.max())

    def _beyond(self, u: float) -> float:
        least, most = self._range
        below = 0 if self._in_logs and self.trace.values.min() == 0 else least - u
        return max(max(below, u - most) - _ROUNDING * (most - least), 0)

    @cached_property
    def _grid(self) -> FloatArray:
        least, most = self._range
        length = most - least or 1.0
        furthest = _FURTHEST_IN_LOGS if self._in_logs else _FURTHEST * length
        steps = np.geomspace(length / _INSIDE, furthest, _OUTSIDE)
        return np.r_[least - steps[::-1], np.linspace(least, most, _INSIDE), most + steps]

    def _gap(self, u: FloatArray) -> FloatArray:
        return self.trace.fit.heights(self.trace.table_at(self._unscaled(u))) - self.target

    def _outside_band(self, u: FloatArray) -> FloatArray:
        fit = self.trace.fit
        errors = np.hypot(fit.errors(self.trace.table_at(self._unscaled(u))), self.noise)
        return np.abs(self._gap(u)) - fit.multiple * errors

    def _end(self, start: float, outwards: FloatArray) -> float:
        path = np.r_[start, outwards]
        outside = np.flatnonzero(_wherever_defined(self._outside_band, path) > 0)
        if not len(outside):
            return math.copysign(math.inf, outwards[0] - start)
        first = outside[0]
        return _root(self._outside_band, path[first - 1], path[first]) if first else start


def _wherever_defined(function: Function, places: FloatArray) -> FloatArray:
    """NaN where the formula cannot go, as below 0 for a root or beyond a spline's knots."""
    try:
        with np.errstate(all="ignore"):
            return function(places)
    except (InputError, NotImplementedError):
        if len(places) == 1:
            return np.array([math.nan])
        return np.concatenate([_wherever_defined(function, p) for p in np.array_split(places, 2)])


def _at(function: Function, place: float) -> float:
    return float(_wherever_defined(function, np.array([place]))[0])


def _root(function: Function, one: float, other: float) -> float:
    from scipy.optimize import brentq

    try:
        return brentq(lambda u: _at(function, u), one, other, xtol=_ROUNDING * abs(other - one))
    except ValueError:  # rounding has put the root at an end
        return min(one, other, key=lambda u: abs(_at(function, u)))


def _target(fit: GroupFit, response: float) -> float:
    value = response
    design = fit.model.design
    if fit.is_binary and not 0 < value < 1:
        raise InputError(
            f"For a yes/no response, {spelled('inverse')} is a proportion between 0 and 1, "
            f"not {value:g}.",
            f"For the LD50, give {spelled('inverse', 0.5)}.",
        )
    if not fit.is_binary and len(design.response_columns) == 1:
        try:
            value = design.response_of(pd.DataFrame({design.response_columns[0]: [value]}))[0]
        except InputError:
            value = math.nan
    there_and_back = fit.means(fit.linked(np.array([value])))[0]  # links clip what they cannot take
    if not math.isclose(there_and_back, value, rel_tol=1e-6):
        raise InputError(f"This model cannot give a response of {response:g}.")
    return float(fit.linked(np.array([value]))[0])


def inverses_of(traces: list[Trace], responses: list[float]) -> list[Inverse]:
    """For one group's traces."""
    alone = traces and all(t.levels is None for t in traces)
    if not alone or len(traces[0].fit.model.design.predictors) > 1 + bool(traces[0].within):
        raise InputError(
            f"{spelled('inverse')} needs one predictor that is a measurement, such as a dose, and "
            "at most one other, which names a few categories.",
            f"To fit each group by itself, give {spelled('by')}.",
        )
    return [
        Inverse(trace, response, _target(trace.fit, response))
        for response in responses
        for trace in traces
    ]
