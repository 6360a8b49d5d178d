"""What a comparison says: its answer, and its methods."""

from collections.abc import Sequence
from typing import Any, Protocol

from jackreport._results import Estimate, Prose, run_on
from jackreport._rounding import counted
from jackreport.analysis import _narrative as narrative
from jackreport.analysis._compare._contrasts import Contrast
from jackreport.analysis._compare._layout import Layout
from jackreport.resampling import PermutationResult

_USUAL_LEVEL = 0.05


class Compared(Protocol):
    """What these sentences read of a `Comparison`."""

    _layout: Layout
    _statistic: str
    _contrasts: tuple[Contrast, ...]
    _overall: PermutationResult

    @property
    def seed(self) -> Any: ...

    @property
    def _estimates(self) -> Sequence[Estimate]: ...


def centre(result: Compared) -> str:
    """What is compared, as "mean mass" or "means"."""
    measure = result._layout.measure
    return f"{result._statistic} {measure}" if measure else f"{result._statistic}s"


def opening(result: Compared) -> Prose:
    layout, sizes = result._layout, list(map(len, result._layout.samples.values()))
    if len(sizes) == 2:
        return Prose(
            "The {difference} (*n* = {n}).",
            difference=_difference(result, result._contrasts[0]),
            n=counted(sizes[0], "pair") if layout.paired else f"{sizes[0]:,} and {sizes[1]:,}",
        )
    return Prose(
        "A permutation test of any {difference} among the {count} groups gives ***p* {p}**: "
        "{verdict}.",
        difference=f"difference in {layout.measure}" if layout.measure else "difference",
        count=len(sizes),
        p=result._overall._text(),
        verdict=_verdict(result._overall),
    )


def remarks(result: Compared) -> list[Prose | str]:
    first, *others = contrasts = result._contrasts
    if others:
        clear = sum(contrast.adjusted_pvalue <= _USUAL_LEVEL for contrast in contrasts)
        largest = max(contrasts, key=lambda contrast: abs(contrast.case.estimate))
        said = f"Of the {len(contrasts)} differences, {clear or 'none'} "
        said += f"{'have' if clear > 1 else 'has'} *p* of 0.05 or less after allowing for their "
        return [Prose(said + "number. The largest {it}.", it=_difference(result, largest))]
    sided = "two-sided" if first.test.two_sided else "one-sided"
    tested = f"A {sided} permutation test gives ***p* {{p}}**: {_verdict(first.test)}."
    size = first.size and Prose("The effect size, Cohen's *d*, is {d}.", d=first.size.rounded())
    why = f"The interval is the {first.case.method_title} one, recommended because "
    why += f"{first.case.reason}."
    return [Prose(tested, p=first.test._text()), _at_odds(first), size or "", why]


def _difference(result: Compared, contrast: Contrast) -> Prose:
    return Prose(
        "difference in {centre} ({first} minus {second}) is **{estimate}**, with a {level} "
        "confidence interval of **{span}**",
        centre=centre(result),
        first=contrast.first,
        second=contrast.second,
        estimate=contrast.case.rounded(),
        level=contrast.case.confidence,
        span=contrast.case.span(),
    )


def _verdict(test: PermutationResult) -> str:
    if test.pvalue <= _USUAL_LEVEL:
        return "chance alone would seldom give such a difference"
    if test.two_sided is None and not test._data.problem.statistic.upper_tail_only:
        return f"the data do not show that the difference is {test.alternative} than 0"
    return "chance alone could well give such a difference, though a real one is not ruled out"


def _at_odds(contrast: Contrast) -> str:
    """The interval and the test are separate methods, and can fall on either side of the line."""
    best = contrast.case
    excludes_zero = best.low > 0 or best.high < 0
    if best.level != 1 - _USUAL_LEVEL or excludes_zero == (contrast.test.pvalue <= _USUAL_LEVEL):
        return ""
    return (
        f"Yet the interval {'excludes' if excludes_zero else 'includes'} 0: the two methods "
        "disagree, so the evidence is not clear-cut."
    )


def tested_quantity(result: Compared) -> str:
    """The statistic of the overall test, in words."""
    if len(result._contrasts) == 1:
        return f"difference in {centre(result)}"
    return "F statistic of the ranks" if result._statistic == "median" else "F statistic"


def shuffling(result: Compared) -> str:
    """How the test rearranges the data; it follows "the values were"."""
    layout = result._layout
    if layout.paired:
        return "exchanged between the groups within each subject"
    within = "" if layout.strata is None else f" within each stratum of {layout.strata.name}"
    return f"pooled and dealt out to the groups again{within}"


def methods(result: Compared) -> Prose:
    layout, contrasts, test = result._layout, result._contrasts, result._overall
    strata = "" if layout.strata is None else f" and stratum of {layout.strata.name}"
    ending = Prose("The two-sided p-value is twice the smaller tail.")
    if len(contrasts) > 1:
        ending = Prose(
            "Each difference was tested likewise, taking twice the smaller tail, and these "
            "p-values were adjusted by Holm's method (@holm1979)."
        )
    elif not test.two_sided:
        ending = Prose(f"The test was one-sided, for a difference {test.alternative} than zero.")
    return run_on(
        [
            Prose(
                "We estimated the difference in {centre} between {which}, and Cohen's d with the "
                "pooled standard deviation (@cohen1988), from {count:,} bootstrap resamples of "
                "{drawn} (@efron1979).",
                centre=centre(result),
                which=f"{contrasts[0].first} and {contrasts[0].second}"
                if len(contrasts) == 1
                else f"{len(contrasts)} pairs of groups",
                count=contrasts[0].case.part.bootstrap.n_resamples,
                drawn="whole subjects"
                if layout.paired
                else f"observations within each group{strata}",
            ),
            narrative.which_intervals([*result._estimates, *(c.size for c in contrasts if c.size)]),
            Prose(
                "The {quantity} was tested by permutation (@pitman1937): the values were {how}, "
                "using {used}.",
                quantity=tested_quantity(result),
                how=shuffling(result),
                used=narrative.arrangements_used(test),
            ),
            ending,
            narrative.software_used(result.seed),
        ]
    )
