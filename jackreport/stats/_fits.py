"""One plain fit of each kind, to predictors that are orthogonal and have unit variance.

statsmodels' tolerances are absolute, so the response is brought to unit size too.
"""

import threading
import warnings
from contextlib import ExitStack
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from jackreport._errors import InputError, require_choice
from jackreport._types import FloatArray, IntArray
from jackreport.stats import _quantile_loops

FAMILIES = {
    "gaussian": "Gaussian",
    "binomial": "Binomial",
    "poisson": "Poisson",
    "gamma": "Gamma",
    "inverse_gaussian": "InverseGaussian",
}
LINKS = {
    "identity": "Identity",
    "log": "Log",
    "logit": "Logit",
    "probit": "Probit",
    "cloglog": "CLogLog",
    "inverse": "InversePower",
    "sqrt": "Sqrt",
}
NORMS = {"huber": "HuberT", "bisquare": "TukeyBiweight"}
CORRELATIONS = {"independence": "Independence", "exchangeable": "Exchangeable"}
_MAX_ITERATIONS = 500
# Where a coefficient runs to infinity, each further step moves some linear predictor by about 1
# for a logit or log link, and by about a sixth for a probit.
_STILL_MOVING = 0.05
_AT_THE_EDGE = 1e-10
_ROUNDING = 1e-14
SEPARATED = (
    "the predictors separate the outcomes, or a group has only zeros, so a coefficient is infinite."
)


class FitFailure(Exception):
    """A fit that gave no usable estimate."""


@dataclass(frozen=True, eq=False)
class Rows:
    x: FloatArray
    y: FloatArray
    offset: FloatArray
    weights: FloatArray
    groups: IntArray | None
    start: FloatArray | None


@dataclass(frozen=True)
class Rescaling:
    """A change of the response's unit, and what it does to a generalised linear model."""

    response: float = 1.0
    coefficients: float = 1.0
    shift: float = 0.0  # of the linear predictor

    @classmethod
    def of(cls, family: Any, y: FloatArray) -> "Rescaling":
        """To a mean size of 1, where the variance is a power of the mean and the link allows."""
        from statsmodels.genmod import families as f

        unit = float(np.abs(y).mean())
        if unit and isinstance(
            family, f.Gaussian | f.Poisson | f.Gamma | f.InverseGaussian | f.Tweedie
        ):
            if isinstance(family.link, f.links.Log):
                return cls(unit, shift=np.log(unit))
            if isinstance(family.link, f.links.Power):
                return cls(unit, unit**family.link.power)
        return cls()

    def apply(self, rows: Rows) -> Rows:
        return replace(
            rows,
            y=rows.y / self.response,
            offset=(rows.offset - self.shift) / self.coefficients,
            start=None if rows.start is None else rows.start / self.coefficients,
        )


class _Quiet:
    """Ignores warnings while any thread is inside: all threads share one list of filters."""

    def __init__(self) -> None:
        self._lock, self._inside, self._filters = threading.Lock(), 0, ExitStack()

    def __enter__(self) -> None:
        with self._lock:
            if not self._inside:
                self._filters.enter_context(warnings.catch_warnings(action="ignore"))
            self._inside += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._inside -= 1
            if not self._inside:
                self._filters.close()


QUIET = _Quiet()  # failures are read from a fit's own flags and counted, not warned of


def make_family(family: Any, link: Any) -> Any:
    """A statsmodels family, from names or from its own objects."""
    from statsmodels.genmod import families

    if isinstance(family, families.Family):
        if link is not None:
            raise InputError("A family object has its own link.", "Leave out link=.")
        return family
    require_choice("family", family, FAMILIES)
    if link is not None and not isinstance(link, families.links.Link):
        require_choice("link", link, LINKS)
        link = getattr(families.links, LINKS[link])()
    try:
        return getattr(families, FAMILIES[family])(link)
    except ValueError:
        name = type(link).__name__.lower()
        raise InputError(f'The "{family}" family cannot have a {name} link.') from None


def glm(rows: Rows, family: Any) -> FloatArray:
    from statsmodels.genmod.generalized_linear_model import GLM

    rescaling = Rescaling.of(family, rows.y)
    rows = rescaling.apply(rows)
    fitted = GLM(rows.y, rows.x, family, offset=rows.offset, var_weights=rows.weights)
    result = fitted.fit(rows.start, tol=1e-9, tol_criterion="params", maxiter=50)
    require_finite_optimum(rows, family, result.params)
    require_converged(result.converged)
    return np.asarray(result.params) * rescaling.coefficients


