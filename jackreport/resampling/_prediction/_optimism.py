"""Bootstrap estimates of prediction error (Efron & Tibshirani 1993, secs. 17.6 and 17.7)."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from jackreport._errors import require_count
from jackreport._progress import progress
from jackreport._results import Finding, Result, gravest_first, warn
from jackreport._types import FloatArray, IntArray
from jackreport.resampling._engine._workers import Workers, run_tasks
from jackreport.resampling._prediction._learner import Learner, Loss
from jackreport.streams import Batch, RGenerator, Seed, Source, as_stream, batches

_BATCH = 10
_ESTIMATES = ("apparent", "optimism", "corrected", "out_of_bag", "error_632")

# Each resample's optimism; by row, the summed loss when left out and the times left out.
Tally = tuple[list[float], FloatArray, FloatArray, list[str]]


class PredictionError(Result):
    """What `prediction_error` returns.

    Attributes
    ----------
    apparent : float
        The mean loss on the rows that the model was fitted to.
    optimism : float
        How much worse a refit does on the data than on its own resample, on average.
    corrected : float
        `apparent` + `optimism`.
    out_of_bag : float
        Each row's mean loss over the refits that did not see it, averaged over the rows.
    error_632 : float
        0.368 `apparent` + 0.632 `out_of_bag`.
    n_resamples, seed
        Those of the run. Refits that failed are left out, with a finding.
    findings : tuple of Finding
        The doubts about it, gravest first.
    """

    apparent: float
    optimism: float
    corrected: float
    out_of_bag: float
    error_632: float
    n_resamples: int
    seed: Any

    def __init__(self, apparent: float, tally: Tally, n_resamples: int, seed: Any) -> None:
        optimisms, losses, times, _ = tally
        optimism = float(np.mean(optimisms)) if optimisms else np.nan
        tested = times > 0
        out_of_bag = float(np.mean(losses[tested] / times[tested])) if tested.any() else np.nan
        self._freeze(
            terms=_ESTIMATES,
            apparent=apparent,
            optimism=optimism,
            corrected=apparent + optimism,
            out_of_bag=out_of_bag,
            error_632=0.368 * apparent + 0.632 * out_of_bag,
            n_resamples=n_resamples,
            seed=seed,
            findings=gravest_first(_doubts(tally, n_resamples)),
        )

    def table(self) -> pd.DataFrame:
        """A row for each estimate."""
        return pd.DataFrame({"term": _ESTIMATES, "value": [getattr(self, n) for n in _ESTIMATES]})

    def _title(self) -> str:
        return f"Prediction error: {self.n_resamples:,} resamples, seed {self.seed}"


def prediction_error(
    x: Any,
    y: Any,
    fit: Callable[..., Any],
    predict: Callable[..., Any],
    *,
    loss: Loss = "squared",
    n_resamples: int = 200,
    cluster: Any = None,
    seed: Seed = None,
    workers: Workers = None,
) -> PredictionError:
    """Estimate by the bootstrap how much worse a model predicts new rows than its own.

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
    n_resamples : int
        How many times to refit the model.
    cluster : array, optional
        A label for each row. Clusters are drawn whole.
    seed : int, RSeed or Generator, optional
        The same seed gives the same numbers.
    workers : int, str or Dask client, optional
        How many cores to use, or a cluster. No number depends on it.

    Returns
    -------
    PredictionError

    Examples
    --------
    >>> import jackreport as jr
    >>> engel = jr.read_table("example:engel")
    >>> import numpy as np
    >>> x, y = engel["income"], engel["foodexp"]
    >>> result = jr.prediction_error(x, y, lambda x, y: np.polyfit(x, y, 1), np.polyval, seed=1)
    >>> round(result.apparent**0.5), round(result.corrected**0.5)
    (114, 121)
    """
    learner, stream = Learner.of(x, y, fit, predict, loss, cluster), as_stream(seed)
    total = require_count("n_resamples", n_resamples)
    rows = np.arange(learner.n)
    apparent = float(learner.losses(learner.predictions(rows, rows)).mean())
    tasks = batches(stream, total, _BATCH, partial(_draw, learner.problem.units.count))
    tally: Any = ([], np.zeros(learner.n), np.zeros(learner.n), [])
    with progress("Refitting", total) as advance:
        for part in run_tasks(_tally, learner, tasks, workers=workers):
            tally = tuple(so_far + more for so_far, more in zip(tally, part, strict=True))
            advance(len(part[0]) + len(part[3]))
    result = PredictionError(apparent, tally, total, stream.seed)
    warn(result.findings)
    return result


def _draw(size: int, source: Source, start: int, stop: int) -> IntArray:
    if isinstance(source, RGenerator):  # one whole resample at a time, as R's bootpred draws
        return source.indices(size, size * (stop - start)).reshape(-1, size)
    return source.indices(start, stop, size)


def _tally(learner: Learner, batch: Batch) -> Tally:
    units, everyone = learner.problem.units, np.arange(learner.n)
    optimisms, summed, times, failures = [], np.zeros(learner.n), np.zeros(learner.n), []
    for drawn in batch.draw(partial(_draw, units.count)):
        rows = units.rows(drawn)
        try:
            losses = learner.losses(learner.predictions(rows, everyone))
            if not np.isfinite(losses).all():
                raise ValueError("a row's loss is not finite")
        except MemoryError:
            raise
        except Exception as error:
            failures.append(f"{type(error).__name__}: {error}")
            continue
        left_out = np.bincount(rows, minlength=learner.n) == 0
        optimisms.append(float(losses.mean() - losses[rows].mean()))
        summed += losses * left_out
        times += left_out
    return optimisms, summed, times, failures


def _doubts(tally: Tally, total: int) -> Iterator[Finding]:
    optimisms, _, times, failures = tally
    if failures:
        yield Finding(
            "failed_replicates",
            "severe" if len(failures) > 0.1 * total else "warning",
            f"The model failed in {len(failures):,} of the {total:,} resamples, which are left "
            f"out. The first failure was {failures[0]:.200}.",
            "This happens when a resample misses a rare group. Merge rare groups, or use "
            "cross-validation.",
        )
    if optimisms and (untested := int((times == 0).sum())):
        yield Finding(
            "never_left_out",
            "warning",
            f"{untested:,} of the {len(times):,} rows were drawn in every resample, so the "
            "out-of-bag and .632 errors have no test of them.",
            "Use more resamples.",
        )
