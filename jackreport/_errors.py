"""The errors a user can cause, and the wording they share."""

import operator
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from numbers import Real


class JackreportError(Exception):
    """Base of every error a user can cause: the problem, then a hint on what to do."""

    def __init__(self, problem: str, hint: str = "") -> None:
        super().__init__(problem, hint)
        self.problem = problem
        self.hint = hint

    def __str__(self) -> str:
        return f"{self.problem} {self.hint}".rstrip()


class InputError(JackreportError, ValueError):
    """The data, a file or an option cannot be used as given."""


class DependencyError(JackreportError):
    """An optional package or program is missing or does not work."""


class RenderError(JackreportError):
    """A report could not be rendered."""


class JackreportWarning(UserWarning):
    """A finding that casts doubt on a result."""


def suggest(given: object, known: Iterable[object], *, most: int = 25) -> str:
    """A hint naming the nearest known name, or listing them when none is near."""
    names = [str(name) for name in known]
    by_folded = {name.casefold(): name for name in names}
    nearest = get_close_matches(str(given).casefold(), by_folded, n=1)
    if nearest:
        return f'Did you mean "{by_folded[nearest[0]]}"?'
    return f"Choose from {some(names, most)}."


def no_such_column(name: object, columns: Iterable[object]) -> InputError:
    return InputError(f'There is no column "{name}".', suggest(name, columns))


def first_few(items: Sequence[str], most: int = 5, separator: str = ", ") -> str:
    """The first few, and a count of the rest."""
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return separator.join(items[:most]) + more


def some(names: Iterable[object], most: int = 5) -> str:
    """A few quoted names, and a count of the rest."""
    return first_few([f'"{name}"' for name in names], most)


def require_choice(what: str, given: object, known: Iterable[str]) -> None:
    """Refuse a value that is not one of the known names."""
    names = list(known)
    if not isinstance(given, str) or given not in names:
        raise InputError(f'Unknown {what} "{given}".', suggest(given, names))


def whole_number(value: object) -> int | None:
    """The value as an int, if it is one. 5.0 is, since R and JSON hold counts as doubles."""
    if isinstance(value, bool):
        return None
    try:
        return operator.index(value)  # type: ignore[arg-type]
    except TypeError:
        whole = isinstance(value, Real) and float(value).is_integer()
        return int(value) if whole else None  # type: ignore[call-overload]


def require_count(name: str, value: object, *, least: int = 1, most: int | None = None) -> int:
    """Return a whole number from `least` to `most`, or refuse it."""
    if (count := whole_number(value)) is not None and count >= least:
        if most is not None and count > most:
            raise InputError(f"{name} can be at most {most:,}, not {count:,}.")
        return count
    raise InputError(f"{name} must be a whole number of at least {least}, not {value!r}.")
