"""An object of R's `boot` package, from an rds or RData file."""

import contextlib
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np

from jackreport.io import _r_data as r
from jackreport.io._source import Source


@dataclass(frozen=True)
class SavedBoot:
    """`fields` holds its numbers, with matrices in R's shape."""

    fields: dict[str, np.ndarray]
    names: list[str]  # of t0
    sim: str
    has_data: bool
    arguments: frozenset[str]  # those that its call names


def read_saved_boot(source: Source, name: str | None = None) -> SavedBoot | None:
    """The file's only object, or the one of that name, if it is of class boot."""
    if not (r.is_r_data(source) and b"boot" in source.content):
        return None
    is_workspace, objects = source.content.startswith(r._WORKSPACE_MAGIC), {}
    # The table reader says what is wrong with a file that cannot be parsed.
    with contextlib.suppress(Exception), warnings.catch_warnings(action="ignore"):
        root = r._parsed(source.content, is_workspace)
        objects = r._pairs(root) if is_workspace else {"value": root}
    visible = [key for key in objects if not key.startswith(".")]
    stored = objects.get(name or (visible[0] if len(visible) == 1 else ""))
    if r._kind(stored) != "VEC" or "boot" not in r._texts(_attributes(stored).get("class")):
        return None
    parts = dict(r._parts(stored, _attributes(stored)))
    numeric = {key: part for key, part in parts.items() if r._kind(part) in ("LGL", "INT", "REAL")}
    return SavedBoot(
        fields={key: _numbers(part) for key, part in numeric.items()},
        names=r._texts(_attributes(parts["t0"]).get("names")) if "t0" in numeric else [],
        sim="".join(r._texts(parts.get("sim"))),
        has_data="data" in parts or "tseries" in parts,
        arguments=frozenset(_named_in(parts.get("call"))),
    )


def _attributes(stored: Any) -> dict[str, Any]:
    return r._pairs(stored.attributes)


def _numbers(stored: Any) -> np.ndarray:
    values = np.ma.filled(np.ma.asarray(stored.value).astype(np.float64), np.nan)
    shape = r._shape(_attributes(stored))
    return values.reshape(shape, order="F") if len(shape) == 2 else values


def _named_in(call: Any) -> list[str]:
    names = []
    rest: Any = call.value[1] if r._kind(call) == "LANG" else None
    while r._kind(rest) == "LIST":
        if rest.tag is not None:
            names.append(r._text((rest.tag.referenced_object or rest.tag).value) or "")
        rest = rest.value[1]
    return names
