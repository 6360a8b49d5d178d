"""Directions and times of day."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from jackreport._errors import InputError
from jackreport._results import Finding
from jackreport._types import FloatArray
from jackreport.stats import _loops
from jackreport.stats._r_form import in_r
from jackreport.stats._weighted import OfWeights, WeightedEvaluator, WeightedStatistic

_DEGREES = 360.0
_ROUNDING = 1e-12
_CLEAR = 3.0  # Rayleigh's n R², which angles with no preferred direction exceed one time in 20


def _mean(period: float, angles: FloatArray) -> OfWeights:
    turned = angles * (2 * np.pi / period)
    parts = np.array([np.sin(turned), np.cos(turned)])

    def mean(weights: FloatArray) -> FloatArray:
        sine, cosine = _loops.weighted_sums(weights, parts).T
        turns = np.arctan2(sine, cosine) / (2 * np.pi)
        turns[np.abs(turns) < _ROUNDING] = 0
        turns[np.hypot(sine, cosine) < _ROUNDING * weights.shape[1]] = np.nan
        return turns % 1 * period

    return mean


def _doubts(period: float, sample: WeightedEvaluator) -> Iterator[Finding]:
    for column, term in zip(sample.columns, sample.terms, strict=True):
        weights = sample.row_weights[column.rows]
        pull = abs(weights @ np.exp(2j * np.pi * column.values / period)) ** 2 / weights.sum()
        if pull < 2 * _CLEAR:
            yield Finding(
                "no_clear_direction",
                "severe" if pull < _CLEAR else "warning",
                f'The values of "{column.name}" are too few or too widely spread around the circle '
                f"to show {'any' if pull < _CLEAR else 'a clear'} preferred direction.",
                "Look at the figure. Values that point both ways along one axis need half the "
                f"period: circular_mean({period / 2:g}).",
                term,
            )
        if period == _DEGREES and np.abs(column.values).max() <= 24:
            yield Finding(
                "period_in_doubt",
                "warning",
                f'"{column.name}" was read as degrees, but none of its values is above 24.',
                "For hours use circular_mean(24), and for radians circular_mean(6.283185307).",
                term,
            )


def _circular_mean(period: float) -> WeightedStatistic:
    if not 0 < period < math.inf:
        raise InputError(
            f"The period of a circle must be above 0, not {period:g}.",
            "For hours of the day, write circular_mean(24).",
        )
    mean = f"a <- x * 2 * pi / {period}; (atan2({{}}, {{}}) / 2 / pi) %% 1 * {period}"
    form = in_r(
        "x",
        mean.format("sum(sin(a))", "sum(cos(a))"),
        mean.format("sum(w * sin(a))", "sum(w * cos(a))"),
    )
    nearest = f"function(value, estimate) value - {period} * round((value - estimate) / {period})"
    return WeightedStatistic(
        "circular_mean" if period == _DEGREES else f"circular_mean({period:.15g})",
        partial(_mean, period),
        noun="circular mean",
        definition=f"on a circle from 0 to {period:g}",
        align=lambda values, estimate: values - period * np.round((values - estimate) / period),
        intervals=(("expanded", "it keeps its level even for few or widely spread angles"),),
        doubts=partial(_doubts, period),
        measured=False,
        details=lambda sample: {"period": period},
        unit="{0}",
        figure="circle",
        sources=("fisher1993",),
        in_r=replace(form, align=nearest),
    )


WITH_ARGUMENT = {"circular_mean(24)": _circular_mean}
HEADING = "Directions and times of day"
DECLARED = [_circular_mean(_DEGREES)]
