"""The sheets of an Excel or OpenDocument workbook."""

import contextlib
import datetime
import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any
from xml.etree import ElementTree

import numpy as np

from jackreport._errors import InputError
from jackreport.io._decode import clean
from jackreport.io._grid import Grid
from jackreport.io._source import ZIP_MAGIC, Source, check_cells, damaged, not_a_table, quoted

MAGIC = (ZIP_MAGIC, b"\xd0\xcf\x11\xe0")
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})(\d+)"[^>]*(?<!/)>')
_ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(?=[ />])([^>]*)>")
_ODS_COUNT = re.compile(rb'number-(rows-spanned|\w+-repeated)="(\d+)"')
# Reading costs every cell up to the last, so a sheet may be large or nearly empty, but not both.
_MOST_SPARSE_CELLS = 2_000_000
_MOST_EMPTY_PER_FILLED = 100


@dataclass
class _Extent:
    """How many cells are filled, and the (row, column) of the lowest and the rightmost, from 1."""

    filled: int = 0
    lowest: tuple[int, int] = (0, 0)
    rightmost: tuple[int, int] = (0, 0)
    merged: list[Any] = field(default_factory=list)

    def check(self, name: str) -> None:
        rows, columns = self.lowest[0], self.rightmost[1]
        if rows * columns > max(_MOST_SPARSE_CELLS, _MOST_EMPTY_PER_FILLED * self.filled):
            far = " and ".join(dict.fromkeys(map(_address, (self.lowest, self.rightmost))))
            raise InputError(
                f"{quoted(name)} has a stray cell far from the data: its {self.filled:,} filled "
                f"cells span {rows:,} rows and {columns:,} columns, out to {far}.",
                "Delete the stray cell, or copy the data to a new workbook.",
            )
        check_cells(name, rows, columns)


class Workbook:
    """Each sheet is read only when it is asked for."""

    def __init__(self, source: Source) -> None:
        from python_calamine import CalamineWorkbook

        self.name = source.name
        self.parts: dict[str, str] = {}
        self.extents: list[_Extent] = []
        with self._reading():
            if source.content.startswith(ZIP_MAGIC):
                self.archive = zipfile.ZipFile(io.BytesIO(source.content))
                self._survey_archive()
            self.book = CalamineWorkbook.from_filelike(io.BytesIO(source.content))
            self.sheets: list[str] = self.book.sheet_names

    def grid(self, name: str) -> Grid:
        with self._reading():
            if name in self.parts:
                _xlsx_extent(self.archive.read(self.parts[name])).check(self.name)
            sheet = self.book.get_sheet_by_name(name)
            rows = sheet.to_python(skip_empty_area=False)
        cells = np.full((len(rows), len(rows[0])) if rows else (1, 1), "", dtype=object)
        for at, row in enumerate(rows):
            if row.count("") < len(row):
                cells[at] = [_cell(cell) for cell in row]
        spanned = self.extents[self.sheets.index(name)].merged if self.extents else ()
        for (top, left), (bottom, right) in sheet.merged_cell_ranges or spanned:
            # A label merged down several rows belongs to each of them; a number was measured once.
            inside = top < cells.shape[0] and left < cells.shape[1]
            if inside and left == right and isinstance(cells[top, left], str):
                cells[top : bottom + 1, left] = cells[top, left]
        return Grid.without_empty_rows(cells)

    @contextlib.contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (InputError, KeyboardInterrupt, SystemExit, MemoryError):
            raise
        except BaseException as error:  # A panic in the reader's Rust is no Exception.
            raise damaged(self.name, "a workbook", error) from None

    def _survey_archive(self) -> None:
        members = set(self.archive.namelist())
        if "content.xml" in members:
            # Every sheet of an ods file is unpacked as it opens.
            self.extents = _ods_extents(self.archive.read("content.xml"))
            for extent in self.extents:
                extent.check(self.name)
        elif not any(member.lower().startswith("xl") for member in members):
            raise not_a_table(self.name)
        elif {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= members:
            links = ElementTree.fromstring(self.archive.read("xl/_rels/workbook.xml.rels"))
            targets = {link.get("Id"): link.get("Target", "") for link in links}
            book = ElementTree.fromstring(self.archive.read("xl/workbook.xml"))
            for sheet in book.iterfind("{*}sheets/{*}sheet"):
                link = next((to for key, to in sheet.items() if key.endswith("}id")), None)
                part = "xl/" + targets.get(link, "").lstrip("/").removeprefix("xl/")
                if part in members:
                    self.parts[sheet.get("name", "")] = part


def _xlsx_extent(sheet: bytes) -> _Extent:
    filled, last, rightmost = 0, (b"", b"0"), (b"", b"0")
    for cell in _FILLED_CELL.finditer(sheet):
        filled, last = filled + 1, (cell[1], cell[2])
        if (len(last[0]), last[0]) > (len(rightmost[0]), rightmost[0]):
            rightmost = last

    def place(letters: bytes, row: bytes) -> tuple[int, int]:
        return int(row), sum((code - 64) * 26**power for power, code in enumerate(letters[::-1]))

    return _Extent(filled, place(*last), place(*rightmost))


def _ods_extents(content: bytes) -> list[_Extent]:
    extents: list[_Extent] = []
    row = column = height = 0
    for tag, attributes in map(re.Match.groups, _ODS_TAG.finditer(content)):
        counts = {key: int(count) for key, count in _ODS_COUNT.findall(attributes)}
        if tag == b"table":
            extents.append(extent := _Extent())
            row = 0
        elif tag == b"table-row":
            height = counts.get(b"rows-repeated", 1)
            row, column = row + height, 0
        else:
            width = counts.get(b"columns-repeated", 1)
            column += width
            if b"value-type=" in attributes:
                extent.filled += width * height
                extent.lowest = (row, column)
                extent.rightmost = max(extent.rightmost, (row, column), key=lambda at: at[1])
                if (span := counts.get(b"rows-spanned", 1)) > 1:
                    extent.merged.append(((row - 1, column - 1), (row + span - 2, column - 1)))
    return extents


def _address(cell: tuple[int, int]) -> str:
    (row, column), letters = cell, ""
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(65 + letter) + letters
    return f"{letters}{row}"


def _cell(cell: Any) -> float | str:
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, int | float):
        return float(cell)
    if isinstance(cell, datetime.datetime) and cell.time() == datetime.time():
        cell = cell.date()
    return clean(str(cell)).strip()
