"""The main job: both resamplers, every interval that applies, findings and a recommendation."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from jackreport._errors import InputError, require_choice, require_count
from jackreport._results import Finding, names_in, warn
from jackreport.analysis._coverage import check_coverage
from jackreport.analysis._group_analysis import GroupAnalysis, Plan, analyze_problem
from jackreport.analysis._jackknife_plan import JackknifePlan
from jackreport.analysis._result import Analysis
from jackreport.analysis._split import Selection, as_samples, rows_by_group
from jackreport.analysis._success import as_yes_no
from jackreport.intervals import tail_probabilities
from jackreport.resampling import Scheme, Workers, prepare
from jackreport.stats import as_statistic, is_table
from jackreport.streams import Seed, as_stream


def analyze(
    data: Any,
    statistic: Any = None,
    *,
    level: float = 0.95,
    seed: Seed = None,
    n_resamples: int = 9999,
    alternative: str = "two-sided",
    methods: Sequence[str] | None = None,
    convention: str = "default",
    by: Any = None,
    between: Any = None,
    paired: bool = False,
    strata: Any = None,
    cluster: Any = None,
    count: Any = None,
    success: Any = None,
    scheme: Scheme | str | None = None,
    n_blocks: int | None = None,
    block_size: int | None = None,
    shuffle: bool = False,
    adjacent: bool = False,
    weights: str | None = None,
    center: str = "mean",
    d: int | None = None,
    variant: str | None = None,
    permutation: str | None = None,
    coverage_runs: int | None = 0,
    missing: str = "raise",
    workers: Workers = None,
    vectorized: bool | None = None,
) -> Analysis:
    """Bootstrap and jackknife a statistic, compare their intervals and recommend one.

    Parameters
    ----------
    data : list, array, Series, DataFrame or tuple
        One sample; a table, which is resampled by row; or a tuple of independent samples.
    statistic : str, function or object from `jr.stats`
        A name such as "mean" or "quantile(0.9)", a formula such as "y ~ x", or your own function.
        The mean if left out, or with `success` the proportion.
    level : float
        The confidence level.
    seed : int, RSeed or Generator, optional
        The same seed gives the same numbers.
    n_resamples : int
        How many resamples to draw.
    alternative : {"two-sided", "less", "greater"}
        "less" gives an upper limit alone, and "greater" a lower one.
    methods : list of str, optional
        Intervals to add that are too slow to show unasked, such as "calibrated". With "auto_v1"
        among them, the first release's rule makes the recommendation.
    convention : {"default", "bootstrap", "boot"}
        Follow the rules of that R package for quantiles and ties.
    by : str, optional
        A column whose groups are analysed one by one, each with the same seed.
    between : str, optional
        A column whose groups are the samples of the statistic, in the order first seen.
    paired : bool
        The samples of a tuple share their rows.
    strata, cluster : str or array, optional
        A column, or a label for each row: resample within strata, or draw whole clusters.
    count : str or array, optional
        A column, or a number for each row: the row stands for that many individuals.
    success : optional
        The category that counts as 1; every other counts as 0.
    scheme : str or object from `jr.schemes`, optional
        How to resample, such as "stationary". By default rows are drawn with replacement.
    n_blocks, block_size, shuffle, adjacent, weights, center
        Delete blocks of rows in the jackknife, as in `jr.jackknife`.
    d : int, optional
        Use a jackknife that deletes subsets of this many rows.
    variant : {"delete-1-2", "infinitesimal"}, optional
        Use that jackknife.
    permutation : {"independent", "paired", "association"}, optional
        Add a permutation test of that kind.
    coverage_runs : int or None
        The size of the coverage check. 0 leaves it out, and None runs it where it is quick.
    missing : {"raise", "drop"}
        What to do with incomplete rows.
    workers : int, str or Dask client, optional
        How many cores to use, or a cluster. No number depends on it.
    vectorized : bool, optional
        Whether to call your function on many resamples at once, with `axis=-1`. By default it is
        if it has an `axis` argument.

    Returns
    -------
    Analysis

    Examples
    --------
    >>> import jackreport as jr
    >>> food = jr.read_table("example:engel")["foodexp"]
    >>> jr.analyze(food, "median", seed=1).sentence()
    'The median of foodexp is 583, with a 95% confidence interval of 528 to 620 (n = 235).'
    """
    tail_probabilities(level, alternative)
    names = names_in(data)
    require_choice("missing", missing, ["raise", "drop"])
    plan = Plan(
        level=float(level),
        alternative=alternative,
        convention=convention,
        n_resamples=require_count("n_resamples", n_resamples, least=2),
        methods=(methods,) if isinstance(methods, str) else tuple(methods or ()),
        jackknife=JackknifePlan(
            n_blocks, block_size, shuffle, adjacent, weights, center, d, variant
        ),
        scheme=scheme,
        stream=as_stream(seed),
        workers=workers,
        permutation=permutation,
    )
    roles = {"by": by, "between": between, "strata": strata, "cluster": cluster, "count": count}
    statistic = "mean" if statistic is None else statistic
    statistic = as_statistic(statistic) if isinstance(statistic, str) else statistic
    data, success, doubts = as_yes_no(data, _measured(data, roles), success, statistic)
    if success is not None:
        statistic = getattr(statistic, "for_yes_no", None) or statistic
    whole = Selection(data, strata, cluster, count)
    order = None if between is None else list(rows_by_group(data, between, "between", missing))

    def analyze_group(group: str | None, part: Selection) -> GroupAnalysis:
        part = part if order is None else as_samples(part, between, order)
        problem = prepare(
            part.data,
            statistic,
            paired=paired,
            missing=missing,
            vectorized=vectorized,
            **part.labels,
        )
        return analyze_problem(problem, plan, group)

    parts, findings = [], list(doubts)
    if by is None:
        parts.append(analyze_group(None, whole))
    else:
        refusals = {}
        for group, rows in rows_by_group(data, by, "by", missing).items():
            try:
                parts.append(analyze_group(group, whole.rows(rows, by)))
            except InputError as refusal:
                refusals[group] = refusal
        if not parts:
            error = next(iter(refusals.values()))
            raise InputError(f'No group of "{by}" can be analysed. {error.problem}', error.hint)
        findings += [_skipped(group, error) for group, error in refusals.items()]
    if unlabelled := _count_unlabelled(data, [by, between]):
        findings.append(_unlabelled(unlabelled))
    settings = _settings(parts[0], plan, data, roles, order)
    settings |= {} if success is None else {"success": success}
    analysis = Analysis(parts, findings, settings, unlabelled)._replaced(_names=names)
    analysis = analysis._checked(check_coverage(analysis, coverage_runs, workers=workers))
    warn(analysis.findings)
    return analysis


def _measured(data: Any, roles: dict[str, Any]) -> list[Any]:
    """The columns that have no other role."""
    first = data[0] if isinstance(data, tuple) and data else data
    names = first if isinstance(first, dict) else first.columns if is_table(first) else ()
    taken = [given for given in roles.values() if np.isscalar(given)]
    return [name for name in names if name not in taken]


def _count_unlabelled(table: Any, columns: list[Any]) -> int:
    masks = [pd.isna(np.asarray(table[column])) for column in columns if column is not None]
    return int(np.logical_or.reduce(masks).sum()) if masks else 0


def _unlabelled(count: int) -> Finding:
    rows = "1 row belongs" if count == 1 else f"{count:,} rows belong"
    return Finding("dropped_rows", "note", f"{rows} to no group and had to be left out.")


def _skipped(group: str, error: InputError) -> Finding:
    message = f"This group could not be analysed. {error.problem}"
    return Finding("group_skipped", "severe", message, error.hint, group=group)


def _settings(
    first: GroupAnalysis, plan: Plan, data: Any, roles: dict[str, Any], order: list[str] | None
) -> dict[str, Any]:
    run = first.bootstrap._run
    named = {role: str(given) for role, given in roles.items() if np.isscalar(given)}
    if is_table(data):
        columns = [str(name) for name in data.columns if str(name) not in named.values()]
    else:
        parts = data if isinstance(data, tuple) else (data,)
        columns = [str(part.name) for part in parts if getattr(part, "name", None) is not None]
    return {
        "statistic": run.problem.statistic.name,
        "columns": columns,
        "scheme": run.sampler.name,
        "scheme_options": dict(run.sampler.options),
        **plan.settings(),
        **run.problem.settings,
        "by": None,
        "between": None,
        **named,
        "between_order": order,
    }
