"""A paragraph for the methods section of a paper, with its references."""

from jackreport._render import Markdown, join
from jackreport._rounding import counted
from jackreport._version import __version__
from jackreport.analysis import article, confidence, listed, method_title, quantity
from jackreport.reporting._references import references
from jackreport.reporting.estimate._run import Results
from jackreport.reporting.estimate._test import in_methods
from jackreport.resampling import METHODS


def methods(results: Results) -> Markdown:
    """What was done, in sentences ready to paste, and the works that they cite."""
    sampler = results.cases[0].part.bootstrap._run.sampler
    sentences = [
        _estimate(results),
        _bootstrap(results, getattr(sampler, "description", "")),
        _jackknife(results),
        _interval(results),
        _coverage(results),
        in_methods(results),
        f"Calculations used jackreport {__version__}, with {_seed(results)}.",
    ]
    paragraph = " ".join(filter(None, sentences))
    return join(paragraph, references(paragraph, getattr(sampler, "references", ())))


def _estimate(results: Results) -> str:
    analysis, inputs = results.analysis, results.inputs
    each = f", separately for each {inputs.by}" if inputs.by else ""
    dropped = counted(analysis.n_dropped, "incomplete observation")
    model = f" ({inputs.request.model or 'least squares'})" if inputs.request.formula else ""
    used = counted(analysis.n, "observation")
    excluded = f", after excluding {dropped}" if analysis.n_dropped else ""
    return f"We estimated the {quantity(results)}{model} from {used}{each}{excluded}."


def _bootstrap(results: Results, scheme: str) -> str:
    inputs = results.inputs
    count = f"{inputs.request.resamples:,}"
    within = [f"each stratum of {inputs.strata}"] * bool(inputs.strata)
    within += ["each group"] * bool(inputs.between)
    where = f" within {listed(within)}" if within else ""
    if inputs.request.scheme not in (None, "iid") and scheme:
        clusters = f", with clusters defined by {inputs.cluster}" if inputs.cluster else ""
        return f"Uncertainty was assessed from {count} resamples{where} by {scheme}{clusters}."
    units = "observations"
    if inputs.cluster:
        units = f"whole clusters, defined by {inputs.cluster},"
    elif len(inputs.columns) > 1:
        units = "whole rows"
    return (
        f"Uncertainty was assessed with the nonparametric bootstrap (Efron 1979), drawing {units} "
        f"with replacement{where} to make {count} resamples."
    )


def _jackknife(results: Results) -> str:
    jack, request = results.cases[0].part.jackknife, results.inputs.request
    unit, sources = jack._deleted.word, "Quenouille 1956; Tukey 1958"
    deleted = f"each {'observation' if unit == 'row' else unit} in turn"
    if request.jackknife == "infinitesimal":
        return (
            "The infinitesimal jackknife (Efron & Tibshirani 1993) gave a second measure of "
            "standard error and bias."
        )
    if request.jackknife == "delete-1-2":
        deleted, sources = f"{deleted} and then each pair", "Efron & Stein 1981"
    elif request.delete_d:
        deleted, sources = f"subsets of {request.delete_d:,} at a time", "Shao & Wu 1989"
    elif unit in ("block", "group"):
        kind = "blocks of consecutive observations" if unit == "block" else "random groups"
        count = f"each of {len(jack.labels):,} " if len(results.analysis.groups) == 1 else ""
        deleted = f"{count}{kind} in turn"
    if jack._weights is not None:
        deleted, sources = f"{deleted}, weighted by size", "Busing, Meijer & van der Leeden 1999"
    adjacent = ", and allowing for correlation between neighbouring blocks (Patterson 2020)"
    return (
        f"The jackknife, deleting {deleted} ({sources}){adjacent * request.adjacent}, gave a "
        "second measure of standard error and bias."
    )


def _interval(results: Results) -> str:
    chosen = dict.fromkeys(case.best.method for case in results.cases)
    names = [named_method(method) for method in chosen]
    level = confidence(results)
    what = f"{level} confidence intervals"
    what = f"{article(level)} {what[:-1]}" if results.single else what
    varied = ", as suited each estimate" if len(names) > 1 else ""
    return f"We report {what} by the {' or the '.join(names)}{varied}."


def named_method(method: str) -> str:
    """An interval method with its citation, as "BCa method (Efron 1987)"."""
    if method not in METHODS:
        return f"{method_title(method)} method"
    known = METHODS[method]
    if method == "stretched":  # It is our own, so a reader cannot look it up by name.
        return f"{known.title} method ({known.description}; for BCa see {known.reference})"
    return f"{known.title} method ({known.reference})"


def _coverage(results: Results) -> str:
    if not (results.coverage and results.coverage.runs):
        return ""
    return f"Coverage was checked on {results.coverage.runs:,} samples simulated from the data."


def _seed(results: Results) -> str:
    request = results.inputs.request
    if request.r_seed is None:
        return f"random seed {request.seed}"
    return f"the random numbers that R draws after set.seed({request.r_seed})"
