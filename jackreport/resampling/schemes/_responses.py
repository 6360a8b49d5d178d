"""New responses from a fitted generalised linear model."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from jackreport._errors import InputError
from jackreport._types import FloatArray
from jackreport.stats import Dataset, is_table

_FAMILY_OF_CLASS = {"OLS": "Gaussian", "WLS": "Gaussian", "Poisson": "Poisson"}
_FAMILY_OF_CLASS |= {"Logit": "Binomial", "Probit": "Binomial"}
_FAMILIES = ("Gaussian", "Binomial", "Poisson", "Gamma", "InverseGaussian")


@dataclass(frozen=True, eq=False)
class Responses:
    """Each row's distribution. Its variance is divided by its weight: trials, for a proportion."""

    column: Any
    family: str
    means: FloatArray
    weights: FloatArray
    dispersion: float

    @classmethod
    def of_evaluator(cls, evaluator: Any) -> "Responses":
        design, family = evaluator.design, evaluator.statistic.family
        weights = (
            np.ones(len(design.y)) if evaluator.prior_weights is None else evaluator.prior_weights
        )
        offset = 0 if design.offset is None else design.offset
        means = family.fitted(design.x @ evaluator.estimate + offset)
        pearson = weights @ ((design.y - means) ** 2 / family.variance(means))
        dispersion = pearson / (len(means) - len(design.terms))
        found = cls(design.response_key, type(family).__name__, means, weights, dispersion)
        return found._checked(design.y)

    @classmethod
    def of_fit(cls, result: Any, data: Dataset) -> "Responses":
        """From a statsmodels result for these very rows."""
        model, table = result.model, data.arguments[0]
        kind = type(model).__name__
        family = type(model.family).__name__ if kind == "GLM" else _FAMILY_OF_CLASS.get(kind, kind)
        column = model.endog_names
        if len(data.arguments) > 1 or not is_table(table) or column not in list(table.columns):
            raise InputError(
                f'The fitted model\'s response, "{column}", is not a column of the data.',
                "Pass the table that it was fitted to, with the response as a column of its own.",
            )
        if not np.array_equal(np.asarray(table[column]), model.endog):
            raise InputError(
                f'The model was fitted to other values of "{column}" than the data hold.',
                "Fit it to the same rows, in the same order.",
            )
        weights = np.ones(len(table)) * getattr(model, "var_weights", getattr(model, "weights", 1))
        means = np.asarray(result.predict(), dtype=np.float64)
        dispersion = float(result.scale)
        if family in ("Poisson", "Binomial"):
            variances = means * (1 - means) if family == "Binomial" else means
            dispersion = weights @ ((model.endog - means) ** 2 / variances) / result.df_resid
        return cls(column, family, means, weights, dispersion)._checked(model.endog)

    @property
    def fixes_dispersion(self) -> bool:
        return self.family in ("Poisson", "Binomial")

    def quantiles(self, drawn: FloatArray) -> FloatArray:
        """Resamples × rows of responses, from as many uniform draws."""
        from scipy import stats

        means, weights, spread = self.means, self.weights, self.dispersion / self.weights
        match self.family:
            case "Binomial" if (weights == 1).all():
                return (drawn > 1 - means).astype(np.float64)
            case "Binomial":
                return stats.binom.ppf(drawn, weights, means) / weights
            case "Poisson":
                return stats.poisson.ppf(drawn, weights * means) / weights
            case "Gamma":
                return special.gammaincinv(1 / spread, drawn) * spread * means
            case "InverseGaussian":
                return stats.invgauss.ppf(drawn, means * spread, scale=1 / spread)
        return means + np.sqrt(spread) * special.ndtri(drawn)

    def _checked(self, y: FloatArray) -> "Responses":
        if self.family not in _FAMILIES:
            raise InputError(
                f'New responses cannot be drawn from a "{self.family}" model.',
                "Write a function generate(rng, data) that draws them, and pass that.",
            )
        counts = np.r_[y * self.weights, self.weights if self.family == "Binomial" else []]
        if self.fixes_dispersion and not np.allclose(counts, np.round(counts), rtol=0, atol=0.05):
            raise InputError(
                f"A {self.family} model draws whole counts, and the response is not one.",
                "For proportions, name the column that holds the number of trials with weights=.",
            )
        return self
