"""The words, tables and figures of the heritability report."""

import numpy as np

from jackreport._render import Markdown, join, markdown
from jackreport._rounding import counted, percent, span, to_uncertainty
from jackreport._version import __version__
from jackreport.genetics._phenotypes import some
from jackreport.reporting import _elements as blocks
from jackreport.reporting import _provenance
from jackreport.reporting._references import references
from jackreport.reporting.heritability._comparison import DOUBTFUL, Comparison

# h² is shown to two decimals, as if its standard error were this.
_TWO_DECIMALS = 0.5
_REFERENCES = {
    "Dicker 2014": "Dicker, L. H. (2014). Variance estimation in high-dimensional linear models. "
    "*Biometrika* 101, 269–284.",
    "Stein 1981": "Efron, B. & Stein, C. (1981). The jackknife estimate of variance. *Annals of "
    "Statistics* 9, 586–596.",
    "Janson et al.": "Janson, L., Barber, R. F. & Candès, E. (2017). EigenPrism: inference for "
    "high dimensional signal-to-noise ratios. *Journal of the Royal Statistical Society B* 79, "
    "1037–1065.",
    "Schweiger et al.": "Schweiger, R. et al. (2016). Fast and accurate construction of confidence "
    "intervals for heritability. *American Journal of Human Genetics* 98, 1181–1192.",
    "Yang et al.": "Yang, J., Lee, S. H., Goddard, M. E. & Visscher, P. M. (2011). GCTA: a tool "
    "for genome-wide complex trait analysis. *American Journal of Human Genetics* 88, 76–82.",
}


def answer(result: Comparison) -> Markdown:
    """The REML estimate with its ALBI interval, and what the other estimators say."""
    best, reml = result.rows[0], result.reml
    sentences = [
        markdown(
            "The heritability of {name} is estimated at **h² = {h2} ({level} interval {ends})**, "
            "by REML with the ALBI interval. That is the share of its variance that {source}.",
            name=result.inputs.y.name,
            h2=_share(reml.h2),
            level=percent(result.settings["level"]),
            ends=span(best.low, best.high, _TWO_DECIMALS),
            source=f"the {counted(reml.n_columns, 'column')} account for together"
            if reml.n_columns
            else "relatedness accounts for",
        )
    ]
    if others := [f"{_name(fit.method)} gives {_share(fit.h2)}" for fit in result.fits[1:]]:
        sentences.append(markdown("{others}.", others=", and ".join(others)))
    if best.verdict == DOUBTFUL:
        sentences.append(markdown("**The columns are strongly correlated: read the findings.**"))
    elif best.high - best.low > 0.8:
        sentences.append(markdown("**These data hardly narrow h² down:** more rows are needed."))
    elif best.low == 0:
        sentences.append(markdown("The interval reaches 0, so there may be no signal at all."))
    return blocks.answer(join(sentences, separator=" "))


def estimates(result: Comparison) -> Markdown:
    """A table of h², signal and noise by each estimator."""
    columns = {"Estimator": [fit.method for fit in result.fits]}
    for title, term in [("h²", "h2"), ("Signal variance", "signal"), ("Noise variance", "noise")]:
        pairs = [(fit.estimate[term], fit.se[term]) for fit in result.fits]
        columns[title] = [f"{to_uncertainty(x, se)} ({to_uncertainty(se, se)})" for x, se in pairs]
    caption = "Each estimate, with the standard error from the estimator's own formula in brackets."
    return blocks.table(columns, caption, label="tbl-estimates", bold_rows=[0])


def intervals(result: Comparison) -> Markdown:
    """Every interval for h², as a figure and as a table with a verdict on each."""
    from jackreport import plots

    rows, h2 = result.rows, {fit.method: fit.h2 for fit in result.fits}
    level = percent(result.settings["level"])
    drawn = [row for row in rows if row.method != "row bootstrap"]
    ax = plots.forest(
        [f"{row.estimator}: {row.method}" for row in drawn],
        [h2[row.estimator] for row in drawn],
        [row.low for row in drawn],
        [row.high for row in drawn],
        highlight=0,
        label="Heritability h²",
    )
    for bound in (0, 1):
        ax.axvline(bound, color="grey", linewidth=0.9, linestyle=":")
    ax.set_xlim(min(ax.get_xlim()[0], -0.03), max(ax.get_xlim()[1], 1.03))
    figure = blocks.figure(
        ax,
        f"The {level} intervals for h², with the recommended one in bold. Dots are the estimates. "
        "Nothing is clipped, so an interval may run past the dotted lines at 0 and 1."
        + " The row bootstrap, which can land far off this scale, is in the table."
        * (drawn != rows),
        alt=f"{len(drawn)} intervals for h² drawn one above another; the table below lists them.",
        label="fig-intervals",
    )
    columns = {
        "Estimator": [row.estimator for row in rows],
        "Method": [row.method for row in rows],
        "Interval for h²": [span(row.low, row.high, _TWO_DECIMALS) for row in rows],
        "SE of h²": [_share(row.se) for row in rows],
        "SE of signal": [to_uncertainty(row.signal_se, result.reml.se["signal"]) for row in rows],
        "Can it be believed?": [row.verdict for row in rows],
    }
    caption = (
        f"The {level} intervals and standard errors (SE), and how far each can be believed here."
    )
    return join(figure, blocks.table(columns, caption, label="tbl-intervals", bold_rows=[0]))


