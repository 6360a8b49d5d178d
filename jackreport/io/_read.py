"""A whole file as a DataFrame."""

import os
import warnings
from collections.abc import Collection, Iterable, Mapping
from typing import IO, Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from jackreport._errors import InputError, JackreportWarning
from jackreport.io._cells import (
    MISSING_LABELS,
    TEXT,
    as_text,
    folded,
    is_missing,
    is_number,
    is_quantity,
    texts_of,
)
from jackreport.io._grid import Table
from jackreport.io._numbers import to_numbers
from jackreport.io._open import open_table
from jackreport.io._options import ReadOptions, checked_options
from jackreport.io._source import read_source

DataSource: TypeAlias = str | os.PathLike[str] | IO[Any]
_SAMPLE_ROWS = 25


def read_table(
    source: DataSource,
    *,
    sheet: str | int | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    header: int | None = None,
    rows: str | Iterable[int] | None = None,
    na: Iterable[object] | str = (),
    unit: Iterable[str] | str = (),
    replace: Mapping[str, object] | None = None,
    text: bool | Collection[str] = False,
) -> pd.DataFrame:
    """Read a table as people and instruments really save it.

    The file may be CSV or other text, a workbook, Parquet, or a file of R, SPSS, Stata, SAS or
    Prism. What is in doubt gives a warning that says what settles it: a column of numbers with a
    doubtful cell stays text, and of several tables the largest is read.

    Parameters
    ----------
    source : path or open file
        Also "-" for standard input, or "example:NAME".
    sheet : str or int, optional
        The sheet of a workbook, the table of an R or Prism file, or the file in a zip archive.
    delimiter, decimal, encoding : str, optional
        The separator, the decimal mark ("point" or "comma") and the text encoding.
    header : int, optional
        The row of column names, or 0 for none. It also chooses among the tables of a sheet.
    rows : str or iterable of int, optional
        The rows that are data, numbered as in a spreadsheet: "2-9", "2-9,12" or "5-".
    na : str or iterable
        More ways to write a missing value.
    unit : str or iterable of str
        Units to remove from numbers, as in "12 mg".
    replace : mapping, optional
        Values for cells such as "<0.5".
    text : bool or collection of str
        Keep every column, or those named, exactly as typed.

    Returns
    -------
    pandas.DataFrame
        Its index, named "row", holds each row's number in the file. `attrs["units"]` and
        `attrs["labels"]` map column names to the units and descriptions that the file gives.

    Examples
    --------
    >>> import io
    >>> import jackreport as jr
    >>> frame = jr.read_table(io.StringIO("Run 1\\nTime,Force\\ns,N\\n0,1.5\\n1,2.5\\n"))
    >>> frame["Force"].tolist(), frame.attrs["units"]
    ([1.5, 2.5], {'Time': 's', 'Force': 'N'})
    """
    given = {"sheet": sheet, "delimiter": delimiter, "decimal": decimal, "encoding": encoding}
    options = checked_options(
        given | {"header": header, "rows": rows, "na": na, "unit": unit, "replace": replace}
    )
    table = open_table(read_source(source), options)
    for caution in filter(None, (*table.cautions, table.doubt)):
        warnings.warn(str(caution), JackreportWarning, 2)
    named = table.names if text is True else [text] if isinstance(text, str) else text or ()
    as_typed = {folded(name) for name in named}
    columns: dict[str, Any] = {}
    for at, name in enumerate(table.names):
        if is_category := at in table.coded and table.coded[at].is_category:
            table.columns[at] = table.coded[at].texts
        if folded(name) in as_typed:
            columns[name] = texts_of(table.columns[at]).astype(object)
            continue
        if holds_numbers(table.columns[at], options) and (options.replace or not is_category):
            try:
                columns[name] = _whole_if_possible(
                    to_numbers(table, at, options, []), table.columns[at]
                )
                continue
            except InputError as error:
                if any(is_number(as_text(cell)) for cell in table.columns[at][:_SAMPLE_ROWS]):
                    warnings.warn(f"{error} The column was kept as text.", JackreportWarning, 2)
        columns[name] = to_labels(table.columns[at], options)
    return framed(table, columns)


def framed(table: Table, columns: dict[str, Any]) -> pd.DataFrame:
    """Converted columns by row number, with the units and labels that the file gives them."""
    frame = pd.DataFrame(columns, index=pd.Index(table.rows, name="row"))
    for key, known in (("units", table.units), ("labels", table.labels)):
        frame.attrs[key] = {name: known[name] for name in columns if name in known}
    return frame


def holds_numbers(cells: NDArray[Any], options: ReadOptions) -> bool:
    """Whether a column is meant as numbers, though some cell may be in doubt. "007" is a label."""
    if cells.dtype.kind in "iuf":
        return True
    filled = cells[cells != ""]
    spread = filled[:: max(len(filled) // _SAMPLE_ROWS, 1)]
    texts = [
        options.replace.get(text, text) for text in map(as_text, spread) if text not in options.na
    ]
    present = [text for text in texts if not is_missing(text)]
    if any(
        len(text) > 1 and text.isdecimal() and (text[0] == "0" or len(text) > 15)
        for text in present
    ):
        return False
    if not present:
        return all(text in MISSING_LABELS for text in texts)
    return 2 * sum(map(is_quantity, present)) > len(present)


def to_labels(cells: NDArray[Any], options: ReadOptions) -> NDArray[np.object_]:
    """A column as text, None where missing."""
    codes, distinct = pd.factorize(texts_of(cells).astype(object))
    labels = [options.replace.get(text, text) for text in distinct]
    # Naming "NA" in `replace` is the way to keep it as a label.
    missing = {*MISSING_LABELS, *options.na} - {*options.replace.values()} | {""}
    return np.array([None if label in missing else label for label in labels], dtype=object)[codes]


def _whole_if_possible(values: NDArray[Any], cells: NDArray[Any]) -> NDArray[Any]:
    if cells.dtype.kind in "iuf":
        return cells if np.array_equal(cells, values) else values
    whole = (np.abs(values) < 2**53).all() and (values == np.floor(values)).all()
    pointed = cells.dtype == TEXT and "." in cells[0]
    return values.astype(np.int64) if whole and not pointed else values
