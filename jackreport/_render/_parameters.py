"""The parameters a template declares, and the values a user gives them."""

import ast
import json
import os
import re
import reprlib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path
from typing import Any

import yaml

from jackreport._errors import InputError, suggest
from jackreport._options import command_words
from jackreport._render._document import Cell, Document, as_list, read_text
from jackreport._render._nesting import require_shallow, too_deep
from jackreport._render._parameter_types import (
    ANY,
    Mismatch,
    Unquoted,
    ValueType,
    convert,
    is_markdown_file,
    load_as_typed,
    type_of_annotation,
    type_of_default,
)

_SCHEMA = 1
_COMPUTED = object()
_NOT_A_FILE = re.compile(r"example:|\w+://")
_TYPE_COMMENT = re.compile(r"\s*#\s*type:\s*(?!ignore\b)(\S+)(.*)")


@dataclass(frozen=True)
class Parameter:
    name: str
    type: ValueType
    default: Any
    default_source: str
    help: str
    #: Whether the template expects a `pathlib.Path` rather than a string.
    wants_path_object: bool = False

    @property
    def default_as_typed(self) -> str:
        try:
            return json.dumps(self.default, ensure_ascii=False)
        except TypeError:
            return self.default_source


Declared = Mapping[str, Parameter]


def declared_in(document: Document) -> Declared:
    """The assignments in the cell tagged `parameters`, read without running it."""
    cell = parameters_cell(document)
    if cell is None:
        return {}
    # Notebook magics are not Python.
    lines = ["" if line.text.startswith(("%", "!")) else line.text for line in cell.lines]
    try:
        statements = ast.parse("\n".join(lines)).body
    except SyntaxError as error:
        place = cell.place_of(error.lineno or 0)
        raise InputError(f"{place}: {error.msg}.", "Correct the parameters cell.") from None
    parameters = (_declaration(statement, lines) for statement in statements)
    return {parameter.name: parameter for parameter in parameters if parameter}


def parameters_cell(document: Document) -> Cell | None:
    return next((cell for cell in document.cells if "parameters" in cell.tags), None)


def _declaration(statement: ast.stmt, lines: list[str]) -> Parameter | None:
    annotation: ast.expr | None = None
    match statement:
        case ast.AnnAssign(target=ast.Name(id=name), value=ast.expr() as value):
            annotation = statement.annotation
        case ast.Assign(targets=[ast.Name(id=name)], value=value):
            pass
        case _:
            return None
    try:
        default = ast.literal_eval(value)
    except (ValueError, TypeError):
        default = _COMPUTED
    last = lines[(statement.end_lineno or statement.lineno) - 1]
    beside = last.encode()[statement.end_col_offset :].decode()
    if (typed := _TYPE_COMMENT.fullmatch(beside)) and (stated := _expression(typed[1])):
        annotation, beside = annotation or stated, f"#{typed[2]}" if typed[2].strip() else ""
    source = ast.unparse(value)
    is_path_object = source.startswith(("Path(", "pathlib.Path("))
    if annotation:
        declared = type_of_annotation(annotation)
    else:
        declared = ValueType("path") if is_path_object else type_of_default(default)
    if default is None and declared != ANY and not declared.includes("null"):
        declared = ValueType("union", (declared, ValueType("null")))
    help_text = _help(beside, lines[: statement.lineno - 1])
    return Parameter(name, declared, default, source, help_text, is_path_object)


def _expression(source: str) -> ast.expr | None:
    try:
        return ast.parse(source, mode="eval").body
    except SyntaxError:
        return None


def _help(beside: str, before: list[str]) -> str:
    above = takewhile(lambda line: line.startswith("#"), reversed(before))
    comments = [beside] if "#" in beside else reversed(list(above))
    return " ".join(comment.partition("#")[2].strip() for comment in comments)


def require_declared(declared: Declared, name: object) -> Parameter:
    if not declared:
        raise InputError(
            f'This template has no parameters, so "{name}" cannot be set.',
            'Give it a cell tagged "parameters" that assigns each default.',
        )
    if not isinstance(name, str) or name not in declared:
        raise InputError(f'Unknown parameter "{name}".', suggest(name, declared))
    return declared[name]


def check_values(declared: Declared, given: Mapping[str, Any]) -> dict[str, Any]:
    """The given values as their declared types, refusing any unknown name or wrong type."""
    return {name: _checked(require_declared(declared, name), given[name]) for name in given}


