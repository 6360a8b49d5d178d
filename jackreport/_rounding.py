"""Numbers written to the digits that their uncertainty supports.

Text has a true minus sign and "∞" unless `plain=True` asks for ASCII, as a terminal needs.
"""

import math

_UNCERTAINTY_DIGITS = 2
_DIGITS_WITHOUT_UNCERTAINTY = 6
_MOST_DIGITS = 15
_MOST_DECIMALS = 7
_LARGEST_IN_FULL = 1e13
_NOISE = 1e-8


def to_uncertainty(value: float | None, se: float | None, *, plain: bool = False) -> str:
    """Round to the second significant digit of `se`: 582.5413 with se 30.9 is "583".

    A value that would round to 0 keeps one digit, unless it is only the noise of arithmetic.
    """
    if value is None or se is None or not (math.isfinite(value) and 0 < se < math.inf):
        return significant(value, _DIGITS_WITHOUT_UNCERTAINTY, plain=plain)
    decimals = _UNCERTAINTY_DIGITS - 1 - _exponent(se, _UNCERTAINTY_DIGITS)
    if value:
        decimals = min(decimals, _MOST_DIGITS - 1 - _exponent(value))
    if abs(value) > _NOISE * se and not round(value, decimals):
        decimals = -_exponent(value, 1)
    return _typeset(_written(float(value), decimals), plain)


def significant(value: float | None, digits: int = 3, *, plain: bool = False) -> str:
    """Round to significant digits, keeping every digit of a whole part: 1234.5 is "1234"."""
    if value is None or math.isnan(value):
        return "n/a" if plain else "–"
    if math.isinf(value):
        return _typeset("inf" if value > 0 else "-inf", plain)
    decimals = digits - 1 - _exponent(value, digits)
    if abs(value) < _LARGEST_IN_FULL:
        decimals = max(decimals, 0)
    mantissa, mark, power = _written(float(value), decimals).partition("e")
    if "." in mantissa:
        mantissa = mantissa.rstrip("0").removesuffix(".")
    return _typeset(mantissa + mark + power, plain)


def span(low: float | None, high: float | None, se: float | None, *, plain: bool = False) -> str:
    """An interval in words: "524 to 641", "at least 524" or "at most 641"."""
    if low is None or high is None or math.isnan(low) or math.isnan(high):
        return "not defined"
    start, end = (to_uncertainty(limit, se, plain=plain) for limit in (low, high))
    if math.isinf(low) == math.isinf(high):
        return f"{start} to {end}"
    return f"at most {end}" if math.isinf(low) else f"at least {start}"


def percent(share: float, decimals: int | None = None) -> str:
    """A share as "95%" or "97.5%": exactly, unless `decimals` is given."""
    if math.isnan(share):
        return "–"
    return f"{100 * share:.10g}%" if decimals is None else f"{share:.{decimals}%}"


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """A count with its noun: "1 row", "9,999 resamples"."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def _exponent(value: float, digits: int = _MOST_DIGITS) -> int:
    """The power of ten of the first digit, after rounding: 9.96 to two digits is 10."""
    return int(f"{value:.{digits - 1}e}".partition("e")[2])


def _written(value: float, decimals: int) -> str:
    rounded = round(value, decimals) + 0.0  # Adding zero turns -0.0 into 0.0.
    if not rounded:
        return f"{0:.{decimals}f}" if 0 < decimals <= _MOST_DECIMALS else "0"
    exponent = _exponent(rounded)
    if abs(rounded) >= _LARGEST_IN_FULL or (decimals > _MOST_DECIMALS and exponent < -3):
        mantissa = f"{rounded:.{max(exponent + decimals, 0)}e}".partition("e")[0]
        return f"{mantissa}e{exponent}"
    return f"{rounded:.{max(decimals, 0)}f}"


def _typeset(text: str, plain: bool) -> str:
    return text if plain else text.replace("-", "−").replace("inf", "∞")
