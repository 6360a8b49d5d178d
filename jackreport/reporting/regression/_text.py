"""The regression report's title, answer, data, methods and recipe."""

from jackreport._render import Markdown, join, markdown
from jackreport._results import listed
from jackreport._rounding import counted
from jackreport.analysis import (
    Case,
    confidence,
    how_checked,
    how_resampled,
    method_title,
    software_used,
    which_intervals,
)
from jackreport.reporting import _elements as blocks
from jackreport.reporting import _provenance as provenance
from jackreport.reporting._references import references
from jackreport.reporting._shared import summary_table
from jackreport.reporting.estimate import _data
from jackreport.reporting.estimate._reproduce import python_source
from jackreport.reporting.regression._errors import sandwich_name, verdict
from jackreport.reporting.regression._fan import predictors
from jackreport.reporting.regression._influence import dominant
from jackreport.reporting.regression._prediction import folds_name
from jackreport.reporting.regression._run import RegressionResults

_MOST_IN_SENTENCE = 3
_SANDWICH_SOURCES = {
    "MacKinnon & White 1985": "MacKinnon, J. G. & White, H. (1985). Some "
    "heteroskedasticity-consistent covariance matrix estimators with improved finite sample "
    "properties. *Journal of Econometrics* 29, 305–325.",
    "Liang & Zeger 1986": "Liang, K.-Y. & Zeger, S. L. (1986). Longitudinal data analysis using "
    "generalized linear models. *Biometrika* 73, 13–22.",
    "Newey & West 1987": "Newey, W. K. & West, K. D. (1987). A simple, positive semi-definite, "
    "heteroskedasticity and autocorrelation consistent covariance matrix. *Econometrica* 55, "
    "703–708.",
}


def title(results: RegressionResults) -> str:
    """A title that names the response and its predictors."""
    columns = predictors(results)
    names = listed(columns) if 0 < len(columns) <= 4 else counted(len(columns), "predictor")
    return f"The regression of {results.model.design.response} on {names}"


def answer(results: RegressionResults) -> Markdown:
    """What the coefficients say, with the recommended intervals, and a table of them all."""
    slopes = results.slopes
    if len(slopes) > _MOST_IN_SENTENCE:
        clear = [case.term for case in slopes if case.low > 0 or case.high < 0]
        opening = markdown(
            "Of the {count} for {response} (@tbl-summary), **{clear}** {have} a {level} confidence "
            "interval that excludes 0{which}.",
            count=counted(len(slopes), "coefficient"),
            response=results.model.design.response,
            clear=len(clear) or "none",
            have="have" if len(clear) > 1 else "has",
            level=confidence(results),
            which=f": {listed(clear)}" if 0 < len(clear) <= 8 else "",
        )
    else:
        sentences = [_meaning(results, case, first=case is slopes[0]) for case in slopes]
        others = "Each holds the other terms fixed." if len(slopes) > 1 else None
        opening = join(sentences, others, separator=" ")
    remarks = [
        _why(results),
        verdict(results),
        dominant(results),
        None
        if results.verdict == "sound"
        else markdown("Read the [findings](#findings) before you quote the result."),
    ]
    box = blocks.answer(results._distrust(), opening, join(remarks, separator=" "))
    return join(
        box, summary_table(results, f"The {results._quantity}, with the recommended intervals.")
    )


def _why(results: RegressionResults) -> str:
    reasons = {case.method: case.reason for case in results.slopes}
    return " ".join(
        f"The {method_title(method)} interval is recommended because {reason}."
        for method, reason in reasons.items()
    )


def _meaning(results: RegressionResults, case: Case, *, first: bool) -> Markdown:
    design = results.model.design
    # "Per unit" is only true of a column that enters the model once, and as it is.
    plain = (
        case.term in predictors(results) and sum(case.term in term for term in design.terms) == 1
    )
    sentence = "The intercept" if case.term == "Intercept" else "The coefficient of {term}"
    sentence += " is **{estimate}**"
    if plain:
        subject = "On average, {response}" if first else "Likewise, {response}"
        sentence = subject + " changes by **{estimate}** for each unit more of {term}"
    return markdown(
        sentence + (" ({level} confidence interval **{span}**)." if first else " (**{span}**)."),
        response=design.response,
        term=case.term,
        estimate=case.rounded(case.estimate),
        level=confidence(results),
        span=case.span(case.low, case.high),
    )


def data(results: RegressionResults) -> Markdown:
    """The rows used and dropped, the model, and a summary of each column."""
    values = results._raw_values
    return join(
        _data.rows_used(results),
        None if values.frame.columns.empty else _data.summary_of_values(values),
    )


def methods(results: RegressionResults) -> Markdown:
    """What was done, in sentences ready to paste, and the works that they cite."""
    analysis, sampler = results.analysis, results.resampling.sampler
    rows, clusters, series = _SANDWICH_SOURCES
    source = clusters if sampler.problem.units.clustered else rows
    source = source if sampler.independent else series
    unit = analysis.jackknife._deleted.word
    excluded = f", after excluding {analysis.n_dropped:,} incomplete" * bool(analysis.n_dropped)
    sentences = [
        f"We fitted the linear model {results.inputs.request.formula} by least squares to "
        f"{counted(analysis.n, 'observation')}{excluded}.",
        str(how_resampled(results.resampling)),
        str(which_intervals(results.cases)),
        how_checked(results.coverage.runs),
        f"For comparison we give classical standard errors, sandwich errors "
        f"({sandwich_name(results)}; {source}), and those of the jackknife, deleting each {unit} "
        "in turn and measuring the spread about the full estimate (Quenouille 1956; Tukey 1958).",
        f"Prediction error was estimated by cross-validation ({folds_name(results)}) and by the "
        ".632 bootstrap (Efron 1983).",
        software_used(results.seed),
    ]
    paragraph = " ".join(filter(None, sentences))
    return join(paragraph, references(paragraph, [_SANDWICH_SOURCES[source]]))


def reproduce(results: RegressionResults) -> Markdown:
    """The command, the Python, the seed, the versions and the data's SHA-256."""
    inputs, request = results.inputs, results.inputs.request
    return provenance.reproduce(
        seed=request.seed if request.r_seed is None else f"{request.r_seed}, in R's stream",
        files={inputs.data.name: inputs.data.sha256},
        python=python_source(inputs),
        packages=["patsy"],
    )
