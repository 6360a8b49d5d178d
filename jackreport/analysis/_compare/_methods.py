"""How a comparison was made, for the methods section of a paper."""

from collections.abc import Sequence

from jackreport._results import MOST_IN_SENTENCE, Prose, listed, run_on
from jackreport._rounding import counted, percent
from jackreport.analysis import _narrative as narrative
from jackreport.analysis._compare._contrasts import Contrast
from jackreport.analysis._compare._effects import is_ratio
from jackreport.analysis._compare._group_layout import Layout
from jackreport.resampling import METHODS, PermutationResult


def methods(
    effects: Sequence[Contrast],
    interactions: Sequence[Contrast],
    overall: PermutationResult | None,
    coverage_runs: int,
) -> Prose:
    everything, run = (*effects, *interactions), effects[0].analysis.bootstrap._run
    return run_on(
        [
            _what(effects),
            interactions and _interactions(interactions[0]),
            narrative.which_intervals([one.case for one in everything], run),
            _resampling(everything),
            len(effects) > 1 and _simultaneous(effects, interactions),
            narrative.how_checked(coverage_runs),
            _tests(effects, overall),
            narrative.software_used(effects[0].analysis.seed),
        ]
    )


def sample(layout: Layout, *, rows: bool = True) -> str:
    """Such as "10 subjects", or "257 observations in 20 clusters", whose `rows` may go unsaid."""
    design, cells = layout.design, layout.outcomes[0].cells
    size = counted(sum(cell.n for cell in cells), "individual" if design.count else "observation")
    if design.count and layout.paired:
        size = counted(sum(cell.n for cell in cells) // len(layout.groups), "subject")
    elif "subject" in cells[0].rows:
        size = counted(len({who for cell in cells for who in cell.rows["subject"]}), "subject")
    if design.cluster is None:
        return size
    count = len({unit for cell in cells for unit in cell.rows["unit"]})
    clusters = f"{count:,} clusters by {layout.names.column(design.cluster)}"
    return f"{size} in {clusters}" if rows or design.count or layout.paired else clusters


def estimated(effects: Sequence[Contrast]) -> str:
    """The effects in words, as "difference in mean mass (each group minus control)"."""
    names: tuple[str, ...] = ()
    if len(effects[0].layout.groups) > 2:
        one_reference = len({one.second for one in effects}) == 1
        names = ("each group",) if one_reference else ("the first group", "the second")
    phrases = list(dict.fromkeys(one.phrase(*names) for one in effects))
    if len(phrases) > MOST_IN_SENTENCE:
        return f"{phrases[0]}, and likewise for {len(phrases) - 1} other outcomes"
    return " and the ".join(phrases)


def _what(effects: Sequence[Contrast]) -> Prose:
    layout = effects[0].layout
    sources = dict.fromkeys(key for one in effects for key in one.outcome.effect.sources)
    factor, dropped = layout.design.factor, counted(len(layout.dropped), "incomplete row")
    return Prose(
        "We estimated the {what}{each} from {sample}{sources}{dropped}.",
        what=estimated(effects),
        sources=Prose(f" ({'; '.join(f'@{key}' for key in sources)})") if sources else "",
        each=f" at each level of {layout.names.column(factor)}" if factor else "",
        sample=sample(layout),
        dropped=f", after excluding {dropped}" if layout.dropped else "",
    )


def _interactions(first: Contrast) -> str:
    kind = "ratio of" if is_ratio(first.outcome.effect) else "difference between"
    return f"An interaction is the {kind} the effects at two levels."


def _resampling(contrasts: Sequence[Contrast]) -> Prose:
    layout, methods = contrasts[0].layout, [METHODS[one.case.method] for one in contrasts]
    design, column = layout.design, layout.names.column
    if not any(method.uses_replicates and method.resampler == "bootstrap" for method in methods):
        units = "clusters" if design.cluster else "subjects" if layout.paired else ""
        return Prose(f"The {units} were the independent units." if units else "")
    drawn = "whole subjects" if layout.paired else "observations within each group"
    return Prose(
        "The bootstrap (@efron1979) drew {count:,} resamples of {drawn}{strata}.",
        count=contrasts[0].analysis.settings["n_resamples"],
        drawn="whole clusters" if design.cluster else drawn,
        strata=f", within each stratum of {column(design.strata)}" if design.strata else "",
    )


def _simultaneous(effects: Sequence[Contrast], interactions: Sequence[Contrast]) -> Prose:
    also = ""
    if len(interactions) > 1:
        also = f" ({percent(interactions[0].joint_level, 1)} for the interactions)"
    return Prose(
        "Simultaneous intervals use the same method at a level of {level}{also}, found from the "
        "largest *t* statistic in each of {count:,} joint resamples (@beran1988).",
        level=percent(effects[0].joint_level, 1 if effects[0].joint_level < 0.999 else 3),
        also=also,
        count=effects[0].analysis.settings["n_resamples"],
    )


def tested_quantity(effects: Sequence[Contrast]) -> str:
    """The statistic of the overall test, in words."""
    outcome = effects[0].outcome
    if len(effects) == 1:
        if outcome.effect.standardized:
            return "standardised difference"
        return "difference in proportions" if outcome.yes_no else outcome.effect.noun
    scale = " of the ranks" if outcome.by_rank else " of the logarithms" * outcome.by_logarithm
    return f"F statistic{scale}"


def shuffling(layout: Layout) -> str:
    """How the tests rearrange the data."""
    design, column = layout.design, layout.names.column
    roles = [column(name) for name in (design.factor, design.strata) if name]
    within = f", within each level of {listed(roles)}" if roles else ""
    if design.cluster:
        cells = [cell for cell in layout.outcomes[0].cells if cell.level == layout.levels[0]]
        units = [unit for cell in cells for unit in set(cell.rows["unit"])]
        if len(set(units)) < len(units):
            return f"the groups of a cluster changed places, each with all its values{within}"
        return f"whole clusters were dealt out to the groups again{within}"
    if layout.paired:
        return "the values were exchanged between the groups within each subject"
    return f"the values were pooled and dealt out to the groups again{within}"


def _tests(effects: Sequence[Contrast], overall: PermutationResult | None) -> Prose:
    tests = [one.test for one in effects if one.test]
    alike = len({(test.exact, test.n_resamples) for test in tests}) == 1
    most = effects[0].analysis.settings["n_resamples"]
    used = narrative.arrangements_used(tests[0]) if alike else f"up to {most:,} arrangements"
    said = [
        Prose(
            "For {which} (@pitman1937), {how}, using {used}; {tail}.",
            which="a permutation test" if len(tests) == 1 else "each effect's permutation test",
            how=shuffling(effects[0].layout),
            used=used,
            tail="a two-sided p-value is twice the smaller tail"
            if tests[0].two_sided
            else "the test was one-sided",
        )
    ]
    if len(tests) > 1:
        said.append(Prose("These p-values were adjusted by Holm's method (@holm1979)."))
        if overall:
            said.append(Prose(f"The {tested_quantity(effects)} tested all the groups at once."))
    return run_on(said)
