"""The least-squares fit whose errors the residual and wild bootstraps resample."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from jackreport._errors import InputError
from jackreport._types import FloatArray
from jackreport.resampling._engine._problem import Problem
from jackreport.resampling.schemes._new_data import Arguments, table_with, with_columns
from jackreport.stats import (
    BUILTINS,
    CurveEvaluator,
    Dataset,
    LeastSquares,
    LeastSquaresEvaluator,
    Regression,
    RegressionEvaluator,
    sandwich,
)

_FULL_LEVERAGE = 1 - 1e-9


@dataclass(frozen=True, eq=False)
class LinearFit:
    model: LeastSquaresEvaluator | CurveEvaluator
    data: Dataset
    terms: slice | None  # the coefficients that make up the statistic, if it is no more than that
    by_formula: bool  # otherwise the response is the last of the data's columns

    @classmethod
    def of(cls, problem: Problem, formula: str | None, scheme: str) -> "LinearFit":
        """From `formula`, or else from what the statistic implies."""
        data, statistic = problem.data, problem.statistic
        if formula is not None:
            model = LeastSquares(formula).bind(data, problem.units)
            own = (
                problem.evaluator.design
                if isinstance(problem.evaluator, RegressionEvaluator)
                else None
            )
            response = model.design.response_key
            if response not in [*data.arguments[0].columns, own and own.response_key]:
                raise InputError(
                    f'The "{scheme}" scheme would draw new values of "{response}", which is not a '
                    "column, so the statistic would never see them.",
                    "Add it to the table as a column, and use that in the formula.",
                )
            return cls(model, data, None, True)
        if isinstance(problem.evaluator, LeastSquaresEvaluator | CurveEvaluator):
            return cls(problem.evaluator, data, slice(None), True)
        if isinstance(statistic, Regression):
            raise InputError(
                f'The "{scheme}" scheme adds least-squares residuals to fitted values, which does '
                f'not imitate the errors of "{statistic.name}".',
                'Use the ordinary bootstrap, or "parametric" for a generalised linear model.',
            )
        is_slope = statistic is BUILTINS["slope"]
        if not is_slope and (len(data.arguments) > 1 or np.ndim(data.arguments[0]) > 1):
            names = getattr(data.arguments[0], "columns", ())
            if len(data.arguments) > 1 or len(set(names) - set(data.design_columns)) != 1:
                raise InputError(
                    f'The "{scheme}" scheme needs a model to take residuals from.',
                    f'Use jr.stats.ols as the statistic, or pass a table and {scheme}("y ~ x").',
                )
        table = pd.DataFrame({"x": data.columns[0].values, "y": data.columns[-1].values})
        model = LeastSquares("y ~ x" if is_slope else "y ~ 1").bind(
            Dataset((table,)), problem.units
        )
        is_coefficient = is_slope or statistic is BUILTINS["mean"]
        return cls(model, data, slice(-1, None) if is_coefficient else None, False)

    def data_with(self, errors: FloatArray) -> Arguments:
        """The data, with these errors about the fitted values."""
        design = self.model.design
        y = design.y - self.model.residuals + errors
        if self.by_formula:
            return (table_with(self.data.arguments[0], {design.response_key: y}),)
        return with_columns(self.data, [*(column.values for column in self.data.columns[:-1]), y])

    def coefficients(self, errors: FloatArray) -> FloatArray:
        """Resamples × terms, from resamples × rows."""
        if isinstance(self.model, CurveEvaluator):
            return self.model.on_responses(self.model.design.y - self.model.residuals + errors)
        changes = self._sensitivity @ errors[:, :, None]  # one product each, whatever the batch
        return self.model.estimate[self.terms] + changes[..., 0]

    def standard_errors(self, errors: FloatArray, *, classical: bool) -> FloatArray:
        """Resamples × terms, from each refit's own residuals."""
        basis, errors = self.model.basis, errors[:, None]
        residuals = errors - errors @ basis.T @ basis
        if not classical:
            return sandwich(self._sensitivity * residuals, self.model.units)
        variances = (residuals**2).sum(axis=-1) / (basis.shape[1] - len(basis))
        return np.sqrt(variances * (self._sensitivity**2).sum(axis=1))

    def residuals(self, *, leverage: bool) -> FloatArray:
        """With `leverage`, enlarged by as much as fitting shrank them: HC2, or CR2 for clusters."""
        model, units = self.model, self.model.units
        if not leverage:
            return model.residuals
        if not units.clustered:
            return model.residuals * _enlargement(model.leverage)
        enlarged = model.residuals.copy()
        for rows in np.split(units.rows(np.arange(units.count)), np.cumsum(units.lengths)[:-1]):
            vectors, roots, _ = np.linalg.svd(model.basis[:, rows].T, full_matrices=False)
            enlarged[rows] += vectors @ ((_enlargement(roots**2) - 1) * (enlarged[rows] @ vectors))
        return enlarged

    @cached_property
    def _sensitivity(self) -> FloatArray:
        """Terms × rows: the change in each coefficient per unit of each response."""
        return self.model.transform[self.terms] @ self.model.basis


def _enlargement(leverage: FloatArray) -> FloatArray:
    """A residual that the fit forces to 0 stays 0."""
    return (
        np.where(leverage < _FULL_LEVERAGE, 1 - np.minimum(leverage, _FULL_LEVERAGE), np.inf)
        ** -0.5
    )
