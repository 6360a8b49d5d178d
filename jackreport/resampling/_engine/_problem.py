"""Checked data and a statistic, with the strata and clusters that structure the rows."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from jackreport._errors import InputError
from jackreport._results import Finding
from jackreport._types import IntArray
from jackreport.resampling._engine._counted import Cells
from jackreport.stats import Dataset, Evaluator, Statistic, Units, Unwritten, on_cells

_LISTED = 8
_MOST_READ_SINGLY = 10**5


@dataclass(frozen=True, eq=False)
class RowNames:
    """How the user knows each row: by its pandas label, or else by its position from 0."""

    indexes: tuple[pd.Index | None, ...]
    sample_names: tuple[Any, ...]
    starts: IntArray
    kept: IntArray | None = None
    ends: IntArray | None = None  # of counted data: the individuals up to each kept row's last

    @classmethod
    def of(cls, data: Dataset) -> "RowNames":
        samples = data.arguments[: len(data.sizes)]
        indexes = [s.index if isinstance(s, pd.Series | pd.DataFrame) else None for s in samples]
        names = [sample.name if isinstance(sample, pd.Series) else None for sample in samples]
        return cls(tuple(indexes), tuple(names), data.starts)

    def keeping(self, rows: IntArray) -> "RowNames":
        return replace(self, kept=rows if self.kept is None else self.kept[rows])

    def counting(self, counts: IntArray) -> "RowNames":
        """Names for individuals, each known by the row that counts it."""
        return replace(self, ends=np.cumsum(counts))

    def _given(self, rows: Any) -> Any:
        rows = rows if self.ends is None else self.ends.searchsorted(rows, "right")
        return rows if self.kept is None else self.kept[rows]

    def labels(self, rows: IntArray) -> np.ndarray:
        """The labels of the given rows."""
        parts = [
            np.arange(size) if index is None else index.to_numpy()
            for index, size in zip(self.indexes, np.diff(self.starts), strict=True)
        ]
        return np.concatenate(parts)[self._given(rows)]

    def describe(self, row: int) -> str:
        """Such as "row 17", or "the row at index 3 of sample 2"."""
        row = int(self._given(row))
        sample = int(self.starts.searchsorted(row, "right")) - 1
        index, position = self.indexes[sample], row - self.starts[sample]
        label = position if index is None else index[position]
        named = index is not None and index.name is not None
        text = f"{index.name} {label}" if index is not None and named else f"index {label}"
        if len(self.indexes) == 1:
            return text
        name = self.sample_names[sample]
        return f"{text} of sample {sample + 1}" if name is None else f'{text} of "{name}"'

    def listing(self, rows: IntArray) -> str:
        more = f" and {len(rows) - _LISTED:,} more" if len(rows) > _LISTED else ""
        return ", ".join(self.describe(row) for row in rows[:_LISTED]) + more


@dataclass(frozen=True, eq=False)
class Problem:
    data: Dataset
    statistic: Statistic
    row_names: RowNames
    strata: np.ndarray | None  # a label for each row
    clusters: np.ndarray | None
    n_dropped: int
    findings: tuple[Finding, ...]
    settings: dict[str, Any]

    @cached_property
    def units(self) -> Units:
        if self.strata is None and self.clusters is None:
            return Units(np.array(self.data.sizes))
        return self.units_of(self._cluster_of_row)

    @cached_property
    def evaluator(self) -> Evaluator:
        if self.units.sizes.max() < 2:
            where = " in each stratum or sample" if len(self.units.sizes) > 1 else ""
            raise InputError(
                f"There is only one {self.unit_word}{where}, so there is nothing to resample.",
                "Check that strata and cluster name the columns you meant.",
            )
        if self.is_unwritten:
            assert self.cells is not None
            return Unwritten(self.cells.evaluator, self.data, self.units)
        return self._of_rows

    @cached_property
    def _of_rows(self) -> Evaluator:
        return self.statistic.bind(self.one_by_one().data, self.units)

    @cached_property
    def cells(self) -> Cells | None:
        """The table of counts behind the rows, if the statistic can be computed on it."""
        data = self.data
        if not data.is_counted or self.clusters is not None:
            return None
        if (evaluator := on_cells(self.statistic, data.cells, data.counts)) is None:
            return None
        if data.n <= _MOST_READ_SINGLY and not evaluator.agrees_with(self._of_rows):
            return None
        if self.strata is None:
            return Cells(evaluator, data.counts, data.cells.sample_of_row, stratified=False)
        stratum = self.stratum_of_row[np.cumsum(data.counts) - 1]
        return Cells(evaluator, data.counts, stratum, stratified=True)

    @property
    def is_unwritten(self) -> bool:
        """Whether there are so many counted individuals that only their cells should be read."""
        return self.data.n > _MOST_READ_SINGLY and self.cells is not None

    def one_by_one(self) -> "Problem":
        """The same problem, with counted individuals written out as rows."""
        if not self.data.is_counted:
            return self
        return replace(self, data=self.data.holding(self.data.arguments))

    @property
    def unit_word(self) -> str:
        return "row" if self.clusters is None else "cluster"

    @property
    def size_word(self) -> str:
        """What the size of the sample is counted in."""
        is_pairs = self.clusters is None and self.data.paired and self.statistic.shape == "two"
        return "pair" if is_pairs else self.unit_word

    def units_of(self, group_of_row: IntArray | None) -> Units:
        """Units made of the given groups of rows, each within one stratum."""
        return Units.arrange(self.stratum_of_row, group_of_row, stratified=self.strata is not None)

    def describe(self, unit: int) -> str:
        """A unit as the user knows it."""
        row = self.units.first_rows[unit]
        if self.clusters is None:
            return self.row_names.describe(row)
        return f'cluster "{self.clusters[row]}"'

    def unit_labels(self) -> np.ndarray:
        rows = self.units.first_rows
        return self.row_names.labels(rows) if self.clusters is None else self.clusters[rows]

    def describe_stratum(self, stratum: int) -> str:
        row = self.units.first_rows[self.units.starts[stratum]]
        if self.strata is None:
            return f"sample {self.data.sample_of_row[row] + 1}"
        return f'stratum "{self.strata[row]}"'

    @cached_property
    def stratum_of_row(self) -> IntArray:
        """Samples crossed with strata, numbered in sorted order as R numbers them."""
        sample = self.data.sample_of_row
        if self.clusters is not None and _spans(label_codes(self.clusters), sample):
            sample = np.zeros_like(sample)  # a cluster takes its rows of every sample with it
        return sample if self.strata is None else crossed(sample, _sorted_codes(self.strata))

    @cached_property
    def _cluster_of_row(self) -> IntArray | None:
        """Numbered as first seen. Surveys reuse cluster labels in each stratum, so they nest."""
        if self.clusters is None:
            return None
        return label_codes(crossed(self.stratum_of_row, label_codes(self.clusters)))

    @cached_property
    def clusters_span_strata(self) -> bool:
        if self.clusters is None or self.strata is None:
            return False
        return _spans(label_codes(self.clusters), label_codes(self.strata))


def label_codes(labels: np.ndarray, *, sort: bool = False) -> IntArray:
    try:
        return pd.factorize(labels, sort=sort)[0]
    except TypeError:  # labels of mixed types have no order
        return pd.factorize(labels)[0]


def _sorted_codes(labels: np.ndarray) -> IntArray:
    """Text that spells numbers sorts as they do, so a file's strata draw alike however read."""
    codes = label_codes(labels, sort=True)
    if labels.dtype.kind not in "OU":
        return codes
    distinct = labels[np.unique(codes, return_index=True)[1]]
    numbers = pd.to_numeric(pd.Series(distinct, dtype=object), errors="coerce")
    if numbers.isna().any():
        return codes
    return np.argsort(np.argsort(numbers.to_numpy(), kind="stable"))[codes]


def crossed(outer: IntArray, inner: IntArray) -> IntArray:
    return label_codes(outer * (inner.max() + 1) + inner, sort=True) if outer.any() else inner


def _spans(inner: IntArray, outer: IntArray) -> bool:
    """Whether some inner group has rows in several outer groups."""
    return bool(crossed(outer, inner).max() > inner.max())
