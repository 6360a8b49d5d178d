"""One group against another, or one such effect against another: the estimate and its test."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from jackreport._errors import InputError
from jackreport._options import spelled
from jackreport._results import Names
from jackreport._rounding import span, to_uncertainty
from jackreport.analysis._analyze import analyze
from jackreport.analysis._cases import Case
from jackreport.analysis._compare._effects import interaction_of, is_ratio
from jackreport.analysis._compare._group_layout import Cell, Layout, Outcome
from jackreport.analysis._result import Analysis
from jackreport.intervals import endpoints, tail_probabilities
from jackreport.io import is_number
from jackreport.resampling import METHODS, PermutationResult, confidence_points, permute, prepare
from jackreport.stats import BUILTINS, Builtin, MomentStatistic, Statistic, Subject
from jackreport.streams import Stream, as_stream


@dataclass(frozen=True)
class Settings:
    level: float
    alternative: str
    n_resamples: int
    stream: Stream


class InPoints(Case):
    """A difference between proportions, which is written in percentage points."""

    def rounded(self, value: float | None = None, *, plain: bool = False) -> str:
        shown = self.estimate if value is None else value
        return to_uncertainty(100 * shown, 100 * self.uncertainty, plain=plain)

    def span(self, *ends: float) -> str:
        low, high = ends or (self.low, self.high)
        return span(100 * low, 100 * high, 100 * self.uncertainty)


@dataclass(frozen=True, eq=False)
class Contrast:
    """The first cell against the second. An interaction has the same two at another level too.

    `size` is Cohen's d, where that adds something. `joint_level` is the level at which this
    interval and the others of its family all hold at once.
    """

    layout: Layout
    outcome: Outcome
    cells: tuple[Cell, ...]
    analysis: Analysis
    size: Case | None = None
    test: PermutationResult | None = None
    adjusted_pvalue: float = np.nan
    joint_level: float = np.nan
    changes: tuple[Cell, ...] = ()  # analysed in place of the cells, if there are any

    @property
    def first(self) -> str:
        return self.cells[0].group

    @property
    def second(self) -> str:
        return self.cells[1].group

    @property
    def level(self) -> str | None:
        return self.cells[0].level

    @property
    def is_interaction(self) -> bool:
        return len(self.cells) > 2

    @property
    def in_points(self) -> bool:
        return self.outcome.yes_no and not is_ratio(self.outcome.effect)

    @property
    def noun(self) -> str:
        return "difference" if self.in_points else self.outcome.effect.noun

    @property
    def is_extreme(self) -> bool:
        """Whether it is a ratio of 0 or of infinity, as when one group has no events."""
        return is_ratio(self.outcome.effect) and self.case.estimate in (0, np.inf)

    @property
    def where(self) -> str:
        """The level of the second factor, or the two that an interaction compares."""
        levels = dict.fromkeys(self.layout.level_name(cell.level) for cell in self.cells)
        return " against ".join(levels)

    @property
    def pair(self) -> str:
        effect, layout = self.outcome.effect, self.layout
        sign = "/" if is_ratio(effect) else "against" if effect.null else "−"
        numbered = is_number(layout.shown(self.first)) or is_number(layout.shown(self.second))
        name = layout.group_name if numbered else layout.shown
        return f"{name(self.first)} {sign} {name(self.second)}"

    @property
    def label(self) -> str:
        """What tells it from the other contrasts."""
        layout = self.layout
        shared = len(layout.groups) == 2 and len(layout.levels) * len(layout.outcomes) > 1
        return self._named("" if shared else self.pair)

    @cached_property
    def key(self) -> str:
        """Such as "mass: drug − placebo, male", whatever names the author gives."""
        unlabelled = replace(self, layout=replace(self.layout, names=Names()))
        return unlabelled._named(unlabelled.pair)

    def _named(self, pair: str) -> str:
        layout, measure = self.layout, self.outcome.measure
        what = layout.names.column(measure) if measure and len(layout.outcomes) > 1 else ""
        return ": ".join(filter(None, (what, ", ".join(filter(None, (pair, self.where))))))

    def phrase(self, first: str | None = None, second: str | None = None) -> str:
        """The effect in words, between these groups or under other names for them."""
        layout, outcome = self.layout, self.outcome
        names = (first or layout.group_name(self.first), second or layout.group_name(self.second))
        if outcome.measure is None:
            return outcome.effect.phrase(Subject(names))
        success = outcome.success and layout.names.group(outcome.success)
        columns = (layout.names.column(outcome.measure),)
        return outcome.effect.phrase(Subject(columns, None, names, success))

    @cached_property
    def plain_case(self) -> Case:
        """On the statistic's own scale."""
        quantity, where = self.phrase(), self.layout.level_name(self.level)
        if self.is_interaction:
            other = self.layout.level_name(self.cells[-1].level)
            quantity = f"change from {other} to {where} in the {quantity}"
        unit = self.outcome.effect.unit_from([self.layout.unit(self.outcome)])
        found = self.analysis._estimates[0]
        return replace(found, group=self.key, label=self.label, quantity=quantity, unit=unit)

    @cached_property
    def case(self) -> Case:
        case = self.plain_case
        values = {field.name: getattr(case, field.name) for field in fields(case)}
        values["unit"] = "percentage points"
        return InPoints(**values) if self.in_points else case

    @cached_property
    def simultaneous(self) -> tuple[float, float]:
        """The recommended interval again, at the joint level."""
        case = self.case
        if not self.joint_level > case.level:
            return case.low, case.high
        points = self.confidence_points(tail_probabilities(self.joint_level, case.alternative))
        low, high = endpoints(points, case.alternative)
        return float(low), float(high)

    def confidence_points(self, probabilities: Any) -> Any:
        method, part = self.case.method, self.case.part
        if METHODS[method].resampler == "jackknife":
            return METHODS[method].points(part.jackknife._term(0), probabilities, "default")
        return confidence_points(part.bootstrap._run.term(0), method, probabilities)[0]

    def excludes_null(self, *, jointly: bool = True) -> bool:
        low, high = self.simultaneous if jointly else (self.case.low, self.case.high)
        return self.case.null is not None and (low > self.case.null or high < self.case.null)


