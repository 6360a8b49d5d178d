"""A fit's standard errors side by side, its influential rows and its prediction error."""

import math
from typing import Any

from jackreport import plots
from jackreport._render import Markdown, join, markdown
from jackreport._rounding import percent, significant
from jackreport.analysis import Fit
from jackreport.reporting import _elements as blocks

_MOST_TERMS_DRAWN = 12
_MOST_FOR_AFTER_BOOTSTRAP = 2000
_MOST_DRAWS = 10**8


def error_table(result: Fit) -> Markdown:
    """For least squares: the classical, sandwich, jackknife and bootstrap standard errors."""
    if not result._is_one_regression:
        return join()
    cases, run = result._groups[0].parameters, result._fits[0].run
    allows = "lets the scatter differ from row to row"
    if not run.sampler.independent:
        allows += ", and neighbouring rows be correlated"
    elif run.problem.units.clustered:
        allows += ", and the rows of a cluster be correlated"
    opening = markdown(
        "The *standard error* is how far a coefficient would typically move if the study were "
        "repeated, and @tbl-errors measures it in four ways. The *classical* formula assumes that "
        "all rows are independent and scatter equally about the line. The *sandwich* formula "
        "{allows}. The *jackknife* refits the model with each {unit} left out, and the "
        "*bootstrap* refits it to {count:,} resamples.",
        allows=allows,
        unit=cases[0].part.jackknife._deleted.word,
        count=len(run.values),
    )
    columns = {"Term": [c.title for c in cases], "Estimate": [c.rounded() for c in cases]}
    for kind, values in result._errors.items():
        columns[str(kind).capitalize()] = [c.rounded(v) for c, v in zip(cases, values, strict=True)]
    caption = f"The coefficients and their standard errors. The sandwich is {result._sandwich}."
    table = blocks.table(columns, caption, label="tbl-errors")
    return join(opening, table, result._on_errors() or None)


def error_figure(result: Fit, **style: Any) -> Markdown:
    """Each of those errors as a multiple of the classical one. `style` is as for `rp.figure`."""
    if not result._is_one_regression:
        return join()
    titles = [case.title for case in result._groups[0].parameters[:_MOST_TERMS_DRAWN]]
    shown = result._error_ratios.head(_MOST_TERMS_DRAWN)
    ratios = {str(kind).capitalize(): values.to_numpy() for kind, values in shown.items()}
    return blocks.figure(
        plots.error_ratios(titles, ratios, label="Multiple of the classical standard error"),
        "Each standard error as a multiple of the classical one. With many rows, markers far from "
        "the line at 1 mean that the classical assumptions fail.",
        alt="For each coefficient, three markers show the sandwich, jackknife and bootstrap "
        "errors against a line for the classical error.",
        label="fig-errors",
        **style,
    )


def influence_table(result: Fit) -> Markdown:
    """The rows or clusters that move the parameters most."""
    if not (ranked := result._influential):
        return join()
    by_term = {case.term: case for case in result._groups[0].parameters}
    cases = [by_term[one.term] for one in ranked]
    unit = cases[0].part.jackknife._deleted.word
    columns = {
        unit.capitalize(): [one.label for one in ranked],
        "Term most moved": [case.title for case in cases],
        "With it": [case.rounded() for case in cases],
        "Without it": [case.rounded(one.without) for case, one in zip(cases, ranked, strict=True)],
        "Change (SE)": [significant(one.change, 2) for one in ranked],
    }
    caption = f"The {len(ranked)} most influential {unit}s. The change is in jackknife errors."
    if ranked[0].leverage is not None:
        columns["Leverage"] = [significant(one.leverage, 2) for one in ranked]
        caption += " Leverage, from 0 to 1, says how far a row draws the fit to itself."
    sentence = markdown(
        "@tbl-influential lists those that matter most. Check them for slips, but leave none out "
        "merely for being influential."
    )
    return join(sentence, blocks.table(columns, caption, label="tbl-influential"))


def after_bootstrap(result: Fit, **style: Any) -> Markdown:
    """How each row or cluster changes the first parameter's uncertainty, if rows were drawn."""
    case, sampler = result._groups[0].leading[0], result._fits[0].run.sampler
    boot, count, unit = case.part.bootstrap, sampler.problem.units.count, sampler.problem.unit_word
    affordable = count <= _MOST_FOR_AFTER_BOOTSTRAP and count * boot.n_resamples <= _MOST_DRAWS
    if sampler.yields != "units" or not sampler.independent or not affordable or result._fits[1:]:
        return join()
    sentence = markdown(
        "A {unit} can also change the *uncertainty*. @fig-after shows the spread of the replicates "
        "among the resamples that happen to miss each {unit}.",
        unit=unit,
    )
    figure = blocks.figure(
        boot.jackknife_after(term=case.term).plot(),
        f"Jackknife-after-bootstrap for {case.title}. Each column of dots gives quantiles of the "
        f"replicates that miss one {unit}, and dashed lines those of all replicates. Where the "
        f"dots pinch together, that {unit} is a main source of the uncertainty.",
        alt=f"Five quantiles of the replicates, against the influence of the {unit} left out.",
        label="fig-after",
        **style,
    )
    return join(sentence, figure)


def prediction(result: Fit) -> Markdown:
    """For least squares: the apparent, cross-validated, optimism-corrected and .632 errors."""
    if not result._is_one_regression:
        return join()
    found, fit = result._prediction, result._fits[0]
    unit = fit.run.problem.unit_word
    errors = {
        "Apparent (on the rows fitted)": found.apparent,
        f"Cross-validated ({found.scheme})": found.cross_validated,
        "Apparent plus the bootstrap's optimism": found.corrected,
        ".632 bootstrap": found.error_632,
        "No predictors, cross-validated": found.mean_only,
    }
    opening = markdown(
        "A model tends to look better on the rows it was fitted to than on new ones. "
        "Predicting {unit}s that it has not seen, this one typically misses {response} by "
        "**{held_out}**, against {apparent} on its own rows (@tbl-prediction). {gain}",
        unit=unit,
        response=fit.model.design.response_title(result._names),
        held_out=_root(found.cross_validated),
        apparent=_root(found.apparent),
        gain=_gain(found.gain),
    )
    table = blocks.table(
        {
            "Measure": list(errors),
            "Mean squared error": [significant(error, 3) for error in errors.values()],
            "Its square root": [_root(error) for error in errors.values()],
        },
        f"Prediction error. The two bootstrap measures use {found.n_resamples} resamples of "
        f"{unit}s; .632 mixes the apparent error with that on the rows that each resample missed.",
        label="tbl-prediction",
        bold_rows=[1],
    )
    cautions = []
    if found.lost_terms:
        cautions.append(
            "Some refits lacked the rows to determine a term, and predicted without it. That "
            "counts against the model."
        )
    if not fit.run.sampler.independent:
        cautions.append(
            "These measures treat the rows as independent. In a series, a row's neighbours give it "
            "away, so forecasts will be less accurate."
        )
    return join(opening, table, cautions)


def _root(error: float) -> str:
    return significant(math.sqrt(error) if error >= 0 else math.nan, 3)


def _gain(share: float) -> str:
    if not share > 0.005:
        return "That is no better than using the overall mean."
    removed = "over 99%" if share > 0.99 else percent(share, 0)
    return f"The predictors remove {removed} of the squared error of using the overall mean."
