"""The permutation test: how it works, its p-value and its null distribution."""

from typing import Any

import pandas as pd

from jackreport._render import Markdown, join, markdown
from jackreport._rounding import significant
from jackreport.analysis import Case, capitalized, pvalue_text
from jackreport.reporting import _elements as blocks
from jackreport.reporting.estimate._diagnostics import _grid, _labelled
from jackreport.reporting.estimate._run import Results
from jackreport.resampling import PermutationResult

TAILS = {
    "two-sided": "The *p*-value is twice the share in the shaded tail, to allow for a difference "
    "in either direction",
    "less": "The *p*-value is the share that are as low as the observed value, or lower",
    "greater": "The *p*-value is the share that are as high as the observed value, or higher",
}


def test(results: Results) -> Markdown:
    """The permutation test of each estimate."""
    first = _test_of(results.cases[0])
    hypothesis, rearranged = _design(results)
    opening = markdown(
        "If {hypothesis}, the data could as well have come out rearranged. So {rearranged}, "
        f"and the estimate was computed each time (@fig-null). {TAILS[first.alternative]}"
        + (": *p* {p}. {precision}" if results.single else " (@tbl-tests)."),
        hypothesis=hypothesis,
        rearranged=f"{rearranged}, {how_often(first)}" if results.single else rearranged,
        p=pvalue_text(first),
        precision=precision(first) if results.single else "",
    )
    figure = blocks.figure(
        first.plot(label=capitalized(results.cases[0].quantity))
        if results.single
        else _labelled(results, _grid(results, _panel)),
        "The estimate over the arrangements of the data. The line is the observed value, and the "
        "shaded tail is at least as extreme.",
        alt="A histogram of the estimate under the null hypothesis, with the observed value.",
        label="fig-null",
    )
    return join(opening, None if results.single else _table(results), figure)


def in_answer(results: Results) -> Markdown | None:
    if not (results.inputs.request.permutation and results.single):
        return None
    result = _test_of(results.cases[0])
    sided = "two-sided" if result.two_sided else "one-sided"
    return markdown(f"A {sided} permutation test gives ***p* {{p}}**.", p=pvalue_text(result))


def in_methods(results: Results) -> str:
    if not results.inputs.request.permutation:
        return ""
    tests = [_test_of(case) for case in results.cases]
    used = dict.fromkeys(map(arrangements_used, tests))
    using = f", using {next(iter(used))}" if len(used) == 1 else ""
    tail = "twice the smaller tail" if tests[0].two_sided else "one-sided"
    return (
        f"For a permutation test (Pitman 1937), {_design(results)[1]}{using}; a p-value is {tail}."
    )


def how_often(result: PermutationResult) -> str:
    count = f"{result.n_resamples:,}"
    return f"in all {count} possible ways" if result.exact else f"{count} times at random"


def arrangements_used(result: PermutationResult) -> str:
    count = f"{result.n_resamples:,}"
    if result.exact:
        return f"all {count} arrangements"
    return f"{count} random arrangements and the observed one (Phipson & Smyth 2010)"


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


def _design(results: Results) -> tuple[str, str]:
    """The null hypothesis, and the rearranging that it allows."""
    inputs = results.inputs
    within = f" within each stratum of {inputs.strata}" if inputs.strata else ""
    if inputs.request.permutation == "independent":
        dealt = f"the values were pooled and dealt out to the groups again{within}"
        return "the groups did not differ", dealt
    *others, last = inputs.columns
    if inputs.request.permutation == "association":
        rest = others[0] if len(others) == 1 else "the other columns"
        return f"{last} were unrelated to {rest}", f"the values of {last} were shuffled{within}"
    if not others:
        return f"{last} were symmetric about 0", "the values were given plus or minus signs afresh"
    return "the columns did not differ", "the values were exchanged within each row"


def _table(results: Results) -> Markdown:
    rows = []
    for case in results.cases:
        result = _test_of(case)
        pvalue = pvalue_text(result, term=case.term).removeprefix("= ")
        error = "exact" if result.exact else significant(case.of(result.mc_error), 1)
        rows.append((case.label, case.rounded(case.estimate), pvalue, error))
    return blocks.table(
        pd.DataFrame(rows, columns=["", "Estimate", "p-value", "MC error"]),
        "Permutation tests, not adjusted for their number. The Monte Carlo (MC) error is the "
        "change to expect from another seed.",
        label="tbl-tests",
    )
