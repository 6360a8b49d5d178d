"""A least-squares fit's four standard errors, and its error in predicting new rows."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from jackreport._types import FloatArray
from jackreport.analysis._group_analysis import GroupAnalysis
from jackreport.resampling import Run, cross_validate, prediction_error
from jackreport.stats import Factored, LeastSquaresEvaluator, least_squares, sandwich
from jackreport.streams import Seed

PREDICTION_RESAMPLES = 200
_MOST_LEFT_OUT_SINGLY = 1000
_FOLDS = 10


def standard_errors(part: GroupAnalysis) -> pd.DataFrame:
    """A row for each term, and a column for each kind of standard error."""
    kinds = dict(zip(("classical", "sandwich"), _formula_errors(part.bootstrap._run), strict=True))
    kinds |= {"jackknife": np.ravel(part.jackknife.se), "bootstrap": np.ravel(part.bootstrap.se)}
    return pd.DataFrame(kinds, index=list(part.bootstrap.terms))


def sandwich_name(run: Run) -> tuple[str, str]:
    """Which one `standard_errors` gives, and its source."""
    if run.sampler.block_size is not None:
        return f"Newey and West's, over {run.sampler.block_size - 1} lags", "@newey1987"
    return ("CR1", "@liang1986") if run.problem.units.clustered else ("HC1", "@mackinnon1985")


def _formula_errors(run: Run) -> tuple[FloatArray, FloatArray]:
    """The classical error, and the sandwich: HC1, CR1 for clusters, Newey–West for a series."""
    model = run.evaluator
    assert isinstance(model, LeastSquaresEvaluator)
    p, n = model.basis.shape
    scale = np.linalg.norm(model.residuals) / np.sqrt(n - p)
    classical = scale * np.hypot.reduce(model.transform, axis=1)
    influence = model.transform @ model.basis * model.residuals
    if run.sampler.block_size is None:
        return classical, sandwich(influence, model.units) * np.sqrt((n - 1) / (n - p))
    width, variance = run.sampler.block_size, np.zeros(p)
    for series in np.split(model.units.total(influence), model.units.starts[1:-1], axis=1):
        # Squared sums over a sliding window give Bartlett's weights to the lags below its width.
        running = np.pad(series, ((0, 0), (width, width - 1))).cumsum(axis=1)
        variance += ((running[:, width:] - running[:, :-width]) ** 2).sum(axis=1) / width
    return classical, np.sqrt(variance * n / (n - p))


@dataclass(frozen=True)
class Prediction:
    """Mean squared errors. `mean_only` is the cross-validated one of a model with no predictors."""

    apparent: float
    cross_validated: float
    corrected: float
    error_632: float
    mean_only: float
    folds: int
    lost_terms: bool  # some refit had no rows of a level
    scheme: str  # how the rows were held out, in words
    gain: float  # the share of `mean_only` that the predictors remove
    n_resamples: int = PREDICTION_RESAMPLES


def predict(run: Run, folds: int | None, seed: Seed) -> Prediction:
    """Clusters are left out whole, so the errors are those for new clusters."""
    model, units = run.evaluator, run.problem.units
    assert isinstance(model, LeastSquaresEvaluator)
    design, lost = model.design, []
    y = design.y if design.offset is None else design.y - design.offset
    if folds is None:
        folds = units.count if units.count <= _MOST_LEFT_OUT_SINGLY else _FOLDS

    def fit(x: FloatArray, y: FloatArray) -> Factored:
        factored = least_squares(x, y, intercept=design.has_intercept)
        lost.append(not factored.estimable.all())
        return factored

    def fitted(factored: Factored, x: FloatArray) -> FloatArray:
        return x[:, factored.kept] @ factored.coefficients

    cluster = units.unit_of_row if units.clustered else None
    options: dict[str, Any] = {"cluster": cluster, "seed": seed}
    held_out = cross_validate(design.x, y, fit, fitted, n_folds=folds, **options)
    resampled = prediction_error(
        design.x, y, fit, fitted, n_resamples=PREDICTION_RESAMPLES, **options
    )
    flat = cross_validate(
        y, y, lambda _, y: y.mean(), lambda mean, _: mean, n_folds=folds, **options
    )
    return Prediction(
        apparent=resampled.apparent,
        cross_validated=held_out.error,
        corrected=resampled.corrected,
        error_632=resampled.error_632,
        mean_only=flat.error,
        folds=folds,
        lost_terms=any(lost),
        scheme=f"one {run.problem.unit_word} at a time"
        if folds == units.count
        else f"{folds} folds",
        gain=1 - held_out.error / flat.error if flat.error else 0.0,
    )
