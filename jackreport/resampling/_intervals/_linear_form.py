"""A term as a weighted sum of the rows: exactly for least squares, and roughly for the rest."""

from dataclasses import dataclass

import numpy as np

from jackreport._types import FloatArray
from jackreport.resampling._engine._run import Run, Term
from jackreport.resampling._intervals._declared import declares
from jackreport.resampling._intervals._recognised import known_as
from jackreport.resampling._intervals._small_samples import all_positive
from jackreport.stats import LeastSquaresEvaluator, ModelEvaluator, MomentStatistic


@dataclass(frozen=True)
class LinearForm:
    basis: FloatArray  # orthonormal rows that span the predictors
    contrast: FloatArray  # the term, from the coefficients on that basis
    residuals: FloatArray | None = None  # only where the form is exact

    @property
    def weights(self) -> FloatArray:
        """By row: the change in the term for each unit of its response."""
        return self.contrast @ self.basis


def is_linear(run: Run) -> bool:
    """Whether each term is a least-squares coefficient, or for geometric means its exponential."""
    statistic = known_as(run)
    declared = isinstance(statistic, MomentStatistic) and statistic.linear
    return declared or isinstance(run.evaluator, LeastSquaresEvaluator)


def linear_form(term: Term) -> LinearForm:
    run, evaluator = term.run, term.run.evaluator
    if isinstance(evaluator, LeastSquaresEvaluator):
        return LinearForm(evaluator.basis, evaluator.transform[term.number], evaluator.residuals)
    if isinstance(evaluator, ModelEvaluator):
        basis, transform = run.keep("working design", lambda: _factor(evaluator.working_design()))
        return LinearForm(basis, transform[term.number])
    return run.keep(("linear form", term.number), lambda: _of_columns(term))


def _of_columns(term: Term) -> LinearForm:
    """A statistic that declares nothing is taken to weigh its rows as means do."""
    data, statistic = term.run.problem.data, known_as(term.run)
    sizes = np.array(data.sizes)
    basis = (data.sample_of_row == np.arange(len(sizes))[:, None]) / np.sqrt(sizes)[:, None]
    contrast = (-1.0) ** np.arange(len(sizes)) / np.sqrt(sizes)
    if statistic.shape == "column":
        contrast = np.abs(contrast) * (np.arange(len(sizes)) == data.columns[term.number].sample)
    if not (isinstance(statistic, MomentStatistic) and statistic.linear):
        return LinearForm(basis, contrast)
    columns = [statistic.scaled(column.values) for column in data.columns]
    columns = [values - values.mean() for values in columns]
    if statistic.shape == "pair":
        (x, y), (slope, transform) = columns, _factor(columns[0][:, None])
        residuals = y - term.estimate * x
        return LinearForm(np.vstack([basis, slope]), np.append(0, transform), residuals)
    if statistic.shape == "column":
        residuals = np.zeros(data.n)
        residuals[data.columns[term.number].rows] = columns[term.number]
        return LinearForm(basis, contrast, residuals)
    signs = statistic.signs(len(columns))
    if data.paired:
        return LinearForm(basis, contrast, signs @ np.array(columns))
    return LinearForm(basis, signs / np.sqrt(sizes), np.concatenate(columns))


def _factor(x: FloatArray) -> tuple[FloatArray, FloatArray]:
    """An orthonormal basis, and the way from its coefficients to those of the columns."""
    basis, triangle = np.linalg.qr(x)
    return basis.T, np.linalg.inv(triangle)


def on_log_scale(run: Run) -> bool:
    """Whether it is a ratio or a geometric mean, of amounts that cannot be negative."""
    return known_as(run).log_scale or (declares(run, "log_t") and all_positive(run))


def moved(term: Term, shifts: FloatArray) -> FloatArray:
    """The estimate after each shift, which for a ratio is one of its logarithm."""
    with np.errstate(all="ignore"):
        return term.estimate * np.exp(shifts) if on_log_scale(term.run) else term.estimate + shifts