def _checked(parameter: Parameter, value: Any) -> Any:
    what = f'The parameter "{parameter.name}"'
    try:
        return require_shallow(convert(value, parameter.type), what)
    except RecursionError:
        raise too_deep(what) from None
    except (Mismatch, OverflowError):
        shown = f'"{value}"' if isinstance(value, str) else reprlib.repr(value)
    if parameter.type.kind == "choice":
        hint = suggest(value, parameter.type.parts)
    elif callable(value):
        shown, hint = "a function", 'Save it in a file and name it as "file.py:function".'
    else:
        hint = f"Its type is {parameter.type}, and its default is {parameter.default_as_typed}."
    raise InputError(f'The parameter "{parameter.name}" cannot be {shown}.', hint)


def parse_assignments(declared: Declared, assignments: list[str]) -> dict[str, Any]:
    """Read `-P name=value` options. Repeating a list parameter adds to the list."""
    given: dict[str, Any] = {}
    for assignment in assignments:
        # Quarto's own spelling, name:value, works too.
        cut = min((assignment.find(mark) for mark in "=:" if mark in assignment), default=0)
        if not cut:
            raise InputError(f'Cannot read "-P {assignment}".', "Write it as -P name=value.")
        name, value = assignment[:cut].strip(), Unquoted(assignment[cut + 1 :])
        adds = require_declared(declared, name).type.includes("list") and name in given
        given[name] = [*as_list(given[name]), value] if adds else value
    return check_values(declared, given)


def read_parameter_file(declared: Declared, path: Path) -> dict[str, Any]:
    """The values in a YAML or JSON file, with its paths made relative to the working folder."""
    given = _load(path)
    if not isinstance(given, dict):
        raise InputError(f'"{path}" does not hold parameters.', 'Write one "name: value" a line.')
    if "schema" not in declared and (schema := given.pop("schema", "1")) != str(_SCHEMA):
        raise InputError(
            f'"{path}" has schema {schema}, and this version reads schema {_SCHEMA}.',
            "Upgrade jackreport.",
        )
    return relative_to(path.parent, declared, check_values(declared, given))


def _load(path: Path) -> Any:
    source = read_text(path)
    try:
        if path.suffix.lower() == ".json":
            return json.loads(source, parse_int=Unquoted, parse_float=Unquoted)
        return load_as_typed(source) or {}
    except RecursionError:
        raise too_deep(f'"{path}"') from None
    except (ValueError, yaml.YAMLError) as error:
        mark = getattr(error, "problem_mark", None)
        where = f", line {mark.line + 1}" if mark else ""
        raise InputError(
            f'Cannot read "{path}"{where}: {getattr(error, "problem", error)}.',
            "Put quotes around text that holds a colon or starts with a symbol.",
        ) from None


def relative_to(folder: Path, declared: Declared, values: Mapping[str, Any]) -> dict[str, Any]:
    """Values whose paths start from `folder`, rewritten to start from the working folder."""
    return with_paths(declared, values, lambda path: (folder / os.path.expanduser(path)).as_posix())


def with_paths(
    declared: Declared, values: Mapping[str, Any], change: Callable[[str], str]
) -> dict[str, Any]:
    """The values, with `change` applied to every path in them."""

    def changed(value: Any, wanted: ValueType) -> Any:
        if isinstance(value, list):
            return [changed(item, wanted) for item in value]
        if not isinstance(value, str) or value in ("", "-") or _NOT_A_FILE.match(value):
            return value
        file, _, function = value.rpartition(":")
        if file.endswith(".py") and (wanted.includes("statistic") or wanted.includes("path")):
            return f"{change(file)}:{function}"
        keywords = (part.parts for part in wanted.parts if getattr(part, "kind", "") == "choice")
        is_path = wanted.includes("path") and not any(value in words for words in keywords)
        return change(value) if is_path or is_markdown_file(value, wanted) else value

    return {name: changed(value, declared[name].type) for name, value in values.items()}


def named_files(declared: Declared, values: Mapping[str, Any]) -> Iterator[Path]:
    """Every existing file that a value or a default names, whatever its declared type."""
    defaults = {name: parameter.default for name, parameter in declared.items()}
    for value in {**defaults, **values}.values():
        for item in as_list(value):
            names = [item, item.rpartition(":")[0]] if isinstance(item, str) else []
            yield from (Path(name) for name in names if os.path.isfile(name))


def command_for(template: str, declared: Declared, values: Mapping[str, Any]) -> list[str]:
    """The command that renders a template with these values."""
    return command_words(template, {name: p.default for name, p in declared.items()}, values)
