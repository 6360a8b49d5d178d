"""Where the data end, above any totals, averages or remarks."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from jackreport.io._cells import (
    as_text,
    decimals,
    is_number,
    is_quantity,
    is_word,
    readings,
    rounds_to,
)
from jackreport.io._grid import Grid
from jackreport.io._header import Profile
from jackreport.io._options import WHITESPACE

_SUMMARIES = (
    r"((grand|sub) ?)?(totals?|totale|totaal|sum|summe|suma|gesamt|mean|average|avg|mittelwert"
    r"|moyenne|median|s\.?d\.?|s\.?e\.?m?|st\.? ?dev|std(\.? ?dev)?|standard (deviation|error)"
    r"|variance|minimum|maximum|count|uncertainty)"
)
_SUMMARY = re.compile(rf"{_SUMMARIES}[:=. ]*", re.IGNORECASE)
# "Max" may be a person and "Total nitrogen" a measurement, so these need more evidence.
_PERHAPS_SUMMARY = re.compile(rf"(n|min|max|cv|range)[:=. ]*|{_SUMMARIES}\b.*", re.IGNORECASE)
_SUMMARY_TITLE = re.compile(
    r"\b(means|averages|medians|totals|summary|summaries|statistics)\b|\b(mean|average)"
    r"( (of|per|by|for)\b|:?$)",
    re.IGNORECASE,
)
_CONDITION = re.compile(
    r"[:=]$|\b(temp|temperature|temperatur|humidity|pressure|date|operator|wavelength|error)\b",
    re.IGNORECASE,
)
_MOST_FOOTER_ROWS = 40
_MOST_DOUBTFUL_ROWS = 6
_MOST_TITLE_WORDS = 8
_LABEL_ROWS = 50
_MOST_ROWS_ADDED = 100_000


def names_summary(title: str) -> bool:
    """Whether a title is one such as "Group means", and no sentence with that word in it."""
    return bool(_SUMMARY_TITLE.search(title)) and len(title.split()) <= _MOST_TITLE_WORDS


def _form(label: str) -> str:
    """What "s1" and "s12" have in common."""
    return "0" if is_number(label) else re.sub(r"\d+", "0", re.sub(r"[^\W\d]+", "a", label))


def is_unlike(label: str, others: Sequence[str]) -> bool:
    """Whether a label has another form than all the others, or is much longer."""
    longest = max(map(len, others), default=0)
    return _form(label) not in set(map(_form, others)) or len(label) > 2 * longest + 1


def end_of_data(grid: Grid, profile: Profile, start: int) -> int:
    """The position just past the last row of data."""
    stop = len(grid)
    if not profile.numeric:
        return stop
    for position in range(len(grid) - 1, max(start + 1, len(grid) - _MOST_FOOTER_ROWS), -1):
        label = _Label(grid, start, position)
        perhaps = bool(_PERHAPS_SUMMARY.fullmatch(label.text))
        unlabelled = label.column is None and _stands_apart(grid, profile, position)
        apart = grid.follows_gap(position) or label.is_foreign()
        if (
            _SUMMARY.fullmatch(label.text)
            or _is_remark(grid, profile, position)
            or (apart and (perhaps or label.is_condition()))
            or ((perhaps or unlabelled) and _sums_up(grid, profile, start, position))
        ):
            stop = position
        elif not (perhaps or _may_be_footer(grid, profile, position, label)):
            break
    return _above_group_means(grid, profile, start, stop)


def doubtful_end(grid: Grid, profile: Profile, start: int, stop: int) -> range:
    """The last rows, if they stand apart under labels of their own and may not be data."""
    if blocks := _blocks_apart(grid, profile, start, stop):
        return blocks
    for position in range(stop - 1, max(start + 2, stop - 1 - _MOST_DOUBTFUL_ROWS), -1):
        label = _Label(grid, start, position)
        if not (label.text and profile.numeric and position - start > stop - position):
            break
        after_summary = _SUMMARY.fullmatch(_Label(grid, start, position - 1).text)
        if after_summary and not grid.follows_gap(position):
            return range(position, stop)
        if not label.is_odd():
            break
        if grid.follows_gap(position) or label.ends_a_count():
            return range(position, stop)
    return range(stop, stop)


def _blocks_apart(grid: Grid, profile: Profile, start: int, stop: int) -> range | None:
    """Several last blocks, such as "Year to date" and "Last year", each over its "% change"."""
    last = range(max(start + 3, (start + stop) // 2 + 1, stop - _MOST_FOOTER_ROWS), stop)
    tops = list(filter(grid.follows_gap, last)) if profile.numeric else []
    for top in tops[:-1]:
        labels = [_Label(grid, start, position, top) for position in range(top, stop)]
        is_group = [label.text for label in labels].count(labels[0].text) > 1
        if not is_group and all(label.is_odd() for label in labels):
            return range(top, stop)
    return None


class _Label:
    """A row's first words, beside the labels that the data have in that column.

    `text` is empty if the words are an ordinary label. The data end at `stop`, or at the row.
    """

    def __init__(self, grid: Grid, start: int, position: int, stop: int | None = None) -> None:
        words = ((at, text) for at, text in enumerate(grid.texts(position)) if is_word(text))
        first: tuple[int | None, str] = next(words, (None, ""))
        self.column, self.text = first
        above = grid.cells[start : stop or position, self.column or 0]
        # The lower rows may themselves be part of the footer.
        upper = above[: min(max(len(above) // 2, 3), _LABEL_ROWS)]
        self.usual, self.previous = [as_text(cell) for cell in upper], as_text(above[-1])
        # "SD" or "SE" after other codes of two letters is a state or a country.
        is_code = len(self.text) == len(self.usual[0]) == 2 and self.usual[0].isalpha()
        if self.text and (is_code or (above == self.text).any()):
            self.text = ""
        # Words that follow a row's numbers are a remark on that row.
        self.leads = not any(map(is_number, grid.texts(position)[: self.column]))

    def is_odd(self) -> bool:
        in_series = "0" in _form(self.text) and _form(self.text) == _form(self.previous)
        return bool(self.text) and self.leads and not in_series and is_unlike(self.text, self.usual)

    def is_foreign(self) -> bool:
        """Whether it is odd among numbers, serial names, letters or a few repeated groups."""
        numbered = all("0" in _form(label) for label in self.usual)
        lettered = all(len(label) == 1 for label in self.usual)
        return self.is_odd() and (numbered or lettered or len(set(self.usual)) < len(self.usual))

    def is_condition(self) -> bool:
        """Whether it names a condition of the experiment, such as "Room temperature"."""
        return self.is_odd() and bool(_CONDITION.search(self.text))

    def ends_a_count(self) -> bool:
        counting = [*map(str, range(1, len(self.usual) + 1))] == self.usual
        return counting and self.previous.isdecimal() and len(self.text) > 2


def _may_be_footer(grid: Grid, profile: Profile, position: int, label: _Label) -> bool:
    """Whether a row goes with a total or a remark above it, though alone it would be kept."""
    is_condition = label.leads and bool(_CONDITION.search(label.text))
    return is_condition or label.is_foreign() or _is_lone_note(grid, profile, position)


def _is_lone_note(grid: Grid, profile: Profile, position: int) -> bool:
    filled = [text for text in grid.texts(position) if text]
    return len(filled) == 1 < len(profile.used) and not is_number(filled[0])


def _is_remark(grid: Grid, profile: Profile, position: int) -> bool:
    texts = grid.texts(position)
    if any(is_quantity(texts[column]) for column in profile.numeric):
        return False
    if grid.delimiter == WHITESPACE:
        return grid.follows_gap(position)
    filled = [text for text in texts if text]
    is_sentence = len(" ".join(filled).split()) > 2 or filled[0][0] in "#*~" or ": " in filled[0]
    if _is_lone_note(grid, profile, position):
        # Words in place of a number would have the row's labels beside them.
        in_numbers = any(is_word(texts[column]) for column in profile.numeric)
        return is_sentence or (in_numbers and profile.used != profile.numeric)
    return is_sentence and grid.follows_gap(position)


def _above_group_means(grid: Grid, profile: Profile, start: int, stop: int) -> int:
    """Where a last block begins that gives each group's mean under the group's own label."""
    groups = [column for column in profile.used if column not in profile.numeric]
    last_rows = range(stop - 2, max((start + stop) // 2, stop - _MOST_FOOTER_ROWS), -1)
    top = next(filter(grid.follows_gap, last_rows), None)
    if top is None or not groups or stop - start > _MOST_ROWS_ADDED:
        return stop
    labels = grid.cells[start:top, groups[0]]
    # Its first row may be a title, in any language.
    is_titled = not (labels == grid.cells[top, groups[0]]).any()
    block = range(top + is_titled, stop)

    def is_mean(position: int, column: int) -> bool:
        members = _numbers(grid.cells[start:top, column][labels == grid.cells[position, groups[0]]])
        stated = _numbers([grid.cells[position, column]])
        if len(set(members)) < 2 or not stated:
            return False
        return rounds_to(sum(members) / len(members), stated[0])

    agreeing = sum(all(is_mean(at, column) for at in block) for column in profile.numeric)
    return top if len(block) > 1 and 2 * agreeing >= len(profile.numeric) else stop


def _numbers(cells: Iterable[object]) -> list[float]:
    return [next(iter(found.values())) for found in map(readings, map(as_text, cells)) if found]


def _stands_apart(grid: Grid, profile: Profile, position: int) -> bool:
    texts = grid.texts(position)
    return grid.follows_gap(position) or not all(texts[column] for column in profile.used)


def _sums_up(grid: Grid, profile: Profile, start: int, position: int) -> bool:
    """Whether each number in a row is the sum or the mean of those above it."""
    texts = grid.texts(position)
    filled = [column for column in profile.numeric if is_number(texts[column])]
    if not filled or not 3 <= position - start <= _MOST_ROWS_ADDED:
        return False
    return all(sums_up(_numbers(grid.cells[start : position + 1, at])) for at in filled)


def sums_up(values: list[float] | np.ndarray) -> bool:
    """Whether the last value is the sum of the others, or their mean and no whole number."""
    others, last = np.asarray(values[:-1]), float(values[-1])
    if len(others) < 3 or last in others or last == 0:
        return False
    # A rounded mean gives itself away by having more decimals than any measurement.
    if rounds_to(others.mean(), last) and all(decimals(x) < decimals(last) for x in others):
        return True
    summaries = [others.sum()] if last.is_integer() else [others.sum(), others.mean()]
    # Judged against the spread, since values with a large offset are all close to their mean.
    return bool(np.isclose(summaries, last, rtol=1e-14, atol=1e-7 * np.ptp(others)).any())
