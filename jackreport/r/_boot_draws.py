"""The resamples that `boot` draws, as a row of positions for each replicate."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from jackreport._errors import InputError
from jackreport._types import FloatArray, IntArray
from jackreport.streams import RGenerator, RStream, require_room_for_draws, weighted_indices


@dataclass(frozen=True)
class Strata:
    """Each row's stratum, numbered as R's `factor` does: by sorted label, or by category."""

    of_row: IntArray

    @classmethod
    def of(cls, labels: Any, n: int) -> "Strata":
        if labels is None:
            return cls(np.zeros(n, np.int64))
        if np.shape(labels) != (n,):
            raise InputError(
                f"strata needs a label for each of the {n:,} rows, not {labels!r:.60}.",
                'Pass the column itself, as in strata=data["group"].',
            )
        numbers = pd.factorize(pd.Series(labels), sort=True)[0]
        if missing := int((numbers < 0).sum()):
            raise InputError(f"strata has no label for {missing:,} of the rows.", "Drop them.")
        return cls(numbers)

    @cached_property
    def sizes(self) -> IntArray:
        return np.bincount(self.of_row)

    @cached_property
    def members(self) -> list[IntArray]:
        return np.split(np.argsort(self.of_row, kind="stable"), np.cumsum(self.sizes)[:-1])

    def shares(self, amounts: np.ndarray) -> FloatArray:
        """The amounts, scaled to add up to 1 in each stratum."""
        return amounts / np.bincount(self.of_row, amounts)[self.of_row]

    def in_form(self, stype: str, positions: IntArray) -> np.ndarray:
        """A resample as a statistic takes it: positions, frequencies or weights."""
        if stype == "i":
            return positions.astype(np.int64)
        counts = np.bincount(positions, minlength=len(self.of_row))
        return counts if stype == "f" else self.shares(counts)


@dataclass(frozen=True)
class Plan:
    """All that decides the draws, so that they can be repeated from the seed."""

    sim: str
    strata: Strata
    total: int
    weights: FloatArray | None = None
    simple: bool = False

    def draw(self, generator: RGenerator) -> Iterator[IntArray]:
        """With `simple`, a resample is drawn only when it is wanted; otherwise all are now."""
        if self.simple:
            return (self._matrix(generator, 1)[0] for _ in range(self.total))
        return iter(self._matrix(generator, self.total))

    def _matrix(self, generator: RGenerator, total: int) -> IntArray:
        n = len(self.strata.of_row)
        require_room_for_draws(n, total)
        matrix = np.empty((total, n), np.uint32)
        for rows in self.strata.members:
            matrix[:, rows] = rows.astype(np.uint32)[self._within(generator, rows, total)]
        return matrix

    def _within(self, generator: RGenerator, rows: IntArray, total: int) -> IntArray:
        size = len(rows)
        if self.weights is not None:
            return by_column(
                weighted_indices(generator, self.weights[rows], size * total, True), total
            )
        if size == 1:
            return np.zeros((total, 1), np.int64)
        if self.sim == "permutation":
            return np.array([generator.permutation(size) for _ in range(total)])
        if self.sim == "balanced":
            return (generator.permutation(size * total) % size).reshape(total, size)
        return next_matrix(generator, total, size, size)


def next_matrix(generator: RGenerator, total: int, size: int, count: int) -> IntArray:
    """`total` rows of `count` positions below `size`; `generator` moves past them."""
    stream = RStream(generator)
    matrix = stream.indices(0, total, size, count)
    generator.move_to(stream.after_matrix())
    return matrix


def by_column(draws: IntArray, total: int) -> IntArray:
    return draws.reshape(-1, total).T


def prediction_rows(generator: RGenerator, strata: Strata, total: int, m: list[int]) -> IntArray:
    """The rows whose errors go into predictions: from all the data, or from each stratum."""
    pools = strata.members if len(m) > 1 else [np.arange(len(strata.of_row))]
    parts = [
        rows[by_column(generator.indices(len(rows), count * total), total)]
        for rows, count in zip(pools, m, strict=True)
        if count
    ]
    return np.hstack(parts)
