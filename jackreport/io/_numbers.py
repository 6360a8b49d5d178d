"""A column of cells to numbers, or to the reason why not."""

import re
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from jackreport._errors import InputError
from jackreport._options import spelled
from jackreport._types import FloatArray
from jackreport.io._cells import TEXT, is_missing, is_number, is_word, readings, unit_of
from jackreport.io._grid import Table
from jackreport.io._options import ReadOptions

_TRUTH = {"true": 1.0, "false": 0.0, "yes": 1.0, "no": 0.0}
_MARK_NAMES = {".": "point", ",": "comma"}
_DATE = re.compile(r"\d{1,4}([-/.])(\d\d?|[a-z]{3})\1\d{1,4}.*|\d\d?-[a-z]{3}|\d+:\d\d.*", re.I)
# Removing the "x10^3" of "1.2x10^3", or the "O.2" of "1O.2", would change the number.
_PLAIN_UNIT = re.compile(r"(?![·×*^]|x ?\d|[oO]+(?![a-zA-Z]))\D+([123]|/ ?\d+ ?\D+)?", re.DOTALL)
_EVIDENCE_ROWS = 500


def to_numbers(table: Table, at: int, options: ReadOptions, notes: list[str]) -> FloatArray:
    """Column `at` as floats, NaN where missing. Refuses, by row, a cell that is in doubt."""
    cells = table.columns[at]
    if cells.dtype.kind in "iuf":
        values = _replaced(cells.astype(float), options)
    elif cells.dtype == object:
        exact = np.array([isinstance(cell, float) for cell in cells])
        values = _parsed(table, at, np.where(exact, "", cells).astype(TEXT), options, notes)
        values[exact] = _replaced(cells[exact].astype(float), options)
    else:
        values = _parsed(table, at, cells, options, notes)
    # Codes such as -999 are matched as numbers, so that -999.0 is one too.
    values[np.isin(values, [_code(text) for text in options.na])] = np.nan
    for position in np.flatnonzero(np.isinf(values))[:1]:
        raise InputError(
            f'Row {table.rows[position]} of column "{table.names[at]}" is infinite.',
            f"Correct it, or leave the row out with {spelled('na', [str(cells[position])])}.",
        )
    return values


def _code(text: str) -> float:
    return np.inf if text == "inf" else readings(text).get(".", np.nan)


def _replacements(options: ReadOptions) -> dict[str, str]:
    """Giving a number a name, as in "1=treated", is meant for a column of labels."""
    pairs = options.replace.items()
    return {old: new for old, new in pairs if not (is_number(old) and is_word(new))}


def _replaced(values: FloatArray, options: ReadOptions) -> FloatArray:
    changed = values.copy()
    for old, new in _replacements(options).items():
        changed[values == _code(old)] = _code(new)
    return changed


def _parsed(
    table: Table, at: int, texts: NDArray[Any], options: ReadOptions, notes: list[str]
) -> FloatArray:
    plain = _plain_numbers(texts, table, options)
    return _Parser(table, at, texts, options, notes).numbers() if plain is None else plain


def _plain_numbers(texts: NDArray[Any], table: Table, options: ReadOptions) -> FloatArray | None:
    """The quick way, for a column of nothing but ordinary numbers and blanks."""
    if options.decimal == "," or options.replace or options.na:
        return None
    try:
        present = (texts != "") & (texts != "NA")
        values = np.full(len(texts), np.nan)
        values[present] = (texts if present.all() else texts[present]).astype(float)
    except ValueError:
        return None
    if (np.strings.find(texts, "_") >= 0).any():  # Python would read "2024_01" as a number.
        return None
    # Outside a comma-separated file, "1.234" throughout may have a thousands point.
    if table.delimiter != "," and options.decimal is None:
        pointed = texts[np.strings.find(texts, ".") >= 0]
        if len(pointed) and all(len(set(readings(text).values())) > 1 for text in pointed):
            return None
    return values


