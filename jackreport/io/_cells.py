"""What one cell says: a number, nothing, or words."""

import functools
import re
import unicodedata
from typing import Any

import numpy as np
from numpy.typing import NDArray

TEXT = np.dtypes.StringDType()
# "None" or "-" may well name a group, so labels have fewer ways to be missing than numbers.
MISSING_LABELS = ("", "NA", "N/A", "n/a", "NaN", "nan", "NULL", "#N/A", "<NA>")
_MISSING_NUMBERS = frozenset(
    [
        *(label.lower() for label in MISSING_LABELS),
        *("n.a.", "none", "missing", ".", "..", "...", "-", "--", "---", "–", "—", "?", "*", r"\n"),
        *("#div/0!", "#value!", "#ref!", "#name?", "#num!", "#null!", "#nv"),
    ]
)
_REMEMBERED_CELLS = 8192  # The same few rows are judged many times while a table is sought.
_PLAIN = str.maketrans(
    {chr(code): chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}
    | dict.fromkeys("−–—‐‑‒", "-")
    | dict.fromkeys("\xa0\u2009\u202f\u2007", " ")
    | {"’": "'"}
)


def _number_pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    # The middle form is the Indian one, 12,34,567.
    whole = rf"[1-9]\d{{0,2}}([{thousands} '])\d{{3}}(?:\1\d{{3}})*|[1-9]\d?(?:,\d\d)+,\d{{3}}|\d+"
    return re.compile(rf"[-+]?(?:(?:{whole})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?")


_PATTERNS = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}
_QUANTITY = re.compile(r"([<>≤≥~≈=±(]*) ?([$€£¥]?) ?([-+]?[.,]?\d[\d.,' ]*?) ?([^\d\s.,].{0,11})?")
_UNIT = re.compile(
    r"[(\[].*[)\]]|%|[$€£]|°.?|.{1,6}/.{1,8}|[kcdmµμunp]?(g|m|l|s|mol|pa|j|w|v|hz)[23²³]?"
    r"|h|hr|min|sec|days?|years?|yr|ha|ppm|ppb|bp|kb|lbs?|oz|in|ft|kcal|usd|eur|count|units?|°?[cfk]"
    r"|(?-i:[kmµμunp]?[NAM]|Ω)|deg(rees?)? ?[cf]?|volts?|mmhg|m?bar|atm|psi"
    r"|[br]pm|lux|db|rad|r[fl]u|(\S{1,8} ){1,2}\S{1,4}(⁻[¹²³]|\^\(?-[123]\)?)",
    re.IGNORECASE,
)
_SUBJECT = re.compile(
    r"(^|[^a-z])(id|subj|subject|participant|patient|person|individual|donor|animal|mouse|rat|"
    r"fish|bird|chick|plant|tree|litter|dam|mother|family|nest|clutch|brood|colony|cage|tank|pen|"
    r"pot|plate|dish|plot|site|batch|cluster|school|clinic)(_?(id|no|nr|num|number|code))?$"
)
_HEADING = re.compile(r"\d+\. [^\W\d]{3}")  # As in "3. Dilutions".
_VAGUE = re.compile(r"[-+]?(inf|infinity|∞)|(about|approx\.?|ca?\.?|over|under) .*\d", re.I)


def readings(text: str) -> dict[str, float]:
    """The number that a cell holds under each decimal mark that it fits: "1,234" fits both."""
    text = text.translate(_PLAIN).removeprefix("'")
    if text.endswith("-"):
        text = "-" + text[:-1]
    if text.startswith("- "):
        text = "-" + text[2:]
    found = {}
    for mark, pattern in _PATTERNS.items():
        if pattern.fullmatch(text) and (mark == "." or text.count(",") < 2):
            found[mark] = float(re.sub(rf"[^-+\deE{mark}]", "", text).replace(",", "."))
    return found


@functools.lru_cache(maxsize=_REMEMBERED_CELLS)
def is_number(text: str) -> bool:
    return bool(readings(text))


def is_missing(text: str) -> bool:
    return text.lower() in _MISSING_NUMBERS


@functools.lru_cache(maxsize=_REMEMBERED_CELLS)
def is_quantity(text: str) -> bool:
    """Whether a cell is a number, perhaps with a unit or a sign such as "<"."""
    plain = text.translate(_PLAIN)
    if _HEADING.match(plain):
        return False
    return is_number(text) or bool(_QUANTITY.fullmatch(plain) or _VAGUE.fullmatch(plain))


def unit_of(text: str) -> str | None:
    """The "mg" of "12 mg", or the "$" of "$12"."""
    parts = None if is_number(text) else _QUANTITY.fullmatch(text)
    unit = parts and not parts[1] and (parts[2] or parts[4])
    return unit if unit and unit[0] not in "-/:±+(_'" else None


def is_unit(text: str) -> bool:
    """Whether a cell is a common unit of measurement, such as "mg/l" or "(g)"."""
    return bool(_UNIT.fullmatch(text))


def names_a_subject(name: str) -> bool:
    """Whether a column's name is that of an animal, a plot or the like, which rows may share."""
    return bool(_SUBJECT.search(re.sub(r"(?<=[a-z])(?=[A-Z])", "_", name).lower()))


def decimals(value: float) -> int:
    return len(np.format_float_positional(value, trim="-").partition(".")[2])


def rounds_to(exact: float, shown: float) -> bool:
    """Whether a number is another one, cut to fewer decimals."""
    return bool(abs(exact - shown) <= 0.5 * 10.0 ** -decimals(shown) + 1e-12 * abs(exact))


def is_word(text: str) -> bool:
    return not (is_missing(text) or is_quantity(text))


def as_text(cell: Any) -> str:
    """A cell as its author would write it: a workbook's 12.0 is "12"."""
    if isinstance(cell, float | np.floating):
        return "" if np.isnan(cell) else str(cell).removesuffix(".0")
    return str(cell)


def texts_of(cells: NDArray[Any]) -> NDArray[Any]:
    return cells if cells.dtype == TEXT else np.array([as_text(cell) for cell in cells], dtype=TEXT)


def folded(name: object) -> str:
    """A name without the differences that people do not see or mean."""
    return " ".join(unicodedata.normalize("NFKC", str(name)).casefold().split())


def plain_name(name: object) -> str:
    """A column's name, however it is spaced or capitalised. "03" and "3.0" are a plate's "3"."""
    if number := re.fullmatch(r"0*(\d+(\.\d*[1-9])?)(\.0+|(?(2)0*))", str(name)):
        return number[1]
    return re.sub(r"[\s_.]+", "", folded(name))
