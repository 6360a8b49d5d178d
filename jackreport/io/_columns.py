"""The columns that an analysis uses, by name, checked and complete."""

import contextlib
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from jackreport._errors import InputError, suggest
from jackreport._options import spelled
from jackreport._results import Finding
from jackreport._rounding import counted
from jackreport._types import FloatArray
from jackreport.io._cells import as_text, folded, is_number, plain_name, readings
from jackreport.io._computed import columns_behind, is_expression, rows_where, with_column
from jackreport.io._examples import MAIN_COLUMNS, PREFIX
from jackreport.io._footer import sums_up
from jackreport.io._grid import Table, listed_rows
from jackreport.io._numbers import to_numbers
from jackreport.io._open import choose_table, open_tables
from jackreport.io._options import ReadOptions, checked_options
from jackreport.io._read import DataSource, framed, holds_numbers, to_labels
from jackreport.io._source import Source, quoted, read_source

_MISSING_CODES = (-9999.0, -999.0, -99.0, 999.0, 9999.0)
_NO_ANSWER = re.compile(
    r"refus|missing|unknown|know|no (answer|response)|not (appl|asked|answ|stated|recorded)"
    r"|^(n/?a|dk|iap)$",
    re.IGNORECASE,
)
_MOST_MEANINGS = 8
_MOST_UNUSED, _MOST_UNUSED_CELLS = 30, 200_000
_FEWEST_TO_TELL_A_TOTAL = 6


@dataclass(frozen=True)
class Columns:
    """Chosen columns of a file, and what a report should say of where they came from.

    `frame` is indexed by row number in the file. `numbers`, `labels` and `either` give the names
    asked for as the file spells them, and `dropped` the numbers of the incomplete rows.
    `unused` has the other columns as text, as far as they are quick to read.
    """

    frame: pd.DataFrame
    numbers: tuple[str, ...]
    labels: tuple[str | None, ...]
    either: tuple[str, ...]
    dropped: tuple[int, ...]
    n_read: int
    name: str
    sha256: str
    credit: str
    notes: tuple[str, ...]
    findings: tuple[Finding, ...]
    unused: pd.DataFrame
    count: str | None = None  # the column that says how many individuals each row stands for

    @property
    def values(self) -> tuple[str, ...]:
        """The columns to analyse, whether they hold numbers or text."""
        return self.numbers or self.either


