"""The tables of a grid: each one's header and data, without titles, units or totals."""

import itertools
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from jackreport._errors import InputError
from jackreport._options import spelled
from jackreport._types import IntArray
from jackreport.io._alignment import aligned_names
from jackreport.io._cells import as_text, folded, is_missing, is_number, is_word
from jackreport.io._footer import doubtful_end, end_of_data, names_summary
from jackreport.io._grid import Grid, Table, distinct_names, listed_rows, spans
from jackreport.io._header import (
    Profile,
    find_header,
    numbers_columns,
    profile_of,
    rows_under_names,
    share_of_units,
)
from jackreport.io._options import ReadOptions
from jackreport.io._sections import column_bands, find_sections
from jackreport.io._source import quoted
from jackreport.io._subtotals import find_subtotals, group_heads, survey_bases

_MOST_REPEATS = 10_000
_SEARCHED_ROWS = 300


def find_tables(name: str, grid: Grid, options: ReadOptions, wanted: Sequence[str]) -> list[Table]:
    """Every table of a sheet, from the top down; or the one that the options point to."""
    if not len(grid):
        raise InputError(f"{quoted(name)} is empty.", "Check that it was saved or exported.")
    if len(grid) == 1 and not options.header and all(map(is_number, filter(None, grid.texts(0)))):
        values = grid.cells[0][grid.cells[0] != ""]
        note = "The numbers stand on one line, and were read as one column."
        rows = np.arange(1, len(values) + 1)
        return [Table(["1"], [values], rows, grid.delimiter, has_header=False, notes=[note])]
    # A number may ask for a column by its position, and could be found among the data.
    names = {folded(column) for column in wanted if not is_number(column)}
    if names and len(names) == len(set(wanted)):
        grid = _band_naming(grid, names)
    tables = _tables(name, grid, options)
    is_found = any(names <= set(map(folded, table.names)) for table in tables)
    if not is_found and options.header is None and (row := _row_naming(grid, names)):
        return _under_row(name, grid, replace(options, header=row)) or tables
    return tables


def _under_row(name: str, grid: Grid, options: ReadOptions) -> list[Table]:
    """The table under a row that has the wanted names, unless it is a setting: "Method, Ct"."""
    try:
        (table,) = _tables(name, grid, options)
    except InputError:
        return []
    named = sum(map(bool, grid.texts(int(np.searchsorted(grid.rows, options.header or 0)))))
    return [table] if named > min(2, len(table.names) / 2) else []


def _row_naming(grid: Grid, names: set[str]) -> int | None:
    top = range(min(len(grid), _SEARCHED_ROWS))
    return next(
        (int(grid.rows[at]) for at in top if names <= set(map(folded, grid.texts(at)))), None
    )


def _band_naming(grid: Grid, names: set[str]) -> Grid:
    """Of tables that stand side by side, the only one with these names and labels of its own."""
    bands = [
        Grid(grid.cells[:, band], grid.rows, None, grid.delimiter) for band in column_bands(grid)
    ]
    found = [at for at, band in enumerate(bands) if _row_naming(band, names)]
    if len(found) != 1:
        return grid
    band = bands[found[0]]
    band = band.take(np.flatnonzero((band.cells != "").any(axis=1)))
    profile = profile_of(band)
    return band if found == [0] or profile.used != profile.numeric else grid


def _tables(name: str, grid: Grid, options: ReadOptions) -> list[Table]:
    everything = np.arange(len(grid))
    if options.header == 0:
        return [_table(name, grid, everything, options)]
    if options.header is not None and options.header not in grid.rows:
        raise InputError(
            f"{quoted(name)} has nothing in row {options.header}, so that cannot be its header.",
            f"Its rows run from {grid.rows[0]} to {grid.rows[-1]}.",
        )
    header = None if options.header is None else int(np.searchsorted(grid.rows, options.header))
    sections = [section.positions for section in find_sections(grid, header)]
    if header is not None:
        sections = sections[:1]
    if options.rows:
        return [_given_rows(name, grid, sections, options)]
    tables, failures = [], []
    for positions in sections:
        try:
            tables.append(_table(name, grid, positions, options))
        except InputError as error:
            failures.append(error)
    if not tables:
        raise failures[0]
    _judge(name, tables)
    return tables


