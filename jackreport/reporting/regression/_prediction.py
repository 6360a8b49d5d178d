"""How well the model predicts rows that it has not seen."""

import math

from jackreport._render import Markdown, join, markdown
from jackreport._rounding import percent, significant
from jackreport.reporting import _elements as blocks
from jackreport.reporting.regression._fit_errors import PREDICTION_RESAMPLES
from jackreport.reporting.regression._run import RegressionResults


def prediction(results: RegressionResults) -> Markdown:
    """The apparent, cross-validated, optimism-corrected and .632 errors."""
    found, unit = results.prediction, results.resampling.problem.unit_word
    errors = {
        "Apparent (on the rows fitted)": found.apparent,
        f"Cross-validated ({folds_name(results)})": found.cross_validated,
        "Apparent plus the bootstrap's optimism": found.corrected,
        ".632 bootstrap": found.error_632,
        "No predictors, cross-validated": found.mean_only,
    }
    opening = markdown(
        "A model tends to look better on the rows it was fitted to than on new ones. "
        "Predicting {new} that it has not seen, this one typically misses {response} by "
        "**{held_out}**, against {apparent} on its own rows (@tbl-prediction). {gain}",
        new="rows" if unit == "row" else "clusters",
        response=results.model.design.response,
        held_out=_root(found.cross_validated),
        apparent=_root(found.apparent),
        gain=_gain(found.cross_validated, found.mean_only),
    )
    table = blocks.table(
        {
            "Measure": list(errors),
            "Mean squared error": [significant(error, 3) for error in errors.values()],
            "Its square root": [_root(error) for error in errors.values()],
        },
        f"Prediction error. The two bootstrap measures use {PREDICTION_RESAMPLES} resamples of "
        f"{unit}s; .632 mixes the apparent error with that on the rows that each resample missed.",
        label="tbl-prediction",
        bold_rows=[1],
    )
    cautions = [
        "Some refits had no row of a level, and predicted it as if it were the reference level. "
        "That counts against the model." * found.lost_terms,
        "These measures treat the rows as independent. In a series, a row's neighbours give it "
        "away, so forecasts will be less accurate." * (not results.resampling.sampler.independent),
    ]
    return join(opening, table, filter(None, cautions))


def folds_name(results: RegressionResults) -> str:
    folds, problem = results.prediction.folds, results.resampling.problem
    return (
        f"one {problem.unit_word} at a time" if folds == problem.units.count else f"{folds} folds"
    )


def _root(error: float) -> str:
    return significant(math.sqrt(error) if error >= 0 else math.nan, 3)


def _gain(error: float, baseline: float) -> str:
    if not error < baseline * 0.995:
        return "That is no better than using the overall mean."
    share = 1 - error / baseline
    removed = "over 99%" if share > 0.99 else percent(share, 0)
    return f"The predictors remove {removed} of the squared error of using the overall mean."
