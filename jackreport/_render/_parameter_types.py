"""The types a parameter can declare, and how a value is converted to one. Nothing is evaluated."""

import ast
import math
import numbers
import os
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import yaml

_WORDS = "text or .md file"
_KIND_OF_NAME = {
    "str": "text",
    "int": "integer",
    "float": "number",
    "bool": "true or false",
    "list": "list",
    "tuple": "list",
    "dict": "mapping",
    "InputPath": "path",
    "Path": "path",
    "StatisticName": "statistic",
    "TextOrMarkdownFile": _WORDS,
    "None": "null",
}
_TEXT_KINDS = ("text", "path", "statistic", _WORDS)
_TRUTH = {"true": True, "yes": True, "on": True, "1": True}
_TRUTH |= {"false": False, "no": False, "off": False, "0": False}
_NULLS = ("", "null", "~")
_DATA_FILE = re.compile(r"\w\.(csv|tsv|txt|xlsx?|ods|parquet|json)(\.gz)?$", re.IGNORECASE)
_DECIMAL = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d{1,3})?", re.IGNORECASE | re.ASCII)


class Unquoted(str):
    """A value as it was typed, which only a parameter's type can say how to read."""


class Mismatch(Exception):
    """A value is not of the type asked for."""


@dataclass(frozen=True)
class ValueType:
    """One kind of value; `parts` are a list's item type, a choice's values or a union's types."""

    kind: str
    parts: tuple[Any, ...] = ()

    def __str__(self) -> str:
        if self.kind == "choice":
            return " or ".join(f'"{p}"' if isinstance(p, str) else str(p) for p in self.parts)
        if self.kind == "union":
            return " or ".join(map(str, self.parts))
        return f"list of {self.parts[0]}" if self.parts and self.parts[0] != ANY else self.kind

    def includes(self, kind: str) -> bool:
        nested = (part for part in self.parts if isinstance(part, ValueType))
        return self.kind == kind or any(part.includes(kind) for part in nested)


ANY = ValueType("any")


def names_markdown_file(text: str) -> bool:
    """Whether an author's words are a file's name, and not a sentence that ends in one."""
    if "\n" in text or not text.lower().endswith(".md"):
        return False
    return len(re.split(r"[/\\]", text)[-1].split()) < 3 or os.path.isfile(os.path.expanduser(text))


def is_markdown_file(value: str, wanted: ValueType) -> bool:
    return wanted.includes(_WORDS) and names_markdown_file(value)


def type_of_annotation(node: ast.expr) -> ValueType:
    match node:
        case ast.Constant(value=None):
            return ValueType("null")
        case ast.BinOp(left=left, op=ast.BitOr(), right=right):
            return _union(type_of_annotation(left), type_of_annotation(right))
        case ast.Subscript(value=outer, slice=inner):
            items = inner.elts if isinstance(inner, ast.Tuple) else [inner]
            return _generic(ast.unparse(outer).rpartition(".")[2], items)
    name = ast.unparse(node).strip("'").rpartition(".")[2]
    return ValueType(_KIND_OF_NAME.get(name, "any"))


def _generic(name: str, items: list[ast.expr]) -> ValueType:
    if name == "Literal":
        constants = [item.value for item in items if isinstance(item, ast.Constant)]
        return ValueType("choice", tuple(constants)) if len(constants) == len(items) else ANY
    if name == "Optional":
        return _union(type_of_annotation(items[0]), ValueType("null"))
    kind = _KIND_OF_NAME.get(name.lower(), "any")
    return ValueType(kind, (type_of_annotation(items[0]),) if kind == "list" else ())


def _union(*types: ValueType) -> ValueType:
    members = (one.parts if one.kind == "union" else (one,) for one in types)
    return ValueType("union", tuple(member for group in members for member in group))


def type_of_default(default: Any) -> ValueType:
    if isinstance(default, list | tuple):
        item_types = {type_of_default(item) for item in default}
        return ValueType("list", (item_types.pop() if len(item_types) == 1 else ANY,))
    if isinstance(default, str) and _DATA_FILE.search(default):
        return ValueType("path")
    return ValueType(_KIND_OF_NAME.get(type(default).__name__, "any"))


