"""Compute one factor of a formula, such as `log(x)` or `C(group)`.

The expression is interpreted from a short list of operations and never executed, so a formula
from a parameter file or the command line can do nothing but arithmetic on columns.
"""

import ast
import math
import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import patsy
import patsy.builtins

from jackreport._errors import InputError, suggest
from jackreport._options import spelled
from jackreport._results import Names
from jackreport.stats._formula import Formula

MAX_LEVELS = 1000
_FEW_CODES = 10
_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.FloorDiv: np.floor_divide,
    ast.Mod: np.mod,
    ast.Pow: np.power,
    ast.BitAnd: np.logical_and,
    ast.BitOr: np.logical_or,
    ast.USub: np.negative,
    ast.UAdd: np.positive,
    ast.Lt: np.less,
    ast.LtE: np.less_equal,
    ast.Gt: np.greater,
    ast.GtE: np.greater_equal,
}
_OF_ONE = "log log2 log10 log1p exp sqrt abs sin cos tan arcsin floor ceil square"
_ELEMENTWISE = {name: getattr(np, name) for name in _OF_ONE.split()}
_ELEMENTWISE |= {"ln": np.log, "asin": np.arcsin, "offset": np.positive}
_BASES = {"log": math.e, "ln": math.e, "log2": 2.0, "log10": 10.0}
_OF_TWO = {"minimum": np.minimum, "maximum": np.maximum, "power": np.power}
# These learn from the data (a mean, knots), and keep what they learnt for other rows.
_LEARNING = ("center", "standardize", "scale", "bs", "cr", "cc")
_CONTRASTS = ("Treatment", "Sum", "Helmert", "Diff", "Poly")
ROW_BY_ROW = ("I", *_ELEMENTWISE, *_OF_TWO)


