"""Runs a user's Python file, and packs its functions so that they work in other processes."""

import os
import runpy
import sys
import threading
import traceback
from pathlib import Path
from types import ModuleType
from typing import Any

from jackreport._errors import InputError, JackreportError

#: The folders of the files that have been run, where a function may yet import a neighbour.
folders: list[str] = []
_neighbours: dict[str, ModuleType] = {}
_packing = threading.Lock()


def language_of(path: str | os.PathLike[str]) -> str | None:
    """The language of a file that may be run. No other file ever is."""
    return {".py": "Python", ".r": "R"}.get(Path(path).suffix.lower())


def run_file(path: str | os.PathLike[str]) -> dict[str, Any]:
    """The names that a file defines. It is not imported, so its functions travel by value."""
    path = os.path.expanduser(path)
    if not os.path.isfile(path):
        raise InputError(f'There is no file "{path}".', "Check its name, and where you are.")
    if language_of(path) != "Python":
        raise InputError(f'"{path}" is not a .py file, so it is not run.', "Name a Python file.")
    folder = os.path.dirname(os.path.abspath(path))
    _forget_earlier_files()
    before = set(sys.modules)
    sys.path.insert(0, folder)  # As for a script, so that it can import its neighbours.
    try:
        return runpy.run_path(path)
    except JackreportError:
        raise
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if frame.filename == path]
        line = lines[-1] if lines else getattr(error, "lineno", 1)
        raise InputError(
            f'"{path}" fails at line {line}: {type(error).__name__}: {error}.',
            "Correct it; the whole file is run, to find what it defines.",
        ) from None
    finally:
        sys.path.remove(folder)
        _remember(folder, set(sys.modules) - before)


def _forget_earlier_files() -> None:
    """So that an edited helper.py, or another folder's, is read afresh."""
    for name in list(sys.modules):
        if name.partition(".")[0] in _neighbours:
            del sys.modules[name]
    _neighbours.clear()


def _remember(folder: str, imported: set[str]) -> None:
    for name in imported:
        module = sys.modules[name]
        beside = os.path.join(folder, name)
        attributes = getattr(module, "__dict__", {})
        if attributes.get("__file__") == f"{beside}.py" or beside in attributes.get("__path__", ()):
            _neighbours[name] = module
    if folder not in sys.path:
        sys.path.append(folder)
    if folder not in folders:
        folders.append(folder)


def pack(content: Any) -> bytes:
    """A pickle that holds the user's neighbouring modules too, which a worker may not have."""
    import cloudpickle

    with _packing:
        registered = cloudpickle.list_registry_pickle_by_value()
        modules = [m for n, m in _neighbours.items() if n in sys.modules and n not in registered]
        for module in modules:
            cloudpickle.register_pickle_by_value(module)
        try:
            return cloudpickle.dumps(content)
        except Exception:
            pass  # A module may hold a lock or an open file, and yet be found by its name.
        finally:
            for module in modules:
                cloudpickle.unregister_pickle_by_value(module)
    try:
        return cloudpickle.dumps(content)
    except Exception as error:
        raise InputError(
            f"The work cannot be sent to workers: {type(error).__name__}: {error}.",
            "Open files and connections inside your function, or run it without workers.",
        ) from error
