"""Any statsmodels class that is made from a response and a matrix of predictors."""

import inspect
from typing import Any

import numpy as np
import pandas as pd

from jackreport._errors import InputError
from jackreport._options import spelled
from jackreport._types import FloatArray
from jackreport.stats import _fits
from jackreport.stats._data import Dataset
from jackreport.stats._fits import FitFailure, Rescaling, Rows
from jackreport.stats._regression import Regression, RegressionEvaluator
from jackreport.stats._statistic import as_terms
from jackreport.stats._units import Units


class AnyModel(Regression):
    binary = True

    def __init__(self, formula: str, maker: type, options: dict[str, Any]) -> None:
        super().__init__(formula)
        self.name = f"{maker.__name__}({self.formula})"
        self.maker, self.options = maker, dict(options)
        self.fit_options = dict(self.options.pop("fit", {}))
        for name, value in self.options.items():
            if np.ndim(value) > 0:
                raise InputError(
                    f'The option "{name}" holds an array, which would not be resampled.',
                    "Put an offset in the formula, as offset(log(time)). For anything else, write "
                    "the fit as a function of the table.",
                )

    def bind(self, data: Dataset, units: Units) -> RegressionEvaluator:
        return _AnyModelEvaluator(self, data, units)


class _AnyModelEvaluator(RegressionEvaluator):
    """Its terms are the fit's parameters, which may be more than the columns of the design."""

    statistic: AnyModel
    _start: FloatArray | None = None

    def fit_in_full(self) -> FloatArray:
        if "groups" in self.statistic.options:
            raise InputError(
                f"{self.statistic.maker.__name__} would not be given the groups of each resample.",
                'Use the "gee" kind, or a function that fits the table, with '
                f"{spelled('cluster')}.",
            )
        self._choose_units()
        try:
            if self.design.offset is not None and not _takes_offset(self.statistic.maker):
                raise FitFailure("this kind of model takes no offset.")
            params = self.fit(self.design.x, self.design.y, self.design.offset)
        except Exception as error:
            raise InputError(
                f'"{self.statistic.name}" cannot be fitted to the data: {error}'
            ) from error
        names, values = as_terms(params)
        self.terms = names or self.terms
        return values

    def fit(
        self,
        x: FloatArray,
        y: FloatArray,
        offset: FloatArray | None,
        weights: FloatArray | None = None,
    ) -> Any:
        statistic, factored = self.statistic, self.factor(x, y, offset)
        terms = np.array(self.design.terms, dtype=object)
        names, units = terms[factored.kept], self._column_units[factored.kept]
        shift = np.zeros(len(y)) if offset is None else offset
        rows = Rows(x[:, factored.kept] / units, y, shift, np.ones(len(y)), None, None)
        rows, options = self._rescaling.apply(rows), dict(statistic.options)
        if offset is not None or self._rescaling.shift:
            options["offset"] = rows.offset
        with _fits.QUIET:
            response = pd.Series(rows.y, name=self.design.response)
            model = statistic.maker(response, pd.DataFrame(rows.x, columns=names), **options)
            usual = {"start_params": self._start if factored.estimable.all() else None}
            usual = _accepted(model, usual | {"disp": False}) | _by_coefficients(model)
            settings = usual | statistic.fit_options
            result = model.fit(**settings)
            _require_not_separated(model, rows, result)
            _fits.require_converged(_has_converged(model, result, settings))
        if self._start is None:
            self._start = np.ravel(result.params, order="F")
        factors = pd.Series(self._rescaling.coefficients / units, names)
        params = result.params.mul(factors.reindex(result.params.index, fill_value=1), axis=0)
        return params.drop(terms[~factored.estimable], errors="ignore")

    def _choose_units(self) -> None:
        """Tolerances are absolute, so data go in at unit size where that only rescales the fit."""
        from statsmodels.api import GLM, RLM, QuantReg, families

        statistic, x, y = self.statistic, self.design.x, self.design.y
        self._column_units, self._rescaling = np.ones(x.shape[1]), Rescaling()
        in_own_units = {"start_params", "start_scale"} & statistic.fit_options.keys()
        if in_own_units or not _is_statsmodels(statistic.maker):
            return
        sizes = np.where(np.ptp(x, axis=0) > 0, x.std(axis=0), np.abs(x[0]))
        self._column_units = sizes
        if statistic.maker is GLM:
            family = statistic.options.get("family") or families.Gaussian()
            self._rescaling = Rescaling.of(family, y)
        elif statistic.maker in (RLM, QuantReg):
            spread = float(np.median(np.abs(y - x @ self.factored.coefficients)))
            spread = max(spread, 1e-6 * float(np.median(np.abs(y)))) or 1.0
            self._rescaling = Rescaling(spread, spread)


def _is_statsmodels(maker: type) -> bool:
    return maker.__module__.startswith("statsmodels.")


def _takes_offset(maker: type) -> bool:
    """statsmodels' classes accept any keyword, but use only those that they name."""
    for kind in maker.__mro__:
        if "offset" in inspect.signature(kind.__init__).parameters:  # type: ignore[misc]
            return True
        if _is_statsmodels(kind):
            return False
    return True  # any other class refuses for itself


def _accepted(model: Any, settings: dict[str, Any]) -> dict[str, Any]:
    accepted = inspect.signature(model.fit).parameters
    return {name: value for name, value in settings.items() if name in accepted}


def _by_coefficients(model: Any) -> dict[str, Any]:
    """Stop when the coefficients do: a scaled deviance can stand still while they move."""
    from statsmodels.api import GLM, RLM

    if type(model) is GLM:
        return {"tol_criterion": "params"}
    return {"conv": "coefs", "maxiter": 500} if type(model) is RLM else {}


def _has_converged(model: Any, result: Any, settings: dict[str, Any]) -> bool:
    """By the fit's own flag, or else its count of iterations."""
    from statsmodels.api import RLM, QuantReg

    if isinstance(model, RLM):
        return bool(result.fit_history["iteration"] < settings.get("maxiter", 50))
    if isinstance(model, QuantReg):
        return bool(result.iterations < settings.get("max_iter", 1000))
    flags = getattr(result, "mle_retvals", None) or {}
    return bool(flags.get("converged", getattr(result, "converged", True)))


def _require_not_separated(model: Any, rows: Rows, result: Any) -> None:
    """An optimiser can claim success where the likelihood has only flattened out."""
    from statsmodels.api import GLM, Logit, NegativeBinomial, Poisson, Probit, families

    if type(model) is NegativeBinomial and not rows.y.all():
        _fits.glm(rows, families.Poisson())  # the dispersion makes no difference to it
    family = {
        GLM: getattr(model, "family", None),
        Logit: families.Binomial(),
        Probit: families.Binomial(families.links.Probit()),
        Poisson: families.Poisson(),
    }.get(type(model))
    if family is not None:
        _fits.require_finite_optimum(rows, family, np.asarray(result.params))
