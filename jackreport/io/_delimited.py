"""Delimited text to a grid of cells."""

import csv
import io
import itertools
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from jackreport._errors import InputError
from jackreport.io._cells import TEXT, as_text, is_missing, is_number, is_quantity, is_unit, unit_of
from jackreport.io._grid import Grid
from jackreport.io._options import WHITESPACE, ReadOptions
from jackreport.io._source import check_cells, quoted

_ONE_COLUMN = "\x1f"
# In order of preference, since a comma or a space may be part of a number.
_DELIMITERS = ("\t", ";", "|", ",", WHITESPACE)
_DECLARATION = re.compile(r'"?sep=(.)"?[,;]*\s*', re.IGNORECASE)
_DECORATION = re.compile(r"(```\w*|(?=.*[-=_]{3})[-=_|:+ ]{5,}|(?=.*[-=_]{8})[-=_,;\t]+)\s*")
_MARKUP = re.compile(
    r'\s*(<(!doctype|html|\?xml|table)|<[a-z][^<>]*>\s*<|\[\s*[{\[]|\{\s*")', re.IGNORECASE
)
_SAMPLE_LINES = 300
_NEARLY_EVEN = 1.2  # The fit of lines that hold numbers, if 19 in 20 are equally wide.
_CELLS_AT_ONCE = 10_000
_CHARACTERS_AT_ONCE = 100_000


