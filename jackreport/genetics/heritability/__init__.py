"""Heritability and signal variance when there are many columns: REML, EigenPrism and Dicker.

In each, X is an n × p array or DataFrame, the path of a file that `read` takes, or a `Design`.
Where X and y are both labelled, they are matched by label.
"""

from typing import Any

from jackreport._errors import require_choice
from jackreport._results import warn as _warn
from jackreport.genetics.heritability._dicker import Dicker as _Dicker
from jackreport.genetics.heritability._eigenprism import EigenPrism as _EigenPrism
from jackreport.genetics.heritability._example import example
from jackreport.genetics.heritability._files import read
from jackreport.genetics.heritability._fit import Fit
from jackreport.genetics.heritability._inputs import load
from jackreport.genetics.heritability._parametric import ParametricBootstrap
from jackreport.genetics.heritability._relationship import Design
from jackreport.genetics.heritability._reml import Reml as _Reml
from jackreport.genetics.heritability._reml_fit import RemlFit
from jackreport.genetics.heritability._sample import prepare as _prepare

__all__ = [
    "Design",
    "Fit",
    "ParametricBootstrap",
    "RemlFit",
    "dicker",
    "eigenprism",
    "example",
    "load",
    "read",
    "reml",
]


def reml(X: Any, y: Any, *, covariates: Any = None, missing: str = "raise") -> RemlFit:
    """Heritability by restricted maximum likelihood, with 0 ≤ h² ≤ 1, as in GCTA.

    It assumes normal effects that are unrelated to the columns' correlations. Its standard errors
    come from the expected information. GCTA uses the average information, so its differ a little.

    Parameters
    ----------
    X : array, DataFrame, path or Design
        A row for each individual and a column for each site, or a file that `read` takes. The
        columns are standardized, so in an array or DataFrame a constant one is refused.
    y : array or Series
        The trait. If X has ids and y is labelled, they are matched by id; otherwise by position.
    covariates : array or DataFrame, optional
        What to adjust for, matched like y. h² is then a share of the variance that they leave.
        Text and categorical columns become an indicator for each level.
    missing : {"raise", "drop"}
        Refuse incomplete rows, or leave them out.

    Returns
    -------
    RemlFit

    Examples
    --------
    >>> from jackreport.genetics import heritability
    >>> X, y = heritability.example()
    >>> fit = heritability.reml(X, y)
    >>> print(f"{fit.h2:.2f}, signal {fit.signal:.1f}, noise {fit.noise:.1f}")
    0.51, signal 6.9, noise 6.7
    """
    fit = RemlFit(_Reml(), *_prepare(X, y, covariates, missing))
    _warn(fit.findings)
    return fit


def eigenprism(
    X: Any, y: Any, *, covariates: Any = None, form: str = "unbiased", missing: str = "raise"
) -> Fit:
    """Heritability by EigenPrism, for independent normal columns and no more rows than columns.

    h² is the signal over the variance of y, and is not clipped to lie from 0 to 1. The noise is
    estimated with weights of its own, so signal and noise need not sum to that variance.

    Parameters
    ----------
    X, y, covariates, missing
        As in `reml`. The covariates must be unrelated to the columns.
    form : {"unbiased", "published"}
        The published form keeps the zero eigenvalue that centring makes, which biases it upwards.

    Returns
    -------
    Fit
        Its standard errors are upper bounds.
    """
    return _fitted(_EigenPrism, form, X, y, covariates, missing)


def dicker(
    X: Any, y: Any, *, covariates: Any = None, form: str = "unbiased", missing: str = "raise"
) -> Fit:
    """Heritability by Dicker's moment estimator, for any number of independent normal columns.

    h² is not clipped to lie from 0 to 1, and is far off if the columns are strongly correlated.

    Parameters
    ----------
    X, y, covariates, missing
        As in `reml`. The covariates must be unrelated to the columns.
    form : {"unbiased", "published"}
        The published form takes y to have mean 0, counts n degrees of freedom and not n − 1, and
        takes no covariates. For its raw columns as well, pass `Design(X, standardize=False)`.

    Returns
    -------
    Fit
        Its standard errors are from Dicker's large-sample formula.
    """
    return _fitted(_Dicker, form, X, y, covariates, missing)


def _fitted(estimator: type[_Dicker | _EigenPrism], form: str, *data: Any) -> Fit:
    require_choice("form", form, ["unbiased", "published"])
    fit = Fit(estimator(form == "published"), *_prepare(*data))
    _warn(fit.findings)
    return fit