def convert(value: Any, wanted: ValueType) -> Any:
    """The value as plain Python of the wanted type; raises Mismatch if it is not one."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, os.PathLike):
        value = os.fspath(value)
    return _CONVERTERS[wanted.kind](value, wanted.parts)


def load_as_typed(source: str) -> Any:
    """Read YAML or JSON, leaving each unquoted value as it was typed."""
    return _from_node(yaml.compose(source, yaml.BaseLoader), set())


def _from_node(node: yaml.Node | None, seen: set[int]) -> Any:
    if node is None or isinstance(node, yaml.ScalarNode):
        return node and (node.value if node.style else Unquoted(node.value))
    # Nested aliases can expand without bound.
    if id(node) in seen:
        raise yaml.YAMLError("a list or mapping is repeated through an alias")
    seen.add(id(node))
    if isinstance(node, yaml.SequenceNode):
        return [_from_node(item, seen) for item in node.value]
    mapping = {str(key.value): _from_node(item, seen) for key, item in node.value}
    if len(mapping) < len(node.value):
        raise yaml.YAMLError("a name appears twice")
    return mapping


def _require(condition: object) -> None:
    if not condition:
        raise Mismatch


def _to_text(value: Any, parts: Any) -> str:
    _require(isinstance(value, str | int) and not isinstance(value, bool))
    return "".join(str(value))


def _to_number(value: Any, parts: Any) -> float:
    if isinstance(value, str):
        value = value.strip().replace("−", "-")
        _require(_DECIMAL.fullmatch(value))
    else:
        _require(isinstance(value, numbers.Real) and not isinstance(value, bool))
    _require(math.isfinite(float(value)))
    return float(value)


def _to_integer(value: Any, parts: Any) -> int:
    _to_number(value, parts)
    exact = Decimal(str(value).strip().replace("−", "-"))
    _require(exact == exact.to_integral_value())
    return int(exact)


def _to_truth(value: Any, parts: Any) -> bool:
    word = str(value).strip().lower()
    _require(isinstance(value, str | bool) and word in _TRUTH)
    return _TRUTH[word]


def _to_null(value: Any, parts: Any) -> None:
    _require(value is None or (isinstance(value, Unquoted) and value in _NULLS))


def _to_choice(value: Any, choices: tuple[Any, ...]) -> Any:
    for choice in choices:
        try:
            if (
                convert(value, ValueType(_KIND_OF_NAME.get(type(choice).__name__, "null")))
                == choice
            ):
                return choice
        except Mismatch:
            continue
    raise Mismatch


def _to_union(value: Any, members: tuple[ValueType, ...]) -> Any:
    # Text accepts whatever is typed, so it goes last; quoted text stays text.
    quoted = isinstance(value, str) and not isinstance(value, Unquoted)
    bracketed = isinstance(value, Unquoted) and value.startswith("[")

    def rank(member: ValueType) -> int:
        if member.kind in _TEXT_KINDS:
            return 0 if quoted else 3
        return 1 if member.kind == "null" else 4 if member.kind == "list" and not bracketed else 2

    for member in sorted(members, key=rank):
        try:
            return convert(value, member)
        except Mismatch:
            continue
    raise Mismatch


def _parsed(value: Any, brackets: str) -> Any:
    if isinstance(value, Unquoted) and value[:1] + value[-1:] == brackets:
        try:
            return load_as_typed(value)
        except yaml.YAMLError:
            raise Mismatch from None
    return value


def _to_list(value: Any, parts: tuple[ValueType, ...]) -> list[Any]:
    item_type = parts[0] if parts else ANY
    value = _parsed(value, "[]")
    if isinstance(value, Unquoted) and not value:
        return []
    if isinstance(value, str) and item_type.kind in ("integer", "number"):
        value = value.split(",")
    items = value if isinstance(value, list | tuple | range) else [value]
    return [convert(item, item_type) for item in items]


def _to_mapping(value: Any, parts: Any) -> dict[Any, Any]:
    value = _parsed(value, "{}")
    _require(isinstance(value, Mapping))
    return {convert(key, ANY): convert(item, ANY) for key, item in value.items()}


def _to_any(value: Any, parts: Any) -> Any:
    value = _parsed(_parsed(value, "[]"), "{}")
    if isinstance(value, Unquoted):
        return _guess(value)
    if isinstance(value, Mapping):
        return _to_mapping(value, ())
    if isinstance(value, list | tuple | range):
        return _to_list(value, ())
    _require(value is None or isinstance(value, str | int | float))
    return _to_number(value, ()) if isinstance(value, float) else value


def _guess(typed: Unquoted) -> Any:
    """Read a value whose parameter declares no type, keeping "007", "no" and "1e3" as text."""
    if re.fullmatch(r"-?(0|[1-9][0-9]*)", typed):
        return int(typed)
    if re.fullmatch(r"-?(0|[1-9][0-9]*)\.[0-9]+", typed):
        return float(typed)
    return {"true": True, "false": False, "null": None}.get(typed.lower(), "".join(typed))


_CONVERTERS: dict[str, Callable[[Any, Any], Any]] = {
    **dict.fromkeys(_TEXT_KINDS, _to_text),
    "integer": _to_integer,
    "number": _to_number,
    "true or false": _to_truth,
    "null": _to_null,
    "choice": _to_choice,
    "union": _to_union,
    "list": _to_list,
    "mapping": _to_mapping,
    "any": _to_any,
}
