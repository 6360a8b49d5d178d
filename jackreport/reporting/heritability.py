"""The heritability report: `load` reads, `compare` computes, and the rest are its sections."""

from typing import Any

from jackreport._errors import some
from jackreport._render import Markdown, join, markdown
from jackreport._results import titled
from jackreport._rounding import counted, percent, span, to_uncertainty
from jackreport.genetics import EstimatorComparison
from jackreport.genetics import compare_estimators as compare
from jackreport.genetics.heritability import load
from jackreport.plots import likelihood_curve
from jackreport.reporting import _elements as blocks
from jackreport.reporting import _provenance
from jackreport.reporting._released import answer, methods
from jackreport.reporting._reproduce import call
from jackreport.reporting._running import recorded

__all__ = ["answer", "bootstrap", "compare", "data", "estimates"]
__all__ += ["intervals", "likelihood", "load", "methods", "reproduce"]
__all__ += ["interval_figure", "interval_table", "record"]


def record(result: Any, labels: Any = None) -> EstimatorComparison:
    """Apply the labels and save the JSON. A single fit first gains the other estimators."""
    return recorded(compare(result), labels)


def data(result: EstimatorComparison) -> Markdown:
    """What was analysed."""
    reml, inputs = result.reml, result.inputs
    width = (
        counted(reml.n_columns, "column") if reml.n_columns else "a ready-made relationship matrix"
    )
    sentences = [f"The analysis used {counted(reml.n, 'row')} and {width}."]
    if names := reml._sample.covariate_names:
        sentences.append(f"h² is a share of the variance left after adjusting for {some(names)}.")
    return join([*sentences, *(inputs.notes if inputs else ())], separator=" ")


def estimates(result: EstimatorComparison) -> Markdown:
    """A table of h², signal and noise by each estimator."""
    columns = {"Estimator": [fit.method for fit in result.fits]}
    signal, noise = (
        titled(f"{part} variance", result.variance_unit) for part in ("Signal", "Noise")
    )
    for title, term in [("h²", "h2"), (signal, "signal"), (noise, "noise")]:
        pairs = [(fit.estimate[term], fit.se[term]) for fit in result.fits]
        columns[title] = [f"{to_uncertainty(x, se)} ({to_uncertainty(se, se)})" for x, se in pairs]
    caption = "Each estimate, with the standard error from the estimator's own formula in brackets."
    return blocks.table(columns, caption, label="tbl-estimates", bold_rows=[0])


def intervals(result: EstimatorComparison) -> Markdown:
    """Every interval for h², as a figure and as a table with a verdict on each."""
    return join(interval_figure(result), interval_table(result))


def interval_figure(result: EstimatorComparison, **style: Any) -> Markdown:
    """Every interval for h², one above another."""
    caption = (
        f"The {result.best.confidence} intervals for h², with the recommended one in bold. Dots "
        "are the estimates. Nothing is clipped, so an interval may run past the dotted lines at 0 "
        "and 1."
    )
    if result.row_bootstrap:
        caption += " The row bootstrap, which can land far off this scale, is in the table."
    alt = f"Intervals for h², one above another. The recommended one is {result.best.span()}."
    return blocks.figure(result.plot_all(), caption, alt=alt, label="fig-intervals", **style)


def interval_table(result: EstimatorComparison) -> Markdown:
    """Every interval for h², with a verdict on each."""
    rows, best = result.rows, result.best
    columns = {
        "Estimator": [row.estimator for row in rows],
        "Method": [row.method for row in rows],
        "Interval for h²": [best.span(row.low, row.high) for row in rows],
        "SE of h²": [best.rounded(row.se) for row in rows],
        "SE of signal": [to_uncertainty(row.signal_se, result.reml.se["signal"]) for row in rows],
        "Can it be believed?": [row.verdict for row in rows],
    }
    caption = (
        f"The {best.confidence} intervals and standard errors (SE), and how far each can be "
        "believed here. With many columns the estimate rests on how alike pairs of rows are: a "
        "jackknife counts that part of the variance more than once, and a bootstrap of rows "
        "invents identical twins."
    )
    return blocks.table(columns, caption, label="tbl-intervals", bold_rows=[0])


def likelihood(result: EstimatorComparison, **style: Any) -> Markdown:
    """The figure of the restricted likelihood."""
    curve, best = result.likelihood, result.best
    return blocks.figure(
        likelihood_curve(curve.index, curve, best.estimate, (best.low, best.high)),
        "The restricted log-likelihood of h². REML picks its peak: the flatter the curve, the less "
        "the data say. The delta method takes it for a parabola, which fails near 0 or 1.",
        alt=f"A curve of log-likelihood against h², highest at {best.rounded()}.",
        label="fig-likelihood",
        **style,
    )


def bootstrap(result: EstimatorComparison, **style: Any) -> Markdown:
    """The parametric bootstrap's distribution, and why the ordinary one is not used."""
    words = markdown(
        "If h² were truly {h2}, new responses on the same rows would give estimates as in "
        "@fig-bootstrap: 95% of them from {ends}, with {zero} exactly 0 and {one} exactly 1. ALBI "
        "repeats this simulation for every h² from 0 to 1, and keeps the values that could well "
        "have given the estimate that was observed.",
        h2=result.best.rounded(),
        ends=span(*result.simulated_range, result.best.uncertainty),
        zero=percent(result.parametric.mass_at_zero, 1),
        one=percent(result.parametric.mass_at_one, 1),
    )
    failure = blocks.findings([result.row_bootstrap]) if result.row_bootstrap else None
    figure = blocks.figure(
        result.parametric.plot(),
        f"REML estimates from {result.settings['resamples']:,} simulated responses. The dark bars "
        "at the ends are the estimates that fall exactly on 0 or 1.",
        alt=f"A histogram of h², mostly from {result.best.span(*result.simulated_range)}.",
        label="fig-bootstrap",
        **style,
    )
    return join(words, figure, failure)


def reproduce(result: EstimatorComparison) -> Markdown:
    """The command and Python that repeat the recommended result."""
    settings, inputs = result.settings, result.inputs
    if inputs is None:
        return _provenance.reproduce(seed=settings["seed"])
    python = (
        "from jackreport.genetics import heritability\n\n"
        f"{call('data = heritability.load', [], inputs.call or {})}\n"
        'fit = heritability.reml(data.X, data.y, covariates=data.covariates, missing="drop")\n'
        f"fit.interval(level={settings['level']}, n_resamples={settings['resamples']}, "
        f"seed={settings['seed']})"
    )
    return _provenance.reproduce(seed=settings["seed"], files=inputs.files, python=python)
