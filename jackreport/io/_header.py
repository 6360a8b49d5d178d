"""Which row names the columns, below any title, export details or row of group names."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from jackreport.io._cells import (
    is_missing,
    is_number,
    is_quantity,
    is_unit,
    is_word,
    plain_name,
    readings,
    unit_of,
)
from jackreport.io._grid import Grid

MOST_HEADER_ROWS = 5
_HEAD_ROWS = 100
_PLATE_COLUMNS = 12
_PROFILE_ROWS = 40
_PROFILE_COLUMNS = 60
_YEARS = range(1700, 2200)


@dataclass(frozen=True)
class Profile:
    """The columns that the data mostly fill, and those of them that hold numbers."""

    used: list[int]
    numeric: list[int]
    has_units: bool

    def is_data(self, texts: list[str]) -> bool:
        cells = [texts[column] for column in self.numeric]
        filled = sum(bool(texts[column]) for column in self.used)
        wide = 2 * filled >= len(self.used)
        # Above plain numbers, "24h" and "48h" are names.
        if len(cells) > 1 and not self.has_units and all(map(unit_of, cells)):
            return False
        return wide and any(map(is_quantity, cells)) and not any(map(is_word, cells))

    def naming(self, texts: list[str]) -> float:
        """The share of the columns to which a row would give a name of their own."""
        cells = [texts[column] for column in self.used]
        if len(cells) > 1 and not cells[0] and all(cells[1:]):
            cells = cells[1:]  # R and pandas leave the column of row names unnamed.
        remark = cells[0].endswith(":") or cells[0].startswith("# ")
        remark |= self.used == self.numeric == [0] and len(cells[0].split()) > 2
        if cells[0].startswith("#") and ": " in cells[0]:
            return 0.0
        names = [cell for cell in cells if cell and not is_missing(cell)]
        return (len(names) + len(set(names))) / (2 * len(cells)) - 0.25 * remark


def profile_of(grid: Grid, positions: Sequence[int] | None = None) -> Profile:
    """Judged from the given rows, or else from the lower ones, where titles do not reach."""
    if positions is None:
        bottom = _above_lone_words(grid)
        positions = np.unique(
            np.linspace(bottom // 2, bottom - 1, _PROFILE_ROWS).astype(int)
        ).tolist()
    sample = [grid.texts(position, _PROFILE_COLUMNS) for position in positions]
    used, numeric = [], []
    for column, cells in enumerate(zip(*sample, strict=True)):
        if 3 * sum(map(bool, cells)) > len(cells):
            used.append(column)
            present = [cell for cell in cells if not is_missing(cell)]
            if present and 2 * sum(map(is_quantity, present)) >= len(present):
                numeric.append(column)
    has_units = any(unit_of(texts[column]) for texts in sample for column in numeric)
    return Profile(used or [0], numeric, has_units)


def _above_lone_words(grid: Grid) -> int:
    """Where the remarks begin, if each has a row to itself below wider rows of numbers."""
    for position in range(len(grid) - 1, max(len(grid) - _HEAD_ROWS, 1), -1):
        filled = [text for text in grid.texts(position) if text]
        if len(filled) > 1 or is_number(filled[0]):
            return position + 1 if any(map(is_number, filled)) else len(grid)
    return len(grid)


def find_header(grid: Grid, profile: Profile) -> tuple[int | None, int]:
    """The position of the header, if there is one, and of the first row below it or the title."""
    head = [grid.texts(position) for position in range(min(len(grid), _HEAD_ROWS))]
    for position, texts in enumerate(head):
        if numbers_columns(grid, position):
            return position, position + 1
        if position and profile.is_data(texts) and profile.is_data(head[position - 1]):
            break
    start = next((at for at, texts in enumerate(head) if profile.is_data(texts)), None)
    above = range(min(10, len(head)) if start is None else start)
    scores = {at: profile.naming(head[at]) for at in above}
    best = max(scores.values(), default=0.0)
    if start is not None and best <= 0.5 and _names_by_number(head, start, profile):
        return start, start + 1
    if start == 1 and best == 0.5 and [texts[0] for texts in head[1:3]] == ["1", "2"]:
        return 0, 1  # R's write.table gives a vector one name, above its row names.
    if start is not None and (best < 0.5 or (best == 0.5 and len(profile.used) == 2)):
        return None, start
    good = [at for at, score in scores.items() if score >= min(0.85 * best, best)]
    # A logger's line of details may be as wide as the names below it, but holds numbers.
    header = good[0]
    if header and _names_answer_kinds(head[header]) and sum(map(bool, head[header - 1])) > 2:
        return header - 1, header
    if header + 1 in good and any(map(is_number, head[header])) and start is not None:
        header += not any(is_number(text) or is_unit(text) for text in head[header + 1])
    return header, header + 1


def _names_answer_kinds(texts: list[str]) -> bool:
    """Whether a row is the one that SurveyMonkey writes under the questions."""
    return not texts[0] and not {"Response", "Open-Ended Response"}.isdisjoint(texts)


def numbers_columns(grid: Grid, position: int) -> bool:
    """Whether a row counts its columns from 1, as above a plate, and is no row of data."""
    texts = [*grid.texts(position), ""]
    columns = [at for at, text in enumerate(texts) if is_number(text)]
    # Remarks may stand beside a plate, past an empty cell.
    columns = [at for at in columns if at < texts.index("", columns[0])]
    counts = [str(number) for number in range(1, len(columns) + 1)]
    if len(columns) < 3 or position + 1 == len(grid):
        return False
    if [plain_name(texts[at]) for at in columns] != counts:
        return False
    below = [grid.texts(at) for at in range(position + 1, min(position + 9, len(grid)))]
    letters = [row[0] for row in below if row[0]][:3]
    if texts[0] != "A" and len(letters) > 1 and letters == ["A", "B", "C"][: len(letters)]:
        return True
    if position and not grid.follows_gap(position):
        above = grid.texts(position - 1)
        if all(above[at] for at in columns) and not above[0].endswith(":"):
            return False
    if not texts[0] and all(row[0] for row in below):
        return True
    ranks = all(row[at] in counts or is_missing(row[at]) for row in below for at in columns)
    counts_on = below[0][columns[0]] == str(len(columns) + 1)
    return not (ranks or counts_on) and (not texts[0] or len(columns) >= _PLATE_COLUMNS)


def _names_by_number(head: list[list[str]], start: int, profile: Profile) -> bool:
    """Whether a row that looks like data is a header of years or doses, or pandas' 0, 1, 2."""
    cells = [head[start][column] for column in profile.numeric if head[start][column]]
    if len(cells) < 2 or not all(map(is_number, cells)) or start + 1 == len(head):
        return False
    below = [head[start + 1][column] for column in profile.numeric]
    if all(cell.isdecimal() and int(cell) in _YEARS for cell in below):
        return False
    numbers = [next(iter(readings(cell).values())) for cell in cells]
    rising = all(first < second for first, second in itertools.pairwise(numbers))
    # The corner above the rows' labels is left empty.
    has_corner = not head[start][0] and all(texts[0] for texts in head[start + 1 : start + 4])
    falling = len(numbers) > 2 and numbers == sorted(set(numbers), reverse=True)
    if has_corner and (rising or falling):
        return True
    # Rising whole numbers, above columns that nearly always have decimals, are doses or times.
    measured = [texts[column] for texts in head[start + 1 :] for column in profile.numeric]
    whole = sum(cell.lstrip("-").isdecimal() for cell in measured)
    doses = len(numbers) > 2 and len(measured) >= 3 * len(numbers) and 4 * whole <= len(measured)
    is_whole = all(cell.isdecimal() for cell in cells)
    return rising and is_whole and (doses or all(number in _YEARS for number in numbers))


