"""A limit on how deeply a parameter's lists and mappings nest."""

from collections.abc import Mapping
from typing import Any

from jackreport._errors import InputError

_DEEPEST = 20


def too_deep(what: str) -> InputError:
    return InputError(
        f"{what} has lists or mappings nested more than {_DEEPEST} deep.", "Check its brackets."
    )


def require_shallow(value: Any, what: str, depth: int = 0) -> Any:
    if isinstance(value, Mapping | list | tuple):
        if depth == _DEEPEST:
            raise too_deep(what)
        for item in value.values() if isinstance(value, Mapping) else value:
            require_shallow(item, what, depth + 1)
    return value
