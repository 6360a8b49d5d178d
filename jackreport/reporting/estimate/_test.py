"""The permutation test: how it works, its p-value and its null distribution."""

from typing import Any

import pandas as pd

from jackreport._render import Markdown, join, markdown
from jackreport._rounding import significant
from jackreport.analysis import Analysis, Case, rearranging
from jackreport.reporting import _elements as blocks
from jackreport.reporting.estimate._panels import grid, is_single, labelled
from jackreport.resampling import PermutationResult

TAILS = {
    "two-sided": "The *p*-value is twice the share in the shaded tail, to allow for a difference "
    "in either direction",
    "less": "The *p*-value is the share that are as low as the observed value, or lower",
    "greater": "The *p*-value is the share that are as high as the observed value, or higher",
}


def test(results: Analysis, **style: Any) -> Markdown:
    """The permutation test of each estimate."""
    first = _test_of(results._estimates[0])
    hypothesis, rearranged = rearranging(first, results._subject.columns)
    opening = markdown(
        "If {hypothesis}, the data could as well have come out rearranged. So {rearranged}, "
        f"and the estimate was computed each time (@fig-null). {TAILS[first.alternative]}"
        + (": *p* {p}. {precision}" if is_single(results) else " (@tbl-tests)."),
        hypothesis=hypothesis,
        rearranged=f"{rearranged}, {how_often(first)}" if is_single(results) else rearranged,
        p=first._text(),
        precision=precision(first) if is_single(results) else "",
    )
    figure = blocks.figure(
        first.plot(label=results._estimates[0].axis)
        if is_single(results)
        else labelled(results, grid(results, _panel)),
        "The estimate over the arrangements of the data. The line is the observed value, and the "
        "shaded tail is at least as extreme.",
        alt="A histogram of the estimate under the null hypothesis, with the observed value.",
        label="fig-null",
        **style,
    )
    return join(opening, None if is_single(results) else _table(results), figure)


def how_often(result: PermutationResult) -> str:
    count = f"{result.n_resamples:,}"
    return f"in all {count} possible ways" if result.exact else f"{count} times at random"


def precision(result: PermutationResult) -> str:
    if result.exact:
        return "It is exact."
    if not result._tests[0].n_extreme:
        return "None was as extreme as the data, so this is the least that so many can give."
    error = significant(result.mc_error, 1)
    return f"Its Monte Carlo error, the change to expect from another seed, is {error}."


def _test_of(case: Case) -> PermutationResult:
    assert case.part.permutation is not None
    return case.part.permutation


def _panel(case: Case, ax: Any, label: str) -> None:
    if key := _test_of(case).plot(case.term, label=label, ax=ax).get_legend():
        key.remove()  # The caption explains the marks, and the title needs the room.


def _table(results: Analysis) -> Markdown:
    rows = []
    for case in results._estimates:
        result = _test_of(case)
        pvalue = result._text(case.term).removeprefix("= ")
        error = "exact" if result.exact else significant(case.of(result.mc_error), 1)
        rows.append((case.label, case.rounded(case.plain), pvalue, error))
    return blocks.table(
        pd.DataFrame(rows, columns=["", "Estimate", "p-value", "MC error"]),
        "Permutation tests, not adjusted for their number. The Monte Carlo (MC) error is the "
        "change to expect from another seed.",
        label="tbl-tests",
    )
