"""The one bibliography, `references.bib`."""

import functools
import re
from collections.abc import Iterable
from pathlib import Path

_FILE = Path(__file__).with_name("references.bib")
_MOST_NAMED = 3


@functools.cache
def entries() -> dict[str, str]:
    lines = re.finditer(r"^@\w+\{(\w+),.*", _FILE.read_text(encoding="utf-8"), re.MULTILINE)
    return {line[1]: line[0] for line in lines}


def citation(key: str) -> str:
    """A work as a sentence names it, such as "Davison & Hinkley 1997"."""
    fields = dict(re.findall(r"(author|year) = \{([^}]*)\}", entries()[key]))
    *others, last = names = [name.partition(",")[0] for name in fields["author"].split(" and ")]
    if len(names) > _MOST_NAMED or last == "others":
        return f"{names[0]} et al. {fields['year']}"
    authors = f"{', '.join(others)} & {last}" if others else last
    return f"{authors} {fields['year']}"


def bibtex_of(keys: Iterable[str]) -> str:
    """The entries of these works, a field on each line."""
    chosen = (entries()[key] for key in sorted(set(keys)))
    return "\n".join(re.sub(r", (?=\w+ = \{)", ",\n  ", entry[:-1]) + "\n}\n" for entry in chosen)
