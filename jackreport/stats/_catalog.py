"""The statistic that a name, object or function stands for."""

import copy
import re
import sys
from typing import Any

import numpy as np

from jackreport._errors import InputError, suggest
from jackreport._user_code import language_of
from jackreport.stats._builtin import Builtin
from jackreport.stats._callable import Custom
from jackreport.stats._families import (
    _agreement,
    _angles,
    _association,
    _diversity,
    _groups,
    _location,
    _ranks,
    _several_columns,
    _spread,
    _survival,
    _yes_no,
)
from jackreport.stats._statistic import Statistic

_FAMILIES = (
    *(_location, _spread, _association, _ranks, _groups, _yes_no),
    *(_diversity, _agreement, _angles, _survival, _several_columns),
)
BUILTINS: dict[str, Builtin] = {
    statistic.name: statistic for family in _FAMILIES for statistic in family.DECLARED
}
#: Makers of statistics that take a number, each under an example of its use.
WITH_ARGUMENT = {
    example: make
    for family in _FAMILIES
    for example, make in getattr(family, "WITH_ARGUMENT", {}).items()
}
_NUMPY_TWINS = [(np.mean, "mean"), (np.median, "median"), (np.min, "min"), (np.max, "max")]
_SCIPY_TWINS = {
    "gmean": "geometric_mean",
    "skew": "skewness",
    "kurtosis": "kurtosis",
    "median_abs_deviation": "mad(1)",
    "iqr": "iqr",
}
_TAKES = {
    "column": "a column",
    "pair": "two columns, x and y",
    "two": "two groups, x and y",
    "several": "two or more groups",
}
_HOLDING = {"positive": ", above 0", "yes_no": ", of yes and no", "labels": ", of categories"}


def listing() -> dict[str, list[tuple[str, str, str]]]:
    """Under each family's heading: a statistic's name, what it is, and the data that it takes."""
    found = {}
    for family in _FAMILIES:
        examples = map(_by_name, getattr(family, "WITH_ARGUMENT", ()))
        found[family.HEADING] = [_described(each) for each in (*family.DECLARED, *examples)]
    return found


def _described(statistic: Any) -> tuple[str, str, str]:
    of_two = statistic.shape in ("pair", "two")
    meaning = statistic.of_columns.format("x", "y") if of_two else statistic.noun
    meaning += f": {statistic.definition}" if statistic.definition else ""
    takes = statistic.takes or (statistic.roles and f"columns: {'; '.join(statistic.roles)}")
    takes = takes or _TAKES[statistic.shape] + _HOLDING.get(statistic.reads, "")
    return statistic.name, meaning, takes


def as_statistic(given: Any, *, one_column: bool = False) -> Statistic:
    """The statistic that a name, object or callable stands for.

    On `one_column` of numbers, NumPy's mean, median, min and max equal their fast twins.
    """
    if isinstance(given, Statistic):
        return given
    if isinstance(given, str):
        return _by_name(given)
    if not callable(given):
        raise InputError(
            f"{given!r:.60} is not a statistic.",
            'Give a name such as "mean", an object from jr.stats, or a function.',
        )
    twin = next((name for function, name in _NUMPY_TWINS if function is given), None)
    if twin and one_column:
        return BUILTINS[twin]
    return Custom(given, twin=_scipy_twin(given) if one_column else None)


def _scipy_twin(given: Any) -> Statistic | None:
    """The built-in that equals this very function of scipy.stats, under the function's name."""
    loaded = sys.modules.get("scipy.stats")  # if it is not, the function cannot be one of its own
    for name, twin in _SCIPY_TWINS.items():
        if loaded is not None and getattr(loaded, name, None) is given:
            renamed = copy.copy(_by_name(twin))
            renamed.name = name
            return renamed
    return None


def _by_name(given: str) -> Statistic:
    if language_of(given) == "R" and "~" not in given[1:]:
        from jackreport.stats._written_in_r import WrittenInR

        return WrittenInR(given)
    if "~" in given:
        from jackreport.stats._model_names import model_by_name

        return model_by_name(given)
    name = re.sub(r"[ -]+(?=[a-z])", "_", given.strip().lower())
    for statistic in BUILTINS.values():
        if name in (statistic.name, *statistic.aliases):
            return statistic
    call = re.fullmatch(r"(\w+)\s*\(\s*(-?\d*\.?\d+(?:e-?\d+)?)\s*\)", name)
    for example, make in WITH_ARGUMENT.items():
        if call and example.startswith(f"{call[1]}("):
            return make(float(call[2]))
    known = [*BUILTINS, *WITH_ARGUMENT]
    raise InputError(f'Unknown statistic "{given}".', suggest(given, known))
