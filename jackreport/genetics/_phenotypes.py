"""Traits and covariates as numbers, lined up with the people or rows they belong to."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from jackreport._errors import InputError, no_such_column, some
from jackreport._results import Finding
from jackreport._types import FloatArray

_RANK_TOLERANCE = 1e-9


def as_id(value: Any) -> str:
    """An id as text. A table with gaps turns 7 into 7.0, which is still 7; a gap is ""."""
    if pd.isna(value):
        return ""
    if isinstance(value, float | np.floating) and float(value).is_integer():
        return str(int(value))
    return unicodedata.normalize("NFC", str(value).strip())


def find_column(table: pd.DataFrame, usual: Iterable[str], given: str | None = None) -> Any:
    """The column with the given name, or else with one of the usual ones; None if there is none."""
    plain = {re.sub(r"[\W_]", "", str(name)).casefold(): name for name in table.columns}
    if given is None:
        return next((plain[name] for name in usual if name in plain), None)
    name = given if given in table.columns else plain.get(re.sub(r"[\W_]", "", given).casefold())
    if name is None:
        raise no_such_column(given, table.columns)
    return name


def as_frame(values: Any, what: str) -> pd.DataFrame:
    """Any table, column or array as a pandas DataFrame."""
    if hasattr(values, "to_pandas"):
        values = values.to_pandas()
    try:
        return pd.DataFrame(values)
    except (TypeError, ValueError) as error:
        raise InputError(
            f"The {what} cannot be read as a table ({error}).", "Give one value or row a person."
        ) from None


def one_each(values: Any, ids: Sequence[str] | None, n: int, what: str) -> FloatArray:
    """One number for each of n people, NaN where there is none."""
    frame = line_up(_keyed(values), ids, n, what)
    if frame.shape[1] != 1:
        raise InputError(f"The {what} has {frame.shape[1]} columns.", "Give a single column.")
    return as_numbers(frame, what)[:, 0]


def _keyed(values: Any) -> Any:
    """A dict's keys are ids, even when they happen to be 0, 1, 2, ..."""
    return pd.Series(values).rename(as_id) if isinstance(values, Mapping) else values


def line_up(values: Any, ids: Sequence[str] | None, n: int, what: str) -> pd.DataFrame:
    """One row for each of n people: by label where both sides have labels, else in order."""
    frame = as_frame(values, what)
    if ids is not None and has_labels(frame):
        labels = pd.Index([as_id(label) for label in frame.index])
        if list(labels) != list(ids):
            _require_matching(labels, ids, what)
            return frame.set_axis(labels).reindex(list(ids)).reset_index(drop=True)
    elif ids is not None and isinstance(values, pd.Series | pd.DataFrame):
        numbered = [str(row) for row in range(len(frame))]
        if list(ids) != numbered and set(ids) == set(numbered):
            raise InputError(
                f"The {what} is numbered 0, 1, 2, ... and the ids are the same numbers in another "
                "order, so it could be matched by label or by position.",
                "Put it in the order of the ids, and give it as a plain array.",
            )
    if len(frame) != n:
        raise InputError(
            f"The {what} has {len(frame)} rows, where {n} are needed.",
            "Give one row each, in the same order, or label the rows of both by id.",
        )
    return frame.reset_index(drop=True)


def has_labels(frame: pd.DataFrame) -> bool:
    """Whether the rows carry labels of their own, beyond pandas' 0, 1, 2, ..."""
    return not frame.index.equals(pd.RangeIndex(len(frame)))


def unmatched(values: Any, ids: Sequence[str] | None, what: str) -> list[Finding]:
    """A warning when labelled values belong to nobody in `ids`."""
    frame = as_frame(_keyed(values), what)
    if ids is None or not has_labels(frame):
        return []
    strangers = sorted({as_id(label) for label in frame.dropna().index} - set(ids))
    message = f"Values of the {what} were left out for ids that match nobody: {some(strangers)}."
    return [Finding("unmatched_ids", "warning", message, "Check their spelling.")] * bool(strangers)


