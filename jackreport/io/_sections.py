"""The rectangles of a sheet: where one table ends, and another table or a remark begins.

The rows are cut into pieces wherever a table could begin: after an empty row, and where words
follow numbers. Each piece then continues the table above it, heads a new one, or is set aside.
"""

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from jackreport._types import IntArray
from jackreport.io._cells import folded, is_number, is_quantity, is_unit, is_word, texts_of
from jackreport.io._footer import is_unlike, names_summary
from jackreport.io._grid import Grid
from jackreport.io._header import MOST_HEADER_ROWS, numbers_columns, profile_of

_COLUMNS = 60
_SAMPLE_ROWS = 30
_TOP_ROWS = 200
_MOST_PIECES = 1000  # Beyond this, gaps or rows of words are the habit of one long table.
_COUNTS: list[tuple[Any, ...]] = [("1", "2", "3"), ("01", "02", "03"), ("1.0", "2.0", "3.0")]
_SECTION_NAME = re.compile(r"\[[^\]\d][^\]]*\]")


@dataclass
class Section:
    """Rows of a grid that belong together, by position, with any title and header."""

    pieces: list[range] = field(default_factory=list)
    header: int | None = None
    is_summary: bool = False
    data: list[int] = field(default_factory=list)  # The first rows that hold numbers.

    @property
    def positions(self) -> IntArray:
        return np.concatenate([np.arange(piece.start, piece.stop) for piece in self.pieces])


def find_sections(grid: Grid, header: int | None = None) -> list[Section]:
    """Every section from the top down; or, given the position of a header, from there."""
    sheet, sections = _Sheet(grid), []
    table = last = Section(header=header)
    for piece in sheet.pieces(header or 0):
        head = sheet.header_in(piece, table)
        pinned = header is not None and table.header == header and not table.data
        if pinned or (not table.pieces and head is None):
            last = table
        elif sheet.opens_table(piece, head, table):
            table = last = Section(header=head)
        elif table.data and (sheet.is_summary(piece, table) or sheet.after_gap[piece.start]):
            # A table goes on below a remark or a block of means, but not below other numbers.
            resumes = last.is_summary and len(last.data) > 1 and sheet.is_labelled(piece, table)
            is_open = last is table or not last.data or resumes
            if is_open and sheet.continues(piece, table):
                last = table
            elif last is table or not (last.data and sheet.continues(piece, last)):
                last = Section(is_summary=sheet.is_summary(piece, table))
        if not last.pieces:
            sections.append(last)
        last.pieces.append(piece)
        below = piece if last.header is None else range(last.header + 1, piece.stop)
        last.data += sheet.data_in(range(max(below.start, piece.start), piece.stop))
        del last.data[_SAMPLE_ROWS:]
        if len(table.data) < 3 <= len(last.data):
            table = last
    return sections


def column_bands(grid: Grid) -> list[slice]:
    """The columns of tables that stand side by side, parted by an empty column."""
    filled = grid.cells != ""
    edges = np.flatnonzero(np.diff(filled.any(axis=0), prepend=False, append=False))
    bands = [slice(left, right) for left, right in edges.reshape(-1, 2) if right - left > 1]
    # Bands that fill the same rows are one table, with a column left empty for the eye.
    extents = {filled[:, band].any(axis=1).tobytes() for band in bands}
    return bands if len(extents) > 1 else []


def _is_familiar(label: str, labels: list[str]) -> bool:
    """Whether a row's label is a group that comes again, or one of a series such as s1, s2."""
    return labels.count(label) > 1 or (label[-1].isdigit() and not is_unlike(label, labels[:3]))


