"""Data and a statistic as the plain values that R's `setting` takes. Only functions are source."""

from typing import Any

import numpy as np
import pandas as pd

from jackreport._types import IntArray
from jackreport.stats._data import Dataset, is_table
from jackreport.stats._r_form import RForm
from jackreport.stats._regression import Regression
from jackreport.stats._statistic import Statistic
from jackreport.stats._units import Units

# A second argument with one of these names marks a function that was written for `boot`.
INDEX_NAMES = ["i", "idx", "ind", "inds", "index", "indices"]


def r_job(
    statistic: Statistic,
    form: RForm,
    data: Dataset,
    units: Units,
    *,
    spread: bool,
    own: bool = False,
) -> dict[str, Any]:
    """`spread` hands a table's measurements over one by one, if the R function has room.

    A model's `own` form takes the response and then the columns of its design.
    """
    shape = statistic.shape
    if shape is not None:
        arguments = [_vector(column.values, column.sample) for column in statistic.columns_of(data)]
    elif isinstance(statistic, Regression) and own:
        design = statistic.design(data.arguments[0])
        y = design.y if design.offset is None else design.y - design.offset
        arguments = [_vector(column, 0) for column in (y, *design.x.T)]
    else:
        left_out = data.design_columns if spread else ()
        numbered = enumerate(data.arguments)
        arguments = [_argument(given, k * (not data.paired), left_out) for k, given in numbered]
    return {
        "plain": form.plain,
        "weighted": form.weighted,
        "influence": None if units.clustered else form.influence,
        "align": form.align,
        "by_cluster": form.by_cluster,
        "iterative": form.iterative,
        "index_names": INDEX_NAMES,
        "arguments": tuple(arguments),
        "each": shape == "column",
        "by_sample": shape in ("two", "several"),
        "spread": spread,
        "sample": data.sample_of_row + 1,
        "stratum": units.stratum[units.unit_of_row] + 1,
        "cluster": units.unit_of_row + 1 if units.clustered else None,
    }


def units_in_r(units: Units, drawn: IntArray) -> IntArray:
    """Resamples as R numbers them: from 1, and rows in their own order and not by stratum."""
    return 1 + (drawn if units.clustered else np.array([units.rows(row) for row in drawn]))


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
