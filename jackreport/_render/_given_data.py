"""Data given in memory or on standard input, saved beside the report so that it can be repeated."""

import hashlib
import io
import os
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from jackreport._errors import InputError
from jackreport._render._outputs import Destination
from jackreport._render._parameters import Declared


def is_data(declared: Declared, name: str, value: Any) -> bool:
    """Whether a parameter holds the data themselves, in place of a path to them."""
    if name not in declared:
        return False
    wanted = declared[name].type
    if hasattr(value, "columns"):
        return any(wanted.includes(kind) for kind in ("path", "text", "any"))
    if isinstance(value, str):
        return value == "-" and wanted.includes("path")
    holds_values = getattr(value, "shape", ()) or isinstance(value, list | Mapping)
    return bool(holds_values) and wanted.includes("path") and not wanted.includes("list")


@contextmanager
def saved_beside(destination: Destination, data: Mapping[str, Any]) -> Iterator[dict[str, str]]:
    """Yield a path for each parameter's data. If the render fails, new files are removed."""
    paths, created = {}, []
    try:
        for name, value in data.items():
            content, ending = _as_file(name, value)
            # Named by content, so that an earlier report keeps the data it was made from.
            digest = hashlib.sha256(content).hexdigest()[:8]
            path = destination.folder / f"{destination.stem}-{name}-{digest}.{ending}"
            if not os.path.exists(path):
                path.parent.mkdir(parents=True, exist_ok=True)
                created.append(path)
                path.write_bytes(content)
            paths[name] = path.as_posix()
        yield paths
    except BaseException:
        for path in created:
            path.unlink(missing_ok=True)
        raise


def _as_file(name: str, value: Any) -> tuple[bytes, str]:
    if isinstance(value, str):
        return sys.stdin.buffer.read(), "txt"
    import pandas as pd

    buffer = io.BytesIO()
    try:
        frame = pd.DataFrame(value.to_pandas() if hasattr(value, "to_pandas") else value)
        if list(frame.columns) == [0]:
            frame.columns = ["value"]
        mixed = [c for c in frame if pd.api.types.infer_dtype(frame[c]).startswith("mixed")]
        frame = frame.astype(dict.fromkeys(mixed, "string"))
        frame.rename(columns=str).to_parquet(buffer)
    except (ValueError, TypeError, NotImplementedError) as error:
        raise InputError(
            f'The table given as "{name}" cannot be saved: {error}.',
            "Give each column its own name, and only numbers or text.",
        ) from None
    return buffer.getvalue(), "parquet"
