"""How a report was made: its parameters, command, inputs, versions and saved results."""

import json
import math
import os
import platform
import warnings
from collections.abc import Iterable, Mapping, Sequence
from importlib import metadata
from pathlib import Path
from typing import Any

from jackreport._errors import JackreportWarning
from jackreport._options import Spelling, use_spelling
from jackreport._render import (
    RESULTS_FILE,
    Markdown,
    authors_headings,
    check_values,
    code,
    command_for,
    current_session,
    declared_in,
    forget_numbers,
    join,
    markdown,
    read_document,
    scratch_folder,
    sha256_of,
    show,
    under_quarto,
)
from jackreport._shell import shell_command
from jackreport._version import __version__
from jackreport.reporting import _elements as blocks
from jackreport.reporting._saving import saving

_CORE_PACKAGES = ("numpy", "scipy", "pandas", "numba", "matplotlib")
_plain_quarto_command: list[str] = []


def begin(namespace: dict[str, Any], *, title: object = None, subtitle: object = "") -> None:
    """Open a report: show its title and author, taken from `globals()`.

    A plain `quarto render` does not check parameters, so they are checked and converted here.
    """
    _check_under_plain_quarto(namespace)
    title = title or namespace.get("title")
    show(blocks.title(title, namespace.get("author"), subtitle=subtitle))


def start(namespace: dict[str, Any], *, figures: str | None = None) -> None:
    """As `begin`, for a report that shows its title later, and shows its findings itself.

    With `figures`, "svg", "pdf" or "png", each figure is also saved, and each table as CSV.
    """
    _check_under_plain_quarto(namespace)
    warnings.simplefilter("ignore", JackreportWarning)
    forget_numbers()
    session, document = current_session(), _plain_quarto_document()
    folder = f"{document.stem}_figures" if document else "figures"
    saving.start(figures, Path(session.figure_folder if session else folder))


def front_matter_sets(heading: str) -> bool:
    """Whether the author wrote the "title" or the "subtitle" in the front matter."""
    if session := current_session():
        return heading in session.headings
    document = _plain_quarto_document()
    return document is not None and heading in authors_headings(read_document(document))


def _check_under_plain_quarto(namespace: dict[str, Any]) -> None:
    if document := _plain_quarto_document():
        declared = declared_in(read_document(document))
        given = {name: namespace[name] for name in declared if name in namespace}
        namespace.update(values := check_values(declared, given))
        _plain_quarto_command[:] = command_for(document.name, declared, values)
        use_spelling(Spelling(parameters=list(declared)))


def _plain_quarto_document() -> Path | None:
    folder, name = (os.environ.get(f"QUARTO_DOCUMENT_{part}") for part in ("PATH", "FILE"))
    if scratch_folder() or not (under_quarto() and folder and name):
        return None
    found = [Path(folder, name), Path(name)]
    return next((path for path in found if path.is_file()), None)


def reproduce(
    *,
    seed: object = None,
    files: Iterable[str | Path] | Mapping[str, str] = (),
    python: str | None = None,
    command: Sequence[str] | str | None = None,
    packages: Iterable[str] = (),
    facts: Mapping[str, object] | None = None,
) -> Markdown:
    """The command and Python that repeat a report, and the record of what it was made from.

    `files` lists the inputs to fingerprint, or maps their names to SHA-256 digests.
    """
    session = current_session()
    command = command or running_command()
    record: dict[object, object] = {} if seed is None else {"Seed": str(seed)}
    for name, digest in _digests(files).items():
        record[f"SHA-256 of {name}"] = markdown(f"`{digest}`") if digest.isalnum() else digest
    record.update((facts or {}).items())
    record["Software"] = _versions([*_CORE_PACKAGES, *packages])
    record["Rendered by"] = session.engine if session else "Quarto" if under_quarto() else "Jupyter"
    return join(
        ["From the command line:", _shown(command)] if command else None,
        ["From Python:", code(python)] if python else None,
        blocks.table({"Item": record.keys(), "Value": record.values()}),
    )


def _shown(command: Sequence[str] | str) -> Markdown:
    return code(command, "bash") if isinstance(command, str) else code(*shell_command(command))


def running_command() -> list[str]:
    """The command that repeats the render under way; empty in a live notebook or a script."""
    return session.command if (session := current_session()) else _plain_quarto_command


def _digests(files: Iterable[str | Path] | Mapping[str, str]) -> Mapping[str, str]:
    if isinstance(files, Mapping):
        return files
    paths = [Path(file) for file in files if file]
    return {path.name: sha256_of(path) for path in paths if os.path.isfile(path)}


def _versions(packages: Iterable[str]) -> str:
    versions = {"jackreport": __version__, "Python": platform.python_version()}
    for package in packages:
        try:
            versions[package] = metadata.version(package)
        except metadata.PackageNotFoundError:
            continue
    return ", ".join(f"{name} {version}" for name, version in versions.items())


def save_json(results: Mapping[str, Any]) -> None:
    """Save results as strict JSON beside the report that `jackreport` is rendering."""
    if folder := scratch_folder():
        content = json.dumps(_strict(results), indent=2, ensure_ascii=False, allow_nan=False)
        (folder / RESULTS_FILE).write_text(content + "\n", encoding="utf-8")


def _strict(value: Any) -> Any:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_strict(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return os.fspath(value) if isinstance(value, os.PathLike) else value
