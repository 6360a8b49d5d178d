"""One group's fitted model: its height and standard error at any values of the predictors."""

import warnings
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri, stdtrit

from jackreport._types import FloatArray
from jackreport.analysis._group_analysis import GroupAnalysis
from jackreport.resampling import Run
from jackreport.stats import (
    CurveEvaluator,
    LeastSquaresEvaluator,
    ModelEvaluator,
    proportional_scatter,
)

_MOST_REFITS = 10_000


@dataclass(frozen=True)
class GroupFit:
    """Heights are on the model's own scale, such as log odds; `shown` gives the data's."""

    part: GroupAnalysis
    level: float
    success: str | None  # the category that was written as 1

    @property
    def run(self) -> Run:
        return self.part.bootstrap._run

    @cached_property
    def model(self) -> Any:
        """For very many counted individuals, a small copy that has their design."""
        cells = self.run.problem.cells
        return cells.evaluator.sample if cells and self._is_by_cell else self.run.evaluator

    @property
    def _is_by_cell(self) -> bool:
        return self.run.problem.is_unwritten

    @property
    def estimate(self) -> FloatArray:
        return self.run.evaluator.estimate

    @cached_property
    def y(self) -> FloatArray:
        design = self.model.design
        return design.response_of(self.table) if self._is_by_cell else design.y

    @cached_property
    def x(self) -> FloatArray:
        design = self.model.design
        return design.predictors_of(self.table) if self._is_by_cell else design.x

    @cached_property
    def row_labels(self) -> np.ndarray:
        """Which of the user's rows each came from."""
        data = self.run.problem.data
        rows = np.cumsum(data.counts) - 1 if self._is_by_cell else np.arange(data.n)
        return self.run.problem.row_names.labels(rows)

    @property
    def table(self) -> pd.DataFrame:
        """The complete rows."""
        data = self.run.problem.data
        return (data.cells if self._is_by_cell else data).arguments[0]

    @property
    def is_least_squares(self) -> bool:
        return isinstance(self.run.evaluator, LeastSquaresEvaluator | CurveEvaluator)

    @property
    def is_binary(self) -> bool:
        return self.model.statistic.binary

    @property
    def family(self) -> Any:
        """statsmodels' family, if the model has a link."""
        return self.model.statistic.family if self.model.statistic.has_link else None

    @property
    def shape(self) -> Any:
        """The named curve, if it is one."""
        return self.model.statistic.curve_shape if isinstance(self.model, CurveEvaluator) else None

    @cached_property
    def weights(self) -> FloatArray:
        if self._is_by_cell:
            return self.run.problem.data.counts.astype(np.float64)
        given = self.model.prior_weights if isinstance(self.model, ModelEvaluator) else None
        return np.ones(len(self.table)) if given is None else given

    def heights(self, table: pd.DataFrame) -> FloatArray:
        return self.model.predictions(table, self.estimate[None])[0]

    def means(self, heights: FloatArray) -> FloatArray:
        """On the scale of the formula's response."""
        with np.errstate(all="ignore"):
            return heights if self.family is None else self.family.fitted(heights)

    def linked(self, means: FloatArray) -> FloatArray:
        with np.errstate(all="ignore"):
            return means if self.family is None else self.family.link(means)

    def shown(self, heights: FloatArray) -> FloatArray:
        """In the response column's own units, if the formula takes its logarithm."""
        logarithm, means = self.model.design.response_logarithm, self.means(heights)
        with np.errstate(over="ignore"):
            return means if logarithm is None else logarithm[1] ** means

    @cached_property
    def fitted(self) -> FloatArray:
        return self.heights(self.table)

    def variances(self, means: FloatArray) -> FloatArray:
        """Of one observation, up to the dispersion."""
        return np.ones(len(means)) if self.family is None else self.family.variance(means)

    @cached_property
    def residuals(self) -> FloatArray:
        """Pearson's, where the model has a variance function."""
        means = self.means(self.fitted)
        return (self.y - means) * np.sqrt(self.weights / self.variances(means))

    @property
    def freedom(self) -> int:
        return self.run.problem.data.n - len(self.model.terms)

    @cached_property
    def scatter(self) -> float:
        """The standard deviation of the residuals."""
        return float(np.hypot.reduce(self.residuals) / np.sqrt(self.freedom))

    @cached_property
    def growing_scatter(self) -> FloatArray | None:
        """By row, at fixed doses, if it is in proportion to the response."""
        is_fixed = self.is_least_squares and self.run.sampler.yields == "data"
        return proportional_scatter(self.model) if is_fixed else None

    @property
    def explained(self) -> float | None:
        """R², which has its usual meaning only for a linear model with an intercept."""
        design = self.model.design
        if not (isinstance(self.run.evaluator, LeastSquaresEvaluator) and design.has_intercept):
            return None
        y = design.y if design.offset is None else design.y - design.offset
        spread = np.hypot.reduce(y - y.mean())
        return float(1 - (np.hypot.reduce(self.residuals) / spread) ** 2) if spread else None

    @property
    def multiple(self) -> float:
        """How many standard errors the band reaches on each side."""
        units = self.run.problem.units
        if self.is_plain_binomial:
            return float(ndtri((1 + self.level) / 2))
        freedom = units.count - len(units.sizes) if units.clustered else self.freedom
        return float(stdtrit(freedom, (1 + self.level) / 2))

    @property
    def is_plain_binomial(self) -> bool:
        """Resamples from the fitted model assume what the classical error does, and inflate it."""
        return self.is_binary and self.run.sampler.yields == "data"

    @cached_property
    def _to_errors(self) -> FloatArray:
        """A root of the inverse of the information matrix."""
        roots = np.sqrt(self.weights * self.family.weights(self.means(self.fitted)))
        return np.linalg.inv(np.linalg.qr(self.x * roots[:, None], mode="r"))

    @cached_property
    def uses_jackknife(self) -> bool:
        """Where a few rows or clusters carry the fit, the bootstrap's error is too small."""
        run = self.run
        if not run.sampler.independent or not run.problem.statistic.smooth or run.groups_deletions:
            return False
        if run.problem.units.clustered:
            return not run.problem.units.stratified
        if run.problem.cells:
            return False
        keeps_residuals = self.is_least_squares and run.sampler.yields == "data"
        return not keeps_residuals and any(
            best.method == "satterthwaite" for best in self.part.recommended.values()
        )

    def errors(self, table: pd.DataFrame) -> FloatArray:
        """The resampled fits' spread, but no less than the classical or the jackknife's error."""
        if self.is_plain_binomial:
            return np.hypot.reduce(self.model.design.predictors_of(table) @ self._to_errors, axis=1)
        refits = self.model.predictions(table, self.run.values[:_MOST_REFITS])
        with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
            errors = np.nanstd(refits, axis=0, ddof=1)
            if self.is_least_squares:
                along = self.model.on_basis(table)
                errors = np.fmax(errors, self.scatter * np.hypot.reduce(along, axis=1))
                if self.growing_scatter is not None:
                    scaled = self.model.basis * self.growing_scatter
                    root: Any = np.linalg.qr(scaled.T, mode="r")  # an array, despite numpy's stubs
                    errors = np.fmax(errors, np.hypot.reduce(along @ root.T, axis=1))
            if self.uses_jackknife:
                shifts = self.model.predictions(table, self.run.leave_out()) - self.heights(table)
                errors = np.fmax(errors, np.sqrt(np.nanmean(shifts**2, axis=0) * (len(shifts) - 1)))
        return errors
