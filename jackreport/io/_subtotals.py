"""Totals and averages that stand among the data, as under each group of a spreadsheet."""

import itertools
import math
import re
from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np

from jackreport._types import IntArray
from jackreport.io._cells import as_text, decimals, folded, readings, rounds_to
from jackreport.io._grid import Grid
from jackreport.io._header import Profile

_TOTAL = re.compile(r"\b(sub-?)?(totals?|totale|totaal|sum|summe|suma|gesamt)\b", re.IGNORECASE)
_MEAN = re.compile(r"\b(mean|average|avg|mittelwert|moyenne)\b", re.IGNORECASE)
# These prove nothing alone, and go only with a neighbouring total or mean.
_COMPANION = re.compile(
    r"(n|t|df|p|median|mode|min|max|minimum|maximum|range|count|var|variance|cv|iqr|q[13]"
    r"|s\.?d|s\.?e\.?m?)[:=. ]*(\(.*\))?"
    r"|(std?|standard)\.? ?(dev|err).*|std|(\d\d ?% ?)?(c\.?i\b|confidence).*|sample size"
    r"|[pt][- ]?(value|test|stat).*",
    re.IGNORECASE,
)
_BASE = re.compile(r"(un)?weighted (n|base|count)[:=. ]*", re.IGNORECASE)
_LABEL_COLUMNS = 6
_MOST_HEADED_ROWS, _LARGEST_GROUP = 200, 30
_MOST_ROWS = 20_000  # Longer tables come from programs, which write no subtotals.


def find_subtotals(
    grid: Grid, profile: Profile, start: int, stop: int
) -> tuple[list[int], list[int]]:
    """The rows above `stop` that sum up others, and those only labelled as if they did."""
    if not profile.numeric or len(grid) > _MOST_ROWS:
        return [], []
    labels = _labels(grid, profile, start)
    runs = itertools.groupby(range(start, len(grid)), labels.__contains__)
    blocks = [list(rows) for labelled, rows in runs if labelled]
    blocks = [block for block in blocks if any(_is_claim(labels[at]) for at in block)]
    data = np.setdiff1d(np.arange(start, stop), [at for block in blocks for at in block])
    if not blocks or len(data) < 2 * len(blocks):
        return [], []
    numbers = np.array([_numbers(grid, profile, at) for at in data])
    proven, failed, top = [], [], start
    for block in blocks:
        claims = [at for at in block if _is_claim(labels[at])]
        scopes = (numbers[(top <= data) & (data < block[0])], numbers)
        if any(_holds(grid, profile, at, labels[at], rows) for at in claims for rows in scopes):
            proven.append(block)
        else:
            failed += claims
        top = block[-1] + 1
    # "Average" may be a rating, and one of its rows equal a mean by chance. A sum is no chance.
    totals = {folded(labels[at]) for b in proven for at in b if _TOTAL.search(labels[at])}
    proven += [[at] for at in failed if folded(labels[at]) in totals]
    failed = [at for at in failed if at < stop and folded(labels[at]) not in totals]
    ordinary = {folded(labels[at]) for at in failed}
    skipped = [b for b in proven if ordinary.isdisjoint(folded(labels[at]) for at in b)]
    return sorted(at for b in skipped for at in b if at < stop), failed


def survey_bases(grid: Grid, profile: Profile, body: IntArray) -> list[int]:
    """The rows of a survey's table of shares that say how many people were asked."""
    columns = [at for at in range(min(grid.cells.shape[1], 2)) if at not in profile.numeric]
    rows = body.tolist() if profile.numeric and len(body) <= _MOST_ROWS else []
    return [
        at for at in rows if any(_BASE.fullmatch(str(grid.cells[at, column])) for column in columns)
    ]


def group_heads(grid: Grid, profile: Profile, body: range) -> list[int]:
    """The rows that head groups, if from top to bottom each is the mean or sum of its group.

    Such rows are marked only by bold type or an indent, which a reader of cells cannot see.
    """
    is_labelled = profile.numeric and profile.used[0] not in profile.numeric
    if not is_labelled or len(body) > _MOST_HEADED_ROWS:
        return []
    values = [_numbers(grid, profile, at)[-1] for at in body]
    for summary in (np.mean, np.sum):
        heads, top = [], 0
        while size := _group_size(values[top:], summary):
            heads.append(body[top])
            top += size + 1
        # Small whole numbers are often the mean of their neighbours.
        is_telling = summary is np.sum or any(values[at - body.start] % 1 for at in heads)
        if top == len(values) and len(heads) > 2 and is_telling:
            return heads
    return []


def _group_size(values: list[float], summary: Callable[[list[float]], Any]) -> int:
    for size in range(2, min(len(values), _LARGEST_GROUP)):
        head, members = values[0], values[1 : size + 1]
        due = float(summary(members))
        is_rounded = decimals(head) > max(map(decimals, members)) and rounds_to(due, head)
        if len(set(members)) > 1 and (is_rounded or math.isclose(due, head)):
            return size
    return 0


def _is_claim(label: str) -> bool:
    return bool(_TOTAL.search(label) or _MEAN.search(label))


def _labels(grid: Grid, profile: Profile, start: int) -> dict[int, str]:
    """The rows that bear the name of a statistic, by position."""
    found: dict[int, str] = {}
    # Beyond the last column of data, a label belongs to a summary that stands beside the table.
    for column in grid.cells[start:, : min(profile.used[-1] + 1, _LABEL_COLUMNS)].T[::-1]:
        cells = column.tolist()
        words = (cell for cell in set(cells) if isinstance(cell, str))
        named = {word for word in words if _is_claim(word) or _COMPANION.fullmatch(word)}
        # A code such as "N" or "SE" that fills much of a column is one of its labels.
        named -= {word for word, count in Counter(cells).items() if 3 * count > len(cells)}
        found |= {at: cell for at, cell in enumerate(cells, start) if cell in named}
    return found


def _numbers(grid: Grid, profile: Profile, position: int) -> list[float]:
    cells = (as_text(cell).partition("±")[0] for cell in grid.cells[position][profile.numeric])
    return [next(iter(readings(cell.strip()).values()), np.nan) for cell in cells]


def _holds(grid: Grid, profile: Profile, position: int, label: str, rows: np.ndarray) -> bool:
    """Whether most numbers of a row are what its label says, to the digits shown."""
    stated = np.array(_numbers(grid, profile, position))
    counts = np.isfinite(rows).sum(axis=0)
    filled = np.flatnonzero(np.isfinite(stated) & (counts > 1))
    sums = np.nansum(rows, axis=0)
    due = sums / np.maximum(counts, 1) if _MEAN.search(label) else sums
    agreeing = sum(rounds_to(due[at], stated[at]) for at in filled)
    return agreeing > 0 and 2 * agreeing >= len(filled)