def likelihood(result: Comparison) -> Markdown:
    """The figure of the restricted likelihood."""
    from jackreport.plots import likelihood_curve

    reml, best = result.reml, result.rows[0]
    curve = reml.likelihood() - reml.loglik
    return blocks.figure(
        likelihood_curve(curve.index, curve, reml.h2, (best.low, best.high)),
        "The restricted log-likelihood of h². The flatter the curve, the less the data say.",
        alt=f"A curve of log-likelihood against h², highest at {_share(reml.h2)}.",
        label="fig-likelihood",
    )


def bootstrap(result: Comparison) -> Markdown:
    """The parametric bootstrap's distribution, and why the ordinary one is not used."""
    drawn = result.parametric
    low, high = np.quantile(drawn.replicates, [0.025, 0.975])
    words = markdown(
        "If h² were truly {h2}, new responses on the same rows would give estimates as in "
        "@fig-bootstrap: 95% of them from {ends}, with {zero} exactly 0 and {one} exactly 1. ALBI "
        "repeats this simulation for every h² from 0 to 1, and keeps the values that could well "
        "have given the estimate that was observed.",
        h2=_share(drawn.estimate),
        ends=span(low, high, _TWO_DECIMALS),
        zero=percent(drawn.mass_at_zero, 1),
        one=percent(drawn.mass_at_one, 1),
    )
    figure = blocks.figure(
        drawn.plot(),
        f"REML estimates from {len(drawn.replicates):,} simulated responses. The dark bars at the "
        "ends are the estimates that fall exactly on 0 or 1.",
        alt=f"A histogram of estimates of h², mostly from {span(low, high, _TWO_DECIMALS)}.",
        label="fig-bootstrap",
    )
    return join(
        words, figure, blocks.findings([result.row_bootstrap]) if result.row_bootstrap else None
    )


def data(result: Comparison) -> Markdown:
    """What was analysed."""
    reml, inputs = result.reml, result.inputs
    width = (
        counted(reml.n_columns, "column") if reml.n_columns else "a ready-made relationship matrix"
    )
    sentences = [f"The analysis used {counted(reml.n, 'row')} and {width}."]
    if inputs.covariates is not None:
        names = some(inputs.covariates.columns, 12)
        sentences.append(f"h² is a share of the variance left after the covariates {names}.")
    return join([*sentences, *inputs.notes], separator=" ")


def methods(result: Comparison) -> Markdown:
    """A paragraph for a paper, with its references."""
    settings, names = result.settings, [fit.method for fit in result.fits]
    sentences = [
        "Heritability was estimated by restricted maximum likelihood (REML) in a linear mixed "
        "model with one relationship matrix (Yang et al. 2011), with h² held between 0 and 1. Its "
        f"{percent(settings['level'])} interval was found by ALBI (Schweiger et al. 2016), from "
        f"{settings['resamples']:,} simulated responses at each of 101 values of h²."
    ]
    cited = {"EigenPrism": "(Janson et al. 2017)", "Dicker": "(Dicker 2014)"}
    if others := [f"{_name(name)} {cited[name]}" for name in names[1:]]:
        form = (
            "as published"
            if settings["form"] == "published"
            else "in unbiased form, on centred data"
        )
        sentences.append(f"It was compared with {' and '.join(others)}, {form}.")
    deleted = ["each row"]
    if settings["refits"]:
        deleted.append(
            f"{settings['d']:,} rows at a time (in up to {settings['subsets']:,} subsets)"
        )
    if settings["pairs"]:
        deleted.append("each pair of rows (Efron & Stein 1981)")
    sentences.append(
        f"Jackknives deleted {'; '.join(deleted)}, keeping the relationship matrix of the whole "
        f"sample. The analysis used jackreport {__version__}."
    )
    paragraph = " ".join(sentences)
    cited_works = [entry for key, entry in _REFERENCES.items() if key in paragraph]
    return join(paragraph, references(paragraph, cited_works))


def reproduce(result: Comparison) -> Markdown:
    """The command and Python that repeat the recommended result."""
    settings, inputs = result.settings, result.inputs
    python = (
        "from jackreport.genetics import heritability\n\n"
        f"data = heritability.{inputs.call}\n"
        'fit = heritability.reml(data.X, data.y, covariates=data.covariates, missing="drop")\n'
        f"fit.interval(level={settings['level']}, n_resamples={settings['resamples']}, "
        f"seed={settings['seed']})"
    )
    return _provenance.reproduce(seed=settings["seed"], files=inputs.files, python=python)


def _share(value: float) -> str:
    return "–" if np.isnan(value) else f"{round(value, 2) + 0.0:.2f}".replace("-", "−")


def _name(method: str) -> str:
    return "Dicker's estimator" if method == "Dicker" else method
