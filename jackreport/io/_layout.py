"""The table inside a grid: its header and data, without titles, units or totals."""

from collections.abc import Sequence

import numpy as np

from jackreport._errors import InputError
from jackreport._rounding import counted
from jackreport._types import IntArray
from jackreport.io._cells import is_missing, is_number, is_unit, is_word
from jackreport.io._footer import end_of_data
from jackreport.io._grid import Grid, Table, distinct_names, listed_rows
from jackreport.io._header import Profile, find_header, profile_of
from jackreport.io._options import WHITESPACE
from jackreport.io._source import quoted
from jackreport.io._subtotals import find_subtotals

_MOST_REPEATS = 10_000


def find_table(name: str, grid: Grid, header_row: int | None, wanted: Sequence[str]) -> Table:
    if not len(grid):
        raise InputError(f"{quoted(name)} is empty.", "Check that it was saved or exported.")
    if len(grid) == 1 and not header_row and all(map(is_number, filter(None, grid.texts(0)))):
        values = grid.cells[0][grid.cells[0] != ""]
        note = "The numbers stand on one line, and were read as one column."
        rows = np.arange(1, len(values) + 1)
        return Table(["1"], [values], rows, grid.delimiter, has_header=False, notes=[note])
    profile, notes = profile_of(grid), []
    header, start = _header(name, grid, profile, header_row, wanted)
    if top := start if header is None else header:
        notes.append(f"{_rows(grid.rows[:top])} above the table {_was(top)} skipped.")
    if header is None:
        notes.append("No row names the columns, so they are numbered from 1.")
    elif start < len(grid) - 1 and _is_units(grid.texts(start), profile):
        notes.append(f"Row {grid.rows[start]} holds units, and was skipped.")
        start += 1
    stop = end_of_data(grid, profile, start)
    if stop < len(grid):
        below = grid.rows[stop:]
        notes.append(
            f"{_rows(below)}, of totals or remarks below the data, {_was(len(below))} skipped."
        )
    if start >= stop:
        raise InputError(
            f"{quoted(name)} has column names, in row {grid.rows[start - 1]}, but no data.",
            "If that row is data, give --header 0.",
        )
    names = [""] * grid.cells.shape[1] if header is None else grid.texts(header)
    body = _without_comments(grid, profile, start, stop)
    if header is not None and profile.numeric:
        # Files joined end to end repeat their header.
        again = body[grid.cells[:, profile.numeric[0]][body] == names[profile.numeric[0]]]
        repeats = [at for at in again[:_MOST_REPEATS] if grid.texts(at) == names]
        body = np.setdiff1d(body, repeats).astype(int) if repeats else body
        if repeats:
            where = listed_rows(grid.rows[repeats].tolist())
            notes.append(f"The column names come again in {where}; the parts were read as one.")
    body = _without_subtotals(grid, profile, body, (start, stop), notes)
    if grid.lengths is not None:
        names = _aligned_names(name, grid, profile, names, header, body)
    cells = grid.cells[start:stop] if len(body) == stop - start else grid.cells[body]
    kept = [at for at, filled in enumerate((cells != "").any(axis=0)) if filled or names[at]]
    return Table(
        distinct_names([names[at] for at in kept]),
        [cells[:, at] for at in kept],
        grid.rows[body],
        grid.delimiter,
        has_header=header is not None,
        notes=notes,
    )


def _header(
    name: str, grid: Grid, profile: Profile, row: int | None, wanted: Sequence[str]
) -> tuple[int | None, int]:
    if row is None:
        return find_header(grid, profile, wanted)
    if row == 0:
        return None, 0
    if row not in grid.rows:
        raise InputError(
            f"{quoted(name)} has nothing in row {row}, so that cannot be its header.",
            f"Its rows run from {grid.rows[0]} to {grid.rows[-1]}.",
        )
    position = int(np.searchsorted(grid.rows, row))
    return position, position + 1


def _rows(rows: IntArray) -> str:
    return f"Row {rows[0]}" if len(rows) == 1 else f"Rows {rows[0]} to {rows[-1]}"


def _was(count: int) -> str:
    return "was" if count == 1 else "were"