class _Sheet:
    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.numbered = set(filter(lambda at: numbers_columns(grid, at), self._counting_rows()))
        self.has_numbers = self._rows_with_numbers()
        self.has_numbers[list(self.numbered)] = False
        steps = np.diff(grid.rows, prepend=grid.rows[0])
        # In a double-spaced file, one empty row parts nothing.
        self.after_gap = steps > (2 if len(grid) > 4 and (steps[1:] > 1).mean() > 0.8 else 1)
        tops = np.flatnonzero(self.after_gap)[:_MOST_PIECES]
        for position in np.union1d(tops, np.minimum(tops + 1, len(grid) - 1)):
            self.has_numbers[position] &= not self._is_worded(position)

    def _is_worded(self, position: int) -> bool:
        """Whether digits only begin a title or a name, as in "2. Raw data" or "16S"."""
        filled = [text for text in self.texts(position) if text]
        return 2 * sum(map(is_word, filled)) > len(filled) and not any(map(is_number, filled))

    def _rows_with_numbers(self) -> np.ndarray:
        """By a cell's first character alone, which is quick enough for millions of rows."""
        found = np.zeros(len(self.grid), dtype=bool)
        for column in self.grid.cells.T[:_COLUMNS]:
            open_rows = np.flatnonzero(~found)
            cells = texts_of(column if len(open_rows) == len(found) else column[open_rows])
            signed = (cells >= "-0") & (cells < "-:")
            found[open_rows] = signed | ((cells >= ".0") & (cells < ":"))
        return found

    def _counting_rows(self) -> list[int]:
        """Rows in which a 1 stands before a 2 and a 3, near the left edge."""
        columns, found = self.grid.cells.T, []
        counts = [(1.0, 2.0, 3.0), *_COUNTS] if columns.dtype == object else _COUNTS
        for at, (one, two, three) in itertools.product(range(min(len(columns) - 2, 4)), counts):
            rows = np.flatnonzero(columns[at + 2] == three)
            found += rows[(columns[at][rows] == one) & (columns[at + 1][rows] == two)].tolist()
        return found[:_MOST_PIECES]

    def texts(self, position: int) -> list[str]:
        return self.grid.texts(position, _COLUMNS)

    def is_title(self, position: int) -> bool:
        filled = [text for text in self.texts(position) if text]
        return len(filled) == 1 and is_word(filled[0]) and self.grid.cells.shape[1] > 1

    def data_in(self, piece: range) -> list[int]:
        found = np.flatnonzero(self.has_numbers[piece.start : piece.stop])[:_SAMPLE_ROWS]
        return (found + piece.start).tolist()

    def pieces(self, top: int) -> Iterator[range]:
        wordy = ~self.has_numbers
        turns = np.flatnonzero(wordy[1:] & ~wordy[:-1]) + 1
        bracketed = np.strings.startswith(texts_of(self.grid.cells[:, 0][wordy]), "[")
        starts = {top, len(self.grid), *(at for at in self.numbered if at > top)}
        for found in (np.flatnonzero(self.after_gap), turns, np.flatnonzero(wordy)[bracketed]):
            kept = found if len(found) <= _MOST_PIECES else found[found < top + _TOP_ROWS]
            starts.update(kept[kept > top].tolist())
        start = top
        for stop in sorted(starts)[1:]:
            # A title belongs to what follows it, even across an empty row.
            is_title = stop - start == 1 and start > top and self.is_title(start)
            if not is_title or stop == len(self.grid):
                yield range(start, stop)
                start = stop

    def header_in(self, piece: range, table: Section) -> int | None:
        """The first row of words that stands over the piece's numbers, or over the next one's."""
        for at in self.numbered.intersection(piece[:MOST_HEADER_ROWS]):
            return at
        if table.data and table.header is not None and self.after_gap[piece.start]:
            # Names that come again head a table, even one that holds no numbers.
            known = set(filter(is_word, self.texts(table.header)))
            for at in piece[:MOST_HEADER_ROWS]:
                if not self.has_numbers[at] and len(known.intersection(self.texts(at))) > 1:
                    return at
        # A subheading may stand between the names and the first numbers.
        reach = piece.stop + (piece.stop < len(self.grid) and self.is_title(piece.stop))
        if not (below := self.data_in(range(piece.start, reach + 1))[:2]):
            return None
        for at in range(max(piece.start, below[0] - MOST_HEADER_ROWS), min(below[0], piece.stop)):
            if self._heads(at, below[0]):
                return at
        # A name such as "260/280" makes a header look like a row of numbers.
        mixed = below[1:] == [below[0] + 1] and below[0] in piece and self._heads(*below)
        return below[0] if mixed else None

    def _over_numbers(self, position: int, below: int) -> list[str]:
        pairs = zip(self.texts(position), self.texts(below), strict=True)
        return [name for name, cell in pairs if is_number(cell)]

    def _heads(self, position: int, below: int) -> bool:
        names, filled = self._over_numbers(position, below), self._filled(position)
        is_wide = len(filled) >= min(2, len(self._filled(below)))
        is_detail = self.texts(position)[0].endswith(":")
        return 2 * sum(map(is_word, names)) > len(names) and is_wide and not is_detail

    def _filled(self, *positions: int) -> set[int]:
        return {at for row in positions for at, text in enumerate(self.texts(row)) if text}

    def _columns_of(self, table: Section) -> set[int]:
        return self._filled(*table.data, *([] if table.header is None else [table.header]))

    def opens_table(self, piece: range, head: int | None, table: Section) -> bool:
        """A row of words may be data, such as "s5, Undetermined", so a header needs evidence."""
        if self.is_title(piece.start) and _SECTION_NAME.fullmatch(self.texts(piece.start)[0]):
            return True
        if head is None:
            return False
        names = self.texts(head)
        if head in self.numbered:
            return True
        if not table.data:
            is_under_names = any(is_unit(name) or name.startswith('{"') for name in names)
            return not table.pieces or not is_under_names or head > piece.start
        titled = any(map(self.is_title, range(piece.start, head)))
        known = self.texts(table.pieces[0].start if table.header is None else table.header)
        if names == known:
            # Files joined end to end repeat their header, with nothing in between.
            is_interrupted = table.pieces[-1].stop < piece.start
            return titled or is_interrupted or (self.after_gap[piece.start] and head > piece.start)
        shared = (
            folded(name) == folded(other) for name, other in zip(names, known, strict=True) if name
        )
        if table.header is not None and (any(shared) or len(set(names) & set(known) - {""}) > 1):
            return True
        if not (titled or self.after_gap[piece.start]):
            return len(self._filled(head) - self._columns_of(table)) > 1
        return self._is_preamble(table) or self._is_new_header(head, table)

    def _is_preamble(self, table: Section) -> bool:
        """Whether the rows so far are settings: each has its own name, and not all are numbers."""
        top = table.pieces[0].start if table.header is None else table.header + 1
        keys = [self.texts(at)[0] for at in table.data]
        are_names = len(set(keys)) == len(keys) and not re.search(r"\d$", "\n".join(keys), re.M)
        is_mixed = len(keys) < max(2, 0.7 * (table.data[-1] + 1 - top))
        return any(key.endswith(":") for key in keys) or (are_names and is_mixed)

    def _is_new_header(self, head: int, table: Section) -> bool:
        below = self.data_in(range(head + 1, head + _SAMPLE_ROWS))
        if not below:
            return True
        words = {(at, text) for at, text in enumerate(self.texts(head)) if is_word(text)}
        if any(words & set(enumerate(self.texts(row))) for row in table.data + below):
            return False
        names = set(filter(is_word, self._over_numbers(head, below[0])))
        old, new = profile_of(self.grid, table.data), profile_of(self.grid, below)
        differs = (old.used, old.numeric) != (new.used, new.numeric)
        return differs or len(names) > 1 or any(map(names_summary, self.texts(head)))

    def is_summary(self, piece: range, table: Section) -> bool:
        """Whether a few rows stand under a title such as "Group means"."""
        if len(piece) > sum(map(len, table.pieces)) or not self.is_title(piece.start):
            return False
        return names_summary("".join(self.texts(piece.start)))

    def is_labelled(self, piece: range, table: Section) -> bool:
        """Whether a piece begins in the table's first column, and not under a label above."""
        return bool(self.texts(piece.start)[min(self._columns_of(table))])

    def continues(self, piece: range, table: Section) -> bool:
        """Whether most rows of a piece without a header have the table's shape."""
        if self.is_summary(piece, table):
            return False
        profile, columns = profile_of(self.grid, table.data), self._columns_of(table)
        first = min(columns)
        labels = [self.texts(at)[first] for at in table.data]
        own = [self.texts(at)[first] for at in piece[:_SAMPLE_ROWS]]
        if table.header in self.numbered and labels[0] in ("A", ""):
            return len(own[0]) == 1  # Only another lettered row belongs to a plate.
        keyed = any(label.endswith(":") for label in labels)

        def fits(position: int) -> bool:
            texts, filled = self.texts(position), self._filled(position)
            cells = [texts[at] for at in profile.numeric if at != first or is_number(texts[at])]
            clashes = sum(map(is_word, cells)) + len(filled - columns)
            is_sparse = 2 * len(filled) <= len(profile.used)
            if is_word(texts[first]) and is_unlike(texts[first], labels):
                if is_sparse or (texts[first].endswith(":") and not keyed):
                    return False
            elif texts[first] and filled <= columns and _is_familiar(texts[first], labels + own):
                return True
            return clashes <= sum(map(is_quantity, cells)) and len(filled & columns) > clashes

        rows = list(itertools.filterfalse(self.is_title, piece[:_SAMPLE_ROWS]))
        if not rows:  # Labels whose values are missing, or else a remark.
            return bool(own[0]) and not is_unlike(own[0], labels)
        return 2 * sum(map(fits, rows)) >= len(rows)
