"""The answer that opens the report."""

from jackreport import plots
from jackreport._render import Markdown, join, markdown
from jackreport._results import capitalized, listed
from jackreport._rounding import counted
from jackreport.analysis import confidence, method_title, pvalue_text
from jackreport.reporting import _elements as blocks
from jackreport.reporting.compare._run import Comparison, Contrast
from jackreport.resampling import PermutationResult

_MOST_IN_TITLE = 3
_USUAL_LEVEL = 0.05


def title(comparison: Comparison) -> str:
    """A title that says what was compared."""
    groups, names = comparison.groups, list(comparison.groups.samples)
    if groups.measure:
        return f"Comparing {groups.measure} by {groups.inputs.between}"
    return f"Comparing {listed(names) if len(names) <= _MOST_IN_TITLE else f'{len(names)} groups'}"


def centre(comparison: Comparison) -> str:
    """What is compared, as "mean mass" or "means"."""
    measure = comparison.groups.measure
    return f"{comparison.statistic} {measure}" if measure else f"{comparison.statistic}s"


def answer(comparison: Comparison) -> Markdown:
    """The difference, its interval and the test; for several groups, a table and a plot too."""
    severities = {finding.severity for finding in comparison.differences.analysis.findings}
    caution = None
    if "severe" in severities:
        caution = "**A check found a serious problem: read the [findings](#findings) first.**"
    elif "warning" in severities:
        caution = "Read the [findings](#findings) before you quote this."
    opening, detail = _two(comparison) if comparison.single else _several(comparison)
    box = blocks.answer(
        opening, join(detail, markdown(caution) if caution else None, separator=" ")
    )
    return box if comparison.single else join(box, _table(comparison), _forest(comparison))


def _difference(comparison: Comparison, contrast: Contrast) -> Markdown:
    case = contrast.case
    return markdown(
        "difference in {centre} ({first} minus {second}) is **{estimate}**, with a {level} "
        "confidence interval of **{span}**",
        centre=centre(comparison),
        first=contrast.first,
        second=contrast.second,
        estimate=case.rounded(case.estimate),
        level=confidence(comparison.differences),
        span=case.span(case.low, case.high),
    )


def _verdict(test: PermutationResult) -> str:
    if test.pvalue <= _USUAL_LEVEL:
        return "chance alone would seldom give such a difference"
    if test.two_sided is None and test.terms != ("f_statistic",):
        return f"the data do not show that the difference is {test.alternative} than 0"
    return "chance alone could well give such a difference, though a real one is not ruled out"


def _two(comparison: Comparison) -> tuple[Markdown, Markdown]:
    (contrast,), sizes = comparison.contrasts, list(map(len, comparison.groups.samples.values()))
    opening = markdown(
        "The {difference} (*n* = {n}).",
        difference=_difference(comparison, contrast),
        n=counted(sizes[0], "pair")
        if comparison.groups.paired
        else f"{sizes[0]:,} and {sizes[1]:,}",
    )
    detail = markdown(
        "A {sided} permutation test gives ***p* {p}**: {verdict}. {remarks} The interval is the "
        "{method} one, recommended because {reason}.",
        sided="two-sided" if contrast.test.two_sided else "one-sided",
        p=pvalue_text(contrast.test),
        verdict=_verdict(contrast.test),
        remarks=join(_at_odds(comparison, contrast), _effect(contrast), separator=" "),
        method=method_title(contrast.case.method),
        reason=contrast.case.reason,
    )
    return opening, detail


def _at_odds(comparison: Comparison, contrast: Contrast) -> str | None:
    """The interval and the test are separate methods, and can fall on either side of the line."""
    best, level = contrast.case, comparison.groups.inputs.request.level
    excludes_zero = best.low > 0 or best.high < 0
    if level != 1 - _USUAL_LEVEL or excludes_zero == (contrast.test.pvalue <= _USUAL_LEVEL):
        return None
    return (
        f"Yet the interval {'excludes' if excludes_zero else 'includes'} 0: the two methods "
        "disagree, so the evidence is not clear-cut."
    )


def _effect(contrast: Contrast) -> Markdown:
    if contrast.effect is None:
        return Markdown("")
    case = contrast.effect.cases[0]
    return markdown("The effect size, Cohen's *d*, is {d}.", d=case.rounded(case.estimate))


def _several(comparison: Comparison) -> tuple[Markdown, Markdown]:
    contrasts, measure = comparison.contrasts, comparison.groups.measure
    opening = markdown(
        "A permutation test of any {difference} among the {count} groups gives ***p* {p}**: "
        "{verdict}.",
        difference=f"difference in {measure}" if measure else "difference",
        count=len(comparison.groups.samples),
        p=pvalue_text(comparison.overall),
        verdict=_verdict(comparison.overall),
    )
    clear = sum(contrast.adjusted_pvalue <= _USUAL_LEVEL for contrast in contrasts)
    largest = max(contrasts, key=lambda contrast: abs(contrast.case.estimate))
    detail = markdown(
        "Of the {total} differences in @tbl-contrasts, {clear} {has} *p* of 0.05 or less after "
        "allowing for their number. The largest {difference}.",
        total=len(contrasts),
        clear=clear or "none",
        has="have" if clear > 1 else "has",
        difference=_difference(comparison, largest),
    )
    return opening, detail


def _table(comparison: Comparison) -> Markdown:
    contrasts, level = comparison.contrasts, capitalized(confidence(comparison.differences))
    columns = {
        "Groups": [c.label for c in contrasts],
        "Difference": [c.case.rounded(c.case.estimate) for c in contrasts],
        f"{level} interval": [c.case.span(c.case.low, c.case.high) for c in contrasts],
        "p": [pvalue_text(c.test).removeprefix("= ") for c in contrasts],
        "Adjusted p": [
            pvalue_text(c.test, c.adjusted_pvalue).removeprefix("= ") for c in contrasts
        ],
    }
    caption = (
        f"Differences in {centre(comparison)}, with permutation p-values. The last column allows "
        "for the number of comparisons, by Holm's method; the intervals do not."
    )
    return blocks.table(columns, caption, label="tbl-contrasts")


def _forest(comparison: Comparison) -> Markdown:
    table = comparison.table()
    ax = plots.forest(
        [contrast.label for contrast in comparison.contrasts],
        *(table[column].to_numpy() for column in ("difference", "low", "high")),
        reference=0,
        label=f"Difference in {centre(comparison)}",
    )
    return blocks.figure(
        ax,
        "Each difference, with its recommended interval.",
        alt=f"A dot and a horizontal interval for each of {len(table)} differences, beside zero.",
        label="fig-contrasts",
    )
