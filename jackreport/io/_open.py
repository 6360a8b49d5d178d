"""The tables in a file of any kind, and the choice of one among them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from jackreport._errors import InputError, suggest
from jackreport._options import spelled
from jackreport._rounding import counted
from jackreport.io import _r_data, _typed, _workbook
from jackreport.io._cells import as_text, folded, is_number, plain_name
from jackreport.io._decode import decode
from jackreport.io._delimited import read_delimited, split_packed
from jackreport.io._grid import Table, spans
from jackreport.io._layout import find_tables
from jackreport.io._options import ReadOptions
from jackreport.io._source import Source, not_a_table, quoted, unzipped, zipped_files

_MOST_LISTED = 12
_NOT_DATA = re.compile(
    r"(^|/)(read_?me|licen[cs]e)[^/]*$|\.(pdf|docx?|md|html?|xml|json|png|jpg|r|py)$", re.I
)


def open_table(source: Source, options: ReadOptions, wanted: Sequence[str] = ()) -> Table:
    """The table that has the `wanted` columns, or else the one most likely to be the data."""
    return choose_table(source.name, open_tables(source, options, wanted), wanted)


def open_tables(
    source: Source, options: ReadOptions, wanted: Sequence[str] = (), *, every_sheet: bool = False
) -> list[Table]:
    """The tables in a file, whose kind is told by its content. `wanted` names help to find them."""
    notes: list[str] = []
    if members := zipped_files(source):
        source, options = _from_archive(source, members, options, notes)
    content = source.content
    if content.startswith(_workbook.MAGIC):
        tables = list(_sheets(source, options, wanted, every_sheet))
    elif content.startswith(_typed.PARQUET_MAGIC) and b"\x00" in content[:4096]:
        tables = _stored(source, [_typed.read_parquet(source)], options)
    elif _r_data.is_r_data(source):
        tables = _stored(source, _r_data.read_r(source), options)
    elif package := _typed.package_of(content):
        tables = _stored(source, [_typed.read_package_file(source, *package)], options)
    elif _typed.is_prism(content):
        tables = _stored(source, _typed.read_prism(source), options)
    elif options.sheet is not None:
        raise InputError(
            f'There is no sheet "{options.sheet}": {source.name} is not a workbook.',
            f"Leave out {spelled('sheet')}. In a text file, {spelled('header')} chooses a table.",
        )
    else:
        cautions: list[str] = []
        text = decode(source, options.encoding, notes, cautions)
        grid = split_packed(source.name, read_delimited(source.name, text, options), options)
        del text
        tables = find_tables(source.name, grid, options, wanted)
        for table in tables:
            table.cautions += cautions
    for table in tables:
        table.notes += notes
    return tables


def choose_table(name: str, tables: list[Table], wanted: Sequence[str]) -> Table:
    """The first sheet that will do. If two of its tables would, the choice is in doubt."""
    best = max(_merit(table, wanted) for table in tables)
    fitting = [table for table in tables if _merit(table, wanted) == best]
    rivals = [table for table in fitting if table.sheet == fitting[0].sheet]
    chosen = max(rivals, key=lambda table: (not table.error, len(table.rows) * len(table.names)))
    if chosen.error:
        raise chosen.error
    others = [table for table in tables if table.sheet == chosen.sheet and table is not chosen]
    if len(rivals) > 1 and best[0]:
        asked = " and ".join(f'"{column}"' for column in dict.fromkeys(wanted))
        chosen.doubt = InputError(
            f"{quoted(name)} has {counted(len(rivals), 'table')} "
            + (f"with {asked}." if wanted else "that could be the data."),
            f"Choose one: {_ways_to(rivals)}.",
        )
    if others := [table for table in others if table.has_header and not table.is_minor]:
        chosen.notes.append(
            f"The table in {spans(chosen.rows)} was read. For another: {_ways_to(others)}."
        )
        chosen.elsewhere = f"{chosen.notes[-1]} {chosen.elsewhere}"
    return chosen


def way_to(table: Table) -> dict[str, Any]:
    """The options that choose a table among those of its sheet."""
    if table.header_row is None:
        return {"header": 0, "rows": f"{table.rows[0]}-{table.rows[-1]}"}
    return {"header": table.header_row}


def spelled_way(way: dict[str, Any]) -> str:
    return " ".join(spelled(name, value) for name, value in way.items())


def _ways_to(tables: list[Table]) -> str:
    ways = [
        f"{spelled_way(way_to(table))} for {spans(table.rows)}"
        + (f' ("{table.title}")' if table.title else "")
        for table in tables[:_MOST_LISTED]
    ]
    return "; ".join(ways) + ("; jackreport peek lists the rest" if tables[_MOST_LISTED:] else "")


def _merit(table: Table, wanted: Sequence[str]) -> tuple[bool, bool, bool, bool]:
    """Whether it has the wanted columns, is no summary, has them by name, and holds numbers."""
    names = set(map(plain_name, table.names)) if table.has_header else set()
    others = [column for column in wanted if plain_name(column) not in names]
    found = all(column.isdecimal() and int(column) <= len(table.names) for column in others)
    asked = set(map(plain_name, wanted)) & names
    columns = [
        cells
        for name, cells in zip(table.names, table.columns, strict=True)
        if not asked or plain_name(name) in asked
    ]
    counts = (sum(is_number(as_text(cell)) for cell in cells[:50]) for cells in columns)
    return found, not table.is_minor, not others, any(count >= 3 for count in counts)


def _named(what: str, given: str | int, names: Sequence[str]) -> str:
    """The name that was asked for, in any letter case, or by its position from 1."""
    for matches in (lambda name: name == given, lambda name: folded(name) == folded(given)):
        for name in filter(matches, names):
            return name
    if str(given).isdecimal() and 1 <= int(given) <= len(names):
        return names[int(given) - 1]
    raise InputError(f'There is no {what} "{given}".', suggest(given, names))


def _note_choice(what: str, table: Table, names: Sequence[str], options: ReadOptions) -> None:
    if others := [f'"{name}"' for name in names if name != table.sheet]:
        listed = ", ".join(others[:_MOST_LISTED] + ["..."] * (len(others) > _MOST_LISTED))
        more = f"; {spelled('sheet')} chooses another ({listed})" if options.sheet is None else ""
        table.elsewhere = f'The {what} "{table.sheet}" was read{more}.'
        table.notes.insert(0, table.elsewhere)


def _from_archive(
    source: Source, members: list[str], options: ReadOptions, notes: list[str]
) -> tuple[Source, ReadOptions]:
    likely = [member for member in members if not _NOT_DATA.search(member)]
    # Prism 10 and Apple's Numbers save their documents as archives too.
    if not likely or {"document.json", "Index/Document.iwa"} & set(members):
        raise not_a_table(source.name)
    if options.sheet is None and len(likely) > 1:
        raise InputError(
            f"{quoted(source.name)} holds {counted(len(likely), 'file')}.",
            f"Name one with {spelled('sheet')}. {suggest('', likely)}",
        )
    member = likely[0] if options.sheet is None else _named("file", options.sheet, likely)
    notes.append(f'The file "{member}" was read from the archive.')
    inner = unzipped(source, member)
    if zipped_files(inner):
        raise InputError(f"{quoted(source.name)} holds another archive.", "Unpack it first.")
    return inner, replace(options, sheet=None)


def _sheets(
    source: Source, options: ReadOptions, wanted: Sequence[str], every_sheet: bool
) -> Iterator[Table]:
    """The sheet asked for, or else each in turn until one has a table that will do."""
    book, is_found = _workbook.Workbook(source), False
    chosen = book.sheets if options.sheet is None else [_named("sheet", options.sheet, book.sheets)]
    failures: list[InputError] = []
    for sheet in chosen:
        grid = None
        try:
            grid = split_packed(source.name, book.grid(sheet), options)
            tables = find_tables(source.name, grid, options, wanted)
        except InputError as error:
            # A sheet that cannot be opened may be the one that is meant.
            if grid is None and not is_found:
                raise
            failures.append(error)
            continue
        is_found = is_found or any(all(_merit(table, wanted)) for table in tables)
        for table in tables:
            table.sheet = sheet
            _note_choice("sheet", table, book.sheets, options)
        yield from tables
        if is_found and not every_sheet:
            return
    if len(failures) == len(chosen):
        raise failures[0] if failures else InputError(f"{quoted(source.name)} has no sheets.")


def _stored(source: Source, tables: list[Table], options: ReadOptions) -> list[Table]:
    """The tables of a typed file, largest first, cut to those and the rows that were asked for."""
    tables = [table for table in tables if len(table.rows)]
    names = [table.sheet for table in tables]
    shown = [table.sheet for table in tables if not table.is_minor]
    if options.sheet is not None and (len(names) > 1 or not shown):
        tables = [tables[names.index(_named("table", options.sheet, names))]] if names else []
    else:
        tables = [table for table in tables if not table.is_minor]
    if not tables:
        raise InputError(
            f"{quoted(source.name)} has no data.", "Check that it was saved or exported."
        )
    for table in tables:
        _note_choice("table", table, shown, options)
        if options.rows:
            kept = options.chosen_rows(source.name, table.rows)
            table.rows, table.columns = table.rows[kept], [cells[kept] for cells in table.columns]
            table.coded = {
                at: replace(old, texts=old.texts[kept]) for at, old in table.coded.items()
            }
            table.notes.append(options.rows_note())
    return sorted(tables, key=lambda table: -len(table.rows) * len(table.names))
