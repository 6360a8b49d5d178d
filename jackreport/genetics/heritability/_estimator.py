"""What the three estimators have in common."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field

import numpy as np

from jackreport._results import Finding
from jackreport._types import FloatArray, IntArray
from jackreport.genetics.heritability._sample import Sample

RESAMPLED_TERMS = ("signal", "h2")
_BATCH_ELEMENTS = 2**17


@dataclass(frozen=True)
class Solution:
    """Signal, noise and h², with the standard errors that the estimator's own formula gives."""

    values: FloatArray
    errors: FloatArray
    findings: list[Finding] = field(default_factory=list)


class Estimator(ABC):
    """One way from a sample to its signal variance and heritability."""

    name: str
    cited: str  # as a methods paragraph names it
    error_verdict = ""  # on its own standard error, if that is the same for all data
    pairwise_below = 0.0  # the spread of eigenvalues under which it is built from pairs of rows
    published = False  # in its paper's form, where that is not the unbiased one

    @abstractmethod
    def solve(self, sample: Sample) -> Solution:
        """The whole fit."""

    @abstractmethod
    def estimate(self, sample: Sample) -> FloatArray:
        """Signal and h² alone."""

    @abstractmethod
    def downdate(self, sample: Sample, deleted: IntArray) -> FloatArray:
        """Signal and h² without each set of rows, with no new decomposition; NaN if it cannot."""

    def leave_out(self, sample: Sample, deleted: IntArray) -> FloatArray:
        """Signal and h² without each set of rows, by the cheaper of downdating and refitting."""
        count, d = deleted.shape
        values = np.full((count, len(RESAMPLED_TERMS)), np.nan)
        if self.can_downdate(sample, d):
            step = max(1, _BATCH_ELEMENTS // (d * sample.n))
            for start in range(0, count, step):
                values[start : start + step] = self.downdate(sample, deleted[start : start + step])
        for index in np.flatnonzero(np.isnan(values).any(axis=1)):
            values[index] = self.refit(sample.without(deleted[index]))
        return values

    def can_downdate(self, sample: Sample, d: int) -> bool:
        """A downdate costs about md² for each trial value, and a refit m³ once."""
        return d <= max(2, sample.n_contrasts // 8)

    def refit(self, sample: Sample) -> FloatArray:
        """The estimate on a resample, which may have too little left in it to give one."""
        if sample.n_contrasts < 2 or np.ptp(sample.response) == 0:
            return np.full(len(RESAMPLED_TERMS), np.nan)
        with np.errstate(divide="ignore", invalid="ignore"):
            return self.estimate(sample)