def contrast(
    layout: Layout, outcome: Outcome, cells: tuple[Cell, Cell], settings: Settings
) -> Contrast:
    effect, design = outcome.effect, _design(cells, layout.paired)
    _require_defined(layout, outcome, cells)
    analysis, size = _analyzed(cells, effect, design, settings), None
    is_plain = (
        effect.null == 0
        and not effect.standardized
        and not (outcome.yes_no and layout.design.count)
    )
    if is_plain and any(cell.values.nunique() > 1 for cell in cells):
        size = _analyzed(cells, BUILTINS["cohens_d"], design, settings)._estimates[0]
    # The three effects of yes/no data order the arrangements alike, and this one is never infinite.
    tested = BUILTINS["risk_difference"] if outcome.yes_no else effect
    test = _tested(layout, cells, tested, settings)
    return Contrast(layout, outcome, cells, analysis, size, test, test.pvalue)


def interaction(here: Contrast, there: Contrast, settings: Settings) -> Contrast:
    cells, effect = (*here.cells, *reversed(there.cells)), here.outcome.effect
    statistic = interaction_of(effect)
    if changes := _changes(cells, effect):
        paired = changes[0].values.index.equals(changes[1].values.index)
        named = replace(effect, name=statistic.name)
        analysis = _analyzed(changes, named, {"paired": paired}, settings)
        return Contrast(here.layout, here.outcome, cells, analysis, changes=changes)
    design, units = _design(cells, paired=False), pd.concat(cell.rows["unit"] for cell in cells)
    if "cluster" not in design and units.duplicated().any():
        design["cluster"] = tuple(cell.rows["subject"].to_numpy() for cell in cells)
    return Contrast(here.layout, here.outcome, cells, _analyzed(cells, statistic, design, settings))


