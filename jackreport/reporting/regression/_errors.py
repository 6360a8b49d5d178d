"""Four standard errors for each coefficient."""

import numpy as np

from jackreport._render import Markdown, join, markdown
from jackreport._rounding import significant
from jackreport.reporting import _elements as blocks
from jackreport.reporting.regression._run import RegressionResults

_ALIKE = 1.25


def errors(results: RegressionResults) -> Markdown:
    """Classical, sandwich, jackknife and bootstrap errors, in a table and a figure."""
    from jackreport.plots import error_ratios

    table, cases, problem = results.errors, results.cases, results.resampling.problem
    allows = "lets the scatter differ from row to row"
    if not results.resampling.sampler.independent:
        allows += ", and neighbouring rows be correlated"
    elif problem.units.clustered:
        allows += ", and the rows of a cluster be correlated"
    opening = markdown(
        "The *standard error* is how far a coefficient would typically move if the study were "
        "repeated, and @tbl-errors measures it in four ways. The *classical* formula assumes that "
        "all rows are independent and scatter equally about the line. The *sandwich* formula "
        "{allows}. The *jackknife* refits the model with each {unit} left out, and the "
        "*bootstrap* refits it to {count:,} resamples.",
        allows=allows,
        unit=results.analysis.jackknife._deleted.noun,
        count=results.inputs.request.resamples,
    )
    columns = {
        "Term": [case.term for case in cases],
        "Estimate": [case.rounded(case.estimate) for case in cases],
    }
    for kind, values in table.items():
        columns[str(kind).capitalize()] = [c.rounded(v) for c, v in zip(cases, values, strict=True)]
    caption = (
        f"The coefficients and their standard errors. The sandwich is {sandwich_name(results)}."
    )
    shown = table.iloc[: len(results.cases[:12])]
    ratios = {k.capitalize(): (shown[k] / shown["classical"]).to_numpy() for k in table.columns[1:]}
    figure = blocks.figure(
        error_ratios(list(shown.index), ratios, label="Multiple of the classical standard error"),
        "Each standard error as a multiple of the classical one. Markers far from the line at 1 "
        "mean that the classical assumptions fail.",
        alt="For each coefficient, three markers show the sandwich, jackknife and bootstrap "
        "errors against a line for the classical error.",
        label="fig-errors",
    )
    return join(
        opening, blocks.table(columns, caption, label="tbl-errors"), verdict(results), figure
    )


def sandwich_name(results: RegressionResults) -> str:
    sampler = results.resampling.sampler
    if sampler.block_size is not None:
        return f"Newey and West's, over {sampler.block_size - 1} lags"
    return "CR1" if sampler.problem.units.clustered else "HC1"


def verdict(results: RegressionResults) -> str | None:
    """Whether the classical errors can be believed, by the term where they are furthest out."""
    table = results.errors.loc[[case.term for case in results.slopes]]
    ratios = (table["bootstrap"] / table["classical"]).loc[lambda r: (r > 0) & np.isfinite(r)]
    sampler = results.resampling.sampler
    if getattr(sampler, "classical", False):
        return "This bootstrap shares the classical assumptions, so it is no check on them."
    if ratios.empty:
        return None
    term = np.log(ratios).abs().idxmax()
    if 1 / _ALIKE < ratios[term] < _ALIKE:
        return "The classical and bootstrap standard errors are much alike."
    return (
        f"The bootstrap's standard error for {term} is {significant(ratios[term], 2)} times the "
        "classical one, so the textbook interval would be too "
        f"{'short' if ratios[term] > 1 else 'long'}."
    )
