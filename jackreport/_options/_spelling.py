"""How a message writes an option, so that its reader can type what it says."""

import json
import re
import shlex
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from jackreport._options._table import SHARED

_NO_VALUE: Any = object()
_PLAIN_WORD = re.compile(r"\w[\w.-]*")
_WHOLE_OF = {part.name: whole.name for whole in SHARED.values() for part in whole.parts}


@dataclass(frozen=True)
class Spelling:
    """What the user can set: a command's flags by option, or a template's parameters.

    With neither, the user is writing Python.
    """

    flags: Mapping[str, str] | None = None
    parameters: list[str] | None = None


# One for the process, since messages are also written on worker threads.
_current = Spelling()


def current_spelling() -> Spelling:
    return _current


def use_spelling(spelling: Spelling) -> None:
    global _current
    _current = spelling


@contextmanager
def spelling_as(spelling: Spelling) -> Iterator[None]:
    before = _current
    use_spelling(spelling)
    try:
        yield
    finally:
        use_spelling(before)


def can_set(name: str) -> bool:
    """Whether whatever is running takes this option, so that advice to give it can be followed."""
    if _current.flags is not None:
        return name in _current.flags
    return _current.parameters is None or _WHOLE_OF.get(name, name) in _current.parameters


def spelled(name: str, value: Any = _NO_VALUE) -> str:
    """An option as the user would give it: `n_blocks=20`, `--blocks 20` or `-P blocks=20`.

    `name` is its name in a template. One that the running command lacks is said to be Python's.
    """
    if not can_set(name):
        return f"{_as_keyword(name, value)} (in Python)"
    if _current.flags is not None:
        return _as_flag(_current.flags[name], value)
    return _as_keyword(name, value) if _current.parameters is None else _as_parameter(name, value)


def _as_keyword(name: str, value: Any) -> str:
    keyword = SHARED[name].keyword if name in SHARED else name
    if value is _NO_VALUE:
        return f"{keyword}="
    return f"{keyword}={_json(value) if isinstance(value, str | list | dict) else value}"


def _as_flag(flag: str, value: Any) -> str:
    if value is _NO_VALUE or value is True:
        return flag
    if isinstance(value, dict):
        value = [f"{key}={item}" for key, item in value.items()]
    items = map(str, value if isinstance(value, list) else [value])
    return " ".join(f"{flag}{'=' if item[:1] == '-' else ' '}{_quoted(item)}" for item in items)


def _as_parameter(name: str, value: Any) -> str:
    if name in _WHOLE_OF:
        inner = "..." if value is _NO_VALUE else _json(value)
        return "-P " + shlex.quote(f"{_WHOLE_OF[name]}={{{name}: {inner}}}")
    if value is _NO_VALUE:
        return f"-P {name}="
    items = value if isinstance(value, list) else [value]
    return " ".join(f"-P {name}={_quoted(v if isinstance(v, str) else _json(v))}" for v in items)


def _quoted(text: str) -> str:
    if _PLAIN_WORD.fullmatch(text):
        return text
    return shlex.quote(text) if set(text) & set('"$`\\!') else f'"{text}"'


def _json(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False)
