"""The statistic that a name, object or function stands for."""

import re
from typing import Any

import numpy as np

from jackreport._errors import InputError, suggest
from jackreport.stats._builtin import Builtin
from jackreport.stats._callable import Custom
from jackreport.stats._families import _association, _groups, _location, _spread, _yes_no
from jackreport.stats._statistic import Statistic

_FAMILIES = (_location, _spread, _association, _groups, _yes_no)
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
    return BUILTINS[twin] if twin and one_column else Custom(given)


def _by_name(given: str) -> Statistic:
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
