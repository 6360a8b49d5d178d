"""Fitting and resampling the model that the report's parameters ask for."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from jackreport._errors import InputError, JackreportWarning
from jackreport._options import spelled
from jackreport.analysis import Case, Request, analyze_file
from jackreport.reporting._provenance import save_json
from jackreport.reporting.estimate._run import Results
from jackreport.reporting.regression._fit_errors import Prediction, formula_errors, predict
from jackreport.resampling import Run
from jackreport.stats import LeastSquaresEvaluator


@dataclass(frozen=True)
class RegressionResults(Results):
    folds: int | None = None

    @property
    def resampling(self) -> Run:
        return self.analysis.bootstrap._run

    @property
    def model(self) -> LeastSquaresEvaluator:
        assert isinstance(self.resampling.evaluator, LeastSquaresEvaluator)
        return self.resampling.evaluator

    @property
    def table(self) -> pd.DataFrame:
        """The complete rows."""
        return self.model.data.arguments[0]

    @property
    def slopes(self) -> list[Case]:
        """The coefficients of interest: all but the intercept, unless that is the only one."""
        return self.cases[self.model.design.has_intercept :] or self.cases

    @cached_property
    def errors(self) -> pd.DataFrame:
        """A row for each term, and a column for each kind of standard error."""
        classical, sandwich = formula_errors(self.resampling)
        jackknife, bootstrap = (
            np.ravel(self.analysis.jackknife.se),
            np.ravel(self.analysis.bootstrap.se),
        )
        kinds = {"classical": classical, "sandwich": sandwich, "jackknife": jackknife}
        return pd.DataFrame(kinds | {"bootstrap": bootstrap}, index=list(self.analysis.terms))

    @cached_property
    def prediction(self) -> Prediction:
        return predict(self.resampling, self.folds, self.inputs.request.chosen_seed)


def run(parameters: Mapping[str, Any]) -> RegressionResults:
    """Analyse the data that the template's parameters name, and save the JSON beside the report."""
    request = Request(parameters, "regression")
    if not request.formula:
        raise InputError(
            "The regression report needs a formula.",
            "Name the response and its predictors, as in "
            f"{spelled('formula', 'mass ~ length + sex')}.",
        )
    done = analyze_file(request, request.coverage_runs)
    results = RegressionResults(done.inputs, done.analysis, request.folds)
    with warnings.catch_warnings(action="ignore", category=JackreportWarning):
        more = {
            "standard_errors": results.errors.to_dict("index"),
            "prediction_error": vars(results.prediction),
        }
    save_json(done.analysis.to_dict() | more)
    return results
