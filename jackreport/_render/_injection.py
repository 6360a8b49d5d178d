"""Puts the values of parameters into a document's code."""

import ast
import json
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from jackreport._render._document import Cell, Document, code_cell
from jackreport._render._parameters import Declared, parameters_cell

INJECTED_TAG = "injected-parameters"


def with_values(document: Document, declared: Declared, values: Mapping[str, Any]) -> Document:
    """The document with a cell of assignments after its defaults, as papermill places it."""
    if not values:
        return document
    lines = [f"{name} = {value!r}" for name, value in values.items()]
    wrapped = [name for name in values if declared[name].wants_path_object and values[name]]
    lines += ["import pathlib"] * bool(wrapped) + [f"{n} = pathlib.Path({n})" for n in wrapped]
    defaults = parameters_cell(document)
    injected = code_cell("\n".join(lines), "the parameters", tags=[INJECTED_TAG], include=False)
    cells = []
    for cell in document.cells:
        cells += [cell, injected] if cell is defaults else [cell]
    # A notebook rendered earlier carries its old values, which still count as its defaults.
    earlier = [cell for cell in cells if INJECTED_TAG in cell.tags and cell is not injected]
    if earlier:
        cells.remove(injected)
        cells.insert(cells.index(earlier[-1]) + 1, injected)
    return replace(document, cells=tuple(cells))


def with_values_as_defaults(
    document: Document, declared: Declared, values: Mapping[str, Any]
) -> Document:
    """As `with_values`, for a notebook: the parameters cell itself holds the values, those first.

    The injected cell stays, empty, since a notebook finds its outputs by their position.
    """
    injected, cell = with_values(document, declared, values), parameters_cell(document)
    statements = _plain_assignments(cell) if cell else None
    has_earlier = any(INJECTED_TAG in other.tags for other in document.cells)
    wants_paths = any(declared[name].wants_path_object for name in values)
    if cell is None or statements is None or has_earlier or wants_paths:
        return injected
    first = [_assigned(*statements[name], values[name]) for name in statements if name in values]
    others = [line for name, (line, _) in statements.items() if name not in values]
    between = [""] if first and others else []
    own = code_cell("\n".join([*first, *between, *others]), cell.place, **cell.options)
    empty = code_cell("", "the parameters", include=False)
    cells = (own if c is cell else empty if INJECTED_TAG in c.tags else c for c in injected.cells)
    return replace(injected, cells=tuple(cells))


def _plain_assignments(cell: Cell) -> dict[str, tuple[str, ast.expr]] | None:
    """Each parameter's line and value, unless the cell holds more, and so cannot be reordered."""
    found = {}
    for line in (line.text for line in cell.lines if line.text.strip()):
        try:
            match ast.parse(line).body:
                case [ast.Assign(targets=[ast.Name(id=name)], value=value)]:
                    pass
                case [ast.AnnAssign(target=ast.Name(id=name), value=ast.expr() as value)]:
                    pass
                case _:
                    return None
            ast.literal_eval(value)
        except (SyntaxError, ValueError):
            return None
        found[name] = line, value
    return found


def _assigned(line: str, old: ast.expr, value: Any) -> str:
    is_text = isinstance(value, str) and value.isprintable()
    literal = json.dumps(value, ensure_ascii=False) if is_text else repr(value)
    if "=" in literal:  # papermill cannot read a line with two
        literal = f"(\n    {literal}\n)"
    raw = line.encode()
    return raw[: old.col_offset].decode() + literal + raw[old.end_col_offset :].decode()
