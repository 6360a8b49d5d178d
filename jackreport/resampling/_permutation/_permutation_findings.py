"""Doubts about a permutation test."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from jackreport._results import Finding
from jackreport._rounding import counted, significant
from jackreport._types import FloatArray
from jackreport.resampling._engine._pairing_findings import forgotten_pairing
from jackreport.resampling._permutation._permuted_data import PermutedData
from jackreport.resampling._permutation._pvalues import PValue, Rule

_USUAL_LEVEL = 0.05
_UNEQUAL_SPREADS, _UNEQUAL_SIZES, _LEAST_FOR_A_SPREAD = 2.0, 1.5, 5


def diagnose(
    data: PermutedData, null: FloatArray, tests: list[PValue], rule: Rule, exact: bool
) -> Iterator[Finding]:
    """Every finding, those about one term of several under its name."""
    yield from data.problem.findings
    yield from forgotten_pairing(data.problem)
    yield from (
        replace(f, concerns=("permutation",)) for f in _of_test(data, null, tests, rule, exact)
    )


def _of_test(
    data: PermutedData, null: FloatArray, tests: list[PValue], rule: Rule, exact: bool
) -> Iterator[Finding]:
    yield from _check_design(data, rule)
    terms = data.evaluator.terms
    for term, values, test in zip(terms, null.T, tests, strict=True):
        for finding in _check_term(values, test, rule, exact, data.evaluator.last_failure):
            yield replace(finding, term=term if len(terms) > 1 else None)
    if len(terms) > 1:
        yield Finding(
            "many_tests",
            "note",
            f"Each of the {len(terms)} terms has its own p-value, not adjusted for the others.",
            "If you will pick out the smallest, adjust them first, by Holm's method for example.",
        )


def _check_design(data: PermutedData, rule: Rule) -> Iterator[Finding]:
    if idle := data.arrangements.idle_strata:
        yield Finding(
            "idle_strata",
            "note",
            f"In {idle:,} of the {len(data.arrangements.sizes):,} strata nothing can be exchanged, "
            "as they hold one row, or rows of one sample alone. They add no evidence.",
        )
    if data.kind != "independent":
        return
    if rule == "double" and len(data.samples) > 2 and len(data.evaluator.terms) == 1:
        yield Finding(
            "two_sided_with_several_groups",
            "note",
            "The test is two-sided, but a statistic of several groups usually grows with any "
            "difference between them.",
            'If yours does, pass alternative="greater".',
        )
    by_row = data.problem.clusters is None and not data.problem.data.is_counted
    if by_row and data.fast and data.problem.statistic.shape in ("two", "several"):
        yield from _check_spreads([column.values for column in data.problem.data.columns])


def _check_spreads(samples: list[FloatArray]) -> Iterator[Finding]:
    sizes = [len(sample) for sample in samples]
    if min(sizes) < _LEAST_FOR_A_SPREAD or max(sizes) < _UNEQUAL_SIZES * min(sizes):
        return
    spreads = [float(sample.std(ddof=1)) for sample in samples]
    if max(spreads) > _UNEQUAL_SPREADS * min(spreads):
        yield Finding(
            "unequal_spreads",
            "warning",
            f"The samples differ in size ({min(sizes):,} to {max(sizes):,}) and in standard "
            f"deviation ({significant(min(spreads))} to {significant(max(spreads))}). The test "
            "asks whether they have the same distribution, so as a test of their centres alone its "
            "p-value can be much too small or too large.",
            "Judge the difference by its bootstrap interval, or test Welch's t as the statistic.",
        )


def _check_term(
    null: FloatArray, test: PValue, rule: Rule, exact: bool, failure: str
) -> Iterator[Finding]:
    if test.n_failed:
        yield Finding(
            "failed_replicates",
            "severe" if test.n_failed > 0.1 * len(null) else "warning",
            f"The statistic is undefined for {test.n_failed:,} of the {len(null):,} arrangements"
            f"{f' ({failure})' if failure else ''}. The p-value counts only the others.",
            "Use a statistic that every arrangement of these data defines.",
        )
    if np.isnan(test.value):
        yield Finding(
            "undefined_pvalue",
            "severe",
            "There is no p-value: the statistic is undefined for the data or every arrangement.",
            "Look for a constant column or a zero denominator.",
        )
    elif test.constant:
        yield Finding(
            "constant_null",
            "warning",
            "Every arrangement gives the same value, so the p-value is 1 and says nothing.",
            "Check that the data vary, and that the statistic suits this kind of test.",
        )
    else:
        yield from _check_resolution(test, len(null), exact)
        finite = null[np.isfinite(null)]
        if rule == "absolute" and len(finite) > 30 and abs(finite.mean()) > finite.std():
            yield Finding(
                "null_not_centred",
                "warning",
                f"The null values centre on {significant(finite.mean())}, not on 0, so comparing "
                "absolute values looks at one tail only.",
                'Use two_sided="double", which needs no centre.',
            )


def out_of_reach(test: PValue, exact: bool, comparisons: int) -> str:
    """Why a large p-value shows nothing, if none could have been 0.05 or less; otherwise ""."""
    least = min(1.0, comparisons * test.smallest)
    if not least > _USUAL_LEVEL:
        return ""
    allowing = f" after allowing for {comparisons} comparisons" if comparisons > 1 else ""
    return (
        f"with so few {'values' if exact else 'resamples'} this test cannot give less than "
        f"{significant(least, 2)}{allowing}, however large the effect, so it is no evidence "
        "against one"
    )


def _check_resolution(test: PValue, count: int, exact: bool) -> Iterator[Finding]:
    if test.smallest > _USUAL_LEVEL:
        yield Finding(
            "few_arrangements" if exact else "few_resamples",
            "warning",
            f"With {counted(count, 'arrangement')}, the p-value could not have been below "
            f"{significant(test.smallest, 2)}, so a large one does not show "
            "that there is no effect.",
            "Judge the effect by its confidence interval, or collect more data."
            if exact
            else "Use 9,999 resamples.",
        )
    elif not exact and not test.n_extreme:
        yield Finding(
            "smallest_pvalue",
            "note",
            f"None of the {count:,} random arrangements was as extreme as the data, so the p-value "
            "is the smallest that this many can give. The exact one may be far smaller.",
            'Report it with "≤", or use more resamples.',
        )
    elif not exact and abs(test.value - _USUAL_LEVEL) < 2 * test.mc_error:
        yield Finding(
            "borderline_pvalue",
            "warning",
            f"The p-value, {significant(test.value, 2)}, is within two Monte Carlo errors of 0.05, "
            "so another seed could put it on the other side.",
            "Use ten times as many resamples, and report the value rather than its side of 0.05.",
        )
