"""A finished set of replicates, and what is derived from it on demand and then kept."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from scipy.special import ndtri

from jackreport._results import Finding, Severity
from jackreport._types import FloatArray, IntArray
from jackreport.intervals import quantile_rules
from jackreport.intervals.formulas import acceleration
from jackreport.resampling._engine import _passes
from jackreport.resampling._engine._counted import Cells
from jackreport.resampling._engine._grouping import random_groups
from jackreport.resampling._engine._leave_out_math import is_flat, stratum_influence
from jackreport.resampling._engine._sampler import Sampler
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

    def term(self, number: int) -> "Term":
        return self.keep(("term", number), lambda: Term(self, number))

    @property
    def terms(self) -> list["Term"]:
        return [self.term(number) for number in range(len(self.evaluator.terms))]

    @property
    def groups_deletions(self) -> bool:
        """Whether a delete-1 jackknife would cost too much."""
        if self.problem.units.count <= MAX_SINGLE_DELETIONS:
            return False
        if self.problem.is_unwritten:
            return True
        with np.errstate(all="ignore"):
            return self.keep("slow jackknife", lambda: self.evaluator.leave_out_all() is None)

    @property
    def cells(self) -> Cells | None:
        """The table of counts, where the jackknife does best to delete from each cell in turn."""
        cells = self.problem.cells
        few = cells and len(cells.counts) <= MAX_SINGLE_DELETIONS
        return cells if few or self.problem.is_unwritten else None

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
            if self.cells:
                return self._acceleration_of_cells(self.cells, number)
            single = self.problem.units
            units, values = self.grouped_leave_out() if grouped else (single, self.leave_out())
            influence = stratum_influence(values[:, number], units.sizes)
            flat = is_flat(influence, self.evaluator.estimate[number], self.term(number).se)
            failures = int(np.isnan(values[:, number]).sum())
            value = 0.0 if flat else acceleration(influence)
            return Acceleration(value, flat, failures, units.count if grouped else None)

        return self.keep(("acceleration", number, grouped), compute)

    def _acceleration_of_cells(self, cells: Cells, number: int) -> Acceleration:
        influence, counts = cells.influence(number), cells.counts
        failures = int(counts[np.isnan(cells.shifts[:, number])].sum())
        if not influence.any():
            return Acceleration(0.0, True, failures, None)
        scaled = influence / np.abs(influence).max()
        value = counts @ scaled**3 / (6 * (counts @ scaled**2) ** 1.5)
        return Acceleration(float(value), False, failures, None)


class Term:
    """One term, as the interval methods see it. `ordered` holds the finite replicates.

    `chosen` picks replicates, to measure Monte Carlo error.
    """

    def __init__(self, run: Run, number: int, chosen: IntArray | None = None) -> None:
        self.run, self.number = run, number
        self.name = run.evaluator.terms[number]
        self.estimate = float(run.evaluator.estimate[number])
        self.chosen = slice(None) if chosen is None else chosen
        ordered = np.sort(run.values[self.chosen, number])
        self.ordered = ordered[: ordered.searchsorted(np.inf)]
        self.n_infinite = int(ordered.searchsorted(np.inf, "right")) - len(self.ordered)
        self.notes: list[Finding] = []
        self.computed: dict[Hashable, tuple[FloatArray, list[Finding]]] = {}  # its intervals

    @property
    def usable(self) -> bool:
        return len(self.ordered) > 1 and bool(np.isfinite(self.estimate))

    @cached_property
    def tolerance(self) -> float:
        return quantile_rules.tie_tolerance(self.estimate, self.ordered)

    @cached_property
    def constant(self) -> bool:
        """Whether every replicate equals the estimate, up to rounding."""
        reach = max(self.estimate - self.ordered[0], self.ordered[-1] - self.estimate)
        return bool(reach <= self.tolerance) and not self.n_infinite

    @cached_property
    def deviations(self) -> FloatArray:
        return self.ordered - self.estimate

    @cached_property
    def bias(self) -> float:
        if not self.usable:
            return np.nan
        return 0.0 if self.constant else float(self.deviations.sum() / len(self.ordered))

    @cached_property
    def se(self) -> float:
        if not self.usable:
            return np.nan
        if self.constant:
            return 0.0
        scale = max(-self.deviations[0], self.deviations[-1])  # squares must not overflow
        centred = (self.deviations - self.bias) / scale
        return float(scale * np.sqrt((centred * centred).sum() / (len(centred) - 1)))

    @cached_property
    def skewness(self) -> float:
        if not self.se > 0:
            return 0.0
        standard = (self.deviations - self.bias) / self.se
        return float((standard * standard * standard).sum() / len(standard))

    def quantile(self, probabilities: FloatArray, convention: str = "default") -> FloatArray:
        ordered = self.ordered
        if self.n_infinite:
            ordered = np.append(ordered, np.full(self.n_infinite, np.inf))
        self.check_tails(probabilities, len(ordered))
        rule = quantile_rules.normal_scale if convention == "boot" else quantile_rules.linear
        return rule(ordered, probabilities)

    def bias_correction(self, convention: str = "default") -> float:
        """z₀. Ties count half, or not at all as in R."""
        below, tied = quantile_rules.count_below_and_tied(self.estimate, self.ordered)
        share = (below + (tied / 2 if convention == "default" else 0)) / len(self.ordered)
        return float(ndtri(share))

    def check_tails(self, probabilities: FloatArray, count: int) -> None:
        """Note a quantile that lies beyond what so many replicates can resolve."""
        if min(probabilities.min(), 1 - probabilities.max()) * (count + 1) < 1 - 1e-9:
            self.note(
                "extreme_endpoint",
                "warning",
                "An end of the {method} interval is simply the most extreme replicate, so the "
                "interval is probably too short on that side.",
                "Use more resamples or a lower confidence level. If it persists, the sample is "
                "too small or too lopsided for this method.",
            )

    def note(self, code: str, severity: Severity, message: str, advice: str = "") -> None:
        """Record a doubt about the interval being computed; `{method}` becomes its name."""
        self.notes.append(Finding(code, severity, message, advice, term=self.name))
