"""The parametric bootstrap of REML's h², drawn directly in K's own coordinates."""

from typing import Any

import numpy as np
import pandas as pd

from jackreport._errors import require_choice
from jackreport._results import Finding, Result
from jackreport._types import FloatArray
from jackreport.genetics.heritability._albi import standard_contrasts
from jackreport.genetics.heritability._reml import highest_h2, maximize_each
from jackreport.intervals import Interval, formulas, tail_probabilities
from jackreport.streams import Seed, as_stream


class ParametricBootstrap(Result):
    """The estimates of h² from new responses, drawn with covariance h²K + (1 − h²)I."""

    estimate: float  # the h² at which the responses were drawn
    replicates: FloatArray
    seed: Any

    def __init__(self, eigenvalues: FloatArray, h2: float, n_resamples: int, seed: Seed) -> None:
        stream, top = as_stream(seed), highest_h2(eigenvalues)
        spreads = np.sqrt(1 + min(h2, top) * (eigenvalues - 1))
        batches = standard_contrasts(stream, n_resamples, len(eigenvalues))
        found = np.concatenate(
            [maximize_each(eigenvalues, each * spreads)[:, 1] for each in batches]
        )
        found[found == top] = 1
        self._freeze(terms=("h2",), estimate=h2, replicates=found, seed=stream.seed)
        self._freeze(findings=self._diagnose())

    @property
    def se(self) -> float:
        """The standard deviation of the replicates."""
        return float(self.replicates.std(ddof=1))

    @property
    def bias(self) -> float:
        """The mean of the replicates, less the h² they were drawn at."""
        return float(self.replicates.mean() - self.estimate)

    @property
    def mass_at_zero(self) -> float:
        """The share of replicates that are exactly 0."""
        return float(np.mean(self.replicates == 0))

    @property
    def mass_at_one(self) -> float:
        """The share of replicates that are exactly 1."""
        return float(np.mean(self.replicates == 1))

    def interval(self, method: str = "normal", *, level: float = 0.95) -> Interval:
        """The replicates' mean ± z times their standard deviation, not clipped to [0, 1]."""
        require_choice("interval", method, ["normal"])
        tails = tail_probabilities(level, "two-sided")
        low, high = formulas.normal(self.estimate + self.bias, self.se, tails).tolist()
        return Interval(low, high, method, level, findings=self.findings)

    def table(self) -> pd.DataFrame:
        """The standard error, the bias, and the masses at the two ends."""
        names = ["estimate", "se", "bias", "mass_at_zero", "mass_at_one"]
        return pd.DataFrame([{"term": "h2"} | {name: getattr(self, name) for name in names}])

    def plot(self, *, ax: Any = None) -> Any:
        """A histogram of the replicates, with the masses at 0 and 1 as bars of their own."""
        from jackreport.plots import bounded_histogram

        return bounded_histogram(self.replicates, estimate=self.estimate, ax=ax)

    def _title(self) -> str:
        return f"Parametric bootstrap: {len(self.replicates):,} resamples, seed {self.seed}"

    def _diagnose(self) -> tuple[Finding, ...]:
        if self.mass_at_zero + self.mass_at_one < 0.025:
            return ()
        message = (
            f"{self.mass_at_zero:.0%} of the parametric replicates are exactly 0 and "
            f"{self.mass_at_one:.0%} exactly 1. A normal curve describes them badly, so "
            "estimate ± z·se may not cover as often as it claims."
        )
        return (Finding("mass_on_boundary", "warning", message, "Report the ALBI interval."),)
