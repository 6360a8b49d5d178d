"""Find a table's columns in a formula, whatever characters their names hold."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from jackreport._errors import InputError, suggest

EXAMPLE = 'Write it as in "y ~ x + C(group)".'
_STAND_IN = re.compile(r"\b_column_(\d+)_")
_QUOTED = re.compile(r"""`([^`]+)`|Q\(\s*"([^"]*)"\s*\)|Q\(\s*'([^']*)'\s*\)""")
_STRING = re.compile(r""""[^"]*"|'[^']*'""")
_NUMBER = re.compile(r"(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?(?!\w)")
# A function being called, or the name of one of its options.
_CALL_OR_OPTION = re.compile(r"[^\W\d][\w.]*(?=\s*(\(|=(?!=)))")
_WORD = re.compile(r"\w[\w.]*")
_WORDS = re.compile(r"\w[\w.]*( +\w[\w.]*)*")
_CONSTANTS = {"True", "False", "Sum", "Treatment", "Helmert", "Diff", "Poly", "pi", "np.pi"}
_LOGIC = {"&": "and", "&&": "and", "|": "or", "||": "or", "!": "not", "%in%": "in"}
_LOGIC |= {"TRUE": "True", "FALSE": "False", "is.na": "is_missing", "AND": "and", "OR": "or"}
_LOGICAL = re.compile(
    r"&&?|\|\|?|!=?|%in%|(and|or|not|in|AND|OR|True|False|TRUE|FALSE|is\.na|pi)(?![\w.])"
)


@dataclass(frozen=True)
class Formula:
    """A formula in which a plain identifier stands in for each column."""

    text: str
    code: str
    columns: tuple[Any, ...]  # in order of appearance

    def column(self, identifier: str) -> Any:
        """The column that an identifier stands for, or None."""
        found = _STAND_IN.fullmatch(identifier)
        return self.columns[int(found[1])] if found else None

    def restore(self, code: str) -> str:
        """Part of `code`, with the columns' own names."""
        return _STAND_IN.sub(lambda found: str(self.columns[int(found[1])]), code)


def require_formula(text: object) -> str:
    """The formula on one line, if it has the two sides that every model needs."""
    if not isinstance(text, str) or not re.search(r"\S\s*~\s*\S", text):
        raise InputError(
            f"{text!r:.80} is not a formula: it needs a response, a ~ and predictors.", EXAMPLE
        )
    return text.strip()


def resolve(
    text: str, columns: Iterable[Any], *, aside: Sequence[Any] = (), of_rows: bool = False
) -> Formula:
    """Match names against `columns`, the longest first. A dot is all the others but `aside`.

    An expression `of_rows` may also hold logic, spelled as in Python or as in R.
    """
    known = {str(column): column for column in columns}
    bare = sorted((n for n in known if n.strip() and not _is_syntax(n)), key=len, reverse=True)
    used: dict[Any, str] = {}

    def stand_in(name: str) -> str:
        if name not in known and of_rows:
            hint = f"{suggest(name, known)} Text goes in quotes."
            raise InputError(f'"{text:.80}" uses "{name}", but there is no such column.', hint)
        if name not in known:
            raise InputError(
                f'The formula uses "{name}", but there is no such column.', suggest(name, known)
            )
        return used.setdefault(known[name], f"_column_{len(used)}_")

    parts, position = [], 0
    while position < len(text):
        name, length = _next_piece(text, position, bare, of_rows)
        piece = text[position : position + length]
        if name is not None:
            piece = f" {stand_in(name)} "
        elif of_rows and piece in _LOGIC:
            piece = f" {_LOGIC[piece]} "
        elif piece == "." and not of_rows:
            others = [n for n, column in known.items() if column not in (*used, *aside)]
            piece = f"({' + '.join(map(stand_in, others)) or '1'})"
        elif piece == "^":
            piece = "**"
        elif piece.isspace():
            piece = " "
        elif piece == "#" or "_column_" in piece:
            raise InputError(f"The formula cannot hold {piece!r}.", EXAMPLE)
        parts.append(piece)
        position += length
    return Formula(text, "".join(parts), tuple(used))


def _is_syntax(name: str) -> bool:
    """A column named "1" or "+" is only recognised in backticks."""
    return bool(_NUMBER.fullmatch(name) or re.fullmatch(r"[-+*/:~^().,=\s]+", name))


def _next_piece(
    text: str, position: int, names: Sequence[str], of_rows: bool
) -> tuple[str | None, int]:
    """The column named at this position, if any, and the length of what stands there."""
    if quoted := _QUOTED.match(text, position):
        return quoted[quoted.lastindex or 1], len(quoted[0])
    other = _STRING.match(text, position) or _CALL_OR_OPTION.match(text, position)
    other = (of_rows and _LOGICAL.match(text, position)) or other or _NUMBER.match(text, position)
    least = len(other[0]) + 1 if other else 1
    least -= bool(of_rows and other and other[0] == "pi")  # a column of that name wins
    for name in names:
        if len(name) >= least and text.startswith(name, position):
            edge = text[position + len(name) - 1 : position + len(name) + 1]
            rest = text[position + len(name) :]
            goes_on = re.match(r" +\w", rest) and not (of_rows and _LOGICAL.match(rest.lstrip()))
            if not re.fullmatch(r"\w[\w.]", edge) and not goes_on:
                return name, len(name)
    if other:
        return None, len(other[0])
    word, words = _WORD.match(text, position), _WORDS.match(text, position)
    if words and of_rows:
        name = re.split(r" +(?:and|or|not|in)\b", words[0])[0]
        return name, len(name)
    if word and words:
        return (None, len(word[0])) if word[0] in _CONSTANTS else (words[0], len(words[0]))
    return None, 1
