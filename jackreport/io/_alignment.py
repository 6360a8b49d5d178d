"""Whether each line of a text file has its cells under the right names."""

import numpy as np

from jackreport._errors import InputError
from jackreport._options import spelled
from jackreport._rounding import counted
from jackreport._types import IntArray
from jackreport.io._cells import is_number, is_word
from jackreport.io._grid import Grid
from jackreport.io._header import Profile, numbers_columns
from jackreport.io._options import WHITESPACE
from jackreport.io._source import quoted

_SAMPLE_ROWS = 10_000


def aligned_names(
    name: str, grid: Grid, profile: Profile, names: list[str], header: int | None, body: IntArray
) -> list[str]:
    """The names over their columns, unless a line's cells cannot be matched to them."""
    assert grid.lengths is not None
    lengths = grid.lengths[body]
    width = int(np.median(lengths) if header is None else grid.lengths[header])
    spilled = (grid.cells[:, width:] != "").any(axis=1)[body]
    is_plate = header is not None and not names[0] and numbers_columns(grid, header)
    if is_plate and (grid.delimiter != "," or (lengths == lengths[0]).all()):
        return names  # A plate reader may end each row with the name of the reading.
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
    if not long.any() or long.all() or any(map(is_number, last[~long][:_SAMPLE_ROWS])):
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
        f"{fix}. If the file was misjudged, give {spelled('delimiter')} or {spelled('header')}.",
    )
