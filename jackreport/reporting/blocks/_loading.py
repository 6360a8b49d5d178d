"""Putting a file's rows in order, and the Python that loads them again."""

from dataclasses import replace
from typing import Any

import pandas as pd

from jackreport._errors import InputError
from jackreport.analysis import Inputs
from jackreport.io import load_columns
from jackreport.reporting.estimate._reproduce import _call, _literal, _statistic_source


def in_order(inputs: Inputs, column: str | None) -> tuple[Inputs, pd.Series | None, list[str]]:
    """The inputs with their rows sorted by a column, its values, and the Python that does it."""
    if not column:
        return inputs, None, []
    reading = {"sheet": inputs.request.sheet, **inputs.request.reading}
    try:
        given = load_columns(inputs.request.data, [column], drop=False, **reading).frame.iloc[:, 0]
    except InputError:
        given = load_columns(inputs.request.data, [], [column], drop=False, **reading).frame.iloc[
            :, 0
        ]
    numeric = given.dtype.kind == "f"
    keys = given if numeric else pd.to_datetime(given, format="ISO8601", errors="coerce", utc=True)
    if keys.isna().any():
        row = keys.index[keys.isna()][0]
        held = "nothing" if pd.isna(given[row]) else f'"{given[row]}"'
        raise InputError(
            f'"{given.name}" cannot put the rows in order: row {row} holds {held}.',
            "It needs a number, or a date written as 2024-03-31, in every row.",
        )
    keys = keys.sort_values(kind="stable")
    loading = {
        "numbers": [],
        "numbers" if numeric else "labels": [given.name],
        "drop": False,
        **reading,
    }
    name = f"order[{_literal(given.name)}]"
    key = name if numeric else f'pd.to_datetime({name}, format="ISO8601", utc=True)'
    sorting = [
        _call("order = load_columns", [_literal(inputs.request.data)], loading) + ".frame",
        f'table = table.loc[{key}[table.index].sort_values(kind="stable").index]',
    ]
    keys = keys if numeric else keys.dt.tz_localize(None)
    return replace(inputs, frame=inputs.frame.loc[keys.index]), keys, sorting


def setup(inputs: Inputs, sorting: list[str]) -> list[str]:
    """The lines of Python that make `table` and `statistic`."""
    data, request = inputs.data, inputs.request
    loading: dict[str, Any] = {"labels": [inputs.cluster] if inputs.cluster else None}
    loading |= {"either": list(data.either) or None, "sheet": request.sheet, **request.reading}
    imports, statistic = _statistic_source(inputs)
    imports += ["import pandas as pd"] * any("pd." in line for line in sorting)
    named = [] if statistic[-1] == "statistic" else [f"statistic = {statistic[-1]}"]
    arguments = [_literal(request.data), _literal(list(data.numbers))]
    table = _call("table = load_columns", arguments, loading) + ".frame"
    return [*imports, table, *sorting, *statistic[:-1], *named]
