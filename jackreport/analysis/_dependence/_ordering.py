"""Putting a file's rows in order."""

from dataclasses import replace

import pandas as pd

from jackreport._errors import InputError
from jackreport.analysis._file_analysis import Inputs
from jackreport.io import load_columns


def in_order(inputs: Inputs, column: str | None) -> tuple[Inputs, pd.Series | None]:
    """The inputs with their rows sorted by a column, and its values."""
    if not column:
        return inputs, None
    reading = inputs.request.loading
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
    keys = keys if numeric else keys.dt.tz_localize(None)
    return replace(inputs, frame=inputs.frame.loc[keys.index]), keys