def _given_rows(name: str, grid: Grid, sections: list[IntArray], options: ReadOptions) -> Table:
    """The rows asked for, under the nearest header above them."""
    first = options.chosen_rows(name, grid.rows)[0]
    above = [positions for positions in sections if positions[0] <= first] or sections
    for positions in reversed(above if options.header is None else ()):
        part = grid.take(positions)
        header, _ = find_header(part, profile_of(part))
        if header is not None and len(part) > header + 1:
            options = replace(options, header=int(part.rows[header]))
            break
    chosen = options.chosen_rows(name, grid.rows)
    if not options.header:
        return _table(name, grid, chosen, replace(options, header=0))
    header = int(np.searchsorted(grid.rows, options.header))
    return _table(name, grid, np.arange(header, max(chosen[-1], header) + 1), options)


def _table(name: str, sheet: Grid, positions: IntArray, options: ReadOptions) -> Table:
    grid = sheet.take(positions)
    profile = profile_of(grid.take(options.chosen_rows(name, grid.rows)) if options.rows else grid)
    if options.header is None:
        header, start = find_header(grid, profile)
    else:
        header, start = (0, 1) if options.header else (None, 0)
    under = range(start, start) if header is None else rows_under_names(grid, profile, header)
    start = under.stop
    stop = len(grid) if options.rows else end_of_data(grid, profile, start)
    if start >= stop:
        raise InputError(
            f"{quoted(name)} has column names, in row {grid.rows[start - 1]}, but no data.",
            f"If that row is data, give {spelled('header', 0)}.",
        )
    top = positions[start if header is None else header]
    table = Table([], [], grid.rows, grid.delimiter, header is not None, title=_title(sheet, top))
    table.header_row = None if header is None else int(grid.rows[header])
    names = [""] * grid.cells.shape[1] if header is None else grid.texts(header)
    typed = names
    if under and share_of_units(grid.texts(under.start), profile) < 0.5:
        # A question of several parts is written over the first; the next row names each part.
        parts = zip(names, grid.texts(under.start), strict=True)
        names = [name or (part if any(typed[:at]) else "") for at, (name, part) in enumerate(parts)]
    body = _without_repeats(
        grid, profile, typed, _without_comments(grid, profile, start, stop), table.notes
    )
    if options.rows:
        body = np.intersect1d(body, options.chosen_rows(name, grid.rows))
        table.notes.append(options.rows_note())
    else:
        table.notes[:0] = _skipped(sheet, top, positions[start:stop])
        body = _without_subtotals(grid, profile, body, (start, stop), table.notes)
        if options.header != 0:
            table.doubt = _doubt(name, grid, profile, header, range(start, stop))
    if not len(body):
        raise InputError(f"{quoted(name)} has no data below its column names.", "Check its rows.")
    if header is None:
        table.notes.append("No row names the columns, so they are numbered from 1.")
    if grid.lengths is not None:
        try:
            names = aligned_names(name, grid, profile, names, header, body)
        except InputError as error:
            table.error = error
    data = grid.take(body)
    kept = [at for at, filled in enumerate((data.cells != "").any(axis=0)) if filled or names[at]]
    table.names = distinct_names([names[at] for at in kept])
    table.columns, table.rows = [data.cells[:, at] for at in kept], data.rows
    _describe_columns(table, grid, profile, under, kept)
    return table


def _title(sheet: Grid, top: int) -> str:
    filled = [text for text in sheet.texts(top - 1) if text] if top else []
    return " ".join(filled)[:60] if 0 < len(filled) <= 2 and is_word(filled[0]) else ""


def _skipped(sheet: Grid, top: int, body: IntArray) -> list[str]:
    is_skipped = np.ones(len(sheet), dtype=bool)
    is_skipped[body] = False
    among = sheet.rows[body[0] : body[-1]][is_skipped[body[0] : body[-1]]].tolist()
    above, below = sheet.rows[:top], sheet.rows[body[-1] + 1 :]
    parts = [
        (len(above), len(above) and spans(above), "above the table"),
        (len(among), among and listed_rows(among), "among the data, of totals or remarks,"),
        (len(below), len(below) and spans(below), "below the data"),
    ]
    return [
        f"{str(rows).capitalize()} {where} {'was' if count == 1 else 'were'} skipped."
        for count, rows, where in parts
        if count
    ]


def _describe_columns(
    table: Table, grid: Grid, profile: Profile, under: range, kept: list[int]
) -> None:
    """Keep what the rows under the names say: the columns' units, and their longer labels."""
    shares = {at: share_of_units(grid.texts(at), profile) for at in reversed(under)}
    units = max(shares, key=shares.__getitem__) if shares and max(shares.values()) >= 0.5 else None
    for position in under:
        texts = grid.texts(position)
        said = [(name, at, texts[at]) for name, at in zip(table.names, kept, strict=True)]
        for name, at, text in (cell for cell in said if not is_missing(cell[2])):
            if position == units and at in profile.numeric:
                table.units[name] = text[1:-1] if text[0] + text[-1] in ("()", "[]") else text
            elif position == under.start != units and len(text) > len(name) and text[0] != "{":
                table.labels[name] = text
        what = "holds units" if position == units else "describes the columns"
        table.notes.append(f"Row {grid.rows[position]} {what}, and was not read as data.")


