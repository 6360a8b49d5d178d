"""The user's own files that a piece of code brings in, found without running it."""

import ast
import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from jackreport._render._document import Document
from jackreport._user_code import language_of

_R_SOURCE = re.compile(r"""\bsource\(\s*(?:file\s*=\s*)?["']([^"'\n]+)["']""")


def imported_files(document: Document, named: Iterable[Path]) -> list[Path]:
    """What the template and the named .py and .R files import or source, directly or not."""
    code = [path for path in named if language_of(path)]
    roots = [Path(), document.path.parent, *(path.parent for path in code)]
    cells = (cell.source for cell in document.cells if cell.kind == "code")
    waiting = [path for source in cells for path in _imports(source, Path(), roots)]
    waiting += [path for file in code for path in _brought_in(file, roots)]
    found: set[Path] = set()
    while waiting:
        path = waiting.pop()
        if os.path.isfile(path) and (path := path.resolve()) not in found:
            found.add(path)
            waiting += _brought_in(path, roots)
    return sorted(found)


def _brought_in(file: Path, roots: list[Path]) -> Iterable[Path]:
    try:
        source = file.read_text(encoding="utf-8-sig", errors="replace")
    except OSError:
        return []
    if language_of(file) == "R":
        return [root / name for name in _R_SOURCE.findall(source) for root in roots]
    return _imports(source, file.parent, roots)


def _imports(source: str, home: Path, roots: list[Path]) -> Iterator[Path]:
    """Every file that an import could mean, whether or not it exists."""
    without_magics = re.sub(r"(?m)^[%!].*", "", source)
    try:
        tree = ast.parse(without_magics)
    except (SyntaxError, ValueError):
        return
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            modules, starts = [alias.name for alias in node.names], roots
        elif isinstance(node, ast.ImportFrom):
            modules = [f"{node.module or ''}.{alias.name}".lstrip(".") for alias in node.names]
            starts = [home.joinpath(*[".."] * (node.level - 1))] if node.level else roots
        else:
            continue
        for module in modules:
            for place in starts:
                for part in module.split("."):
                    yield from (place / f"{part}.py", place / part / "__init__.py")
                    place = place / part