def load_columns(
    source: DataSource | Source,
    numbers: Sequence[str] | None = None,
    labels: Sequence[str | None] = (),
    *,
    either: Sequence[str] | Callable[[list[str]], Sequence[str]] = (),
    drop: bool = True,
    **reading: Any,
) -> Columns:
    """Read the named columns of a file, and drop the rows in which one is missing.

    Parameters
    ----------
    source : str or path
        A data file, or "example:NAME".
    numbers : list of str, optional
        Columns that must hold numbers. A name may be an expression, such as "log(mass)". By default
        it is the file's only column of numbers.
    labels : list of str
        Columns to read as text, such as groups.
    either : list of str, or function
        Columns to read as whichever they hold, or a function that picks them from the file's names.
    drop : bool
        Whether to leave out incomplete rows.
    **reading
        `where` keeps the rows that meet a condition, and `count` names a column of counts. The
        other options are those of `read_table`.

    Returns
    -------
    Columns

    Examples
    --------
    >>> from jackreport.io import load_columns
    >>> data = load_columns("example:teeth", ["len"], ["supp"], where="dose > 1")
    >>> data.frame.shape, data.n_read
    ((20, 2), 60)
    """
    where, count = reading.pop("where", None), reading.pop("count", None)
    options = checked_options(reading)
    file = source if isinstance(source, Source) else read_source(source)
    if numbers is None and not either and file.name.removeprefix(PREFIX) in MAIN_COLUMNS:
        numbers = [MAIN_COLUMNS[file.name.removeprefix(PREFIX)]] if file.credit else None
    numbers = [numbers] if isinstance(numbers, str) else numbers
    labels = [labels] if isinstance(labels, str) else labels
    named = (*(numbers or ()), *labels, count, *(() if callable(either) else either))
    wanted = [str(name) for name in named if name is not None]
    tables = open_tables(file, options, wanted)
    asked, known = wanted, list(dict.fromkeys(name for each in tables for name in each.names))
    computed = [name for name in asked if is_expression(name, known)]
    wanted = [name for name in asked if name not in computed]
    wanted += columns_behind([*computed, *filter(None, [where])], known)
    if callable(either) and len(tables) > 1:
        with contextlib.suppress(InputError):  # Said below, of the table that is chosen.
            wanted += either(known)
    table = choose_table(file.name, tables, wanted)
    if doubt := table.doubt or (options.header is None and _header_doubt(table, wanted, file.name)):
        raise doubt
    either = either(table.names) if callable(either) else either
    n_read = len(table.rows)
    if where:
        table = rows_where(table, where, options)
    for name in asked:
        if is_expression(name, table.names):
            find = partial(_find, table, source=file.name)
            table = with_column(table, name, options, find, as_label=name in labels)
    count_at = None if count is None else _find(table, count, file.name)
    label_at = [None if name is None else _find(table, name, file.name) for name in labels]
    either_at = [_find(table, name, file.name) for name in either]
    if numbers is None and not either:
        number_at = [_only_numbers(table, [*label_at, count_at], options, file.name)]
    else:
        number_at = [_find(table, name, file.name) for name in numbers or ()]
    values: dict[str, Any] = {}
    findings, notes = [], list(table.notes)
    chosen = (*number_at, *either_at, *label_at, count_at)
    for at in dict.fromkeys(at for at in chosen if at is not None):
        name, cells, coded = table.names[at], table.columns[at], table.coded.get(at)
        is_quantity = at in either_at and (coded is None or coded.is_quantity)
        if at in (*number_at, count_at) or (is_quantity and holds_numbers(cells, options)):
            values[name] = to_numbers(table, at, options, notes)
            if coded and coded.meanings:
                findings.append(_labelled_codes(name, values[name], coded.meanings, notes))
        else:
            values[name] = to_labels(coded.texts if coded else cells, options)
    frame = framed(table, values)
    incomplete = frame.isna().any(axis=1).to_numpy()
    measured = [name for name in frame if count_at is None or name != table.names[count_at]]
    if drop and incomplete.all():
        raise _nothing_left(frame)
    return Columns(
        frame=frame[~incomplete] if drop and incomplete.any() else frame,
        numbers=tuple(table.names[at] for at in number_at),
        labels=tuple(None if at is None else table.names[at] for at in label_at),
        either=tuple(table.names[at] for at in either_at),
        dropped=tuple(table.rows[incomplete].tolist()) if drop else (),
        n_read=n_read,
        name=file.name,
        sha256=file.sha256,
        credit=file.credit,
        notes=tuple(dict.fromkeys(notes)),
        count=None if count_at is None else table.names[count_at],
        findings=tuple(filter(None, findings + [doubt_about(frame[name]) for name in measured])),
        unused=_unused(table, frame, options),
    )