def rows_under_names(grid: Grid, profile: Profile, header: int) -> range:
    """The rows between the names and the data: units, short names, a survey's questions."""
    names, stop = grid.texts(header), header + 1
    for position in range(header + 1, min(header + MOST_HEADER_ROWS, len(grid) - 1)):
        texts = grid.texts(position)
        cells = [texts[column] for column in profile.numeric if texts[column]]
        if any(map(is_number, texts)) or not cells or texts == names:
            break
        words = [cell for cell in cells if is_word(cell)]
        # Unlike "ND" in a first row of data, these words never come again.
        later = map(grid.texts, range(position + 1, min(position + _PROFILE_ROWS, len(grid))))
        is_unique = not any(set(words) & set(row) for row in later if profile.is_data(row))
        describes = len(set(words)) > 2 or any(
            len(word.split()) > 3 or word[-1] == "?" for word in words
        )
        repeats = any(
            name and name.lower() == text.lower() for name, text in zip(names, texts, strict=True)
        )
        conditions = not profile.has_units and all(map(unit_of, cells))  # As in "24.8 °C".
        unlabelled = not texts[0] and (words or conditions or set(cells) == {"-"})
        is_metadata = all(cell.startswith('{"') for cell in cells) or _names_answer_kinds(texts)
        is_heading = is_unique and (describes or repeats or unlabelled)
        if share_of_units(texts, profile) >= 0.5 or is_metadata or is_heading:
            stop = position + 1
    return range(header + 1, stop)


def share_of_units(texts: list[str], profile: Profile) -> float:
    cells = [texts[column] for column in profile.numeric if not is_missing(texts[column])]
    return sum(map(is_unit, cells)) / max(len(cells), 1)
