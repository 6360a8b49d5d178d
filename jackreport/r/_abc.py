"""`abcnon` and `abcpar`."""

from collections.abc import Callable
from numbers import Real
from typing import Any

import numpy as np

from jackreport._errors import InputError
from jackreport._results import Finding
from jackreport._types import FloatArray
from jackreport.intervals import Expansion, exponential_family, formulas
from jackreport.r._arguments import as_rows, call_of, probabilities_of, require_functions
from jackreport.r._list import RList, not_available
from jackreport.r._resample import ALPHA
from jackreport.resampling import evaluate, expand, prepare, weights_at
from jackreport.stats import Custom, name_of

_Z_05 = 1.645  # R's asymmetry uses the rounded value


def abcnon(x: Any, tt: Callable[..., float], epsilon: float = 0.001, alpha: Any = ALPHA) -> RList:
    """Nonparametric ABC confidence points, as in R's `bootstrap` package.

    Parameters
    ----------
    x : array or DataFrame
        The data.
    tt : callable
        `tt(p, x)` gives the statistic when the rows have the proportions p.
    epsilon : float
        The step of the numerical derivatives, times the number of rows.
    alpha : sequence of float
        The probabilities of the points.

    Returns
    -------
    named list
        `limits`, with the columns alpha, abc and stan; `stats`; `constants`; the influence values
        `tt_inf`; and the proportions `pp` at each point.
    """
    require_functions(tt=tt)
    rows, probabilities = as_rows(x), probabilities_of("alpha", alpha)
    n = len(rows)
    statistic = Custom(
        lambda _: float(tt(np.full(n, 1 / n), rows)), lambda _, p: tt(p, rows), name=name_of(tt)
    )
    evaluator = prepare(np.arange(n), statistic).evaluator
    [expansion] = expand(evaluator, epsilon=_step("epsilon", epsilon))
    weights = weights_at(expansion, probabilities)
    points = evaluate(evaluator, "weights", weights)[:, 0]
    standard = formulas.normal(expansion.estimate, expansion.se, probabilities)
    return RList(
        _why_undefined(expansion, points),
        {"limits": ["alpha", "abc", "stan"]},
        limits=np.column_stack([probabilities, points, standard]),
        stats=RList(t0=expansion.estimate, sighat=float(expansion.se), bhat=float(expansion.bias)),
        constants=_constants(expansion),
        tt_inf=n * expansion.gradient,
        pp=weights.T / n,
        call=call_of("abcnon", tt=tt),
    )


def abcpar(
    y: Any,
    tt: Callable[..., float],
    S: Any,
    etahat: Any,
    mu: Callable[..., Any],
    n: Any = None,
    lambda_: float = 0.001,
    alpha: Any = ALPHA[:4],
) -> RList:
    """Parametric ABC confidence points in an exponential family, as in R's `bootstrap` package.

    Parameters
    ----------
    y : array
        The observed sufficient statistics.
    tt : callable
        `tt(y)` gives the statistic.
    S : array
        The estimated covariance matrix of y.
    etahat : array
        The estimated natural parameters.
    mu : callable
        `mu(eta, n)` gives the expectation of y.
    n : array, optional
        What `mu` is given, such as binomial numbers of trials; by default ones.
    lambda_ : float
        R's `lambda`, the step of the numerical derivatives.
    alpha : sequence of float
        There is a point at each of these probabilities, and at 1 minus each.

    Returns
    -------
    named list
        `limits`, with the columns alpha, ABC, ABCquad and Standard; `stats`; `constants`;
        `asym_05`; `dhat`; and `ehat`.
    """
    require_functions(tt=tt, mu=mu)
    lower = probabilities_of("alpha", alpha)
    probabilities = np.concatenate([lower, 1 - lower[::-1]])
    observed, natural = (np.ravel(given).astype(np.float64) for given in (y, etahat))
    covariance, size = np.array(S, dtype=np.float64, ndmin=2), len(observed)
    if (
        covariance.shape != (size, size)
        or len(natural) != size
        or not np.isfinite(covariance).all()
    ):
        raise InputError(
            f"For {size} values of y, S must be a finite {size} × {size} matrix and etahat must "
            f"have {size} values; their shapes are {covariance.shape} and {natural.shape}."
        )
    trials = np.ones(size) if n is None else np.asarray(n, dtype=np.float64)

    def statistic(at: FloatArray) -> float:
        return np.asarray(tt(at.copy()), dtype=np.float64).item()

    def expectation(eta: FloatArray) -> FloatArray:
        return np.ravel(mu(eta, trials))

    step = _step("lambda_", lambda_)
    with np.errstate(all="ignore"):
        found = exponential_family(observed, statistic, covariance, natural, expectation, step)
        distances = found.distances(probabilities)
        points = np.array([statistic(observed + far * found.direction) for far in distances])
        others = found.quadratic_points(probabilities)
        standard = formulas.normal(found.estimate, found.se, probabilities)
        asymmetry = [2 * found.acceleration * _Z_05, found.z0 / _Z_05, found.curvature * _Z_05]
    return RList(
        _why_undefined(found, points),
        {"limits": ["alpha", "ABC", "ABCquad", "Standard"]},
        limits=np.column_stack([probabilities, points, others, standard]),
        stats=RList(thetahat=found.estimate, sighat=float(found.se), bhat=float(found.bias)),
        constants=_constants(found),
        asym_05=np.array(asymmetry),
        call=call_of("abcpar", tt=tt, mu=mu),
        dhat=found.direction * found.se,
        ehat=found.gradient,
    )


def _step(name: str, given: Any) -> float:
    if not isinstance(given, Real) or not 0 < float(given) < np.inf:
        raise InputError(f"{name} must be a small positive number, not {given!r:.60}.")
    return float(given)


def _constants(expansion: Expansion) -> RList:
    with np.errstate(all="ignore"):
        z0 = expansion.z0
    return RList(a=float(expansion.acceleration), z0=z0, cq=float(expansion.curvature))


def _why_undefined(expansion: Expansion, points: FloatArray) -> list[Finding]:
    if expansion.se > 0 and not np.isnan(points).any():
        return []
    if not expansion.se > 0:
        why = "tt does not change, or gives no number, when its argument moves a little"
    elif np.isnan(expansion.z0):
        why = "tt bends too sharply for the bias correction to exist"
    else:
        why = "tt gives no number that far from the data"
    what = "ABC points are" if np.isnan(points).any() else "ABC's constants are"
    return [not_available(what, why, "ABC needs a smooth statistic; use bcanon.")]
