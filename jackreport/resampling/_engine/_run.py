"""A finished set of replicates, and what is derived from it on demand and then kept."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from jackreport._types import FloatArray
from jackreport.intervals.formulas import acceleration
from jackreport.resampling._engine import _passes
from jackreport.resampling._engine._grouping import random_groups
from jackreport.resampling._engine._leave_out_math import is_flat, stratum_influence
from jackreport.resampling._engine._sampler import Sampler
from jackreport.resampling._engine._term import Term
from jackreport.resampling._engine._workers import Workers

Kept = TypeVar("Kept")

# Beyond this many units, a statistic with no linear-time jackknife deletes random groups.
MAX_SINGLE_DELETIONS = 5_000
GROUPS = 1_000


@dataclass(frozen=True)
class Acceleration:
    value: float
    flat: bool  # the leave-out values do not vary, so the value is taken as 0
    failures: int
    groups: int | None  # set when groups were deleted in place of single units


class Run:
    def __init__(
        self, sampler: Sampler, values: FloatArray, workers: Workers = None, n_inner: int = 25
    ) -> None:
        self.sampler, self.values, self.workers, self.n_inner = sampler, values, workers, n_inner
        self.problem, self.evaluator = sampler.problem, sampler.problem.evaluator
        self.values.flags.writeable = False
        self._kept: dict[Hashable, Any] = {}

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "workers": None}  # a cluster connection does not travel

    def keep(self, key: Hashable, compute: Callable[[], Kept]) -> Kept:
        """Compute something once for this run."""
        if key not in self._kept:
            self._kept[key] = compute()
        return self._kept[key]

    def has(self, key: Hashable) -> bool:
        return key in self._kept

    def term(self, number: int) -> Term:
        return self.keep(("term", number), lambda: Term(self, number))

    @property
    def terms(self) -> list[Term]:
        return [self.term(number) for number in range(len(self.evaluator.terms))]

    @property
    def groups_deletions(self) -> bool:
        """Whether a delete-1 jackknife would cost too much."""
        if self.problem.units.count <= MAX_SINGLE_DELETIONS:
            return False
        with np.errstate(all="ignore"):
            return self.keep("slow jackknife", lambda: self.evaluator.leave_out_all() is None)

    def leave_out(self) -> FloatArray:
        """Units × terms of delete-1 values."""
        return self.keep("leave out", lambda: _passes.leave_out(self.evaluator, self.workers))

    def grouped_leave_out(self) -> tuple[Any, FloatArray]:
        """Random groups as units, and the statistic without each."""

        def compute() -> tuple[Any, FloatArray]:
            problem = self.problem
            units = problem.units_of(random_groups(problem, GROUPS, self.sampler.stream))
            evaluator = problem.statistic.bind(problem.data, units)
            return units, _passes.leave_out(evaluator, self.workers)

        return self.keep("grouped leave out", compute)

    def acceleration(self, number: int, *, exact: bool = False) -> Acceleration:
        """BCa's acceleration, from the jackknife within each sample or stratum."""
        grouped = self.groups_deletions and not exact

        def compute() -> Acceleration:
            single = self.problem.units
            units, values = self.grouped_leave_out() if grouped else (single, self.leave_out())
            influence = stratum_influence(values[:, number], units.sizes)
            flat = is_flat(influence, self.evaluator.estimate[number], self.term(number).se)
            failures = int(np.isnan(values[:, number]).sum())
            value = 0.0 if flat else acceleration(influence)
            return Acceleration(value, flat, failures, units.count if grouped else None)

        return self.keep(("acceleration", number, grouped), compute)
