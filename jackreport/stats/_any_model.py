"""Any statsmodels class that is made from a response and a matrix of predictors."""

import inspect
import warnings
from typing import Any

import numpy as np
import pandas as pd

from jackreport._errors import InputError
from jackreport._options import spelled
from jackreport._types import FloatArray
from jackreport.stats._data import Dataset
from jackreport.stats._fits import FitFailure
from jackreport.stats._regression import Regression, RegressionEvaluator
from jackreport.stats._statistic import _as_terms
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
        try:
            params = self.fit(self.design.x, self.design.y, self.design.offset)
        except Exception as error:
            raise InputError(
                f'"{self.statistic.name}" cannot be fitted to the data: {error}'
            ) from error
        names, values = _as_terms(params)
        self.terms, self._start = names or self.terms, np.ravel(params, order="F")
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
        predictors = pd.DataFrame(x[:, factored.kept], columns=terms[factored.kept])
        options = statistic.options | ({} if offset is None else {"offset": offset})
        with warnings.catch_warnings(record=True, action="always") as caught:
            model = statistic.maker(pd.Series(y, name=self.design.response), predictors, **options)
            if offset is not None and any("unknown kwargs" in str(w.message) for w in caught):
                raise FitFailure("this kind of model takes no offset.")
            start = self._start if factored.estimable.all() else None
            accepted = inspect.signature(model.fit).parameters
            usual = {"start_params": start, "disp": False}
            usual = {name: value for name, value in usual.items() if name in accepted}
            result = model.fit(**(usual | statistic.fit_options))
        for warning in caught:
            if warning.category.__name__.startswith(("Convergence", "Iteration", "PerfectSep")):
                raise FitFailure(f"the fit did not converge ({warning.category.__name__}).")
        return result.params.drop(terms[~factored.estimable], errors="ignore")
