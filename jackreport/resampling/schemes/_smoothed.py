"""The smoothed bootstrap: rows drawn with replacement, plus a little normal noise."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy.special import ndtri

from jackreport._errors import InputError
from jackreport._results import Finding, Prose
from jackreport._types import FloatArray
from jackreport.resampling._engine._needs import Need
from jackreport.resampling._engine._problem import Problem
from jackreport.resampling._engine._sampler import Scheme
from jackreport.resampling.schemes._common import (
    Recipe,
    require_flag,
    require_positive,
)
from jackreport.resampling.schemes._new_data import CellSampler, Maker, covariance_root
from jackreport.stats import Regression
from jackreport.streams import CounterStream, Stream

_FEW_VALUES = 5


def smoothed(bandwidth: float | None = None, *, shrink: bool = True) -> Scheme:
    """Rows drawn with replacement, plus a little normal noise. Clusters and models are refused.

    Parameters
    ----------
    bandwidth : float, optional
        The standard deviation of the noise; by default, Silverman's. Leave it out for several
        columns, where the noise follows their covariance.
    shrink : bool
        Pull the values towards their mean, so that the noise adds no variance.

    Returns
    -------
    Scheme

    Examples
    --------
    >>> import jackreport as jr
    >>> food = jr.read_table("example:engel")["foodexp"]
    >>> round(jr.bootstrap(food, "median", scheme="smoothed", n_resamples=999, seed=1).se)
    18
    """
    bandwidth = None if bandwidth is None else require_positive("bandwidth", bandwidth)
    return Recipe("smoothed", _Smoothed, bandwidth=bandwidth, shrink=require_flag("shrink", shrink))


class _Smoothed(CellSampler):
    name = "smoothed"
    offers = Need.SYMMETRY | Need.SAMPLING_ERROR | Need.UNIT_COUNT | Need.INDEPENDENCE
    offers |= Need.OWN_ERRORS | Need.NESTING
    limit = "Smoothing moves the value that the replicates centre on."
    recommends = (("percentile", "it does not mistake the shift from smoothing for bias"),)
    description = Prose("the smoothed bootstrap with a Gaussian kernel (@silverman1987)")

    def __init__(
        self, problem: Problem, stream: Stream, total: int, bandwidth: float | None, shrink: bool
    ) -> None:
        if isinstance(problem.statistic, Regression):
            raise InputError(
                "Smoothing would add noise to a model's predictors and categories.",
                'Use the "residual", "wild" or "parametric" scheme.',
            )
        self._bandwidth, self._shrink = bandwidth, shrink
        super().__init__(problem, stream, total)
        self.options = {"bandwidth": bandwidth, "shrink": shrink}
        self.findings = list(self._diagnose())

    def fit(self, values: FloatArray) -> Maker:
        centred = values - values.mean(axis=0)
        share = self._share(centred) if centred.any() else 0.0
        shrinkage = 1 / np.hypot(1, share) if self._shrink else 1.0
        points = values - (1 - shrinkage) * centred
        return partial(_jittered, points, shrinkage * share * covariance_root(centred))

    def _share(self, centred: FloatArray) -> float:
        """The bandwidth in standard deviations (Silverman 1986, equations 3.31 and 4.14)."""
        n, columns = centred.shape
        if columns > 1:
            if self._bandwidth is not None:
                raise InputError(
                    f"One bandwidth cannot serve {columns} columns with units of their own.",
                    "Leave it out: the kernel then follows their covariance.",
                )
            return float((4 / (columns + 2) / n) ** (1 / (columns + 4)))
        sd, iqr = centred.std(ddof=1), np.ptp(np.quantile(centred, [0.25, 0.75]))
        bandwidth = self._bandwidth or 0.9 * (min(sd, iqr / 1.34) or sd) * n**-0.2
        return float(bandwidth / centred.std())

    def _diagnose(self) -> Iterator[Finding]:
        for column in self.problem.data.columns:
            if (distinct := len(np.unique(column.values))) <= min(
                _FEW_VALUES, len(column.values) / 2
            ):
                yield Finding(
                    "smoothing_discrete_data",
                    "warning",
                    f'"{column.name}" takes only {distinct} different values, and smoothing '
                    "invents others between them.",
                    "Smooth only what is measured on a continuous scale.",
                )


def _jittered(
    points: FloatArray, root: FloatArray, drawn: FloatArray, stream: CounterStream, start: int
) -> FloatArray:
    return points[stream.indices(start, start + len(drawn), len(points))] + ndtri(drawn) @ root
