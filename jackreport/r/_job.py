"""A problem as the plain values that `_checks.R` takes. Only functions cross as source."""

from typing import Any

import numpy as np
import pandas as pd

from jackreport._errors import InputError
from jackreport._options import spelled
from jackreport.resampling import Problem
from jackreport.stats import LeastSquares, RForm, is_table


def describe(problem: Problem, r_statistic: str | None, *, spread: bool = False) -> dict[str, Any]:
    """`spread` hands a table's measurements over one by one, if the R function has room."""
    statistic, data, units = problem.statistic, problem.data, problem.units
    own = statistic.in_r
    if r_statistic is not None and not isinstance(r_statistic, str):
        raise InputError(f"r_statistic must be R source, as text, not {r_statistic!r:.60}.")
    form = RForm(r_statistic) if r_statistic else own
    if form is None:
        raise InputError(
            f'R has no version of the statistic "{statistic.name}".',
            f"Write one, such as function(x) mad(x), and give it with {spelled('r_statistic')}.",
        )
    shape = statistic.shape
    if shape is not None:
        arguments = [_vector(column.values, column.sample) for column in data.columns]
    elif form is own:
        arguments = [_vector(column, 0) for column in _design_columns(problem)]
    else:
        left_out = data.design_columns if spread else ()
        numbered = enumerate(data.arguments)
        arguments = [_argument(given, k * (not data.paired), left_out) for k, given in numbered]
    return {
        "plain": form.plain,
        "weighted": form.weighted,
        "influence": None if units.clustered else form.influence,
        "arguments": tuple(arguments),
        "each": shape == "column",
        "by_sample": shape in ("two", "several"),
        "spread": spread,
        "guard": form is not own,
        "terms": len(problem.evaluator.terms),
        "sample": data.sample_of_row + 1,
        "stratum": problem.stratum_of_row + 1,
        "cluster": units.unit_of_row + 1 if units.clustered else None,
        "reweigh": reweighs(problem) and form.weighted is not None,
    }


def reweighs(problem: Problem) -> bool:
    """Whether the jackknife keeps each stratum's weight when it deletes from it."""
    return problem.units.stratified and problem.evaluator.takes_weights


def _design_columns(problem: Problem) -> list[np.ndarray]:
    assert isinstance(problem.statistic, LeastSquares)
    design = problem.statistic.design(problem.data.arguments[0])
    return [design.y if design.offset is None else design.y - design.offset, *design.x.T]


def _vector(values: Any, sample: int) -> dict[str, Any]:
    return {"kind": "vector", "columns": (_column(values),), "sample": sample + 1}


def _argument(given: Any, sample: int, left_out: tuple[Any, ...]) -> dict[str, Any]:
    if is_table(given):
        named = {name: _column(given[name]) for name in given.columns if name not in left_out}
        return {"kind": "table", "columns": named, "sample": sample + 1}
    if np.ndim(given) == 1:
        return _vector(given, sample)
    columns = tuple(map(_column, given.reshape(len(given), -1).T))
    return {"kind": "matrix", "columns": columns, "sample": sample + 1}


def _column(values: Any) -> Any:
    """Numbers as float64, since R's integers are short; anything else as text."""
    series = pd.Series(np.asarray(values)).infer_objects()
    if pd.api.types.is_numeric_dtype(series):
        return series.to_numpy(dtype=np.float64, na_value=np.nan)
    return [None if pd.isna(value) else str(value) for value in series]
