"""Generalised linear, quantile, robust and GEE models."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from jackreport._errors import InputError, no_such_column, require_choice
from jackreport._options import spelled
from jackreport._types import FloatArray, IntArray
from jackreport.stats import _fits, _loops, _refits
from jackreport.stats._data import Dataset
from jackreport.stats._linear_algebra import Factored
from jackreport.stats._model_wording import wording_of
from jackreport.stats._r_form import RForm, glm_in_r
from jackreport.stats._regression import Parts, Regression, RegressionEvaluator
from jackreport.stats._units import Units

_SHORTHANDS = {
    "logit": {"family": "binomial"},
    "probit": {"family": "binomial", "link": "probit"},
    "poisson": {"family": "poisson"},
}
_LINKS_IN_R = ("logit", "probit", "cloglog", "log")
_COST_OF_A_ROW = 40
_DEFAULTS: dict[str, Any] = {
    "family": "gaussian",
    "quantile": 0.5,
    "norm": "huber",
    "correlation": "exchangeable",
}


class Model(Regression):
    def __init__(self, formula: str, kind: str, given: dict[str, Any]) -> None:
        super().__init__(formula)
        shown = [f"{name}={_shown(value)}" for name, value in given.items()]
        self.name = f"{kind}({', '.join([self.formula, *shown])})"
        self.kind = "glm" if kind in _SHORTHANDS else kind
        self.options = options = _DEFAULTS | _SHORTHANDS.get(kind, {}) | given
        require_choice("norm", options["norm"], _fits.NORMS)
        require_choice("correlation", options["correlation"], _fits.CORRELATIONS)
        if not (isinstance(options["quantile"], float) and 0 < options["quantile"] < 1):
            raise InputError(
                f"A regression's quantile lies between 0 and 1, not {options['quantile']!r}.",
                "For the 90th percentile, write 0.9.",
            )
        self.family = _fits.make_family(options["family"], options.get("link"))
        self.family_name = type(self.family).__name__
        self.binary = self.family_name == "Binomial"
        self.smooth = self.kind != "quantile"
        # With no spread of its own to estimate, the deviance is twice a log-likelihood.
        self.has_likelihood = self.kind == "glm" and self.family_name in ("Binomial", "Poisson")
        self.has_link = self.kind in ("glm", "gee")
        self.wording = wording_of(self.kind, self.family, options)

    def bind(self, data: Dataset, units: Units) -> "ModelEvaluator":
        return (_GeeEvaluator if self.kind == "gee" else ModelEvaluator)(self, data, units)

    def columns_in(self, names: Iterable[Any]) -> list[Any]:
        names = list(names)
        for column in self.columns_aside():
            if column not in names:
                raise no_such_column(column, names)
        return list(dict.fromkeys([*super().columns_in(names), *self.columns_aside()]))

    def columns_aside(self) -> list[Any]:
        return [self.options[role] for role in ("weights", "groups") if role in self.options]

    def refit(self, rows: _fits.Rows) -> FloatArray:
        with _fits.QUIET:
            if self.kind == "glm":
                return _fits.glm(rows, self.family)
            if self.kind == "gee":
                return _fits.gee(rows, self.family, self.options["correlation"])
            if self.kind == "robust":
                return _fits.robust(rows, self.options["norm"])
            return _fits.quantile(rows, float(self.options["quantile"]))

    def refits(self, rows: _fits.Rows, unit_of_row: IntArray) -> _refits.Refits | None:
        """The compiled counterpart of `refit`, where there is one."""
        if self.kind == "glm" and _refits.loop_codes(self.family):
            return _refits.GlmRefits(rows, unit_of_row, self.family)
        if self.kind == "robust":
            return _refits.RobustRefits(rows, unit_of_row, self.options["norm"])
        if self.kind == "quantile":
            return _refits.QuantileRefits(rows, unit_of_row, float(self.options["quantile"]))
        return None


def _shown(value: Any) -> str:
    if isinstance(value, str):
        return value if value.isidentifier() else f'"{value}"'
    if isinstance(value, int | float):
        return str(value)
    link = f"({type(value.link).__name__})" if hasattr(value, "link") else ""
    return f"{type(value).__name__}{link}"


class ModelEvaluator(RegressionEvaluator):
    """Resamples go to the compiled refits, and those left unsettled to the plain fit."""

    statistic: Model
    _start: FloatArray | None = None
    _compiled: _refits.Refits | None = None

    def fit_in_full(self) -> FloatArray:
        self.takes_weights = self.statistic.kind == "glm"
        self.prior_weights = self._read_weights(self.data.arguments[0])
        self._check_response()
        if (success := self.design.success) is not None:
            response = self.design.response
            self.notes = (f'The model is for the chance that {response} is "{success}".',)
        try:
            with np.errstate(all="ignore"):
                self._start = self._fit_rows(np.arange(self.data.n), None)
        except (_fits.FitFailure, ValueError) as error:
            raise InputError(
                f'"{self.statistic.name}" cannot be fitted to the data: {error}',
                "Try fewer terms, or merge rare categories.",
            ) from None
        if not self.alone:
            self._prepare_refits(self._start)
        return self._start

    @property
    def in_r(self) -> RForm | None:
        model, link = self.statistic, type(self.statistic.family.link).__name__.lower()
        is_plain = self.prior_weights is None and self.design.offset is None
        if not (model.has_likelihood and is_plain and link in _LINKS_IN_R):
            return None
        return glm_in_r(model.family_name.lower(), link)

    def linear_predictor(self) -> FloatArray:
        """By row, at the estimate."""
        offset = self.design.offset
        return self.design.x @ self.estimate + (0 if offset is None else offset)

    def working_design(self) -> FloatArray:
        """The predictors, with each row scaled by the root of its weight in the fit."""
        family = self.statistic.family
        weights = family.weights(family.fitted(self.linear_predictor()))
        prior = 1 if self.prior_weights is None else self.prior_weights
        return self.design.x * np.sqrt(weights * prior)[:, None]

    def on_units(self, batches: Iterable[IntArray]) -> FloatArray:
        if not self.fast:
            return super().on_units(batches)
        counted = (_loops.count_draws(batch, self.units.count) for batch in batches)
        return np.concatenate([self._refit(counts, self.design.y[None]) for counts in counted])

    def on_weights(self, weights: FloatArray) -> FloatArray:
        values = self._refit(weights, self.design.y[None])
        for b in np.flatnonzero(np.isnan(values).any(axis=1)):
            values[b] = self.weighted(weights[b])
        return values

    def leave_out(self, start: int, stop: int) -> FloatArray:
        if not self.fast:
            return super().leave_out(start, stop)
        weights = self.units.weights_without(np.arange(start, stop))
        return self._refit(weights if self.takes_weights else weights > 0, self.design.y[None])

    def on_rows(self, rows: IntArray, weights: FloatArray | None = None) -> FloatArray:
        return self._attempt(self._fit_rows, rows, weights)

    def on_responses(self, responses: FloatArray) -> FloatArray:
        """Resamples × terms, from resamples × rows of new responses to the same predictors."""
        values = self._refit(np.ones((1, self.units.count)), responses)
        for b in np.flatnonzero(np.isnan(values).any(axis=1)):
            values[b] = self._attempt(self._fit_response, responses[b])
        return values

    def _fit_response(self, y: FloatArray) -> FloatArray:
        if self._compiled is not None and self._compiled.separated(np.arange(len(y)), y):
            raise _fits.FitFailure(_fits.SEPARATED)
        return self.fit(self.design.x, y, self.design.offset, self.prior_weights)

    def fit(
        self,
        x: FloatArray,
        y: FloatArray,
        offset: FloatArray | None,
        weights: FloatArray | None = None,
        groups: IntArray | None = None,
    ) -> FloatArray:
        """Fit on an orthogonal basis, which large offsets and vanished levels cannot upset."""
        factored = self.factor(x, y, offset, weights)
        rows, inverse = self._on_basis(factored, (x, y, offset), weights, self._start)
        fitted = self.statistic.refit(replace(rows, groups=groups))
        return factored.by_column(factored.uncentre(inverse @ fitted))

    def _on_basis(
        self, factored: Factored, parts: Parts, weights: FloatArray | None, fit: FloatArray | None
    ) -> tuple[_fits.Rows, FloatArray]:
        """The rows with `fit` as their start, and the way back to the centred predictors."""
        x, y, offset = parts
        weights = np.ones(len(y)) if weights is None else weights
        inverse = np.linalg.inv(factored.triangle) * np.sqrt(weights.sum())
        basis = (x[:, factored.kept] - factored.centres) @ inverse
        start = None if fit is None else basis.T @ (weights * (x @ fit)) / weights.sum()
        offset = np.zeros(len(y)) if offset is None else offset
        return _fits.Rows(basis, y, offset, weights, None, start), inverse

    def _prepare_refits(self, fit: FloatArray) -> None:
        parts = (self.design.x, self.design.y, self.design.offset)
        rows, inverse = self._on_basis(self.factored, parts, None, fit)
        if self.prior_weights is not None:
            rows = replace(rows, weights=self.prior_weights)
        self._compiled = self.statistic.refits(rows, self.units.unit_of_row)
        self._to_terms = self.factored.uncentre(inverse)
        self.fast = self._compiled is not None
        self.cost = _COST_OF_A_ROW + len(fit) ** 2 // 2

    def _refit(self, weights: Any, responses: FloatArray) -> FloatArray:
        """Resamples × terms, with NaN for each that the compiled refits do not settle."""
        if self._compiled is None:
            return np.full((max(len(weights), len(responses)), len(self.terms)), np.nan)
        on_basis = self._compiled(np.array(weights, np.float64, order="C"), responses)
        # Not a matrix product, whose rounding depends on the size of the batch.
        return np.einsum("bk,jk->bj", on_basis, self._to_terms)

    def _fit_rows(self, rows: IntArray, weights: FloatArray | None) -> FloatArray:
        if self._compiled is not None and self._compiled.separated(rows, self.design.y):
            raise _fits.FitFailure(_fits.SEPARATED)  # statsmodels is slowest on these
        if self.prior_weights is not None:
            weights = self.prior_weights[rows] * (1 if weights is None else weights)
        return self.fit(*self.rows_of_design(rows), weights)

    def _compute(self, arguments: tuple[Any, ...]) -> Any:
        return self.fit(*self.design_of(arguments[0]), self._read_weights(arguments[0]))

    def _read_weights(self, table: Any) -> FloatArray | None:
        if (column := self.statistic.options.get("weights")) is None:
            return None
        weights = np.asarray(pd.to_numeric(np.asarray(table[column]), "coerce"), np.float64)
        if (bad := ~(np.isfinite(weights) & (weights > 0))).any():
            value = np.asarray(table[column])[bad.argmax()]
            raise InputError(f'The weights in "{column}" must be above 0, but one is {value}.')
        return weights

    def _check_response(self) -> None:
        y, family = self.design.y, self.statistic.family_name
        bad, needed = {
            "Binomial": ((y < 0) | (y > 1), "0 and 1, two categories, or proportions"),
            "Poisson": (y < 0, "counts of 0 or more"),
            "Gamma": (y <= 0, "values above 0"),
            "InverseGaussian": (y <= 0, "values above 0"),
        }.get(family, (np.zeros(1, bool), ""))
        if bad.any():
            raise InputError(
                f'The response "{self.design.response}" holds {y[bad.argmax()]:g}, but a '
                f"{family} model needs {needed}.",
                "For successes out of several trials, use I(successes / trials) as the response, "
                'with weights="trials".'
                if family == "Binomial"
                else "Choose another family.",
            )


class _GeeEvaluator(ModelEvaluator):
    """A group that is drawn twice counts as two groups."""

    def fit_in_full(self) -> FloatArray:
        units, column = self.units, self.statistic.options.get("groups", self.data.cluster_column)
        self._groups = units.unit_of_row
        if column is not None:
            self._groups = pd.factorize(np.asarray(self.data.arguments[0][column]))[0]
            if units.stratified:  # surveys reuse labels in each stratum
                self._groups = self._groups + self.data.n * units.stratum[units.unit_of_row]
        split = pd.Series(units.unit_of_row).groupby(self._groups).nunique().max() > 1
        if not self.alone and (split or not units.clustered):
            raise InputError(
                "A GEE model's groups must be resampled whole, or their correlation is lost.",
                f"Pass {spelled('cluster', column)}."
                if column
                else f"Name the groups with {spelled('cluster')}.",
            )
        if self.alone and column is None:
            raise InputError("A GEE model needs groups.", "Name their column with groups=.")
        return super().fit_in_full()

    def _fit_rows(self, rows: IntArray, weights: FloatArray | None) -> FloatArray:
        copy = pd.Series(rows).groupby(rows).cumcount().to_numpy()
        groups = self._groups[rows] * (copy.max() + 1) + copy
        return self.fit(*self.rows_of_design(rows), groups=groups)

    def _compute(self, arguments: tuple[Any, ...]) -> Any:
        column = self.statistic.options.get("groups", self.data.cluster_column)
        groups = self._groups if column is None else np.asarray(arguments[0][column])
        return self.fit(*self.design_of(arguments[0]), groups=groups)
