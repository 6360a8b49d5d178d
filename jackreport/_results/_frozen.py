"""What every result shares: it is frozen, pickles, and shows as a table."""

import os
from collections.abc import Sequence
from dataclasses import FrozenInstanceError
from functools import cached_property
from html import escape
from typing import Any, Self, TypeVar

import numpy as np
import pandas as pd

from jackreport._errors import InputError, suggest
from jackreport._results._findings import Finding
from jackreport._results._prose import escaped
from jackreport._types import FloatArray

Frozen = TypeVar("Frozen")
_MOST_ROWS = 60
INTERVAL_COLUMNS = {
    "term": "str",
    "method": "str",
    "level": "float64",
    "estimate": "float64",
    "low": "float64",
    "high": "float64",
    "low_mc_error": "float64",
    "high_mc_error": "float64",
}


def replaced(result: Frozen, **fields: Any) -> Frozen:
    """A copy with some fields changed, and nothing kept that was derived from the old ones."""
    kind, other = type(result), object.__new__(type(result))
    derived = {name for name in vars(result) if isinstance(getattr(kind, name, 0), cached_property)}
    vars(other).update({k: v for k, v in vars(result).items() if k not in derived} | fields)
    return other


class Result:
    """Subclasses set their fields through `_freeze`, and give `_title` and `table`."""

    terms: tuple[str, ...]
    findings: tuple[Finding, ...]

    def table(self) -> pd.DataFrame:
        raise NotImplementedError

    def _title(self) -> str:
        raise NotImplementedError

    def _shown(self) -> pd.DataFrame:
        return self.table()

    def _freeze(self, **fields: Any) -> None:
        for value in fields.values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False
        self.__dict__.update(fields)

    def _replaced(self, **fields: Any) -> Self:
        return replaced(self, **fields)

    def __setattr__(self, name: str, value: Any) -> None:
        raise FrozenInstanceError(f"A result is frozen; {name!r} cannot be changed.")

    def __delattr__(self, name: str) -> None:
        self.__setattr__(name, None)

    def __getstate__(self) -> bytes:
        import cloudpickle  # the statistic may be a lambda

        return cloudpickle.dumps({k: v for k, v in self.__dict__.items() if k != "_workers"})

    def __setstate__(self, state: bytes) -> None:
        import pickle

        self._freeze(_workers=None, **pickle.loads(state))

    def _by_term(self, values: FloatArray | Sequence[Any]) -> Any:
        """A float for one term, and a Series for several."""
        if len(self.terms) == 1:
            return float(values[0])
        return pd.Series(np.array(values), index=pd.Index(self.terms, name="term"))

    def _rows_by_term(self, values: FloatArray) -> Any:
        """An array for one term, and a DataFrame with a column for each of several."""
        if len(self.terms) == 1:
            return values[:, 0]
        return pd.DataFrame(values, columns=pd.Index(self.terms, name="term"), copy=True)

    def _term_number(self, term: str | None) -> int:
        if term is not None and term not in self.terms:
            raise InputError(f'There is no term "{term}".', suggest(term, self.terms))
        return 0 if term is None else self.terms.index(term)

    def __repr__(self) -> str:
        table = self._shown().to_string(
            index=False, float_format=_format_number, max_rows=_MOST_ROWS
        )
        notes = [f"{finding.severity.capitalize()}: {finding}" for finding in self.findings]
        return "\n".join([self._title(), table, *notes])

    def _repr_markdown_(self) -> str:
        """For Word and PDF, which keep only the table of an HTML output."""
        shown = self._shown()
        rows = [
            [escaped(_format_number(cell) if isinstance(cell, float) else cell) for cell in row]
            for row in [shown.columns, *shown.head(_MOST_ROWS).itertuples(index=False)]
        ]
        rule = ["--:" if kind.kind in "fiu" else ":--" for kind in shown.dtypes]
        table = "\n".join(f"| {' | '.join(row)} |" for row in [rows[0], rule, *rows[1:]])
        more = f"The first {_MOST_ROWS} of {len(shown):,} rows." if len(shown) > _MOST_ROWS else ""
        notes = "\n".join(f"- **{f.severity.capitalize()}:** {escaped(f)}" for f in self.findings)
        return "\n\n".join(filter(None, [f"**{escaped(self._title())}**", table, more, notes]))

    def _repr_html_(self) -> str | None:
        if "QUARTO_FIG_FORMAT" in os.environ:  # HTML output makes Quarto load scripts from the web
            return None
        table = self._shown().to_html(index=False, float_format=_format_number, max_rows=_MOST_ROWS)
        notes = "".join(
            f"<li><b>{finding.severity.capitalize()}:</b> {escape(str(finding))}</li>"
            for finding in self.findings
        )
        # The classes keep MathJax away from dollar signs in users' names.
        return (
            f'<div class="tex2jax_ignore mathjax_ignore"><p><b>{escape(self._title())}</b></p>'
            f"{table}{f'<ul>{notes}</ul>' if notes else ''}</div>"
        )


def _format_number(value: float) -> str:
    return f"{value:.6g}" if abs(value) < 1e4 or abs(value) >= 1e15 else f"{value:.2f}"


def interval_table(rows: Sequence[Sequence[Any]]) -> pd.DataFrame:
    """Intervals with the same columns and types in every case."""
    return pd.DataFrame(list(rows), columns=list(INTERVAL_COLUMNS)).astype(INTERVAL_COLUMNS)
