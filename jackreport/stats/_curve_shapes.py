"""The named curves. Each starts itself from a grid that follows the data's own scale."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from jackreport._types import FloatArray

_STARTS = 4


@dataclass(frozen=True)
class Shape:
    title: str  # as in "a ... curve"
    equation: str  # of {x}, as a reader sees it
    code: str  # the same, as it is computed from x and log_x
    meanings: Mapping[str, str]  # of each parameter, in order; they may name {x} and {y}
    starts: Callable[[FloatArray, FloatArray], FloatArray]  # candidates × parameters
    leading: tuple[str, ...]  # the parameters that people quote
    units: Mapping[str, str]  # from those of {x} and {y}, or {per_x}
    one_signed: tuple[str, ...] = ()  # these cannot pass through 0
    position: str = ""  # the parameter that is a value of x
    plateaus: tuple[str, str] = ("", "")  # the parameters that it runs between; "" is 0
    from_zero: bool = True  # x cannot be negative
    log_x: bool = False  # the axes that it is drawn on
    log_y: bool = False
    if_unsettled: str = "Plot the data, and see whether they have this shape."


def _best(columns: list[FloatArray], y: FloatArray, *grid: FloatArray) -> FloatArray:
    """The best few points of a grid: the multiples of its columns that fit y, then the point."""
    x = np.nan_to_num(np.stack(np.broadcast_arrays(*columns), axis=-1), posinf=0.0)
    multiples = np.linalg.pinv(x, rcond=1e-10) @ y
    misfits = (((x @ multiples[..., None])[..., 0] - y) ** 2).sum(axis=1)
    return np.column_stack([multiples, *grid])[np.argsort(misfits, kind="stable")[:_STARTS]]


def _both_signs(least: float, most: float, count: int) -> FloatArray:
    sizes = np.geomspace(least, most, count)
    return np.r_[sizes, -sizes]


def _sigmoids(u: FloatArray, slopes: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Curves along u with every middle and slope; `slopes` are for a range of length 1."""
    least, length = u[np.isfinite(u)].min(), np.ptp(u[np.isfinite(u)])
    middles = least + length * np.linspace(-0.25, 1.25, 19)
    middles, slopes = (part.ravel() for part in np.meshgrid(middles, slopes / length))
    return expit(slopes[:, None] * (u - middles[:, None])), middles, slopes


def _michaelis_menten(x: FloatArray, y: FloatArray) -> FloatArray:
    halves = np.geomspace(x[x > 0].min() / 30, x.max() * 30, 40)
    return _best([x / (halves[:, None] + x)], y, halves)


def _logistic4(x: FloatArray, y: FloatArray) -> FloatArray:
    rising, middles, hills = _sigmoids(np.log(x), np.geomspace(2, 40, 7))
    starts = _best([1 - rising, rising], y, np.exp(middles), hills)
    falling = starts[:, 0] > starts[:, 1]  # the top stays above the bottom, and hill is negative
    starts[falling] = starts[falling][:, [1, 0, 2, 3]] * [1, 1, 1, -1]
    return starts


def _exponential(x: FloatArray, y: FloatArray) -> FloatArray:
    known = x[np.isfinite(x)]
    rates = _both_signs(0.03, 60, 24) / np.ptp(known)
    starts = _best([np.exp(rates[:, None] * (x - known.mean()))], y, rates)
    starts[:, 0] *= np.exp(-starts[:, 1] * known.mean())
    return starts


def _logistic_growth(x: FloatArray, y: FloatArray) -> FloatArray:
    rising, middles, rates = _sigmoids(x, _both_signs(2, 40, 7))
    return _best([rising], y, rates, middles)


_NO_PLATEAU = "The data may not level off. Measure over a wider range, or fit a simpler model."
SHAPES = {
    "michaelis_menten": Shape(
        "Michaelis–Menten",
        "Vmax·{x}/(Km + {x})",
        "Vmax * (x / (Km + x))",
        {"Vmax": "the {y} that the curve approaches", "Km": "the {x} at half of Vmax"},
        _michaelis_menten,
        leading=("Vmax", "Km"),
        units={"Vmax": "{y}", "Km": "{x}"},
        one_signed=("Km",),
        position="Km",
        plateaus=("", "Vmax"),
        if_unsettled=_NO_PLATEAU,
    ),
    "logistic4": Shape(
        "four-parameter logistic",
        "bottom + (top − bottom)/(1 + (EC50/{x})^hill)",
        "bottom + (top - bottom) * (1 / (1 + exp(hill * (log(EC50) - log_x))))",
        {
            "bottom": "the lower plateau of {y}",
            "top": "the upper plateau of {y}",
            "EC50": "the {x} at which {y} is half way between the plateaus",
            "hill": "the steepness, which is negative if {y} falls",
        },
        _logistic4,
        leading=("EC50",),
        units={"bottom": "{y}", "top": "{y}", "EC50": "{x}"},
        one_signed=("EC50",),
        position="EC50",
        plateaus=("bottom", "top"),
        log_x=True,
        if_unsettled="The data may lack a plateau at one end, or jump between two doses. Measure "
        "at more doses, or fit a simpler model.",
    ),
    "exponential": Shape(
        "exponential",
        "a·exp(rate·{x})",
        "a * exp(rate * x)",
        {"a": "the {y} where {x} is 0", "rate": "the change in log {y} for each unit of {x}"},
        _exponential,
        leading=("rate",),
        units={"a": "{y}", "rate": "{per_x}"},
        one_signed=("a",),
        from_zero=False,
        if_unsettled="See whether the data have this shape. If the predictor is far from 0, as "
        "dates are, subtract its first value, as in y ~ I(year - 2000).",
    ),
    "logistic_growth": Shape(
        "logistic growth",
        "K/(1 + exp(−rate·({x} − midpoint)))",
        "K * (1 / (1 + exp(rate * (midpoint - x))))",
        {
            "K": "the {y} at which the curve levels off",
            "rate": "the relative growth for each unit of {x}, while {y} is small",
            "midpoint": "the {x} at half of K",
        },
        _logistic_growth,
        leading=("K", "rate", "midpoint"),
        units={"K": "{y}", "rate": "{per_x}", "midpoint": "{x}"},
        position="midpoint",
        plateaus=("", "K"),
        from_zero=False,
        if_unsettled=_NO_PLATEAU,
    ),
    "power": Shape(
        "power",
        "a·{x}^b",
        "a * exp(b * log_x)",
        {"a": "the {y} where {x} is 1", "b": "the exponent"},
        lambda x, y: _exponential(np.log(x), y),
        leading=("b",),
        units={"a": "{y}"},
        one_signed=("a",),
        log_x=True,
        log_y=True,
    ),
}
