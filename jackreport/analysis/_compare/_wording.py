"""What a comparison says: its answer, and what follows it."""

from collections.abc import Sequence
from dataclasses import replace

from jackreport._results import (
    MOST_IN_SENTENCE,
    Prose,
    listed,
    opening_sentence,
    run_on,
    with_unit,
)
from jackreport._rounding import counted
from jackreport.analysis._compare._contrasts import Contrast
from jackreport.analysis._compare._effects import is_ratio
from jackreport.analysis._compare._group_layout import Cell
from jackreport.resampling import PermutationResult
from jackreport.stats import Subject

_USUAL_LEVEL = 0.05


def opening(effects: Sequence[Contrast], interactions: Sequence[Contrast]) -> Prose:
    if len(effects) > 1:
        return run_on([_several(effects), interactions and _interaction(interactions)])
    (only,) = effects
    if only.outcome.yes_no:
        return _shares(only)
    said = opening_sentence([replace(only.case, group=None, label="", n=None)])
    markup = said.markup.removesuffix(".") + " (*n* = {sizes})."
    return Prose(markup, **said.values, sizes=_size(only))


def _size(contrast: Contrast) -> str:
    layout, (first, second) = contrast.layout, contrast.cells
    size = counted(first.n, "pair") if layout.paired else f"{first.n:,} and {second.n:,}"
    if layout.design.cluster is None:
        return size
    count = len({*first.rows["unit"], *second.rows["unit"]})
    return f"{size}, in {count:,} clusters by {layout.names.column(layout.design.cluster)}"


def _shares(contrast: Contrast) -> Prose:
    layout, outcome, case = contrast.layout, contrast.outcome, contrast.case
    noun = contrast.noun

    def share(cell: Cell) -> Prose:
        return Prose(
            "**{share}** for {group} ({count:,} of {n:,})",
            share=outcome.rounded(cell),
            group=layout.group_name(cell.group),
            count=round(outcome.marks[cell] * cell.n),
            n=cell.n,
        )

    return Prose(
        "The proportion with {event} is {shares}: {effect} of **{estimate}** ({level} confidence "
        "interval **{span}**).",
        effect=f"{'an' if noun[0] in 'aeiou' else 'a'} {noun}",
        estimate=case.stated(),
        level=case.confidence,
        span=case.span(),
        event=layout.measure(outcome) or "1",
        shares=run_on(map(share, contrast.cells), " and "),
    )


def _several(effects: Sequence[Contrast]) -> Prose:
    """What the effects share goes into the quantity, and what tells them apart into labels."""
    layout = effects[0].layout
    one_pair, one_reference = len(layout.groups) == 2, len({c.second for c in effects}) == 1
    by_outcome = len(layout.outcomes) > 1
    shown, rows = effects[:MOST_IN_SENTENCE] if by_outcome else effects, []
    alike = len({one.outcome.effect for one in shown}) == 1
    for one in shown:
        first, second = layout.group_name(one.first), layout.group_name(one.second)
        name = "" if one_pair else first if one_reference else one.pair
        if not one_pair:
            first, second = ("each group", second) if one_reference else ("the first", "the second")
        quantity, label = one.phrase(first, second), " at ".join(filter(None, (name, one.where)))
        if by_outcome and alike:
            quantity = one.outcome.effect.phrase(Subject((first, second)))
            label = " in ".join(filter(None, (layout.measure(one.outcome), label)))
        group = None if alike else label or None
        rows.append(replace(one.case, quantity=quantity, label=label, group=group))
    more = len(shown) < len(effects) and f"There are {len(effects)} effects in all."
    return run_on([opening_sentence(rows), more])


def _interaction(interactions: Sequence[Contrast]) -> Prose:
    """Whether the effect depends on the second factor, shown by the clearest change."""
    clearest = max(interactions, key=_clearness)
    layout, case, count = clearest.layout, clearest.case, len(interactions)
    verdict, doubt = "The data do not show that the effect depends on {factor}, nor rule it out", ""
    if clearest.excludes_null():
        verdict = "The effect depends on {factor} (an interaction)"
    elif clearest.excludes_null(jointly=False):
        verdict = "The effect may depend on {factor}"
        doubt = f", though as the clearest of {count} changes this could be chance"
    change = "is multiplied by" if is_ratio(clearest.outcome.effect) else "changes by"
    only_one = len(layout.groups) == 2 and len(layout.outcomes) == 1
    return Prose(
        verdict
        + f": from {{there}} to {{here}}, {{it}} {change} **{{estimate}}** ({{span}}){doubt}.",
        factor=layout.names.column(layout.design.factor or ""),
        there=layout.level_name(clearest.cells[-1].level),
        here=layout.level_name(clearest.level),
        it="it" if only_one else f"the {clearest.phrase()}",
        estimate=case.stated(),
        span=case.stated_span(),
    )


