"""The sections of the regression report, under their released names. Each takes what `run` returns.

The estimate report's sections take it too. The work is done by `jr.fit` and the fit report.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from jackreport._render import Markdown, join, markdown
from jackreport._results import run_on
from jackreport.analysis import FileAnalysis, Fit, Request, fit_file
from jackreport.reporting import _elements as blocks
from jackreport.reporting import _shared as shared
from jackreport.reporting import estimate
from jackreport.reporting import fit as sections
from jackreport.reporting._running import recorded

__all__ = [
    "answer",
    "data",
    "errors",
    "fan",
    "influence",
    "methods",
    "prediction",
    "reproduce",
    "run",
    "title",
]


@dataclass(frozen=True)
class RegressionResults(FileAnalysis):
    fit: Fit


def run(parameters: Mapping[str, Any]) -> RegressionResults:
    """Analyse the data that the template's parameters name, and save the JSON beside the report."""
    request = Request(parameters, "regression")
    result = fit_file(request.but(scheme=request.scheme or "iid"))
    result = recorded(result._replaced(_folds=request.folds), None)
    analysis = result._together._replaced(findings=result.findings)
    return RegressionResults(analysis._inputs, analysis, result)


def title(results: RegressionResults) -> str:
    """A title that names the response and its predictors."""
    return results.fit._heading()


def answer(results: RegressionResults) -> Markdown:
    """What the coefficients say, with the recommended intervals, and a table of them all."""
    caption = f"The {results._quantity}, with the recommended intervals."
    return join(shared.answer_box(results.fit), shared.summary_table(results.fit, caption))


def data(results: RegressionResults) -> Markdown:
    """The rows used and dropped, and a summary of each column."""
    return join(sections.rows_used(results.fit), estimate.data_table(results.analysis))


def fan(results: RegressionResults) -> Markdown:
    """A panel for each predictor: the rows, the fit, resampled fits and a pointwise band."""
    opening = markdown(
        "Each resample gives a fit of its own, and together they fan out where the data say "
        "least (@fig-fan). The band shows how uncertain the *average* response is. Single rows "
        "scatter far more widely."
    )
    axes, caption = results.fit._figure(fan=True)
    return join(opening, blocks.figure(axes, caption, alt=str(caption), label="fig-fan"))


def errors(results: RegressionResults) -> Markdown:
    """Classical, sandwich, jackknife and bootstrap errors, in a table and a figure."""
    return join(sections.error_table(results.fit), sections.error_figure(results.fit))


def influence(results: RegressionResults) -> Markdown:
    """Each coefficient without each row; the rows that matter most; jackknife-after-bootstrap."""
    return join(
        estimate.influence(results.analysis),
        sections.influence_table(results.fit),
        sections.after_bootstrap(results.fit),
    )


def prediction(results: RegressionResults) -> Markdown:
    """The apparent, cross-validated, optimism-corrected and .632 errors."""
    return sections.prediction(results.fit)


def methods(results: RegressionResults) -> Markdown:
    """What was done, in sentences ready to paste, and the works that they cite."""
    return shared.with_references(run_on([results.fit._methods(), results.fit._how_compared()]))


def reproduce(results: RegressionResults) -> Markdown:
    """The command, the Python, the seed, the versions and the data's SHA-256."""
    return sections.reproduce(results.fit)
