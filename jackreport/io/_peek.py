"""How a file is read, and what it might be asked."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from jackreport._errors import InputError
from jackreport._rounding import counted
from jackreport.io._cells import as_text, is_number
from jackreport.io._columns import doubt_about
from jackreport.io._grid import Table, spans
from jackreport.io._numbers import to_numbers
from jackreport.io._open import choose_table, open_tables, spelled_way, way_to
from jackreport.io._options import ReadOptions, checked_options
from jackreport.io._read import DataSource, holds_numbers, to_labels
from jackreport.io._source import read_source
from jackreport.io._suggestions import MOST_GROUPS, Command, suggested

_LABELS_SHOWN = 4
_SAMPLE_ROWS = 25


@dataclass(frozen=True)
class ColumnSummary:
    """`kind` is "numbers", "groups", "text", "empty" or "in doubt". `range` is in words."""

    name: str
    kind: str
    count: int
    missing: int
    range: str
    values: pd.Series


@dataclass(frozen=True)
class Peek:
    """`tables` describes each one found, and how to choose it; `chosen` indexes them."""

    name: str
    tables: list[tuple[str, str]]
    chosen: int
    header_row: int | None
    notes: list[str]
    doubts: list[str]
    columns: list[ColumnSummary]
    commands: list[Command]


def peek_at(source: DataSource, **reading: Any) -> Peek:
    """Describe a file as every command would read it. Options are those of `read_table`."""
    options, file = checked_options(reading), read_source(source)
    tables = open_tables(file, options, every_sheet=True)
    own_doubts = {id(table): table.doubt for table in tables}
    table = choose_table(file.name, tables, ())
    listed = [other for other in tables if other is table or not (other.is_minor or other.error)]
    ways = [_way(other, listed) for other in listed]
    chosen = next(at for at, other in enumerate(listed) if other is table)
    reading = {name: value for name, value in ways[chosen].items() if name != "sheet"}
    way = {"reading": reading} | ({"sheet": table.sheet} if "sheet" in ways[chosen] else {})
    # The list of tables says all that there is to say about the others.
    notes = [note for note in table.notes if note not in table.elsewhere]
    doubts = [str(doubt)] if (doubt := own_doubts[id(table)]) else []
    columns = [_summary(table, at, options, notes, doubts) for at in range(len(table.names))]
    commands = [] if doubt else _commands(table, columns)  # Any would be refused.
    return Peek(
        name=file.name,
        tables=list(zip(map(_described, listed), map(spelled_way, ways), strict=True)),
        chosen=chosen,
        header_row=table.header_row,
        notes=notes,
        doubts=doubts,
        columns=columns,
        commands=[(report, asked | way) for report, asked in commands],
    )


def _commands(table: Table, columns: list[ColumnSummary]) -> list[Command]:
    usable = {
        column.name: column.values
        for column in columns
        if column.kind != "in doubt"
        and f"{column.name} (2)" not in table.names
        and "`" not in column.name
    }
    return suggested(pd.DataFrame(usable), [table.names[at] for at in table.coded])


def _described(table: Table) -> str:
    place = ", ".join(f'"{name}"' for name in (table.sheet, table.title) if name)
    size = f"{counted(len(table.rows), 'row')} of {counted(len(table.names), 'column')}"
    return f"{place}{': ' if place else ''}{size}, in {spans(table.rows)}"


def _way(table: Table, tables: list[Table]) -> dict[str, Any]:
    neighbours = sum(other.sheet == table.sheet for other in tables)
    sheet = {"sheet": table.sheet} if neighbours < len(tables) else {}
    return sheet | (way_to(table) if neighbours > 1 else {})


def _summary(
    table: Table, at: int, options: ReadOptions, notes: list[str], doubts: list[str]
) -> ColumnSummary:
    name, cells, coded = table.names[at], table.columns[at], table.coded.get(at)
    kind = None
    if holds_numbers(cells, options) and not (coded and coded.is_category):
        try:
            values = pd.Series(to_numbers(table, at, options, notes), table.rows, name=name)
        except InputError as error:
            if any(map(is_number, map(as_text, cells[:_SAMPLE_ROWS]))):  # Not dates or times.
                doubts.append(str(error))
                kind = "in doubt"
        else:
            doubts += map(str, filter(None, [doubt_about(values)]))
            return _of_numbers(values, table)
    labels = pd.Series(to_labels(coded.texts if coded else cells, options), table.rows, name=name)
    distinct, count = labels.dropna().unique(), int(labels.count())
    is_grouping = kind is None and 1 < len(distinct) <= min(MOST_GROUPS, count / 2)
    if is_grouping:
        doubts += map(str, filter(None, [doubt_about(labels)]))
    shown = ", ".join(label[:24] for label in distinct[:_LABELS_SHOWN])
    if len(distinct) > _LABELS_SHOWN:
        shown += f", ... ({len(distinct):,} different)"
    kind = kind or ("groups" if is_grouping else "text" if count else "empty")
    return ColumnSummary(name, kind, count, len(labels) - count, shown, labels)


def _of_numbers(values: pd.Series, table: Table) -> ColumnSummary:
    name, present = str(values.name), values.dropna()
    missing = len(values) - len(present)
    if present.empty:
        return ColumnSummary(name, "empty", 0, missing, "", values)
    span = f"{present.min():.7g} to {present.max():.7g} {table.units.get(name, '')}".strip()
    return ColumnSummary(name, "numbers", len(present), missing, span, values)
