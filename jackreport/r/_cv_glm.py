"""`cv.glm` (Davison & Hinkley 1997, section 6.4)."""

import copy
from collections.abc import Callable
from typing import Any

import numpy as np

from jackreport._errors import InputError, require_count
from jackreport._results import Finding
from jackreport._types import FloatArray
from jackreport.r._arguments import call_of, require_functions
from jackreport.r._boot_result import as_data, vector_of
from jackreport.r._list import RList
from jackreport.r._shared_stream import shared


def cv_glm(
    data: Any,
    glmfit: Any,
    cost: Callable[[FloatArray, FloatArray], float] | None = None,
    K: int | None = None,
) -> RList:
    """The K-fold cross-validation error of a generalised linear model, on R's folds.

    Parameters
    ----------
    data : DataFrame or array
        The rows that the model was fitted to.
    glmfit : fitted statsmodels model
        From `glm`, `ols`, `logit` or `poisson`.
    cost : callable, optional
        `cost(y, fitted)` gives the mean error; by default the mean squared one.
    K : int, optional
        The number of folds; by default a fold for each row.

    Returns
    -------
    named list
        `K`, and `delta`: the error, then the error adjusted for fitting to fewer rows.

    Examples
    --------
    >>> import pandas as pd
    >>> import statsmodels.formula.api as smf
    >>> from jackreport import r
    >>> data = pd.DataFrame({"x": [1, 2, 3, 4, 5], "y": [2, 4, 5, 4, 5]})
    >>> r.cv_glm(data, smf.glm("y ~ x", data).fit()).delta.round(3).tolist()
    [1.456, 1.324]
    """
    model, seed = _as_glm(glmfit), shared().copy()
    y, n = model.endog, len(model.endog)
    if (rows := len(as_data("data", data))) != n:
        raise InputError(
            f"data has {rows:,} rows, but the model was fitted to {n:,}.",
            "Drop the rows with missing values, and pass the same table to both.",
        )
    measure = (lambda y, fitted: np.mean((y - fitted) ** 2)) if cost is None else cost
    require_functions(cost=measure)
    count, findings = _even_count(n, n if K is None else require_count("K", K, least=2))
    folds = shared().permutation(count * -(-n // count), n) % count

    def error(fitted: FloatArray, among: Any = slice(None)) -> float:
        return float(vector_of("What cost returns", measure(y[among], fitted[among]), 1)[0])

    raw, adjustment = 0.0, error(_fitted(model, np.ones(n, bool)))
    for fold in np.unique(folds):
        held_out = folds == fold
        fitted = _fitted(model, ~held_out)
        raw += held_out.mean() * error(fitted, held_out)
        adjustment -= held_out.mean() * error(fitted)
    delta = np.array([raw, raw + adjustment])
    return RList(findings, call=call_of("cv_glm", K=count), K=count, delta=delta, seed=seed)


def _even_count(n: int, wanted: int) -> tuple[int, list[Finding]]:
    """The nearest number of folds that n rows fill about equally."""
    if wanted > n:
        raise InputError(f"K is {wanted:,}, but there are only {n:,} rows.")
    even = np.round(n / np.arange(1, n // 2 + 1))
    count = int(even[np.abs(even - wanted).argmin()])
    message = f"K has been set to {count:,}, as in R, so that the folds are about equal."
    return count, [] if count == wanted else [Finding("folds_changed", "warning", message)]


def _as_glm(glmfit: Any) -> Any:
    import statsmodels.api as sm

    model = getattr(glmfit, "model", None)
    if isinstance(model, sm.GLM):
        return model
    families = {
        sm.OLS: sm.families.Gaussian,
        sm.Logit: sm.families.Binomial,
        sm.Poisson: sm.families.Poisson,
    }
    if model is None or type(model) not in families:
        raise InputError(
            f"glmfit must be a GLM fitted by statsmodels, not a {type(glmfit).__name__}.",
            'Pass statsmodels.formula.api.glm("y ~ x", data).fit().',
        )
    offset = sum(
        getattr(model, name, np.zeros(len(model.endog))) for name in ("offset", "exposure")
    )
    return sm.GLM(model.endog, model.exog, families[type(model)](), offset=offset)


def _fitted(model: Any, kept: np.ndarray) -> FloatArray:
    """Every row's mean, from a fit to the kept rows."""
    import statsmodels.api as sm

    x, offset = model.exog, np.broadcast_to(model._offset_exposure, len(kept))
    if np.linalg.matrix_rank(x[kept]) < np.linalg.matrix_rank(x):
        raise InputError(
            "A fold holds every row of some category, so the other rows cannot predict it.",
            "Merge rare categories, or use more folds.",
        )
    weights, family = model.iweights * model.n_trials, copy.copy(model.family)
    family.n = 1  # a binomial family remembers the trials, which are now among the weights
    fit = sm.GLM(model.endog[kept], x[kept], family, offset[kept], var_weights=weights[kept])
    return fit.fit().predict(x, offset=offset)
