"""Reads a batch table into rows of parameters, each with a safe and distinct file name."""

import itertools
import os
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path, PureWindowsPath
from typing import Any

from jackreport._errors import InputError, suggest
from jackreport._render._parameter_types import Unquoted
from jackreport._render._parameters import Declared, check_values, with_paths
from jackreport.io import read_table

INDEX_STEM = "index"
_RESERVED_STEM = re.compile(rf"{INDEX_STEM}|con|prn|aux|nul|(com|lpt)\d")
_LONGEST_STEM = 50


@dataclass
class Row:
    """One report of a batch. `number` is its row in the user's file, and `cells` are as typed."""

    number: int
    cells: dict[str, str]
    stem: str
    values: dict[str, Any]
    fingerprint: str = ""
    was_current: bool = False
    error: str = ""


def read_rows(
    table: Path, declared: Declared, shared: Mapping[str, Any], notices: list[str]
) -> list[Row]:
    """A row with a value of the wrong type is returned with its error, and is never run."""
    frame = read_table(table, text=True)
    names = _parameter_of_column(frame.columns, declared, table, notices)
    frame = frame[list(names)].rename(columns=names)
    listed = frame.to_dict("records")
    if not listed:
        raise InputError(f'"{table}" has no rows.', "Give it one row for each report.")
    words = [[_name_part(declared, *cell) for cell in cells.items()] for cells in listed]
    rows = []
    for number, cells, stem in zip(frame.index, listed, distinct_stems(words), strict=True):
        rows.append(row := Row(int(number), cells, stem, dict(shared)))
        try:
            own = check_values(declared, {k: Unquoted(v) for k, v in cells.items() if v})
            row.values |= with_paths(declared, own, lambda path: _located(path, table.parent))
        except InputError as error:
            row.error = str(error)
    return rows


def _parameter_of_column(
    columns: Iterable[str], declared: Declared, table: Path, notices: list[str]
) -> dict[str, str]:
    known = {name.casefold(): name for name in declared}
    names: dict[str, str] = {}
    unused = []
    for column in columns:
        folded = re.sub(r"[\s-]+", "_", column.strip()).casefold()
        if (name := column if column in declared else known.get(folded)) is None:
            unused.append(column)
        elif name in names.values():
            raise InputError(f'"{table}" has two columns for "{name}".', "Remove one of them.")
        else:
            names[column] = name
    for column in unused:
        # A class list may carry an email column, but a near miss is a misspelling.
        if not names or get_close_matches(column.casefold(), known, cutoff=0.75):
            problem = f'The column "{column}" of "{table}" is not a parameter of the template.'
            raise InputError(problem, suggest(column, declared) if declared else "It has none.")
        notices.append(f'The column "{column}" is not a parameter, so it is not used.')
    return names


def _located(path: str, table_folder: Path) -> str:
    """A path starts from the table's folder, unless it is found only from the working folder."""
    typed = os.path.expanduser(path)
    beside = table_folder / typed
    return typed if os.path.exists(typed) and not os.path.exists(beside) else beside.as_posix()


def _name_part(declared: Declared, name: str, cell: str) -> str:
    wanted = declared[name].type
    if wanted.includes("path"):
        return PureWindowsPath(cell.removeprefix("example:")).stem
    needs_name = wanted.includes("integer") or wanted.kind in ("number", "true or false")
    return f"{name} {cell}" if cell and needs_name else cell


def distinct_stems(rows: list[list[str]]) -> list[str]:
    """A name for each row from its first cell, with further cells, then a count, to tell apart.

    Names differ even where a file system ignores case and accents, and adding a row at the end
    renames only a row that it could be confused with.
    """
    stems = [_slug(cells[0]) for cells in rows]
    for column in range(1, len(rows[0])):
        pairs = [(stem, cells[column]) for stem, cells in zip(stems, rows, strict=True)]
        variants = Counter(stem for stem, _ in set(pairs))
        stems = [_slug(f"{s} {cell}") if not s or variants[s] > 1 else s for s, cell in pairs]
    stems = [f"report-{s}".strip("-") if not s or _RESERVED_STEM.fullmatch(s) else s for s in stems]
    taken, distinct = set(stems), dict[str, None]()
    for stem in stems:
        if stem in distinct:
            stem = next(name for n in itertools.count(2) if (name := f"{stem}-{n}") not in taken)
            taken.add(stem)
        distinct[stem] = None
    return list(distinct)


def _slug(text: str) -> str:
    letters = unicodedata.normalize("NFKD", unicodedata.normalize("NFKD", text).casefold())
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    words = re.findall(r"[^\W_]+", unicodedata.normalize("NFC", bare))
    return "-".join(words)[:_LONGEST_STEM].strip("-")