def read_delimited(name: str, text: str, options: ReadOptions) -> Grid:
    if _MARKUP.match(text):
        raise InputError(
            f"{quoted(name)} holds HTML, XML or JSON, not a table.",
            "Open it in a spreadsheet program, or export it again, and save it as CSV.",
        )
    declared = _DECLARATION.fullmatch(text[:20].splitlines()[0]) if text else None
    delimiter = options.delimiter or (declared and declared[1]) or _sniff(text, options.decimal)
    lines = itertools.chain(["\n"], itertools.islice(_lines(text), 1, None)) if declared else None
    records = _checked_records(name, lines or _lines(text), delimiter)
    parts, lengths, width = [], [], 1
    while chunk := list(itertools.islice(records, max(_CELLS_AT_ONCE // max(width, 20), 1))):
        counts = list(map(len, chunk))
        lengths += counts
        width = max(width, *counts)
        check_cells(name, len(lengths), width)
        if min(counts) < width:
            chunk = [record + [""] * (width - len(record)) for record in chunk]
        flat = list(map(str.strip, itertools.chain.from_iterable(chunk)))
        parts.append(np.array(flat, dtype=TEXT).reshape(-1, width))
    cells = np.zeros((len(lengths), width), dtype=TEXT)
    stop = len(cells)
    while parts:  # Each part is freed as it is copied.
        part = parts.pop()
        cells[stop - len(part) : stop, : part.shape[1]] = part
        stop -= len(part)
    grid = Grid.without_empty_rows(cells, lengths=np.array(lengths), delimiter=delimiter)
    last_line = text[-_CHARACTERS_AT_ONCE:].rstrip().splitlines()[-1:]
    return replace(grid, quotes_first_cell="".join(last_line).startswith('"'))


def split_packed(name: str, grid: Grid, options: ReadOptions) -> Grid:
    """A spreadsheet that expects another separator puts each whole line into its first column."""
    if options.delimiter or len(grid) < 3 or (grid.cells[:, 1:] != "").any():
        return grid
    texts = [as_text(cell) for cell in grid.cells[:_SAMPLE_LINES, 0]]
    delimiter = _sniff("\n".join(texts), options.decimal)
    if delimiter in (_ONE_COLUMN, WHITESPACE) or all(map(is_quantity, texts)):
        return grid
    records = [text.split(delimiter) for text in texts]
    even = len({len(record) for record in records}) == 1
    if not even or not any(is_number(cell.strip()) for cell in records[-1]):
        return grid
    lines = [""] * grid.rows[-1]
    for row, cell in zip(grid.rows, grid.cells[:, 0], strict=True):
        lines[row - 1] = as_text(cell)
    return read_delimited(name, "\n".join(lines), replace(options, delimiter=delimiter))


def _lines(text: str) -> Iterator[str]:
    """The lines of the text, with code fences and ruled lines left blank."""
    return itertools.chain.from_iterable(map(_lines_of_piece, _pieces(text)))


def _pieces(text: str) -> Iterator[str]:
    start = 0
    while start < len(text):
        stop = text.find("\n", start + _CHARACTERS_AT_ONCE) + 1 or len(text)
        yield text[start:stop]
        start = stop


def _lines_of_piece(piece: str) -> Iterable[str]:
    lines = io.StringIO(piece.replace("\r\r\n", "\n"), newline=None)
    if any(mark in piece for mark in ("```", "---", "===", "___")):
        return ("\n" if _DECORATION.fullmatch(line) else line for line in lines)
    return lines


def _records(lines: Iterable[str], delimiter: str) -> Iterator[list[str]]:
    if delimiter == WHITESPACE:
        # NumPy and gnuplot put "# " before the names of the columns.
        lines = (line.replace("\t", " ").strip().removeprefix("# ") + "\n" for line in lines)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _checked_records(name: str, lines: Iterable[str], delimiter: str) -> Iterator[list[str]]:
    """The records, unless a quotation mark that was never closed swallows those after it."""
    reader = _records(lines, delimiter)
    row = line = width = 0
    try:
        for row, record in enumerate(reader, 1):
            previous, line = line, reader.line_num  # type: ignore[attr-defined]
            if line > previous + 1 and _swallows_rows(record, delimiter, width):
                raise _unclosed(name, row)
            width = len(record) or width
            yield record
    except csv.Error:
        raise _unclosed(name, row + 1) from None


def _swallows_rows(record: list[str], delimiter: str, width: int) -> bool:
    inner = (line for cell in record for line in cell.splitlines()[1:])
    split = (line.split(delimiter) for line in inner)
    return any(
        len(parts) >= width > 0 and any(is_number(part.strip()) for part in parts)
        for parts in split
    )


def _unclosed(name: str, row: int) -> InputError:
    return InputError(
        f'{quoted(name)} has a quotation mark (") in row {row} that is not closed in that row.',
        "Close or remove it, or the rows after it would be lost.",
    )


def _sniff(text: str, decimal: str | None) -> str:
    """The delimiter that gives the most rows the same number of cells."""
    lines = [line for line in itertools.islice(_lines(text), _SAMPLE_LINES) if line.strip()]
    lines = lines[:3] + [line for line in lines[3:] if not line.startswith("#")]
    if len(lines) > 6 and lines[0].startswith("#"):
        lines = [line for line in lines if not line.startswith("#")] or lines
    fits = {delimiter: _fit(lines, delimiter) for delimiter in _DELIMITERS}
    # Spaces part the words of a long preamble as evenly as tabs part the numbers below it.
    if 0 < fits[WHITESPACE] < _NEARLY_EVEN and fits["\t"]:
        tabbed = [line for line in lines if "\t" in line]
        if _fit(tabbed, "\t") >= max(_fit(tabbed, WHITESPACE), 0.5):
            del fits[WHITESPACE]
    best = max(fits, key=fits.__getitem__)
    if not fits[best] or (best in ", " and _is_one_column(lines, best, decimal)):
        return _ONE_COLUMN
    return best


def _sample(lines: list[str], delimiter: str) -> list[list[str]]:
    records: list[list[str]] = []
    try:
        records.extend(_records(lines, delimiter))
    except csv.Error:
        return records
    return records


def _fit(lines: list[str], delimiter: str) -> float:
    records = _sample(lines, delimiter)
    counts = Counter(len(record) for record in records if len(record) > 1)
    last = records[len(records) // 2 :]
    if not counts:
        return 0.0
    ((width, agreeing),) = counts.most_common(1)
    if delimiter != WHITESPACE and (stacked := _rows_of_tables(records)) > 5:
        return max(agreeing, stacked) / len(records) + 0.25
    if 2 * sum(len(record) > 1 for record in last) < len(last):
        return 0.0
    # R leaves out the name of the column of row names.
    agreeing += width > 2 and len(records[0]) == width - 1 and delimiter != ","
    numbers = any(is_number(cell.strip()) for record in last[-20:] for cell in record[:50])
    if delimiter == WHITESPACE:
        left_over = any(cell[-1:] in ",;|" for record in last for cell in record[:-1])
        usable = not left_over and (numbers or (agreeing == len(records) > 2 and width > 2))
        return usable * (agreeing / len(records) + 0.25 * numbers - 1e-4)
    return agreeing / len(records) + 0.25 * numbers


def _rows_of_tables(records: list[list[str]]) -> int:
    """In a file of several tables, how many rows hold numbers and are as wide as the next."""

    def has_number(record: list[str]) -> bool:
        return any(is_number(cell.strip()) for cell in record)

    runs = [list(run) for width, run in itertools.groupby(records, len) if width > 1]
    # Pairs of numbers with no names above them may be single numbers with a decimal comma.
    wide = [run for run in runs if len(run[0]) > 2 or not has_number(run[0])]
    tables = [run for run in wide if len(run) > 1 + has_number(run[0]) and has_number(run[-1])]
    rows = sum(map(len, tables))
    return rows if rows < len(records) - 3 or len(tables) > 1 else 0


def _is_one_column(lines: list[str], delimiter: str, decimal: str | None) -> bool:
    """Whether the delimiter is really part of each value, as in "1,5" or "12 mg"."""
    texts = [line.strip() for line in lines]
    first = next((at for at, text in enumerate(texts) if is_quantity(text)), len(texts))
    body = [text for text in texts[first:] if not is_missing(text)]
    unsplit = (is_quantity(text) and delimiter not in text for text in body)
    split = (is_number(text) or (delimiter != "," and bool(unit_of(text))) for text in body)
    whole = sum(map(max, unsplit, split))
    if not body or first > len(body) + 2 or whole < 0.8 * len(body):
        return False
    if first and ", " not in "".join(body) and is_unit(texts[first - 1].partition(", ")[2]):
        return True  # "Mass, g" is one name.
    widths = {len(record) for record in _sample(texts[max(first - 1, 0) :], delimiter)}
    return len(widths) > 1 or delimiter == decimal
