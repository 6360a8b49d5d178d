"""How the rows were collected: individuals out of a total, and doses fixed in advance."""

from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from jackreport._errors import InputError, no_such_column
from jackreport._options import spelled
from jackreport.resampling import FixedPredictors, RowNames
from jackreport.stats import Curve, Dataset, LeastSquares, Regression

_FEW_SETTINGS = 12
_LEAST_IN_STRATUM, _CANNOT_VANISH = 5, 25
_MOST_DRAWN_SINGLY = 5_000


def as_counts(table: pd.DataFrame, model: Regression, trials: Any) -> pd.DataFrame:
    """Two rows for each: successes as 1 and failures as 0, with their number in `trials`."""
    if not model.binary:
        raise InputError(
            f"{spelled('trials')} is for a yes/no response, counted out of a total.",
            f"Give {spelled('model', 'logit')} too.",
        )
    response = model.columns_in(table.columns)[0]
    if trials == response or model.formula.partition("~")[0].strip(" `") != str(response):
        raise InputError(
            f"With {spelled('trials')}, the response is the column that counts the successes.",
            f'Write it as in "dead ~ dose", with {spelled("trials", "total")}.',
        )
    yes, total = (
        pd.to_numeric(table[name], errors="coerce").to_numpy(np.float64)
        for name in (response, trials)
    )
    wrong = ~((yes >= 0) & (yes <= total) & (yes % 1 == 0) & (total % 1 == 0))
    for row in np.flatnonzero(wrong)[:1]:
        place = RowNames.of(Dataset((table,))).describe(row)
        raise InputError(
            f"In {place}, {response} is {table[response].iloc[row]} and {trials} is "
            f"{table[trials].iloc[row]}.",
            "Both must be whole numbers of individuals, the first no larger than the second. "
            "Turn proportions or percentages back into counts.",
        )
    cells = table.iloc[np.repeat(np.arange(len(table)), 2)].copy()
    cells[response] = np.tile([1.0, 0.0], len(table))
    cells[trials] = np.column_stack([yes, total - yes]).ravel()
    return cells


def require_columns(table: pd.DataFrame, *names: Any) -> None:
    for name in names:
        if np.isscalar(name) and name not in table.columns:
            raise no_such_column(name, table.columns)


def resampling_for(
    table: pd.DataFrame, model: Regression, columns: list[Any], count: Any, by: Any
) -> dict[str, Any]:
    """The `scheme` or `strata` that keeps every dose, where the predictors look set by design."""
    if isinstance(model, Curve):
        return {"scheme": FixedPredictors()}
    predictors = columns[1:]
    with suppress(InputError):  # the fit itself will say what is wrong
        predictors = list(model.design(table[columns].dropna()).predictors)  # without offsets
    if not predictors:
        return {}
    groups = table.groupby([*predictors, *([] if by is None else [by])], observed=True, sort=False)
    sizes = groups.size() if count is None else groups[count].sum()
    curves = 1 if by is None else table[by].nunique()
    is_designed = len(sizes) <= _FEW_SETTINGS * curves or sizes.min() > 1
    # So many rows of their own cannot all be missed, and drawing rows assumes least.
    if not is_designed or (count is None and sizes.min() >= _CANNOT_VANISH):
        return {}
    if isinstance(model, LeastSquares) or (model.has_link and sizes.sum() <= _MOST_DRAWN_SINGLY):
        return {"scheme": FixedPredictors()}
    needs_strata = _LEAST_IN_STRATUM <= sizes.min() < _CANNOT_VANISH
    return {"strata": groups.ngroup().to_numpy()} if needs_strata else {}