def _is_units(texts: list[str], profile: Profile) -> bool:
    cells = [texts[column] for column in profile.numeric if not is_missing(texts[column])]
    units = sum(map(is_unit, cells))
    return units > 0 and 2 * units >= len(cells) and not any(map(is_number, texts))


def _without_comments(grid: Grid, profile: Profile, start: int, stop: int) -> IntArray:
    body = np.arange(start, stop)
    if grid.lengths is None or not profile.numeric:
        return body
    marked = body[np.strings.startswith(grid.cells[start:stop, 0], "# ")]
    comments = [at for at in marked if not profile.is_data(grid.texts(at))]
    return np.setdiff1d(body, comments).astype(int) if comments else body


def _without_subtotals(
    grid: Grid, profile: Profile, body: IntArray, extent: tuple[int, int], notes: list[str]
) -> IntArray:
    skipped, kept = find_subtotals(grid, profile, *extent)
    if kept:
        where = listed_rows(grid.rows[kept].tolist())
        notes.append(
            f"A label in {where} speaks of a total or a mean, but the numbers do not bear that "
            "out, so they were kept as data."
        )
    if not skipped:
        return body
    where = listed_rows(grid.rows[skipped].tolist())
    notes.append(f"Totals or averages of other rows were skipped: {where}.")
    return np.setdiff1d(body, skipped).astype(int)


def _aligned_names(
    name: str, grid: Grid, profile: Profile, names: list[str], header: int | None, body: IntArray
) -> list[str]:
    """The names over their columns, unless a line's cells cannot be matched to them."""
    assert grid.lengths is not None
    lengths = grid.lengths[body]
    width = int(np.median(lengths) if header is None else grid.lengths[header])
    spilled = (grid.cells[:, width:] != "").any(axis=1)[body]
    if header is not None and spilled.any() and (lengths == width + 1).all():
        row_names = grid.cells[:, 0][body].tolist()
        counted = row_names == [str(number + 1) for number in range(len(body))]
        if counted or (
            len(set(row_names)) == len(body) and (grid.delimiter != "," or 0 not in profile.numeric)
        ):
            if _may_be_split_numbers(grid, body, width):
                raise _misaligned(name, grid, body[0], width)
            return ["", *names[:-1]]
    for position in _shifted(grid, body, width)[:1]:
        raise _misaligned(name, grid, position, width)
    short = (lengths < width) & (grid.delimiter == WHITESPACE)
    for position in body[spilled | short]:
        texts = grid.texts(position)
        # Commas in a last column of remarks shift nothing.
        in_remarks = width - 1 not in profile.numeric and is_word(texts[width - 1])
        if not (in_remarks and profile.is_data(texts)):
            raise _misaligned(name, grid, position, width)
    return names


def _may_be_split_numbers(grid: Grid, body: IntArray, width: int) -> bool:
    """Whether the extra cell of each row could be the end of "1,5". R quotes its row names."""
    if grid.delimiter != "," or grid.quotes_first_cell:
        return False
    digits = np.strings.isdecimal(np.strings.lstrip(grid.cells[body][:, : width + 1], "-"))
    whole = np.asarray(digits[:, 1:].all(axis=0))
    return bool((whole[:-1] & whole[1:]).any())


def _shifted(grid: Grid, body: IntArray, width: int) -> IntArray:
    """Overlong rows that push a number into a last column where no other row has one."""
    assert grid.lengths is not None
    long, last = grid.lengths[body] > width, grid.cells[:, width - 1][body]
    if not long.any() or long.all() or any(map(is_number, last[~long][:_MOST_REPEATS])):
        return body[:0]
    return body[long & np.strings.isdecimal(last)]


def _misaligned(name: str, grid: Grid, position: int, width: int) -> InputError:
    assert grid.lengths is not None
    length = grid.lengths[position]
    line = (grid.delimiter or " ").join(grid.texts(position)[:length])
    fix = (
        "Put quotation marks around a cell that holds the separator, or name every column"
        if length > width
        else "Write NA where a value is missing"
    )
    return InputError(
        f"{quoted(name)} has {counted(length, 'cell')} in row {grid.rows[position]}, "
        f'where the table has {width}: "{line[:80]}".',
        f"{fix}. If the file was misjudged, give --delimiter or --header.",
    )
