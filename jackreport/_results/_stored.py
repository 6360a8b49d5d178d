"""Result files: strict JSON with a schema number."""

import json
import math
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from jackreport._errors import InputError

SCHEMA = 1


def as_json_values(value: Any) -> Any:
    """A deep copy in JSON's own types, with None for NaN and infinity."""
    if isinstance(value, Mapping):
        return {str(key): as_json_values(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return [as_json_values(item) for item in value]
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if value is None or isinstance(value, str | int) else str(value)


def read_result(path: str | os.PathLike[str]) -> dict[str, Any]:
    """Open the JSON that a report or `--json` saved, in the layout of the current schema."""
    try:
        stored = json.loads(Path(path).read_bytes())  # also UTF-16, as PowerShell's > writes it
    except OSError as error:
        raise InputError(f'"{path}" cannot be read: {error.strerror}.') from None
    except ValueError as error:
        raise InputError(f'"{path}" is not JSON: {error}.') from None
    schema = stored.get("schema") if isinstance(stored, dict) else None
    if not isinstance(schema, int):
        raise InputError(f'"{path}" is not a jackreport result: it has no schema number.')
    if schema > SCHEMA:
        raise InputError(
            f'"{path}" has schema {schema}, and this jackreport reads up to {SCHEMA}.',
            "Upgrade jackreport to open it.",
        )
    return stored