def _unused(table: Table, frame: pd.DataFrame, options: ReadOptions) -> pd.DataFrame:
    others = [at for at, name in enumerate(table.names) if name not in frame]
    others = others[: min(_MOST_UNUSED, _MOST_UNUSED_CELLS // max(len(frame), 1))]
    return framed(table, {table.names[at]: to_labels(table.columns[at], options) for at in others})


def _header_doubt(table: Table, wanted: list[str], source: str) -> InputError | None:
    """A first row of rising numbers may name the columns, which changes what "3" asks for."""
    if table.has_header or len(table.rows) < 2:
        return None
    first = [as_text(cells[0]) for cells in table.columns]
    numbers = [next(iter(readings(cell).values())) for cell in first if is_number(cell)]
    if len(numbers) < 3 or numbers != sorted(set(numbers)):
        return None
    first = [plain_name(cell) for cell in first]
    for name in (name for name in wanted if name in first and name != str(first.index(name) + 1)):
        return InputError(
            f"In {quoted(source)}, row {table.rows[0]} may name the columns or be data, so "
            f'"{name}" could be a name or a position.',
            f"Give {spelled('header', table.rows[0])} if that row names the columns, "
            f"or {spelled('header', 0)} if not.",
        )
    return None


def _find(table: Table, name: str, source: str) -> int:
    """A column by its name, however that is spaced or capitalised, or by its position."""
    for form in (str, folded, plain_name):
        found = [at for at, known in enumerate(table.names) if form(known) == form(name)]
        if len(found) == 1 and f"{table.names[found[0]]} (2)" in table.names:
            raise InputError(
                f'{quoted(source)} has more than one column named "{name}".',
                f"Rename one, or give its position: the first is column {found[0] + 1}.",
            )
        if len(found) == 1:
            return found[0]
        if found:
            spellings = " or ".join(f'"{table.names[at]}"' for at in found)
            raise InputError(f'"{name}" could mean {spellings}.', "Type the name exactly.")
    if str(name).isdecimal() and 1 <= int(name) <= len(table.names):
        return int(name) - 1
    with_unit = [known for known in table.names if folded(known).startswith(folded(name))]
    hint = f'Did you mean "{with_unit[0]}"?' if len(with_unit) == 1 else suggest(name, table.names)
    if not table.has_header:
        hint = (
            "No row of column names was found. "
            f"Give a position from 1 to {len(table.names)}, or their row with {spelled('header')}."
        )
    raise InputError(
        f'{quoted(source)} has no column "{name}".', f"{hint} {table.elsewhere}".strip()
    )


def _only_numbers(table: Table, taken: list[int | None], options: ReadOptions, source: str) -> int:
    free = [at for at in range(len(table.names)) if at not in taken]
    numeric = [at for at in free if holds_numbers(table.columns[at], options)]
    if table.has_header and table.names[0] == "1" and len(numeric) > 1:
        numeric = [at for at in numeric if at]  # An unnamed first column holds row names.
    if len(candidates := numeric or free) == 1:
        return candidates[0]
    names = ", ".join(f'"{table.names[at]}"' for at in candidates[:25])
    hint = f"Name one with {spelled('columns')}: {names}{', ...' if len(candidates) > 25 else '.'}"
    if not table.has_header and table.delimiter == "," and len(table.names) == 2:
        hint += f" If the commas are decimal marks, give {spelled('decimal', 'comma')}."
    columns = counted(len(numeric), "column") if numeric else "no column"
    raise InputError(f"{quoted(source)} has {columns} of numbers.", hint)


def _nothing_left(frame: pd.DataFrame) -> InputError:
    for name in frame.columns[frame.isna().all()]:
        return InputError(f'Column "{name}" has no values.', "Choose another column.")
    names = ", ".join(f'"{name}"' for name in frame.columns[frame.isna().any()])
    return InputError(f"No row has a value in every one of {names}.", "Use fewer columns.")


def doubt_about(values: pd.Series) -> Finding | None:
    if values.dtype.kind != "f":
        return _lookalike_labels(values)
    return _missing_code(values) or _total_at_end(values.dropna())


def _labelled_codes(
    name: str, values: FloatArray, meanings: Mapping[str, str], notes: list[str]
) -> Finding | None:
    """Say what the codes mean. One labelled "refused" is no measurement."""
    present = [as_text(value) for value in np.unique(values[~np.isnan(values)])]
    if not (used := [code for code in present if code in meanings]):
        return None
    listed = [f"{code} = {meanings[code]}" for code in used[:_MOST_MEANINGS]]
    more = ", ..." if used[_MOST_MEANINGS:] else ""
    notes.append(f'In "{name}", codes were used as numbers: {", ".join(listed)}{more}.')
    for code in (code for code in used if _NO_ANSWER.search(meanings[code])):
        return Finding(
            "missing_code",
            "warning",
            f'In "{name}", {code} is labelled "{meanings[code]}", but the file does not declare '
            "it missing. It was counted as a measurement.",
            f"If it stands for a missing value, give {spelled('na', [code])}.",
        )
    return None


def _total_at_end(values: pd.Series) -> Finding | None:
    """A mean is often followed by a standard deviation or two, so it need not come last."""
    for stop in range(len(values), max(len(values) - 3, _FEWEST_TO_TELL_A_TOTAL - 1), -1):
        if sums_up(values.to_numpy()[:stop]):
            return Finding(
                "total_row",
                "warning",
                f'The value of "{values.name}" in row {values.index[stop - 1]} equals the sum or '
                "the mean of all those above it. It was counted as a measurement.",
                "If it is a spreadsheet's total or average, delete it and any other summary below "
                "the data, and run the analysis again.",
            )
    return None


def _missing_code(values: pd.Series) -> Finding | None:
    for code in _MISSING_CODES:
        coded = values.to_numpy() == code
        if not coded.any():
            continue
        others = values[~coded]
        if others.abs().max() < abs(code) / 2 or others.min() >= 0 > code:
            return Finding(
                "missing_code",
                "warning",
                f'"{values.name}" is {code:g} in {listed_rows(values.index[coded].tolist())}, far '
                "from its other values. That number is often a code for a missing value.",
                f"If it is one here, give {spelled('na', [as_text(code)])}.",
            )
    return None


def _lookalike_labels(values: pd.Series) -> Finding | None:
    seen: dict[str, str] = {}
    for label in values.dropna().unique()[:10_000]:
        plain = folded(label).rstrip(".")
        # Genotypes such as "AA" and "Aa" differ in case on purpose.
        if (other := seen.setdefault(plain, label)) != label and not re.fullmatch(
            r"((.)\2/?)+", plain
        ):
            return Finding(
                "similar_labels",
                "warning",
                f'In "{values.name}", "{other}" and "{label}" (row {(values == label).idxmax()}) '
                "are spelled almost alike, and were kept as different groups.",
                "If they are one group, correct the file or give "
                f"{spelled('replace', {label: other})}.",
            )
    return None