class Expression:
    """A factor in patsy's protocol. The first table that it sees fixes levels and knots."""

    origin = None
    _whole = "A formula"
    _functions: tuple[str, ...] = ("C", "factor", *ROW_BY_ROW, *_LEARNING, *_CONTRASTS)

    def __init__(self, code: str, formula: Formula) -> None:
        self._formula, self._name = formula, formula.restore(code)
        self._learnt: dict[ast.AST, Any] = {}
        try:
            self._tree = ast.parse(code, mode="eval").body
        except (SyntaxError, ValueError, RecursionError):
            raise self._refusal() from None
        if isinstance(self._tree, ast.BinOp) and isinstance(self._tree.op, ast.BitOr):
            raise InputError(
                f'"({self._name:.80})" is a random effect, which these models do not have.',
                f"Name the groups with {spelled('cluster')} instead, so that they are resampled "
                "whole.",
            )

    def name(self) -> str:
        return self._name

    @property
    def is_offset(self) -> bool:
        return isinstance(self._tree, ast.Call) and ast.unparse(self._tree.func) == "offset"

    @property
    def column(self) -> Any:
        """The column, if the expression is nothing more; otherwise None."""
        return self._formula.column(self._tree.id) if isinstance(self._tree, ast.Name) else None

    @property
    def columns(self) -> list[Any]:
        """Every column that it uses."""
        names = (node.id for node in ast.walk(self._tree) if isinstance(node, ast.Name))
        return [c for c in dict.fromkeys(map(self._formula.column, names)) if c is not None]

    @property
    def logarithm(self) -> tuple[Any, float] | None:
        """The column and the base, if the expression is the logarithm of a column."""
        match self._tree:
            case ast.Call(func=function, args=[ast.Name()]) if self.columns:
                base = _BASES.get(ast.unparse(function).rpartition(".")[2])
                return None if base is None else (self.columns[0], base)
        return None

    def title(self, names: Names) -> str:
        """As a person would write it: "dose" for C(dose), and "x²" for I(x^2)."""
        tree = self._tree
        match tree:
            case ast.Call(func=ast.Name(id="C" | "factor" | "I"), args=[inner, *_]):
                tree = inner
        text = re.sub(r"\b(np|numpy)\.", "", ast.unparse(tree)).replace(" ** ", "^")
        text = re.sub(r"\^([23])(?![\d.])", lambda power: "²³"[int(power[1]) - 2], text)
        shown = tuple(names.column(str(column)) for column in self._formula.columns)
        return replace(self._formula, columns=shown).restore(text)

    def memorize_passes_needed(self, state: Any, environment: Any) -> int:
        return 0

    def eval(self, state: Any, data: list[Any]) -> Any:
        """patsy's entry point. The table comes in a list, which hides its index from patsy."""
        return self.compute(data[0])

    def compute(self, table: Any) -> Any:
        """Numbers, truth values or categories: one for each row."""
        try:
            with np.errstate(all="ignore"):
                value = self._value(self._tree, table)
        except InputError:
            raise
        except (TypeError, ValueError, RecursionError, OverflowError, patsy.PatsyError) as error:
            raise InputError(f'"{self._name}" cannot be computed: {error}') from None
        if not hasattr(value, "contrast") and np.shape(value)[:1] != (len(table),):
            raise InputError(f'"{self._name}" in the formula uses no column.')
        if not _is_text(value):
            return value
        if self._tree not in self._learnt and isinstance(value, np.ndarray):
            self._refuse_spoilt_numbers(value)
        return self._categories(self._tree, value)

    def _refuse_spoilt_numbers(self, texts: np.ndarray) -> None:
        """One mistyped cell must not turn a measurement into dozens of categories."""
        distinct = pd.unique(texts)
        words = distinct[pd.isna(pd.to_numeric(distinct, "coerce"))]
        if len(distinct) > _FEW_CODES and 0 < len(words) < len(distinct) / 4:
            raise InputError(
                f'"{self._name}" holds mostly numbers, but also {str(words[0])!r:.40}.',
                f"Correct that cell, or write C({self._name}) if the values are categories.",
            )

    def _value(self, node: ast.AST, table: Any) -> Any:
        match node:
            case ast.Constant(value=str() | int() | float()):
                return node.value
            case ast.List(elts=items) | ast.Tuple(elts=items):
                return [self._value(item, table) for item in items]
            case ast.Name(id=name) if self._formula.column(name) is not None:
                column = self._formula.column(name)
                return _read(table[column], column)
            case ast.Name(id=name) if name in _CONTRASTS:
                return getattr(patsy, name)
            case ast.Name() | ast.Attribute() if ast.unparse(node) in ("pi", "np.pi"):
                return np.pi
            case ast.UnaryOp(op=sign, operand=operand) if type(sign) in _OPERATORS:
                return _OPERATORS[type(sign)](self._numbers(operand, table))
            case ast.Compare(left=left, ops=[ast.Eq() | ast.NotEq() as op], comparators=[right]):
                same = np.asarray(self._value(left, table)) == np.asarray(self._value(right, table))
                return same if isinstance(op, ast.Eq) else ~same
            case (
                ast.BinOp(left=left, op=op, right=right)
                | ast.Compare(left=left, ops=[op], comparators=[right])
            ) if type(op) in _OPERATORS:
                return _OPERATORS[type(op)](self._numbers(left, table), self._numbers(right, table))
            case ast.Call():
                return self._call(node, table)
        raise self._refusal()

    def _numbers(self, node: ast.AST, table: Any) -> Any:
        value = self._value(node, table)
        if _is_text(value) or isinstance(value, str):
            words = [item for item in np.ravel(value) if pd.isna(pd.to_numeric(item, "coerce"))]
            raise InputError(
                f'"{self._name}" needs numbers, but "{self._formula.restore(ast.unparse(node))}" '
                f"holds text{f', such as {str(words[0])!r:.40}' if words else ''}.",
                "Correct the column, or use it by itself as a category.",
            )
        return np.asarray(value, dtype=np.float64)

    def _call(self, node: ast.Call, table: Any) -> Any:
        name = self._formula.restore(ast.unparse(node.func))
        name = name.removeprefix("np.").removeprefix("numpy.")
        if name not in self._functions:
            known = suggest(name, self._functions, most=40)
            hint = "Write x + I(x^2)." if name == "poly" else known
            raise InputError(
                f'{self._whole} cannot call "{name:.60}".',
                f"{hint} For anything else, add a column to the table first.",
            )
        if name in _ELEMENTWISE or name in _OF_TWO or name == "I":
            if node.keywords or len(node.args) != 1 + (name in _OF_TWO):
                raise InputError(f'"{self._name}" gives {name} the wrong number of arguments.')
            if name == "I":
                return self._value(node.args[0], table)
            return (_ELEMENTWISE | _OF_TWO)[name](*(self._numbers(a, table) for a in node.args))
        arguments = [self._value(argument, table) for argument in node.args]
        options = {str(option.arg): self._value(option.value, table) for option in node.keywords}
        if name in _CONTRASTS:
            return getattr(patsy, name)(*arguments, **options)
        if name in ("C", "factor"):
            return self._coded(node, *arguments, **options)
        arguments[:1] = [self._numbers(argument, table) for argument in node.args[:1]]
        return self._transformed(node, name, arguments, options)

    def _coded(self, node: ast.AST, values: Any, contrast: Any = None, levels: Any = None) -> Any:
        return patsy.builtins.C(self._categories(node, values, levels), contrast)

    def _transformed(self, node: ast.AST, name: str, arguments: list[Any], options: Any) -> Any:
        if name == "scale":  # as in R
            options = {"ddof": 1, **options}
        sizes = [options.get("df"), options.get("degree"), *arguments[1:]]
        if any(isinstance(size, int) and size > MAX_LEVELS for size in sizes):
            raise InputError(f'"{self._name}" asks for more than {MAX_LEVELS:,} terms.')
        if node not in self._learnt:
            transform = getattr(patsy, name).__patsy_stateful_transform__()
            transform.memorize_chunk(*arguments, **options)
            transform.memorize_finish()
            self._learnt[node] = transform
        return self._learnt[node].transform(*arguments, **options)

    def _categories(self, node: ast.AST, values: Any, levels: Any = None) -> pd.Categorical:
        if node not in self._learnt:
            self._learnt[node] = self._levels(values) if levels is None else pd.Index(levels)
        known = self._learnt[node]
        codes = known.get_indexer(values)
        if (codes < 0).any():
            level = np.asarray(values)[codes.argmin()]
            raise InputError(f'"{level}" is not among the levels of "{self._name}".')
        return pd.Categorical.from_codes(codes, known)

    def _levels(self, values: Any) -> pd.Index:
        """Those that occur: sorted, unless the column is categorical and so has its own order."""
        levels = pd.Categorical(values).remove_unused_categories().categories
        if len(levels) == 1:
            raise InputError(
                f'"{self._name}" is "{levels[0]}" in every row, so there is nothing to compare.',
                "Leave it out of the formula.",
            )
        if len(levels) > MAX_LEVELS or 3 < len(levels) == len(values):
            raise InputError(
                f'"{self._name}" is taken as categories, but has {len(levels):,} different values '
                f'in {len(values):,} rows, such as "{levels[-1]}".',
                "If it is a measurement, correct the cells that are not numbers. If it only names "
                "the rows, leave it out of the formula.",
            )
        # A file's whole numbers arrive as floats, but the term should read [T.2] and not [T.2.0].
        whole = levels.dtype.kind == "f" and all(level.is_integer() for level in levels)
        return levels.astype(np.int64) if whole and abs(levels).max() < 2**53 else levels

    def _refusal(self) -> InputError:
        return InputError(
            f'"{self._name:.80}" cannot be part of a formula.',
            "A formula holds columns, numbers, arithmetic inside I(...) and functions such as "
            "log and C. Put an unusual column name in backticks.",
        )


def _is_text(value: Any) -> bool:
    if isinstance(value, np.ndarray):
        return value.dtype.kind not in "biuf"
    return isinstance(value, pd.Categorical)


def _read(column: Any, name: Any) -> Any:
    if isinstance(column.dtype, pd.CategoricalDtype):
        return column.array
    values = np.asarray(column)
    if values.dtype.kind == "O":
        kind = pd.api.types.infer_dtype(values)
        if kind in ("integer", "floating", "mixed-integer-float", "decimal", "boolean"):
            return values.astype(bool if kind == "boolean" else np.float64)
        if kind in ("mixed", "mixed-integer"):
            return values.astype(str)
    if values.dtype.kind in "mMc":
        raise InputError(
            f'"{name}" holds {"complex numbers" if values.dtype.kind == "c" else "dates or times"}'
            ", which a formula cannot use.",
            "Add a column of plain numbers, such as the days since the first date.",
        )
    return values
