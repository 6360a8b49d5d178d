"""`fit`: from a table and a formula to a model and its resampling."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from jackreport._errors import InputError, require_choice
from jackreport._options import spelled
from jackreport._results import gravest_first, names_in, unwarned, warn
from jackreport.analysis._analyze import analyze
from jackreport.analysis._fit._result import Fit
from jackreport.analysis._fit._sampling import as_counts, require_columns, resampling_for
from jackreport.resampling import Scheme, Workers, prepare
from jackreport.stats import LeastSquares, Regression, is_table, model_by_name, require_formula
from jackreport.streams import Seed


def fit(
    table: Any,
    formula: str,
    *,
    model: str = "ols",
    trials: str | None = None,
    inverse: float | Sequence[float] | None = None,
    start: Mapping[str, float] | None = None,
    by: str | None = None,
    cluster: Any = None,
    strata: Any = None,
    count: str | None = None,
    success: Any = None,
    scheme: Scheme | str | None = None,
    level: float = 0.95,
    n_resamples: int = 9999,
    seed: Seed = None,
    coverage_runs: int | None = 0,
    missing: str = "raise",
    workers: Workers = None,
) -> Fit:
    """Fit a model or a curve, with an interval for each parameter and a band about the fit.

    Parameters
    ----------
    table : DataFrame or dict of columns
    formula : str
        Such as "log(brain) ~ log(body)", or for "nls", "rate ~ Vmax * conc / (Km + conc)".
    model : str
        "ols"; "logit", "probit", "poisson", "robust", "quantile(0.9)", "glm(gamma, log)" or
        "gee(binomial)"; the curves "michaelis_menten", "logistic4", "exponential",
        "logistic_growth" and "power"; or "nls" for a curve of your own.
    trials : str, optional
        The column that gives the number of individuals out of which the response was counted.
    inverse : float or list of float, optional
        Responses at which to read the predictor back: 0.5 for an LD50, or an unknown's reading.
    start : dict, optional
        A first guess at each parameter of "nls". The named curves need none.
    by : str, optional
        A column whose groups are fitted one by one.
    cluster, strata : str or array, optional
        A column, or a label for each row: draw whole clusters, or resample within strata.
    count : str, optional
        The column that says how many individuals each row stands for.
    success : optional
        The category of the response that counts as 1.
    scheme : str or object from `jr.schemes`, optional
        How to resample. By default doses that look fixed by design are kept in every resample,
        and otherwise whole rows are drawn, as "iid" always does.
    level, n_resamples, seed, coverage_runs, missing, workers
        As for `jr.analyze`.

    Returns
    -------
    Fit

    Examples
    --------
    >>> import jackreport as jr
    >>> moths = jr.read_table("example:moths")
    >>> ld50 = jr.fit(moths, "dead ~ log2(dose)", model="logit", trials="total", inverse=0.5)
    >>> ld50.summary()[["term", "estimate"]].round(2).values.tolist()[-1]
    ['dose at 50% dead', 4.72]
    """
    require_choice("missing", missing, ["raise", "drop"])
    names, table, responses = names_in(table), _as_frame(table), _as_numbers(inverse)
    statistic = model_named(model, formula, start)
    require_columns(table, trials, count, by, cluster, strata)
    roles = [name for name in (trials, count, by, cluster, strata) if np.isscalar(name)]
    columns = _columns(statistic, table, roles)
    if by in columns:
        raise InputError(
            f'"{by}" is in the formula, and is also given to {spelled("by")}.', "Choose one."
        )
    dropped = None
    if trials is not None:
        if count is not None or success is not None or not all(map(_is_name, (cluster, strata))):
            raise InputError(
                f"With {spelled('trials')}, each row already counts its successes.",
                f"Leave out {spelled('count')} and {spelled('success')}, and name any clusters or "
                "strata by their column.",
            )
        table = table[list(dict.fromkeys([*columns, *roles]))]
        dropped = prepare(table, "mean", missing=missing)
        table, count = as_counts(table.dropna(), statistic, trials), trials
    design = {"scheme": scheme, "strata": strata, "cluster": cluster}
    if all(given is None for given in design.values()):
        design |= resampling_for(table, statistic, columns, count, by)
    if isinstance(statistic, LeastSquares) and count is None:
        design |= {"weights": "equal", "center": "estimate"}  # the jackknife known as HC3 or CR3
    with unwarned():
        analysis = analyze(
            table,
            statistic,
            by=by,
            count=count,
            success=success,
            level=level,
            n_resamples=n_resamples,
            seed=seed,
            coverage_runs=coverage_runs,
            missing=missing,
            workers=workers,
            **design,
        )
    if dropped is not None:
        findings = gravest_first([*dropped.findings, *analysis.findings])
        analysis = analysis._replaced(findings=findings, n_dropped=dropped.n_dropped)
    result = Fit(analysis._replaced(_names=names), responses, trials)
    warn(result.findings)
    return result


def _is_name(given: Any) -> bool:
    return given is None or np.isscalar(given)


def _as_frame(table: Any) -> pd.DataFrame:
    if isinstance(table, pd.DataFrame):
        return table
    if not (is_table(table) or isinstance(table, Mapping)):
        raise InputError(
            "A fit needs one table with named columns.",
            'Pass a DataFrame, or a dict such as {"x": x, "y": y}. jr.read_table reads a file.',
        )
    try:
        return pd.DataFrame({c: np.asarray(table[c]) for c in getattr(table, "columns", table)})
    except ValueError as error:
        raise InputError(f"These columns do not make a table: {error}.") from None


def _as_numbers(inverse: Any) -> list[float]:
    given = [] if inverse is None else [inverse] if np.isscalar(inverse) else list(inverse)
    numbers = pd.to_numeric(pd.Series(given, dtype=object), errors="coerce").to_numpy(np.float64)
    for wrong in np.flatnonzero(~np.isfinite(numbers))[:1]:
        raise InputError(
            f"{spelled('inverse')} takes values of the response, not {given[wrong]!r:.40}."
        )
    return list(dict.fromkeys(map(float, numbers)))


def model_named(model: Any, formula: str, start: Mapping[str, float] | None) -> Regression:
    if not isinstance(model, str | None):
        raise InputError(
            f'{spelled("model")} takes a name, such as "logit".',
            "For a statsmodels class, use jr.analyze(table, jr.stats.model(formula, the_class)).",
        )
    if start and model in (None, "ols"):
        raise InputError(
            f"{spelled('start')} is for the parameters of a curve.",
            f"Give {spelled('model', 'nls')} too.",
        )
    return model_by_name(model, require_formula(formula), **({"start": start} if start else {}))


def _columns(model: Regression, table: pd.DataFrame, roles: list[Any]) -> list[Any]:
    """The response and the predictors. A dot does not stand for a column with another role."""
    try:
        return model.columns_in([name for name in table.columns if name not in roles])
    except InputError:
        return model.columns_in(table.columns)
