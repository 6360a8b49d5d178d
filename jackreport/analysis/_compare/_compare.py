"""`compare`: which contrasts a design calls for."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from jackreport._errors import InputError, require_choice, require_count
from jackreport._options import spelled
from jackreport._results import Finding, unwarned, warn
from jackreport.analysis._compare._arrange import arrange
from jackreport.analysis._compare._comparison import Comparison
from jackreport.analysis._compare._contrasts import (
    Contrast,
    Settings,
    contrast,
    interaction,
    overall_test,
    with_holm,
)
from jackreport.analysis._compare._effects import effect_named
from jackreport.analysis._compare._group_layout import Design, Layout
from jackreport.analysis._compare._simultaneous import joint_level
from jackreport.analysis._coverage import check_coverage
from jackreport.analysis._repeated_ids import repeated_ids
from jackreport.stats import is_table
from jackreport.streams import Seed, as_stream

# With more groups or levels than this, each is compared with the first alone.
_MOST_FOR_ALL_PAIRS, _MOST_LEVELS_FOR_ALL_PAIRS = 5, 3


def compare(
    table: Any,
    columns: str | Sequence[str],
    *,
    between: str | None = None,
    control: Any = None,
    statistic: Any = "mean",
    factor: str | None = None,
    subject: str | None = None,
    paired: bool = False,
    cluster: str | None = None,
    strata: str | None = None,
    count: str | None = None,
    success: Any = None,
    groups: Sequence[Any] | None = None,
    labels: Mapping[Any, Any] | None = None,
    level: float = 0.95,
    alternative: str = "two-sided",
    n_resamples: int = 9999,
    seed: Seed = None,
    coverage_runs: int | None = 0,
    missing: str = "raise",
) -> Comparison:
    """Compare groups: each effect with its recommended interval, and a permutation test.

    Parameters
    ----------
    table : DataFrame or dict of columns
    columns : str or list of str
        With `between`, the outcome or outcomes. Without it, a column for each group.
    between : str, optional
        The column that names each row's group.
    control : optional
        The group that each other one is set against. Without it, effects are the first group
        against the second, for every pair; past five groups, each against the first.
    statistic : str
        "mean" or "median" for a difference, "mean_ratio", "fold_change", "cohens_d", "hedges_g"
        or "auc". For yes/no data, "risk_difference" (the default), "risk_ratio" or "odds_ratio".
    factor : str, optional
        A second column of groups. The effect is found at each of its levels, and the interaction
        is how it changes from one level to another.
    subject : str, optional
        The column that names whom each row was measured on. It pairs the groups.
    paired : bool
        With a column for each group: each row is one subject.
    cluster : str, optional
        The column of litters, cages or the like, which are resampled and permuted whole.
    strata : str, optional
        A column within whose groups rows are resampled and permuted.
    count : str, optional
        The column that says how many individuals each row stands for.
    success : optional
        The category that counts as 1. A column of yes and no needs none.
    groups : list, optional
        Use only these groups, in this order.
    labels : dict, optional
        Names to show for columns and groups.
    level : float
        The confidence level.
    alternative : {"two-sided", "less", "greater"}
        The side on which the effect is expected.
    n_resamples : int
        How many resamples and random arrangements to draw.
    seed : int, RSeed or Generator, optional
        The same seed gives the same numbers.
    coverage_runs : int or None
        The size of the coverage check. 0 leaves it out, and None runs it where it is quick.
    missing : {"raise", "drop"}
        What to do with incomplete rows.

    Returns
    -------
    Comparison

    Examples
    --------
    >>> import jackreport as jr
    >>> plants = jr.read_table("example:plants")
    >>> result = jr.compare(plants, "weight", between="group", control="ctrl", seed=1)
    >>> result.summary()[["group", "estimate"]]
             group  estimate
    0  trt1 − ctrl    -0.371
    1  trt2 − ctrl     0.494
    """
    require_choice("missing", missing, ["raise", "drop"])
    columns = [columns] if isinstance(columns, str) else list(columns)
    table = table if isinstance(table, pd.DataFrame) else pd.DataFrame(_as_columns(table))
    layout = arrange(
        table,
        Design(columns, between, factor, subject, cluster, strata, count, bool(paired)),
        effect_named(statistic),
        groups=list(groups) if groups is not None else [],
        control=control,
        labels=labels or {},
        success=success,
        missing=missing,
    )
    layout = replace(layout, findings=(*layout.findings, *unheeded_clusters(layout, table)))
    if len(layout.groups) > 2 and layout.control is None and alternative != "two-sided":
        raise InputError(
            f"A one-sided comparison needs two groups or a control, and there are "
            f"{len(layout.groups)} groups.",
            f"Give {spelled('control')}, choose two with {spelled('groups')}, or leave out "
            f"{spelled('alternative')}.",
        )
    n_resamples = require_count("n_resamples", n_resamples, least=2)
    settings = Settings(level, alternative, n_resamples, as_stream(seed))
    with unwarned():  # raised below, under their groups
        effects = _jointly(with_holm(_effects(layout, settings)), settings)
        either_way = replace(settings, alternative="two-sided")
        interactions = _jointly(_interactions(effects, either_way), either_way)
        overall = effects[0].test if len(effects) == 1 else None
        if len(layout.groups) > 2 and len(layout.outcomes) == len(layout.levels) == 1:
            overall = overall_test(layout, layout.outcomes[0], either_way)
        name = getattr(statistic, "name", statistic)
        comparison = Comparison(layout, name, effects, interactions, overall)
        comparison = comparison._checked(check_coverage(comparison, coverage_runs))
    warn(comparison.findings)
    return comparison


def _pairs(layout: Layout) -> list[tuple[str, str]]:
    names = layout.groups
    if layout.control is None and len(names) <= _MOST_FOR_ALL_PAIRS:
        return list(combinations(names, 2))
    return [(name, names[0]) for name in names[1:]]


def _effects(layout: Layout, settings: Settings) -> list[Contrast]:
    found = []
    for outcome in layout.outcomes:
        for level in layout.levels:
            for first, second in _pairs(layout):
                cells = (outcome.cell(first, level), outcome.cell(second, level))
                found.append(contrast(layout, outcome, cells, settings))
    return found


def _interactions(effects: list[Contrast], settings: Settings) -> list[Contrast]:
    series: dict[tuple[Any, ...], list[Contrast]] = {}
    for effect in effects:
        series.setdefault((effect.outcome, effect.first, effect.second), []).append(effect)
    found = []
    for every in series.values():
        by_level = [effect for effect in every if not effect.is_extreme]
        for there, here in combinations(by_level, 2):
            if there is by_level[0] or len(by_level) <= _MOST_LEVELS_FOR_ALL_PAIRS:
                found.append(interaction(here, there, settings))
    return found


def unheeded_clusters(layout: Layout, table: pd.DataFrame) -> list[Finding]:
    """A column that was not used may show that the rows are not independent."""
    design, cells = layout.design, layout.outcomes[0].cells
    if design.cluster or design.subject or design.count or not design.between:
        return []
    values = pd.concat(cell.values for cell in cells)
    groups = pd.concat(pd.Series(number, cell.values.index) for number, cell in enumerate(cells))
    unused = table.drop(columns=[*design.columns, *design.roles.values()], errors="ignore")
    unused = unused if unused.index.is_unique else unused.reset_index(drop=True)
    return repeated_ids(values, groups, unused)


def _as_columns(table: Any) -> Any:
    return {name: np.asarray(table[name]) for name in table.columns} if is_table(table) else table


def _jointly(family: list[Contrast], settings: Settings) -> list[Contrast]:
    level = joint_level(family, settings) if len(family) > 1 else settings.level
    return [replace(one, joint_level=level) for one in family]
