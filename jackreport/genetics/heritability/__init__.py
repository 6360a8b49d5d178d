"""Heritability and signal variance when there are many columns: REML, EigenPrism and Dicker.

In each, X is an n × p array or DataFrame, the path of a file that `read` takes, or a `Design`.
Where X and y are both labelled, they are matched by label.
"""

from typing import Any

from jackreport._errors import require_choice
from jackreport._results import warn as _warn
from jackreport.genetics.heritability._design import Design
from jackreport.genetics.heritability._dicker import Dicker as _Dicker
from jackreport.genetics.heritability._eigenprism import EigenPrism as _EigenPrism
from jackreport.genetics.heritability._example import example
from jackreport.genetics.heritability._files import read
from jackreport.genetics.heritability._fit import Fit, RemlFit
from jackreport.genetics.heritability._inputs import load
from jackreport.genetics.heritability._parametric import ParametricBootstrap
from jackreport.genetics.heritability._reml import Reml as _Reml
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
    """Restricted maximum likelihood with 0 ≤ h² ≤ 1, as in GCTA."""
    fit = RemlFit(_Reml(), *_prepare(X, y, covariates, missing))
    _warn(fit.findings)
    return fit


def eigenprism(
    X: Any, y: Any, *, covariates: Any = None, form: str = "unbiased", missing: str = "raise"
) -> Fit:
    """EigenPrism, for independent columns and n ≤ p.

    `form="published"` keeps the zero eigenvalue that centring makes, which biases it upwards.
    """
    return _fitted(_EigenPrism, form, X, y, covariates, missing)


def dicker(
    X: Any, y: Any, *, covariates: Any = None, form: str = "unbiased", missing: str = "raise"
) -> Fit:
    """Dicker's moment estimator, for independent columns and any n and p.

    `form="published"` takes y to have mean 0, and counts n degrees of freedom and not n − 1.
    """
    return _fitted(_Dicker, form, X, y, covariates, missing)


def _fitted(estimator: type[_Dicker | _EigenPrism], form: str, *data: Any) -> Fit:
    require_choice("form", form, ["unbiased", "published"])
    fit = Fit(estimator(form == "published"), *_prepare(*data))
    _warn(fit.findings)
    return fit
