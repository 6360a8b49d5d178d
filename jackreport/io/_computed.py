"""What expressions make of a table: the rows that a condition keeps, and new columns."""

import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from jackreport._errors import InputError
from jackreport._options import spelled
from jackreport._rounding import counted
from jackreport.io._cells import TEXT, as_text
from jackreport.io._grid import Table, listed_rows
from jackreport.io._numbers import to_numbers
from jackreport.io._open import plain_name
from jackreport.io._options import ReadOptions
from jackreport.io._read import holds_numbers, to_labels

_OPERATION = re.compile(r"[-+*/^%(<>=`]|\sin\s")
_MOST_SHOWN = 8


def column_values(table: Table, at: int, options: ReadOptions, notes: list[str]) -> Any:
    """A column as whichever it holds: floats, or text."""
    cells, coded = table.columns[at], table.coded.get(at)
    if (coded is None or coded.is_quantity) and holds_numbers(cells, options):
        return to_numbers(table, at, options, notes)
    return to_labels(coded.texts if coded else cells, options)


def is_expression(name: str, names: Iterable[str]) -> bool:
    """Whether a name may be one. A real column of that name wins."""
    return bool(_OPERATION.search(name)) and plain_name(name) not in map(plain_name, names)


def columns_behind(texts: Iterable[str], names: list[str]) -> list[str]:
    """The columns that expressions use; one that cannot be read is refused later."""
    found: list[str] = []
    for text in texts:
        try:
            found += _parsed(text, names).columns
        except InputError:
            found.append(text)
    return found


def rows_where(table: Table, condition: str, options: ReadOptions) -> Table:
    """The rows that meet a condition, with a note that says so."""
    expression, notes = _parsed(condition, table.names), list(table.notes)
    used = _used(table, expression.columns, options, notes)
    truth = expression.numbers(used)
    if not (np.isin(truth, (0, 1)) | np.isnan(truth)).all():
        raise InputError(
            f'{spelled("where")} needs a condition, and "{condition}" is not true or false.',
            "Write a comparison, as in dose > 0.",
        )
    kept, unknown = np.flatnonzero(truth == 1), table.rows[np.isnan(truth)].tolist()
    if not len(kept):
        raise InputError(f'No row meets "{condition}".', " ".join(map(_held, used.items())))
    notes.append(f"Only the rows where {condition} were kept: {len(kept):,} of {len(truth):,}.")
    if unknown:
        notes.append(
            f"A missing value left that undecided in {counted(len(unknown), 'row')}, which went "
            f"too ({listed_rows(unknown)})."
        )
    return replace(
        table,
        columns=[cells[kept] for cells in table.columns],
        rows=table.rows[kept],
        coded={at: replace(coded, texts=coded.texts[kept]) for at, coded in table.coded.items()},
        notes=notes,
    )


def with_column(
    table: Table, text: str, options: ReadOptions, find: Callable[[str], int], *, as_label: bool
) -> Table:
    """The table with one more column, named as the expression is written."""
    try:
        expression = _parsed(text, table.names)
    except InputError as unreadable:
        if re.match(r"[^(]+ \(|[^-]+-\w", text):  # more like "mass (g)" or "body-mass"
            find(text)
        raise InputError(
            f'There is no column "{text}". {unreadable.problem}', unreadable.hint
        ) from None
    notes = list(table.notes)
    used = _used(table, expression.columns, options, notes)
    values = expression.numbers(used)
    undefined = ~np.isfinite(values) & used.notna().all(axis=1).to_numpy()
    for at in np.flatnonzero(undefined | np.isinf(values))[:1]:
        held = " and ".join(f"{name} is {as_text(used[name].iloc[at])}" for name in used)
        raise InputError(
            f'"{text}" has no finite value in row {table.rows[at]}, where {held}.',
            f"Correct the cell, or leave such rows out with {spelled('where')}.",
        )
    cells = values
    if as_label and expression.is_condition:
        cells = np.where(np.isnan(values), "", np.where(values == 1, "yes", "no")).astype(TEXT)
    return replace(table, names=[*table.names, text], columns=[*table.columns, cells], notes=notes)


def _parsed(text: str, names: list[str]) -> Any:
    from jackreport.stats import RowExpression  # most files are read without it

    return RowExpression(text, names)


def _used(
    table: Table, names: Iterable[str], options: ReadOptions, notes: list[str]
) -> pd.DataFrame:
    columns = {}
    for name in names:
        if f"{name} (2)" in table.names:
            raise InputError(f'More than one column is named "{name}".', "Rename one.")
        values = column_values(table, table.names.index(name), options, notes)
        columns[name] = pd.Series(values, dtype=values.dtype)
    return pd.DataFrame(columns, index=pd.RangeIndex(len(table.rows)))


def _held(column: tuple[Any, pd.Series]) -> str:
    name, values = column[0], column[1].dropna()
    distinct = [as_text(value) for value in values.unique()[: _MOST_SHOWN + 1]]
    if values.dtype.kind == "f" and len(distinct) > _MOST_SHOWN:
        return f'"{name}" runs from {values.min():g} to {values.max():g}.'
    more = ", ..." if distinct[_MOST_SHOWN:] else "."
    return f'"{name}" holds {", ".join(distinct[:_MOST_SHOWN]) or "nothing"}{more}'
