"""Cross-validation (Efron & Tibshirani 1993, ch. 17)."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from jackreport._errors import InputError, require_choice, require_count
from jackreport._progress import progress
from jackreport._results import Finding, Result, warn
from jackreport._types import FloatArray, IntArray
from jackreport.resampling._engine._workers import Workers, run_tasks
from jackreport.resampling._prediction._learner import Learner, Loss
from jackreport.streams import Seed, Stream, as_stream, batches, shuffles


class CrossValidation(Result):
    """What `cross_validate` returns.

    Attributes
    ----------
    error : float
        The mean of `losses`. Rows that could not be predicted are left out, with a finding.
    se : float
        A rough standard error, which treats the losses of rows or clusters as independent.
    predictions, losses : array
        A value for each row.
    folds : tuple of arrays
        The positions of the rows in each fold.
    seed
        The seed of the folds, or None if each row or cluster was a fold.
    findings : tuple of Finding
        The doubts about it, gravest first.
    """

    error: float
    se: float
    predictions: np.ndarray
    losses: FloatArray
    folds: tuple[IntArray, ...]  # the positions of the rows in each fold
    seed: Any

    def __init__(
        self, learner: Learner, folds: list[IntArray], predictions: np.ndarray, seed: Any
    ) -> None:
        losses = learner.losses(predictions)
        known = np.isfinite(losses)
        error = losses[known].mean() if known.any() else np.nan
        totals = np.bincount(learner.problem.units.unit_of_row, np.where(known, losses - error, 0))
        self._freeze(
            terms=("error",),
            error=float(error),
            se=float(np.sqrt(len(totals)) * totals.std(ddof=1) / (known.sum() or np.nan)),
            predictions=predictions,
            losses=losses,
            folds=tuple(folds),
            seed=seed,
            findings=() if known.all() else (_unpredicted(learner, np.flatnonzero(~known)),),
        )

    def table(self) -> pd.DataFrame:
        """The number of folds, the error and its standard error."""
        return pd.DataFrame({"n_folds": [len(self.folds)], "error": self.error, "se": self.se})

    def _title(self) -> str:
        return f"Cross-validation: {len(self.losses):,} rows"


def cross_validate(
    x: Any,
    y: Any,
    fit: Callable[..., Any],
    predict: Callable[..., Any],
    *,
    loss: Loss = "squared",
    n_folds: int | None = None,
    cluster: Any = None,
    seed: Seed = None,
    convention: str = "default",
    workers: Workers = None,
) -> CrossValidation:
    """Predict each row from a model that was fitted without that row's fold.

    Parameters
    ----------
    x : array or DataFrame
        The predictors, with a row for each case.
    y : array
        The response.
    fit : function
        `fit(x, y)` returns a model.
    predict : function
        `predict(model, x)` returns a prediction for each row.
    loss : {"squared", "absolute", "misclassification"} or function
        How bad a prediction is. A function takes `(y, predicted)` and gives each row's loss.
    n_folds : int, optional
        How many random folds to make. By default each row, or each cluster, is a fold.
    cluster : array, optional
        A label for each row. A cluster stays in one fold.
    seed : int, RSeed or Generator, optional
        The same seed gives the same numbers.
    convention : {"default", "bootstrap"}
        Folds are as equal as can be; with "bootstrap" the last takes the remainder, as in R.
    workers : int, str or Dask client, optional
        How many cores to use, or a cluster. No number depends on it.

    Returns
    -------
    CrossValidation

    Examples
    --------
    >>> import jackreport as jr
    >>> engel = jr.read_table("example:engel")
    >>> import numpy as np
    >>> x, y = engel["income"], engel["foodexp"]
    >>> fit = lambda x, y: np.polyfit(x, y, 1)
    >>> result = jr.cross_validate(x, y, fit, np.polyval, n_folds=5, seed=1)
    >>> round(result.error**0.5)
    117
    """
    require_choice("convention", convention, ["default", "bootstrap"])
    learner, stream = Learner.of(x, y, fit, predict, loss, cluster), as_stream(seed)
    units = learner.problem.units
    count = require_count("n_folds", units.count if n_folds is None else n_folds, least=2)
    if count > units.count:
        raise InputError(
            f"{units.count:,} {learner.problem.unit_word}s cannot be cut into {count:,} folds.",
            f"Use at most {units.count:,} folds.",
        )
    folds = [units.rows(fold) for fold in _folds(units.count, count, stream, convention)]
    parts = []
    with progress("Cross-validating", count) as advance:
        for part in run_tasks(_predict_fold, learner, folds, workers=workers):
            parts.append(part)
            advance(1)
    predictions = np.concatenate(parts)[np.argsort(np.concatenate(folds))]
    seed = stream.seed if count < units.count else None
    result = CrossValidation(learner, folds, predictions, seed)
    warn(result.findings)
    return result


def _folds(size: int, count: int, stream: Stream, convention: str) -> list[IntArray]:
    if count == size:
        return np.split(np.arange(size), count)
    source = batches(stream, 1, 1, shuffles)[0].source  # type: ignore[arg-type]
    order = shuffles(source, 0, 1, size)[0].astype(np.int64)
    if convention == "bootstrap":
        return np.split(order, np.arange(1, count) * (size // count))
    return np.array_split(order, count)


def _predict_fold(learner: Learner, fold: IntArray) -> np.ndarray:
    return learner.predictions(np.delete(np.arange(learner.n), fold), fold)


def _unpredicted(learner: Learner, rows: IntArray) -> Finding:
    return Finding(
        "failed_predictions",
        "severe" if len(rows) > 0.1 * learner.n else "warning",
        f"{len(rows):,} of the {learner.n:,} rows have no finite loss and are left out of the "
        f"error ({learner.problem.row_names.listing(rows)}).",
        "A fold may hold every row of a rare group. Use more folds, or merge rare groups.",
    )