def _clearness(contrast: Contrast) -> tuple[bool, float]:
    """How far the estimate lies from no effect, in lengths of its interval on that side."""
    case, null = contrast.case, contrast.case.null or 0
    reach = case.estimate - case.low if case.estimate > null else case.high - case.estimate
    return contrast.excludes_null(), abs(case.estimate - null) / reach if reach > 0 else 0


def remarks(effects: Sequence[Contrast], overall: PermutationResult | None) -> list[Prose | str]:
    if len(effects) > 1:
        return [
            _together(effects),
            _tests_at_odds(effects),
            _any_difference(effects, overall) if overall else "",
        ]
    (only,) = effects
    assert overall is not None
    sided = "two-sided" if overall.two_sided else "one-sided"
    moved = " of whole clusters" if only.layout.design.cluster else ""
    tested = f"A {sided} permutation test{moved} gives ***p* {{p}}**: {{verdict}}."
    return [
        "" if only.outcome.yes_no else _marks(only),
        Prose(tested, p=overall._text(), verdict=_verdict(overall)),
        _at_odds(only, overall),
    ]


def _marks(contrast: Contrast) -> str:
    layout, outcome = contrast.layout, contrast.outcome
    each = [
        f"{with_unit(outcome.rounded(cell), layout.unit(outcome))} for "
        f"{layout.group_name(cell.group)}"
        for cell in contrast.cells
    ]
    return f"The {outcome.mark.noun} is {listed(each)}."


def _together(effects: Sequence[Contrast]) -> str:
    clear, count = [one.label for one in effects if one.excludes_null()], len(effects)
    nulls = {one.case.null for one in effects}
    null = f"{nulls.pop():g}" if len(nulls) == 1 else "no effect"
    lead, every = f"Widened to allow for the {count} comparisons,", "both" if count == 2 else "all"
    if not clear:
        return f"{lead} {every} intervals include {null}, though a real effect is not ruled out."
    if len(clear) == count:
        return f"{lead} {every} intervals still exclude {null}."
    if len(clear) > MOST_IN_SENTENCE:
        return f"{lead} {len(clear)} of the intervals exclude {null}."
    if len(clear) == 1:
        return f"{lead} only the interval for {clear[0]} excludes {null}."
    return f"{lead} only the intervals for {listed(clear)} exclude {null}."


def _is_clear(effect: Contrast) -> bool:
    return effect.excludes_null() or effect.adjusted_pvalue <= _USUAL_LEVEL


def _tests_at_odds(effects: Sequence[Contrast]) -> str:
    """The simultaneous intervals and the adjusted tests can fall on either side of the line."""
    said = []
    for found, verb in ((True, "do find an"), (False, "fall short of showing an")):
        names = [
            one.label
            for one in effects
            if one.test
            and one.case.level == 1 - _USUAL_LEVEL
            and not one.test._out_of_reach(len(effects))
            and one.excludes_null() != (one.adjusted_pvalue <= _USUAL_LEVEL) == found
        ]
        if names:
            which = listed(names) if len(names) <= MOST_IN_SENTENCE else f"{len(names)} of them"
            said.append(f"{verb} effect for {which}")
    return f"But permutation tests, adjusted likewise, {' and '.join(said)}." if said else ""


def _any_difference(effects: Sequence[Contrast], test: PermutationResult) -> Prose:
    untested = len({one.second for one in effects}) == 1
    elsewhere = untested and test.pvalue <= _USUAL_LEVEL and not any(map(_is_clear, effects))
    return Prose(
        "A permutation test of any difference among the {count} groups gives ***p* {p}**: "
        "{verdict}{where}.",
        where=", which may lie between two groups that were not compared" if elsewhere else "",
        count=len(effects[0].layout.groups),
        p=test._text(),
        verdict=_verdict(test),
    )


def _is_borderline(test: PermutationResult) -> bool:
    return any(finding.code == "borderline_pvalue" for finding in test.findings)


def _verdict(test: PermutationResult) -> str:
    if _is_borderline(test):
        return "the evidence of a difference is borderline"
    if test.pvalue <= _USUAL_LEVEL:
        return "chance alone would seldom give such a difference"
    if too_small := test._out_of_reach():
        return too_small
    if test.two_sided is None and not test._data.problem.statistic.upper_tail_only:
        side = "lower" if test.alternative == "less" else "higher"
        return f"the data do not show that the first group is {side}"
    return "chance alone could give such a difference, though a real one is not ruled out"


def _at_odds(contrast: Contrast, test: PermutationResult) -> str:
    """The interval and the test are separate methods, and can fall on either side of the line."""
    best, excludes = contrast.case, contrast.excludes_null()
    agree = excludes == (test.pvalue <= _USUAL_LEVEL)
    if best.level != 1 - _USUAL_LEVEL or agree or test._out_of_reach() or _is_borderline(test):
        return ""
    return (
        f"Yet the interval {'excludes' if excludes else 'includes'} {best.null:g}: the two methods "
        "disagree, so the evidence is not clear-cut."
    )
