"""The one way loops are compiled: lazily, without the GIL, and cached where that is possible."""

import functools
import hashlib
import sys
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Any

import numba
from numba.core import event
from numba.core.dispatcher import Dispatcher

from jackreport._progress import has_audience


def compiled(function: Callable[..., Any] | None = None, **options: Any) -> Any:
    """Compile with numba on first call. Use bare, or with numba's options."""
    if function is None:
        return functools.partial(compiled, **options)
    options = {"nogil": True, "error_model": "numpy", **options}
    try:
        # numba falls back to the user's cache folder when the install folder is read-only.
        loop = numba.njit(cache=True, **options)(function)
    except RuntimeError:  # no folder at all can be written
        return numba.njit(**options)(function)
    # numba builds in the loops that this one calls, but watches only this one's file.
    index = getattr(getattr(loop, "_cache", None), "_cache_file", None)
    if index is not None and (others := _files_with_loops(function.__globals__)):
        index._source_stamp = (index._source_stamp, *map(_digest, others))
    return loop


def _files_with_loops(namespace: dict[str, Any]) -> list[str]:
    """The other files whose loops a module can reach through its imports."""
    reached = [namespace]
    for names in reached:
        for value in list(names.values()):
            is_ours = isinstance(value, ModuleType) and vars(value).get("compiled") is compiled
            for loop in list(vars(value).values()) if is_ours else [value]:
                home = loop.py_func.__globals__ if isinstance(loop, Dispatcher) else namespace
                if not any(home is known for known in reached):
                    reached.append(home)
    return sorted(names["__file__"] for names in reached[1:])


@functools.cache
def _digest(file: str) -> str:
    return hashlib.sha256(Path(file).read_bytes()).hexdigest()


class _FirstCompileNotice(event.Listener):
    """Explain the pause of a first run, once."""

    said = False

    def on_start(self, happening: Any) -> None:
        ours = happening.data["dispatcher"].py_func.__module__.startswith("jackreport.")
        if ours and not self.said and has_audience():
            self.said = True
            print("Compiling fast loops; later runs reuse them.", file=sys.stderr, flush=True)

    def on_end(self, happening: Any) -> None:
        pass


event.register("numba:compile", _FirstCompileNotice())
