"""Cells as they lie in a file, and the table found among them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from jackreport._errors import InputError
from jackreport._types import IntArray
from jackreport.io._cells import as_text, plain_name

_MOST_LISTED = 8


@dataclass(frozen=True)
class Grid:
    """The rows that are not empty. Cells are text, or floats where a workbook holds numbers.

    `rows` numbers them as a spreadsheet would; `lengths` counts the cells typed on each line.
    Index `cells` by an array on its own, as in `cells[:, 0][rows]`: NumPy 2.0 and 2.1 corrupt
    text that is taken as `cells[rows, 0]`.
    """

    cells: NDArray[Any]
    rows: IntArray
    lengths: IntArray | None = None
    delimiter: str | None = None
    quotes_first_cell: bool = False

    @classmethod
    def without_empty_rows(
        cls, cells: NDArray[Any], lengths: IntArray | None = None, delimiter: str | None = None
    ) -> "Grid":
        kept = np.flatnonzero((cells != "").any(axis=1))
        cells = cells if len(kept) == len(cells) else cells[kept]
        return cls(cells, kept + 1, None if lengths is None else lengths[kept], delimiter)

    def __len__(self) -> int:
        return len(self.rows)

    def texts(self, position: int, most: int | None = None) -> list[str]:
        return [as_text(cell) for cell in self.cells[position, :most]]

    def take(self, positions: IntArray) -> "Grid":
        """Some rows, in order. Those that adjoin are not copied."""
        adjoin = len(positions) and positions[-1] - positions[0] == len(positions) - 1
        kept = slice(positions[0], positions[-1] + 1) if adjoin else positions
        lengths = None if self.lengths is None else self.lengths[kept]
        return replace(self, cells=self.cells[kept], rows=self.rows[kept], lengths=lengths)

    def follows_gap(self, position: int) -> bool:
        return position > 0 and self.rows[position] > self.rows[position - 1] + 1


@dataclass(frozen=True)
class Coded:
    """What a column's numbers stand for: the labels of its codes, or dates.

    A grouping always uses `texts`. `read_table` does so if `is_category`, and a formula unless
    `is_quantity`.
    """

    texts: NDArray[Any]
    is_category: bool
    is_quantity: bool
    meanings: Mapping[str, str] = field(default_factory=dict)


@dataclass
class Table:
    """Named columns, not yet converted: each holds text, numbers, or a workbook's mix of both.

    `cautions` are the notes that `read_table` warns of. An analysis is refused over a `doubt`,
    and any use of the table over an `error`. A minor table is a summary or a list of settings.
    """

    names: list[str]
    columns: list[NDArray[Any]]
    rows: IntArray
    delimiter: str | None = None
    has_header: bool = True
    notes: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)
    header_row: int | None = None
    elsewhere: str = ""  # How to reach the file's other tables.
    sheet: str = ""
    title: str = ""
    is_minor: bool = False
    units: dict[str, str] = field(default_factory=dict)
    labels: dict[str, str] = field(default_factory=dict)
    coded: dict[int, Coded] = field(default_factory=dict)
    doubt: InputError | None = None
    error: InputError | None = None


def spans(rows: Sequence[int] | IntArray) -> str:
    """Rows from first to last: "row 4", "rows 4 to 12"."""
    return f"row {rows[0]}" if len(rows) == 1 else f"rows {rows[0]} to {rows[-1]}"


def listed_rows(rows: Sequence[int]) -> str:
    """Row numbers in words: "row 4", "rows 4, 9 and 12"."""
    shown = [str(row) for row in rows[:_MOST_LISTED]]
    if len(rows) > _MOST_LISTED:
        shown.append(f"{len(rows) - _MOST_LISTED:,} more")
    return f"row {shown[0]}" if len(shown) == 1 else f"rows {', '.join(shown[:-1])} and {shown[-1]}"


def distinct_names(names: list[str]) -> list[str]:
    """Names tidied, with blanks called by their position and repeats marked "x (2)"."""
    distinct: dict[str, None] = {}
    taken = set(map(plain_name, names))
    for position, given in enumerate(names, 1):
        unnamed = f"column {position}" if str(position) in taken else str(position)
        name = " ".join(given.split()) or unnamed
        if len(name) > 2 and name[0] == name[-1] == "'":
            name = name[1:-1]
        unique, repeat = name, 1
        while unique in distinct:
            repeat += 1
            unique = f"{name} ({repeat})"
        distinct[unique] = None
    return list(distinct)
