"""Parameters that do more than give data: those that name code to run, or a cluster to send to."""

import json
import os
import sys
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from jackreport._errors import InputError
from jackreport._render._document import as_list
from jackreport._render._parameter_types import is_markdown_file
from jackreport._render._parameters import Declared
from jackreport._user_code import language_of

# Templates, and users' copies of them, declare an address as plain text under these names.
_CLUSTER_PARAMETERS = ("scheduler", "workers")


def announce(declared: Declared, value_sets: Iterable[Mapping[str, Any]]) -> None:
    """Say, before it happens, what parameters that came from a file will do."""
    actions = (action for values in value_sets for action in _actions(declared, values))
    for name, action in dict.fromkeys(actions):
        print(f'The parameter "{name}" will {action}.', file=sys.stderr, flush=True)


def require_data_only(declared: Declared, values: Mapping[str, Any]) -> None:
    for name, action in _actions(declared, values):
        raise InputError(
            f'The parameter "{name}" would {action}, which --data-only forbids.',
            "Remove the parameter, or leave out --data-only if you trust it.",
        )


def _actions(declared: Declared, values: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    for name, value in values.items():
        names_file = any(declared[name].type.includes(kind) for kind in ("path", "statistic"))
        for item in as_list(value):
            if not isinstance(item, str) or not item:
                continue
            if name in _CLUSTER_PARAMETERS:
                yield name, f"send the data to the Dask cluster at {_quoted(item)}"
            if is_markdown_file(item, declared[name].type):
                yield name, f"put {_quoted(item)} in the report, with any script that it holds"
            for file in (item, item.rpartition(":")[0]):
                language = language_of(file)
                if language and (names_file or os.path.isfile(os.path.expanduser(file))):
                    yield name, f"run the {language} code in {_quoted(file)}"


def _quoted(text: str) -> str:
    """With control characters spelled out, so that a value cannot rub out its own announcement."""
    return f'"{text}"' if text.isprintable() else json.dumps(text)
