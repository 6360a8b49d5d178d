"""What a user can say about a file when it cannot be worked out."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np

from jackreport._errors import InputError, require_choice, require_count
from jackreport._options import spelled
from jackreport._types import IntArray
from jackreport.io._source import quoted

WHITESPACE = " "
_DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", r"\t": "\t", "space": WHITESPACE}
_DECIMALS = {"point": ".", "comma": ",", ".": ".", ",": ","}


@dataclass(frozen=True)
class ReadOptions:
    """The options of `read_table`, checked. `header` is a row number, or 0 for no header."""

    sheet: str | int | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    header: int | None = None
    na: tuple[str, ...] = ()
    unit: tuple[str, ...] = ()
    replace: Mapping[str, str] = field(default_factory=dict)
    rows: tuple[tuple[int, int | None], ...] = ()

    def chosen_rows(self, name: str, numbers: IntArray) -> IntArray:
        """The positions, among these row numbers, of the rows that were asked for."""
        chosen = np.zeros(len(numbers), dtype=bool)
        for first, last in self.rows:
            chosen |= (numbers >= first) & (numbers <= (last or np.inf))
        if not chosen.any():
            raise InputError(
                f"{quoted(name)} has no data in the rows given with {spelled('rows')}.",
                f"Its rows run from {numbers[0]} to {numbers[-1]}.",
            )
        return np.flatnonzero(chosen)

    def rows_note(self) -> str:
        spans = (
            str(first) if first == last else f"{first} to {last or 'the end'}"
            for first, last in self.rows
        )
        return f"Only these rows were read, as asked: {', '.join(spans)}."


def checked_options(given: Mapping[str, Any]) -> ReadOptions:
    for name in given:
        require_choice("reading option", name, [known.name for known in fields(ReadOptions)])
    delimiter, decimal, header = (given.get(name) for name in ("delimiter", "decimal", "header"))
    if delimiter is not None:
        delimiter = _DELIMITERS.get(delimiter, delimiter)
        if not isinstance(delimiter, str) or len(delimiter) != 1 or delimiter in '"\r\n':
            raise InputError(
                f'"{delimiter}" cannot separate columns.',
                'Give one character, or "comma", "semicolon", "tab" or "space".',
            )
    if decimal is not None:
        require_choice("decimal mark", decimal, _DECIMALS)
    if header is not None:
        header = (
            int(header) if isinstance(header, bool) else require_count("header", header, least=0)
        )
    replace = given.get("replace") or {}
    if not isinstance(replace, Mapping):
        raise InputError(f"replace must map cells to values, not {replace!r}.", 'Try {"<1": 0.5}.')
    return ReadOptions(
        sheet=given.get("sheet"),
        delimiter=delimiter,
        decimal=None if decimal is None else _DECIMALS[decimal],
        encoding=given.get("encoding"),
        header=header,
        na=_texts(given.get("na")),
        unit=_texts(given.get("unit")),
        replace={str(old).strip(): str(new).strip() for old, new in replace.items()},
        rows=() if given.get("rows") is None else _row_spans(given["rows"]),
    )


def _row_spans(given: object) -> tuple[tuple[int, int | None], ...]:
    spans: list[tuple[int, int | None]] = []
    for part in ",".join(_texts(given)).split(","):
        found = re.fullmatch(r"\s*([1-9]\d{0,9})\s*(?:([-–:])\s*([1-9]\d{0,9})?)?\s*", part)
        if not found or int(found[3] or found[1]) < int(found[1]):
            raise InputError(
                f'Cannot read "{part}" as rows.',
                'Give row numbers as a spreadsheet shows them, such as "2-9", "2-9,12" or "5-".',
            )
        first, last = int(found[1]), found[3] if found[2] else found[1]
        if spans and spans[-1][1] == first - 1:
            first = spans.pop()[0]
        spans.append((first, int(last) if last else None))
    return tuple(spans)


def _texts(given: object) -> tuple[str, ...]:
    if given is None:
        return ()
    several = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    return tuple(str(text).strip() for text in several)
