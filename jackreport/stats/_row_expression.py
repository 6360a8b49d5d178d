"""A condition on rows, or a column computed from others. Interpreted as a formula's terms are."""

import ast
import operator
from collections.abc import Callable, Iterable
from functools import reduce
from typing import Any

import numpy as np
import pandas as pd

from jackreport._errors import InputError
from jackreport._types import FloatArray
from jackreport.stats._expression import ROW_BY_ROW, Expression
from jackreport.stats._formula import resolve

_COMPARISONS: dict[type, Callable[..., Any]] = {
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}
_IS_MISSING = ("is_missing", "isna")
_UNKNOWN = 0.5  # between false and true, so that "and" is a minimum and "or" a maximum


class RowExpression(Expression):
    """Each row's value depends on that row alone. True is 1, false 0, and unknown NaN."""

    _whole = "An expression"
    _functions = (*ROW_BY_ROW, *_IS_MISSING)

    def __init__(self, text: str, names: Iterable[Any]) -> None:
        self._text = text
        formula = resolve(text, names, of_rows=True)
        super().__init__(formula.code.strip(), formula)
        self._name = text

    @property
    def is_condition(self) -> bool:
        match self._tree:
            case ast.Compare() | ast.BoolOp() | ast.UnaryOp(op=ast.Not()):
                return True
            case ast.Call(func=ast.Name(id=name)):
                return name in _IS_MISSING
        return False

    def numbers(self, table: pd.DataFrame) -> FloatArray:
        """A value for each row, from a table that holds `columns` as floats or as text."""
        if not self.columns:
            raise InputError(f'"{self._name}" uses no column.')
        try:
            with np.errstate(all="ignore"):
                values = self._numbers(self._tree, table)
        except InputError:
            raise
        except (TypeError, ValueError, RecursionError, OverflowError) as error:
            raise InputError(f'"{self._name}" cannot be computed: {error}') from None
        if values.shape != (len(table),):
            raise self._refusal()
        return values

    def _value(self, node: ast.AST, table: Any) -> Any:
        match node:
            case ast.Name(id=name) if (column := self._formula.column(name)) is not None:
                return table[column].to_numpy()
            case ast.BoolOp(op=op, values=parts):
                join = np.minimum if isinstance(op, ast.And) else np.maximum
                return _joined(join, [self._truth(part, table) for part in parts])
            case ast.UnaryOp(op=ast.Not(), operand=operand):
                return 1 - self._truth(operand, table)
            case ast.Compare(left=left, ops=ops, comparators=others):
                steps = zip([left, *others], ops, others, strict=False)
                return _joined(np.minimum, [self._compared(*step, table) for step in steps])
            case ast.Call(func=ast.Name(id=name), args=[argument]) if name in _IS_MISSING:
                return 1.0 * pd.isna(self._value(argument, table))
            case ast.Call(func=ast.Name(id="c"), args=items, keywords=[]):  # R's list
                return [self._value(item, table) for item in items]
            case ast.Call(func=ast.Name(id=name)) if name in _IS_MISSING:
                raise self._refusal()
        return super()._value(node, table)

    def _truth(self, node: ast.AST, table: Any) -> FloatArray:
        values = self._numbers(node, table)
        if not (np.isin(values, (0, 1)) | np.isnan(values)).all():
            part = self._formula.restore(ast.unparse(node))
            raise InputError(
                f'In "{self._name}", "{part}" is not true or false.',
                "Write each comparison in full, as in dose == 1 or dose == 2.",
            )
        return values

    def _compared(self, left: ast.AST, op: ast.cmpop, right: ast.AST, table: Any) -> FloatArray:
        ours, theirs = self._value(left, table), self._value(right, table)
        if isinstance(op, ast.In | ast.NotIn):
            items = theirs if isinstance(theirs, list) else [theirs]
            found = _joined(np.maximum, [_compare(ours, operator.eq, item) for item in items])
            return found if isinstance(op, ast.In) else 1 - found
        if type(op) not in _COMPARISONS or isinstance(ours, list) or isinstance(theirs, list):
            raise self._refusal()
        return _compare(ours, _COMPARISONS[type(op)], theirs)

    def _refusal(self) -> InputError:
        return InputError(
            f'"{self._text:.80}" cannot be read as an expression.',
            "Write it as in log(mass), or dose > 0 and sex == 'f': two equals signs, text in "
            "quotes, and an unusual column name in backticks.",
        )


def _joined(join: np.ufunc, truths: list[FloatArray]) -> FloatArray:
    joined = reduce(join, (np.nan_to_num(truth, nan=_UNKNOWN) for truth in truths))
    return np.where(joined == _UNKNOWN, np.nan, joined)


def _compare(left: Any, test: Callable[..., Any], right: Any) -> FloatArray:
    """Text is compared with text as it is spelled, and with a number as a number."""
    unknown = pd.isna(left) | pd.isna(right)
    sides = [np.asarray(side) for side in (left, right)]
    if all(side.dtype.kind in "OU" for side in sides):
        _refuse_near_miss(*sorted(sides, key=np.ndim))
        sides = [side.astype(str) for side in sides]
    else:
        sides = [_as_numbers(side) for side in sides]
    return np.where(unknown, np.nan, test(*sides))


def _as_numbers(side: np.ndarray) -> FloatArray:
    if side.dtype.kind not in "OU":
        return side
    texts = pd.Series(side.ravel(), dtype=object)
    truths = texts.str.lower().map({"true": 1.0, "false": 0.0})
    numbers = pd.to_numeric(texts, errors="coerce").fillna(truths)
    for word in texts[numbers.isna() & texts.notna()]:
        raise InputError(
            f'"{word:.40}" is compared with a number, but is text.',
            "Compare text with text in quotes, and numbers with numbers.",
        )
    return numbers.to_numpy(np.float64).reshape(side.shape)


def _refuse_near_miss(typed: np.ndarray, column: np.ndarray) -> None:
    """`sex != 'F'` would keep every row of a file that says "f"."""
    if typed.ndim or not column.ndim:
        return
    text, labels = str(typed), pd.Series(column).dropna().unique().tolist()
    alike = [label for label in labels if label.casefold() == text.strip().casefold()]
    if alike and text not in labels:
        raise InputError(f'No row has "{text}".', f'Did you mean "{alike[0]}"?')