def _doubt(
    name: str, grid: Grid, profile: Profile, header: int | None, body: range
) -> InputError | None:
    rows = grid.rows[body.start : body.stop]
    if header is not None and numbers_columns(grid, header):
        lettered = np.flatnonzero(grid.cells[body.start : body.stop, 0] != "")
        if 1 < len(lettered) <= len(body) // 2 and as_text(grid.cells[body.start, 0]) == "A":
            first_values = ",".join(map(str, rows[lettered]))
            return InputError(
                f"{quoted(name)} has several values for each well, in {spans(rows)}.",
                f"Choose a row for each letter: {spelled('rows', first_values)} takes the first.",
            )
    if heads := group_heads(grid, profile, body):
        others = ",".join(map(str, np.setdiff1d(rows, grid.rows[heads])))
        return InputError(
            f"In {quoted(name)}, {listed_rows(grid.rows[heads].tolist())} each hold the mean or "
            "the sum of the rows below.",
            f"Give {spelled('rows', others)} to leave them out, "
            f"or {spelled('rows', f'{rows[0]}-{rows[-1]}')} to count them as data.",
        )
    if not (odd := doubtful_end(grid, profile, body.start, body.stop)):
        return None
    line = " ".join(", ".join(filter(None, grid.texts(odd.start))).split())[:60]
    return _perhaps_data(name, rows[: -len(odd)], rows[-len(odd) :], f' ("{line}")')


def _perhaps_data(name: str, sure: IntArray, unsure: IntArray, sample: str = "") -> InputError:
    without, with_them = (spelled("rows", f"{sure[0]}-{end[-1]}") for end in (sure, unsure))
    return InputError(
        f"{quoted(name)} has {spans(unsure)}{sample} below the data, unlike the rows above.",
        f"Give {without} to leave that out, or {with_them} to count it as data.",
    )


def _judge(name: str, tables: list[Table]) -> None:
    """Tell the summaries and lists of settings from the tables that could be the data."""
    if len(tables) == 1:
        return
    for table in tables:
        rivals = [other for other in tables if other is not table and other.names != table.names]
        tallest = max((len(other.rows) for other in rivals), default=0)
        is_summary = table is not tables[0] and names_summary(table.title)
        table.is_minor = len(table.rows) < 2 or is_summary or _is_settings(table, tallest)
    for table, after in itertools.pairwise(table for table in tables if not table.is_minor):
        is_bare = not (after.has_header or after.title) and len(after.rows) > 2
        if (
            is_bare
            and len(table.rows) > 2
            and any(is_number(as_text(cells[0])) for cells in after.columns)
        ):
            table.doubt = table.doubt or _perhaps_data(name, table.rows, after.rows)


def _is_settings(table: Table, tallest: int) -> bool:
    """Whether each row is a name and a value, as in "Wavelength, 595", beside a real table."""
    if len(table.rows) > _SEARCHED_ROWS or not tallest:
        return False
    rows = [
        [text for text in map(as_text, cells) if text] for cells in zip(*table.columns, strict=True)
    ]
    keys = [row[0] for row in rows]
    if 2 * sum(len(row) <= 2 for row in rows) <= len(rows) or not all(map(is_word, keys)):
        return False
    is_mixed = not all(is_number(row[-1]) for row in rows)
    return len(set(keys)) == len(keys) and (len(rows) < tallest or is_mixed)


def _without_repeats(
    grid: Grid, profile: Profile, names: list[str], body: IntArray, notes: list[str]
) -> IntArray:
    """Files joined end to end repeat their header."""
    if not (any(names) and profile.numeric):
        return body
    again = body[(grid.cells[:, profile.numeric[0]] == names[profile.numeric[0]])[body]]
    repeats = [at for at in again[:_MOST_REPEATS] if grid.texts(at) == names]
    if not repeats:
        return body
    where = listed_rows(grid.rows[repeats].tolist())
    notes.append(f"The column names come again in {where}; the parts were read as one.")
    return np.setdiff1d(body, repeats).astype(int)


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
    skipped = sorted({*skipped, *survey_bases(grid, profile, body)})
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
