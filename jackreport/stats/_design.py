"""A formula's response and matrix of predictors, built once so that resamples only take rows."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import patsy

from jackreport._errors import InputError
from jackreport._results import Names
from jackreport._types import FloatArray
from jackreport.stats._expression import Expression
from jackreport.stats._formula import EXAMPLE, Formula
from jackreport.stats._meanings import Meaning, meanings_of
from jackreport.stats._terms import expand

_KEEP_MISSING = patsy.NAAction(NA_types=[])  # incomplete rows were dealt with before


class Design:
    """Levels, knots and centres come from `table`, and hold for any other rows.

    With `binary`, a response of two categories is 0 for the first and 1 for the second.
    """

    def __init__(self, formula: Formula, table: Any, *, binary: bool = False) -> None:
        self.formula, self._table, self._binary = formula, table, binary
        self._meanings: dict[tuple[Any, ...], dict[str, Meaning]] = {}
        self._parse()
        self.response = self._response.name()
        # The column under which a table of new responses holds them.
        self.response_key = self._response.column
        self._derived = self.response_key is None
        if self._derived:
            self.response_key = self.response
        self.y = self.response_of(table)
        self.x = self.predictors_of(table)
        self.offset = self.offset_of(table)
        self.terms = tuple(self._info.column_names)
        self.has_intercept = patsy.INTERCEPT in self._info.terms  # then it is the first column
        if len(self.y) <= len(self.terms):
            raise InputError(
                f"The model has {len(self.terms):,} terms but only {len(self.y):,} rows, which "
                "leaves nothing to measure its error by.",
                "Use fewer terms. A column of text has a term for each of its values.",
            )

    def __getstate__(self) -> dict[str, Any]:
        # patsy's objects do not pickle, and are parsed again when they are needed.
        return {
            k: v for k, v in self.__dict__.items() if k not in ("_info", "_response", "_offsets")
        }

    def __getattr__(self, name: str) -> Any:
        if name not in ("_info", "_response", "_offsets"):
            raise AttributeError(name)
        self._parse()
        return self.__dict__[name]

    def predictors_of(self, table: Any) -> FloatArray:
        """Rows × terms."""
        if not self._info.factor_infos:
            return np.ones((len(table), 1))
        try:
            (x,) = patsy.build_design_matrices([self._info], [table], NA_action=_KEEP_MISSING)
        except patsy.PatsyError as error:
            raise self._refusal(error) from None
        return _finite(np.asarray(x), self._info.column_names, table)

    def offset_of(self, table: Any) -> FloatArray | None:
        """The sum of the `offset(...)` terms, whose coefficients are fixed at 1."""
        parts = [_finite(part.compute(table), [part.name()], table) for part in self._offsets]
        return np.sum(parts, axis=0) if parts else None

    def response_of(self, table: Any) -> FloatArray:
        """A column named as the whole response, such as "log(y)", is taken as it is."""
        if self._derived and self.response in list(table.columns):
            return _finite(np.asarray(table[self.response], np.float64), [self.response], table)
        values = self._response.compute(table)
        values = values.data if hasattr(values, "contrast") else values
        if isinstance(values, pd.Categorical):
            values = self._as_binary(values)
        if np.ndim(values) != 1:
            raise InputError(f'The response "{self.response}" must be a single column.', EXAMPLE)
        return _finite(np.asarray(values, dtype=np.float64), [self.response], table)

    def meanings(self, names: Names | None = None) -> dict[str, Meaning]:
        """By term."""
        names = names or Names()
        key = (*names.labels.items(), None, *names.units.items())
        if key not in self._meanings:
            self._meanings[key] = meanings_of(self._info, names)
        return self._meanings[key]

    def response_title(self, names: Names) -> str:
        return self._response.title(names)

    @property
    def response_columns(self) -> list[Any]:
        return self._response.columns

    @property
    def right_columns(self) -> list[Any]:
        """Those of the predictors and the offsets."""
        in_offsets = (column for offset in self._offsets for column in offset.columns)
        return list(dict.fromkeys([*self.predictors, *in_offsets]))

    @property
    def has_categories(self) -> bool:
        return any(about.type == "categorical" for about in self._info.factor_infos.values())

    @cached_property
    def predictors(self) -> dict[Any, bool]:
        """The columns in the terms, each with whether only its logarithm is used."""
        factors = [factor for term in self._info.terms for factor in term.factors]
        plain = {c for factor in factors if factor.logarithm is None for c in factor.columns}
        used = {column for factor in factors for column in factor.columns}
        return {column: column not in plain for column in self.formula.columns if column in used}

    @property
    def response_logarithm(self) -> tuple[Any, float] | None:
        """The column and the base, if the response is the logarithm of a column."""
        return self._response.logarithm

    @property
    def success(self) -> str | None:
        """The category of a binary response that counts as 1."""
        values = self._response.compute(self._table)
        return str(values.categories[1]) if isinstance(values, pd.Categorical) else None

    def _as_binary(self, values: pd.Categorical) -> Any:
        levels = values.categories
        if self._binary and len(levels) == 2:
            return values.codes
        shown = ", ".join(f'"{level}"' for level in levels[-3:])
        raise InputError(
            f'The response "{self.response}" holds text ({len(levels):,} values, such as {shown}).',
            'It must hold numbers, or exactly two categories for a "logit" or "probit" model.',
        )

    def _parse(self) -> None:
        code = self.formula.code
        try:
            parsed = expand(code)
        except patsy.PatsyError as error:
            raise self._refusal(error) from None
        except (SyntaxError, ValueError, RecursionError, AssertionError) as error:
            raise InputError(f"The formula cannot be read: {error}.", EXAMPLE) from None
        both = [*parsed.lhs_termlist, *parsed.rhs_termlist]
        codes = dict.fromkeys(factor.code for term in both for factor in term.factors)
        expressions = {part: Expression(part, self.formula) for part in codes}
        left, right = (
            [[expressions[factor.code] for factor in term.factors] for term in side]
            for side in (parsed.lhs_termlist, parsed.rhs_termlist)
        )
        if len(left) != 1 or len(left[0]) != 1:
            raise InputError(
                f'"{self.formula.text:.80}" must have one response before the ~.',
                "Put arithmetic inside I(...), as in I(a / b) ~ x.",
            )
        _refuse_lost_powers(self.formula)
        self._response = left[0][0]
        if left[0] in right:
            raise InputError(f'"{self._response.name()}" is on both sides of the formula.', EXAMPLE)
        self._response.compute(self._table)
        self._offsets = [term[0] for term in right if len(term) == 1 and term[0].is_offset]
        terms = [patsy.Term(term) for term in right if not (term and term[0] in self._offsets)]
        if not terms:
            raise InputError(f'"{self.formula.text:.80}" has no terms to estimate.', EXAMPLE)
        try:
            (self._info,) = patsy.design_matrix_builders(
                [terms], lambda: iter([[self._table]]), patsy.EvalEnvironment([]), _KEEP_MISSING
            )
        except patsy.PatsyError as error:
            raise self._refusal(error) from None

    def _refusal(self, error: patsy.PatsyError) -> InputError:
        reason = self.formula.restore(error.message).rstrip(".")
        return InputError(f'The formula "{self.formula.text:.80}" is not valid: {reason}.', EXAMPLE)


def _refuse_lost_powers(formula: Formula) -> None:
    """Among terms, x^2 means x crossed with itself, which is just x: never what was meant."""
    from patsy.parse_formula import parse_formula

    nodes = [parse_formula(formula.code)]
    while nodes:
        node = nodes.pop()
        nodes += node.args
        if node.type == "**" and not node.args[0].args:
            name = formula.restore(node.args[0].token.extra)
            raise InputError(
                f'A power of "{name}" among the terms of a formula would be ignored.',
                f"Put it inside I(...), as in I({name}^2).",
            )


def _finite(values: FloatArray, names: Sequence[str], table: Any) -> FloatArray:
    if np.isfinite(values).all():
        return values
    bad = ~np.isfinite(values.reshape(len(values), -1))
    row, column = np.argwhere(bad)[0]
    index = table.index if isinstance(table, pd.DataFrame) else pd.RangeIndex(len(values))
    raise InputError(
        f'"{names[column]}" is undefined or infinite in {bad[:, column].sum():,} of the rows, '
        f"first at {index.name or 'index'} {index[row]}.",
        "The logarithm of 0 or of a negative number is a common cause.",
    )
