"""Our own sentences, which a terminal shows plain and a report with emphasis and references."""

import re
import string
from collections.abc import Callable, Iterable, Iterator

from jackreport._direction import in_order
from jackreport._results._bibliography import citation

_FIELD = re.compile(r"\{(\w+)(?::([^{}]*))?\}")
_CITED = re.compile(r"@([a-z]+\d{4})\b")
_PUNCTUATION = re.compile(f"[{re.escape(string.punctuation)}]")
_BREAKS_AND_CONTROLS = re.compile(r"[\x00-\x20\x7f-\x9f\u2028\u2029]+")


class Prose:
    """`markup` is ours: it may hold `*emphasis*`, `@efron1979` to cite a work, and `{fields}`.

    The values that fill the fields may be a user's, and stay text unless they are `Prose` too.
    """

    def __init__(self, markup: str, /, **values: object) -> None:
        self.markup, self.values = markup, values

    def written(self, ours: Callable[[str], str], theirs: Callable[[str], str]) -> str:
        """The text, with each stretch of markup and each value passed through its function."""
        parts, at = [], 0
        markup = _CITED.sub(lambda cited: citation(cited[1]), self.markup)
        for field in _FIELD.finditer(markup):
            value = self.values[field[1]]
            parts.append(ours(markup[at : field.start()]))
            if isinstance(value, Prose):
                parts.append(value.written(ours, theirs))
            else:
                parts.append(theirs(format(value, field[2] or "")))
            at = field.end()
        return "".join([*parts, ours(markup[at:])])

    def sources(self) -> Iterator[str]:
        """The keys of the works cited."""
        yield from _CITED.findall(self.markup)
        for name, _ in _FIELD.findall(self.markup):
            if isinstance(value := self.values[name], Prose):
                yield from value.sources()

    def __str__(self) -> str:
        return self.written(lambda markup: markup.replace("*", ""), str)

    def __bool__(self) -> bool:
        return bool(self.markup)


def run_on(parts: Iterable[object], separator: str = " ", last: str | None = None) -> Prose:
    """Sentences or phrases in a row, skipping empty ones. `last` goes before the final one."""
    values = {f"part{number}": part for number, part in enumerate(parts) if part}
    fields = [f"{{{name}}}" for name in values]
    if last and len(fields) > 1:
        fields[-2:] = [last.join(fields[-2:])]
    return Prose(separator.join(fields), **values)


def listed(names: Iterable[object]) -> str:
    """Such as "a, b and c"."""
    *others, last = map(str, names)
    return f"{', '.join(others)} and {last}" if others else last


def article(level: str) -> str:
    """Before a confidence level: "a" 95%, but "an" 80%."""
    return "an" if level.startswith("8") else "a"


def capitalized(phrase: str) -> str:
    return phrase[:1].upper() + phrase[1:]


def escaped(value: object) -> str:
    """Markdown source that shows the value literally, on one line."""
    return _PUNCTUATION.sub(r"\\\g<0>", in_order(_BREAKS_AND_CONTROLS.sub(" ", str(value))))
