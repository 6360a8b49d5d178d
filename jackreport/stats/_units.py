"""What gets resampled: units (rows or clusters of rows), arranged by stratum."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from jackreport._types import FloatArray, IntArray


@dataclass(frozen=True, eq=False)
class Units:
    """Units are numbered stratum by stratum. Independent samples are strata too."""

    sizes: IntArray  # units in each stratum
    of_row: IntArray | None = None  # each row's unit; None when row i is unit i
    clustered: bool = False
    stratified: bool = False  # by the user's strata, not merely by sample

    @classmethod
    def arrange(
        cls, stratum_of_row: IntArray, group_of_row: IntArray | None, *, stratified: bool
    ) -> "Units":
        """Units from codes that count from 0. A group lies within one stratum."""
        if group_of_row is None:
            stratum_of_unit = stratum_of_row
        else:
            stratum_of_unit = np.empty(group_of_row.max() + 1, np.int64)
            stratum_of_unit[group_of_row] = stratum_of_row
        order = np.argsort(stratum_of_unit, kind="stable")
        number = np.empty_like(order)
        number[order] = np.arange(len(order))
        return cls(
            sizes=np.bincount(stratum_of_unit),
            of_row=number if group_of_row is None else number[group_of_row],
            clustered=group_of_row is not None,
            stratified=stratified,
        )

    @cached_property
    def starts(self) -> IntArray:
        """The first unit of each stratum, then the count of units."""
        return np.concatenate([[0], np.cumsum(self.sizes)])

    @property
    def count(self) -> int:
        return int(self.starts[-1])

    @property
    def fewest(self) -> int:
        """The units in the smallest sample. Strata are parts of one sample."""
        return self.count if self.stratified else int(self.sizes.min())

    @cached_property
    def stratum(self) -> IntArray:
        """Each unit's stratum."""
        return np.repeat(np.arange(len(self.sizes)), self.sizes)

    @cached_property
    def unit_of_row(self) -> IntArray:
        return np.arange(self.count) if self.of_row is None else self.of_row

    @cached_property
    def lengths(self) -> IntArray:
        """The number of rows in each unit."""
        return np.bincount(self.unit_of_row)

    @cached_property
    def first_rows(self) -> IntArray:
        """The first row of each unit."""
        return self._rows_by_unit[self._row_starts]

    def rows(self, units: IntArray) -> IntArray:
        """The rows of the given units.

        A full stratified resample puts each draw in a place of its own stratum, as R's boot does.
        """
        if self.of_row is None:
            return units
        if not self.clustered:
            rows = self._rows_by_unit[units]
            return rows[self.of_row] if len(units) == self.count else rows
        lengths = self.lengths[units]
        shift = self._row_starts[units] - (np.cumsum(lengths) - lengths)
        return self._rows_by_unit[np.repeat(shift, lengths) + np.arange(lengths.sum())]

    def rows_without(self, unit: int) -> IntArray:
        """The other rows, in their own order."""
        return np.flatnonzero(self.unit_of_row != unit)

    def total(self, features: FloatArray) -> FloatArray:
        """Sum features × rows into features × units."""
        if self.of_row is None:
            return np.ascontiguousarray(features)
        return np.array([np.bincount(self.of_row, feature) for feature in features])

    def weights_without(self, deleted: IntArray) -> FloatArray:
        """Unit weights with each given unit deleted in turn, rescaled as `makeup` says."""
        same_stratum = self.stratum == self.stratum[deleted, None]
        weights = np.where(same_stratum, self.makeup[deleted, None], 1.0)
        weights[np.arange(len(deleted)), deleted] = 0
        return weights

    @cached_property
    def makeup(self) -> FloatArray:
        """By deleted unit, the weight of its neighbours that keeps a survey stratum's total."""
        if not self.stratified:
            return np.ones(self.count)
        return (self.sizes / np.maximum(self.sizes - 1, 1))[self.stratum]

    @cached_property
    def _rows_by_unit(self) -> IntArray:
        return np.argsort(self.unit_of_row, kind="stable")

    @cached_property
    def _row_starts(self) -> IntArray:
        return np.cumsum(self.lengths) - self.lengths
