"""Split a table by a column: into analyses of their own, or into the samples of one."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from jackreport._errors import InputError, no_such_column
from jackreport._types import IntArray
from jackreport.stats import is_table

MAX_GROUPS = 200


@dataclass(frozen=True)
class Selection:
    """Data, with the labels that go with its rows."""

    data: Any
    strata: Any = None
    cluster: Any = None
    count: Any = None

    @property
    def labels(self) -> dict[str, Any]:
        return {"strata": self.strata, "cluster": self.cluster, "count": self.count}

    def rows(self, rows: IntArray, without: Any) -> "Selection":
        """Those rows, keeping their index, and without one column."""
        if isinstance(self.data, pd.DataFrame):
            table = self.data.iloc[rows].drop(columns=without)
        else:
            table = self.data[rows].drop(without)
        return Selection(table, *(_of_rows(given, rows) for given in self.labels.values()))


def _of_rows(labels: Any, rows: IntArray) -> Any:
    return labels if labels is None or np.isscalar(labels) else np.asarray(labels)[rows]


def rows_by_group(table: Any, column: Any, role: str, missing: str) -> dict[str, IntArray]:
    """Each group's rows, in the order that the groups are first seen."""
    if not is_table(table) or np.ndim(column) > 0:
        raise InputError(f"{role}= needs a table, and the name of one of its columns.")
    if column not in list(table.columns):
        raise no_such_column(column, table.columns)
    codes, labels = pd.factorize(np.asarray(table[column]))
    if missing == "raise" and (codes < 0).any():
        raise InputError(
            f'"{column}" is missing in {(codes < 0).sum():,} of the {len(codes):,} rows.',
            'Pass missing="drop" to leave such rows out.',
        )
    if not 0 < len(labels) <= MAX_GROUPS:
        raise InputError(
            f'"{column}" has {len(labels):,} different values, and from 1 to {MAX_GROUPS} groups '
            "can be analysed.",
            f"Check that {role} names the column of groups, and not a measurement.",
        )
    return {str(label): np.flatnonzero(codes == code) for code, label in enumerate(labels)}


def as_samples(selection: Selection, column: Any, order: list[str]) -> Selection:
    """A tuple with one sample for each group in `order`."""
    found = rows_by_group(selection.data, column, "between", "drop")
    for label in order:
        if label not in found:
            raise InputError(f'No row has "{label}" in "{column}".', "Each group needs rows.")
    if len(order) < 2:
        raise InputError(
            f'"{column}" holds only one group, "{order[0]}", so there is nothing to compare.'
        )
    parts = [_one_sample(selection.rows(found[label], column), label) for label in order]
    roles = [role for role, given in selection.labels.items() if given is not None]
    labels = {role: tuple(part.labels[role] for part in parts) for role in roles}
    return Selection(tuple(part.data for part in parts), **labels)


def _one_sample(part: Selection, label: str) -> Selection:
    """A lone measurement becomes a Series named after its group."""
    table, labels = part.data, {}
    for role, given in part.labels.items():
        if given is not None and np.ndim(given) == 0:
            if given not in list(part.data.columns):
                raise no_such_column(given, table.columns)
            labels[role] = np.asarray(part.data[given])
            table = table[[name for name in table.columns if name != given]]
    if len(table.columns) == 1:
        table = table[table.columns[0]].rename(label)
    return replace(part, data=table, **labels)