def gee(rows: Rows, family: Any, correlation: str) -> FloatArray:
    from statsmodels.genmod import cov_struct, families
    from statsmodels.genmod.generalized_estimating_equations import GEE

    if isinstance(family, families.Gaussian) and getattr(family.link, "power", None) == 1:
        centre, factor, y = standardized(rows)
        rows = replace(rows, y=y, offset=np.zeros(len(y)), start=np.zeros(len(centre)))
    else:
        rescaling = Rescaling.of(family, rows.y)
        centre, factor = np.zeros(rows.x.shape[1]), rescaling.coefficients
        rows = rescaling.apply(rows)
    structure = getattr(cov_struct, CORRELATIONS[correlation])()
    fitted = GEE(
        rows.y, rows.x, rows.groups, family=family, cov_struct=structure, offset=rows.offset
    )
    result = fitted.fit(start_params=rows.start)
    require_converged(result is not None and result.converged)
    if correlation == "independence":
        require_finite_optimum(rows, family, result.params)
    else:
        glm(rows, family)  # whether the rows are separated does not depend on their correlation
    return centre + factor * np.asarray(result.params)


def robust(rows: Rows, norm: str) -> FloatArray:
    from statsmodels.robust import norms
    from statsmodels.robust.robust_linear_model import RLM

    centre, spread, y = standardized(rows)
    start = None if rows.start is None else np.zeros(len(centre))
    fitted = RLM(y, rows.x, M=getattr(norms, NORMS[norm])())
    result = fitted.fit(maxiter=_MAX_ITERATIONS, conv="coefs", start_params=start)
    require_converged(result.fit_history["iteration"] < _MAX_ITERATIONS)
    return centre + spread * result.params


def quantile(rows: Rows, probability: float) -> FloatArray:
    """Exactly, as the refits are: statsmodels' reweighting stops short of the optimum."""
    centre, spread, y = standardized(rows)
    basis, once = np.ascontiguousarray(rows.x.T), np.ones((1, len(y)))
    fitted = _quantile_loops.quantile(basis, np.arange(len(y)), once, y[None], probability)[0]
    if np.isfinite(fitted).all():
        return centre + spread * fitted
    from scipy.optimize import linprog

    limits = (probability - 1, probability)
    solved = linprog(-y, A_eq=basis, b_eq=np.zeros(len(centre)), bounds=limits)
    require_converged(solved.success)
    return centre - spread * solved.eqlin.marginals


def standardized(rows: Rows) -> tuple[FloatArray, float, FloatArray]:
    """The start, and the residuals about it as a typical size and multiples of that."""
    y = rows.y - rows.offset
    centre = rows.x.T @ y / len(y) if rows.start is None else rows.start
    residuals = y - rows.x @ centre
    sizes = np.abs(residuals)
    sizes = sizes[sizes > _ROUNDING * np.abs(y).mean()]
    spread = float(np.median(sizes) if len(sizes) else np.abs(y).max() or 1.0)
    return centre, spread, residuals / spread


def require_converged(converged: bool) -> None:
    if not converged:
        raise FitFailure("the fit did not converge.")


def require_finite_optimum(rows: Rows, family: Any, coefficients: FloatArray) -> None:
    """Refuse a fit that only stopped because the likelihood had flattened out on its way up."""
    if type(family).__name__ in ("Gaussian", "Gamma", "InverseGaussian"):
        return
    means = family.fitted(rows.x @ coefficients + rows.offset)
    roots = np.sqrt(rows.weights * family.weights(means))
    working = (rows.y - means) * family.link.deriv(means)
    step = np.linalg.lstsq(rows.x * roots[:, None], working * roots, rcond=1e-14)[0]
    moving = not np.abs(rows.x @ step).max() < _STILL_MOVING
    # Once means have reached 0 or 1 to rounding, the other rows alone must fix every coefficient.
    inside = family.variance(means) > _AT_THE_EDGE
    loose = not inside.all() and (
        not inside.any() or np.linalg.matrix_rank(rows.x[inside], tol=1e-7) < len(step)
    )
    if moving or loose:
        raise FitFailure(SEPARATED)
