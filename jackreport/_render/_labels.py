"""Keeps the labels of figures and tables apart when several analyses share a document."""

import itertools
import re

_DEFINITION = re.compile(r"^::: \{#((?:fig|tbl)-[\w-]+)\}$", re.MULTILINE)
_MENTION = re.compile(r"(?<![\\\w])(@|^::: \{#)((?:fig|tbl)-[\w-]*\w)", re.MULTILINE)
#: An author's own labels are never changed, since the author's prose may refer to them.
authors_labels: set[str] = set()
_latest: dict[str, str] = {}
_used: set[str] = set()


def defined_labels(source: str) -> list[str]:
    return _DEFINITION.findall(source)


def with_distinct_labels(source: str) -> str:
    """A label that was shown before gets a number. A reference follows the next of its name."""
    definitions = [
        (found.start(), found[1], _fresh(found[1])) for found in _DEFINITION.finditer(source)
    ]
    _latest.update((label, name) for _, label, name in definitions)

    def renamed(mention: re.Match[str]) -> str:
        mark, label = mention.groups()
        later = (name for at, old, name in definitions if old == label and at >= mention.start())
        return mark + next(later, _latest.get(label, label))

    return _MENTION.sub(renamed, source)


def _fresh(label: str) -> str:
    names = itertools.chain([label], (f"{label}-{number}" for number in itertools.count(2)))
    name = label if label in authors_labels else next(name for name in names if name not in _used)
    _used.add(name)
    return name