class _Parser:
    """Reads each distinct cell under the one decimal mark that the column supports."""

    def __init__(
        self, table: Table, at: int, texts: NDArray[Any], options: ReadOptions, notes: list[str]
    ) -> None:
        self.table, self.at, self.options, self.notes = table, at, options, notes
        self.name, self.replace = table.names[at], _replacements(options)
        self.codes, distinct = pd.factorize(texts.astype(object))
        self.cells = {text: self._edited(text) for text in distinct}

    def numbers(self) -> FloatArray:
        present = {text: cell for text, cell in self.cells.items() if not is_missing(cell)}
        if present and all(cell.lower() in _TRUTH for cell in present.values()):
            self.notes.append(f'In "{self.name}", yes or true counts as 1 and no or false as 0.')
            values = {text: _TRUTH[cell.lower()] for text, cell in present.items()}
        else:
            values = self._values(present)
        return np.array([values.get(text, np.nan) for text in self.cells])[self.codes]

    def _edited(self, text: str) -> str:
        if text in self.options.na:
            return ""
        text = self.replace.get(text, text)
        for unit in sorted(self.options.unit, key=len, reverse=True):
            if (bare := text.removesuffix(unit).removeprefix(unit)) != text:
                return bare.strip()
        return text

    def _values(self, present: dict[str, str]) -> dict[str, float]:
        found, given = {}, {}
        for text, cell in present.items():
            if not (both := readings(cell)):
                raise self._unreadable(text, present)
            if text in self.replace:
                given[text] = next(iter(both.values()))
            else:
                found[text] = both
        mark = self.options.decimal or self._mark(found)
        for text in (text for text, both in found.items() if mark not in both):
            other = "as you asked" if self.options.decimal else "as other rows do"
            raise InputError(
                f"{self._where(text)}, which does not use a decimal {_MARK_NAMES[mark]} {other}.",
                f"Correct the cell, or say what it means with {_replacing(text)}.",
            )
        return {text: both[mark] for text, both in found.items()} | given

    def _mark(self, found: dict[str, dict[str, float]]) -> str:
        if marks := _sure_marks(found.values()):
            return max(".,", key=marks.count)
        doubtful = next((text for text, both in found.items() if both["."] != both[","]), None)
        if doubtful is None:
            return "."
        elsewhere = set(_sure_marks(self._other_cells()))
        if "." in doubtful and "," not in elsewhere and not self._hints_at_thousands(found):
            if elsewhere:
                return "."
            # "2.000" and "12.500" are as likely round thousands as measurements.
            all_round = all(text.endswith("00") for text in found if "." in text)
            if self.table.delimiter != ";" and not all_round:
                self.notes.append(
                    f'In "{self.name}", the point in "{doubtful}" was read as a decimal mark; '
                    f"if it parts thousands, give {spelled('decimal', 'comma')}."
                )
                return "."
        if len(elsewhere) == 1 and not ("." in doubtful and "." in elsewhere):
            mark = elsewhere.pop()
            self.notes.append(
                f'In "{self.name}", "{doubtful}" was read as {found[doubtful][mark]:g}, '
                f"since other columns use a decimal {_MARK_NAMES[mark]}."
            )
            return mark
        point, comma = (found[doubtful][mark] for mark in ".,")
        raise InputError(
            f"{self._where(doubtful)}, which could mean {point:g} or {comma:g}.",
            f"Give {spelled('decimal', 'point')} for {point:g}, "
            f"or {spelled('decimal', 'comma')} for {comma:g}.",
        )

    @staticmethod
    def _hints_at_thousands(found: Iterable[str]) -> bool:
        """A program that writes 950 with no decimals would not write 1.2 as 1.200."""
        whole = any(text.isdecimal() and int(text) >= 100 for text in found)
        return whole and any("." in text and text.endswith("0") for text in found)

    def _other_cells(self) -> Iterable[dict[str, float]]:
        """The readings of the other columns that hold nothing but numbers."""
        for at, column in enumerate(self.table.columns[:100]):
            if at != self.at and column.dtype.kind not in "iuf":
                texts = (cell for cell in column[:_EVIDENCE_ROWS] if isinstance(cell, str))
                found = [readings(text) for text in texts if not is_missing(text)]
                yield from found if all(found) else ()

    def _where(self, text: str) -> str:
        row = self.table.rows[np.argmax(self.codes == list(self.cells).index(text))]
        return f'Row {row} of column "{self.name}" reads "{text[:60]}"'

    def _unreadable(self, text: str, present: dict[str, str]) -> InputError:
        remedy = _remedy(text, present)
        if not self.table.has_header and self.codes[0] == list(self.cells).index(text):
            header = spelled("header", self.table.rows[0])
            remedy = f"If that row names the columns, give {header}. {remedy}"
        return InputError(f"{self._where(text)}, which is not a number.", remedy)


def _sure_marks(found: Iterable[dict[str, float]]) -> list[str]:
    return [next(iter(both)) for both in found if len(both) == 1]


def _replacing(cell: str, value: str = "NUMBER") -> str:
    return spelled("replace", {cell: value})


def _remedy(text: str, present: dict[str, str]) -> str:
    omit = f"leave such rows out with {spelled('na', [text])}"
    if text[0] in "<>≤≥":
        return (
            f"Give it a value with {_replacing(text)}, or {omit}. "
            "Either choice biases the result, so say in your report which you made."
        )
    if _DATE.fullmatch(text):
        return "It looks like a date or a time. Convert it to a number, or choose another column."
    if text[0] == "(" and readings(inner := text.strip("()")):
        return f'If brackets mean minus, write "-{inner}", or give {_replacing(text, "-" + inner)}.'
    units = list(dict.fromkeys(filter(None, map(unit_of, present))))
    if (unit := unit_of(text)) and _PLAIN_UNIT.fullmatch(unit):
        if len(units := list(filter(_PLAIN_UNIT.fullmatch, units))) > 1:
            return (
                f'The column has both "{units[0]}" and "{units[1]}". Convert its values to one '
                f"unit. Only if these are spellings of one unit, give both to {spelled('unit')}."
            )
        remove = spelled("unit", [unit])
        return f"If every value is in that unit, give {remove}. If not, convert them to one."
    first = list(present.values())[:_EVIDENCE_ROWS]
    if len(first) > 1 and not any(map(readings, first)):
        return f"The column holds text. Choose another, or code it with {_replacing('TEXT')}."
    return (
        f"Correct the cell, or {omit}. If the column names are in that row, give "
        f"{spelled('header')}; if the data end above it, give {spelled('rows')}."
    )
