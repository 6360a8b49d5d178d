"""One term of a bootstrap, as the interval methods see it."""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from scipy.special import ndtri

from jackreport._results import Finding, Severity
from jackreport._types import FloatArray, IntArray
from jackreport.intervals import quantile_rules

if TYPE_CHECKING:
    from jackreport.resampling._engine._run import Run


class Term:
    """Failed replicates are left out. `chosen` picks replicates, to measure Monte Carlo error."""

    def __init__(self, run: "Run", number: int, chosen: IntArray | None = None) -> None:
        self.run, self.number = run, number
        self.name = run.evaluator.terms[number]
        self.estimate = float(run.evaluator.estimate[number])
        self.chosen = slice(None) if chosen is None else chosen
        ordered = np.sort(run.values[self.chosen, number])
        self.ordered = ordered[: ordered.searchsorted(np.inf)]
        self.notes: list[Finding] = []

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
        return bool(reach <= self.tolerance)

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
        self.check_tails(probabilities, len(self.ordered))
        rule = quantile_rules.normal_scale if convention == "boot" else quantile_rules.linear
        return rule(self.ordered, probabilities)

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
