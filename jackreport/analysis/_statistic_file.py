"""A user's own statistic, named as `file.py:function`."""

import inspect
from collections.abc import Callable, Sequence
from typing import Any

from jackreport._errors import InputError, suggest
from jackreport._user_code import run_file
from jackreport.stats import OnColumns


def split_file_statistic(name: str) -> tuple[str, str] | None:
    """The path and the function, if a statistic is named that way."""
    path, _, function = name.rpartition(":")
    if name.endswith(".py"):
        raise InputError(f'"{name}" names a file but no function.', f'Write "{name}:FUNCTION".')
    return (path, function) if path.endswith(".py") else None


def load_statistic(name: str) -> Any:
    """The object that `file.py:function` names. Any other name is returned as it is."""
    if (parts := split_file_statistic(name)) is None:
        return name
    path, function = parts
    defined = run_file(path)
    if not callable(defined.get(function)):
        known = [key for key, value in defined.items() if callable(value) and key[0] != "_"]
        hint = suggest(function, known) if known else "Define one in it."
        raise InputError(f'"{path}" has no function "{function}".', hint)
    return defined[function]


def takes_table(function: Callable[..., Any], columns: Sequence[str]) -> bool:
    """Whether several columns go to a function as one table, since it has no room for more."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return False
    required = [p for p in parameters if p.default is p.empty and p.kind != p.VAR_KEYWORD]
    one = len(required) == 1 and required[0].kind != required[0].VAR_POSITIONAL
    return one and len(columns) > 1


def on_columns(
    function: Callable[..., Any], columns: Sequence[str], *, whole: bool = False
) -> Callable[..., Any]:
    """The function, given an array for each column or sample, however the rows are grouped."""
    return OnColumns(function, columns, whole or takes_table(function, columns))