def _require_matching(labels: pd.Index, ids: Sequence[str], what: str) -> None:
    if labels.has_duplicates:
        repeated = labels[labels.duplicated()].unique()
        raise InputError(f"The {what} lists {some(repeated)} more than once.", "Keep one row each.")
    if len(set(ids)) < len(ids):
        raise InputError(
            f"The {what} cannot be matched by label, because the rows' labels repeat.",
            "Give it as a plain array, in the order of the rows.",
        )
    if not labels.isin(ids).any():
        raise InputError(
            f"None of the ids of the {what} ({some(labels, 3)}) is among {some(ids, 3)}.",
            "Index it by the same ids.",
        )


def as_numbers(frame: pd.DataFrame, what: str) -> FloatArray:
    """The table as floats, NaN where a value is missing; text and infinities are refused."""
    if not all(pd.api.types.is_numeric_dtype(kind) for kind in frame.dtypes):
        numbers = frame.astype(object).apply(pd.to_numeric, errors="coerce")
        _refuse_first(frame, (numbers.isna() & frame.notna()).to_numpy(), what, "not a number")
        frame = numbers
    values = frame.to_numpy(dtype=np.float64, na_value=np.nan)
    _refuse_first(frame, np.isinf(values), what, "not finite")
    return values


def _refuse_first(frame: pd.DataFrame, faulty: Any, what: str, fault: str) -> None:
    if faulty.any():
        row, column = np.argwhere(faulty)[0]
        place = f' in column "{frame.columns[column]}"' if frame.shape[1] > 1 else ""
        raise InputError(
            f'The {what} holds "{frame.iat[row, column]}"{place}, which is {fault}.',
            "Correct it, or leave it empty if it is missing.",
        )


def covariate_columns(covariates: Any, ids: Sequence[str] | None, n: int) -> pd.DataFrame:
    """An intercept, then the covariates; text and categories become one indicator a level."""
    columns = [pd.Series(np.ones(n), name="mean")]
    if covariates is not None:
        for name, column in line_up(covariates, ids, n, "table of covariates").items():
            label = name if isinstance(name, str) else f"x{name}"
            if pd.api.types.is_numeric_dtype(column):
                values = as_numbers(column.to_frame(), f'covariate "{label}"')[:, 0]
                columns.append(pd.Series(values, name=label))
                continue
            _refuse_stray_text(column, label)
            levels = pd.get_dummies(column, drop_first=True, dtype=float).mask(column.isna())
            columns += [levels[level].rename(f"{label}[{level}]") for level in levels]
    return pd.concat(columns, axis=1)


def _refuse_stray_text(column: pd.Series, label: str) -> None:
    """One typing slip must not turn a measurement into a category with a level a person."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        return
    numbers = pd.to_numeric(column.astype(object), errors="coerce")
    if numbers.nunique() > 10 and numbers.count() > 0.8 * column.count():
        as_numbers(column.to_frame(), f'covariate "{label}"')
        raise InputError(
            f'The covariate "{label}" holds numbers stored as text.',
            'Convert it with astype(float), or with astype("category") if they name groups.',
        )


def squared(unit: str) -> str:
    """The unit of a trait's variance."""
    return unit and (f"{unit}²" if unit.isalpha() else f"({unit})²")


def orthonormal_basis(columns: FloatArray) -> FloatArray:
    """Orthonormal columns with the same span, of which the first given is the intercept."""
    centred = columns[:, 1:] - columns[:, 1:].mean(axis=0)
    sizes = np.linalg.norm(centred, axis=0)
    varying = sizes > 1e-12 * np.linalg.norm(columns[:, 1:], axis=0)
    intercept = np.full((len(columns), 1), len(columns) ** -0.5)
    if not varying.any():
        return intercept
    left, singular, _ = np.linalg.svd(centred[:, varying] / sizes[varying], full_matrices=False)
    return np.hstack([intercept, left[:, singular > _RANK_TOLERANCE]])


def require_variation(trait: FloatArray, basis: FloatArray, what: str) -> None:
    """Refuse a trait that leaves no variance to divide up."""
    centred = trait - trait.mean()
    left = np.linalg.norm(centred - basis @ (basis.T @ centred))
    if np.ptp(trait) == 0:
        raise InputError(f"The {what} is {trait[0]:g} in every row.", "It has to vary.")
    if left <= 1e-10 * np.linalg.norm(centred):
        raise InputError(
            f"The covariates explain the {what} exactly, so no variance is left to divide up.",
            f"Check that the {what} is not among them.",
        )