def _changes(cells: Sequence[Cell], effect: Builtin) -> tuple[Cell, ...]:
    """Each subject's own change, where an interaction of means only compares two sets of those."""
    is_of_means = isinstance(effect, MomentStatistic) and effect.linear and effect.reads != "yes_no"
    if not is_of_means or set(cells[0].rows) & {"subject", "cluster", "count"} != {"subject"}:
        return ()
    a, b, other_b, other_a = cells
    against = pd.Series.div if is_ratio(effect) else pd.Series.sub
    for pairs in (((a, b), (other_a, other_b)), ((a, other_a), (b, other_b))):
        first, second = (set(x.values.index) for x, _ in pairs)
        matched = all(set(x.values.index) == set(y.values.index) for x, y in pairs)
        if matched and (first == second or first.isdisjoint(second)):
            # The same subjects must come in one order.
            orders = [(pairs[0][0] if first == second else x) for x, _ in pairs]
            return tuple(
                replace(order, values=against(x.values, y.values).loc[order.values.index])
                for order, (x, y) in zip(orders, pairs, strict=True)
            )
    return ()


def with_holm(contrasts: Sequence[Contrast]) -> list[Contrast]:
    pvalues = np.array([contrast.adjusted_pvalue for contrast in contrasts])
    order, holm = np.argsort(pvalues), np.empty(len(pvalues))
    holm[order] = np.minimum(
        np.maximum.accumulate(pvalues[order] * np.arange(len(order), 0, -1)), 1
    )
    return [replace(c, adjusted_pvalue=float(p)) for c, p in zip(contrasts, holm, strict=True)]


def overall_test(layout: Layout, outcome: Outcome, settings: Settings) -> PermutationResult:
    """F on the scale of the effect; on ranks, it is the Kruskal–Wallis or the Friedman test."""
    values = [cell.values for cell in outcome.cells]
    if outcome.by_rank and layout.paired:
        ranks = pd.DataFrame(np.column_stack(values)).rank(axis=1)
        values = [ranks[number] for number in ranks]
    elif outcome.by_rank:
        counts = pd.concat(pd.Series(cell.counts, cell.values) for cell in outcome.cells)
        ties = counts.groupby(level=0).sum()
        rank_of = ties.cumsum() - (ties - 1) / 2
        values = [part.map(rank_of) for part in values]
    elif outcome.by_logarithm:
        values = [np.log(part) for part in values]
    cells = [replace(cell, values=part) for cell, part in zip(outcome.cells, values, strict=True)]
    return _tested(layout, cells, BUILTINS["f_statistic"], settings)


def _require_defined(layout: Layout, outcome: Outcome, cells: Sequence[Cell]) -> None:
    values = [cell.values.to_numpy() for cell in cells]
    if outcome.yes_no and np.isnan(outcome.effect(*values)):
        where = f" for {layout.level_name(cells[0].level)}" if cells[0].level else ""
        share = "all" if values[0].any() else "none"
        raise InputError(
            f"In {cells[0].group} and {cells[1].group}{where}, {share} have "
            f"{layout.measure(outcome) or 1}, so the {outcome.effect.noun} is not defined.",
            f"For their difference, give {spelled('statistic', 'risk_difference')}.",
        )


def _design(cells: Sequence[Cell], paired: bool) -> dict[str, Any]:
    """The keywords that tell the resamplers how these cells' rows are structured."""
    design: dict[str, Any] = {"paired": paired}
    for role in ("strata", "cluster", "count"):
        if role in cells[0].rows:
            labels = tuple(cell.rows[role].to_numpy() for cell in cells)
            design[role] = labels[0] if paired else labels
    return design


def _analyzed(
    cells: Sequence[Cell], statistic: Statistic, design: dict[str, Any], settings: Settings
) -> Analysis:
    return analyze(
        tuple(cell.values for cell in cells),
        statistic,
        level=settings.level,
        alternative=settings.alternative,
        n_resamples=settings.n_resamples,
        seed=settings.stream.seed,
        missing="drop",
        **design,
    )


def _tested(
    layout: Layout, cells: Sequence[Cell], statistic: Statistic, settings: Settings
) -> PermutationResult:
    # Pairs within clusters change places a cluster at a time.
    paired = layout.paired and layout.design.cluster is None
    problem = prepare(tuple(cell.values for cell in cells), statistic, **_design(cells, paired))
    kind, stream = "paired" if paired else "independent", as_stream(settings.stream.seed)
    return permute(
        problem, kind, settings.alternative, "double", settings.n_resamples, None, stream, None
    )
