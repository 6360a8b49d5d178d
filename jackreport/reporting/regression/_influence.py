"""The rows or clusters that move the coefficients most."""

import numpy as np

from jackreport._render import Markdown, join, markdown
from jackreport._rounding import significant
from jackreport._types import FloatArray
from jackreport.reporting import _elements as blocks
from jackreport.reporting import estimate
from jackreport.reporting.regression._run import RegressionResults

_LISTED = 5
_DOMINANT = 0.8
_MOST_FOR_AFTER_BOOTSTRAP = 2000
_MOST_DRAWS = 10**8


def influence(results: RegressionResults) -> Markdown:
    """Each coefficient without each row; the rows that matter most; jackknife-after-bootstrap."""
    return join(estimate.influence(results), _table(results), _after_bootstrap(results))


def dominant(results: RegressionResults) -> str | None:
    """A sentence on a row or cluster that by itself moves a coefficient by most of its error."""
    without, _, sizes = _changes(results)
    if sizes.max() < _DOMINANT:
        return None
    i, j = np.unravel_index(sizes.argmax(), sizes.shape)
    jack, case = results.analysis.jackknife, results.slopes[j]
    return (
        f"Much hangs on one {jack._deleted.word}, {jack.labels[i]}: without it, the "
        f"{case.quantity} is {case.rounded(without[i, j])}."
    )


def _changes(results: RegressionResults) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Units × slopes: each value without the unit, its shift in errors, and that shift's size."""
    jack, cases = results.analysis.jackknife, results.slopes
    without = np.column_stack([case.of(jack.values) for case in cases])
    errors = [case.of(jack.se) for case in cases]
    with np.errstate(all="ignore"):
        shifts = (without - [case.estimate for case in cases]) / errors
    sizes = np.where(np.isfinite(shifts), np.abs(shifts), 0)
    return without, shifts, sizes


def _table(results: RegressionResults) -> Markdown | None:
    jack, cases = results.analysis.jackknife, results.slopes
    unit, labels = jack._deleted.word, jack.labels
    without, shifts, sizes = _changes(results)
    if not sizes.any():
        return None
    ranked = np.argsort(-sizes.max(axis=1), kind="stable")[:_LISTED]
    moved = [(i, j, cases[j]) for i in ranked for j in [sizes[i].argmax()]]
    columns = {
        unit.capitalize(): [str(labels[i]) for i in ranked],
        "Term most moved": [case.term for _, _, case in moved],
        "With it": [case.rounded(case.estimate) for _, _, case in moved],
        "Without it": [case.rounded(without[i, j]) for i, j, case in moved],
        "Change (SE)": [significant(shifts[i, j], 2) for i, j, _ in moved],
    }
    if unit == "row":
        columns["Leverage"] = [significant(results.model.leverage[i], 2) for i in ranked]
    typical = significant(len(results.cases) / results.analysis.n, 2)
    caption = (
        f"The {len(ranked)} most influential {unit}s. The change is in jackknife standard errors."
        + f" Leverage says how unusual a row's predictors are; its average is {typical}."
        * (unit == "row")
    )
    sentence = markdown(
        "@tbl-influential lists those that matter most. Check them for slips, but leave none out "
        "merely for being influential."
    )
    return join(sentence, blocks.table(columns, caption, label="tbl-influential"))


def _after_bootstrap(results: RegressionResults) -> Markdown | None:
    sampler, boot = results.resampling.sampler, results.analysis.bootstrap
    count, unit = sampler.problem.units.count, sampler.problem.unit_word
    affordable = count <= _MOST_FOR_AFTER_BOOTSTRAP and count * boot.n_resamples <= _MOST_DRAWS
    if sampler.yields != "units" or not sampler.independent or not affordable:
        return None
    term = results.slopes[0].term
    sentence = markdown(
        "A {unit} can also change the *uncertainty*. @fig-after shows the spread of the replicates "
        "among the resamples that happen to miss each {unit}.",
        unit=unit,
    )
    figure = blocks.figure(
        boot.jackknife_after(term=term).plot(),
        f"Jackknife-after-bootstrap for {term}. Each column of dots gives quantiles of the "
        f"replicates that miss one {unit}, and dashed lines those of all replicates. Where the "
        f"dots pinch together, that {unit} is a main source of the uncertainty.",
        alt=f"Five quantiles of the replicates, against the influence of the {unit} left out.",
        label="fig-after",
    )
    return join(sentence, figure)
