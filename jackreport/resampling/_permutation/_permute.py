"""Permutation tests."""

from collections.abc import Iterable
from typing import Any, cast

import numpy as np

from jackreport._errors import InputError, require_choice, require_count
from jackreport._progress import progress
from jackreport._results import warn
from jackreport._types import FloatArray, IntArray
from jackreport.resampling._bootstrap._bootstrap_result import require_room
from jackreport.resampling._engine._passes import cut, task_length
from jackreport.resampling._engine._prepare import prepare
from jackreport.resampling._engine._problem import Problem
from jackreport.resampling._engine._workers import Workers, run_tasks, run_threads
from jackreport.resampling._permutation._permutation_result import PermutationResult
from jackreport.resampling._permutation._permuted_clusters import PermutedClusters
from jackreport.resampling._permutation._permuted_counts import PermutedCounts, suits_counts
from jackreport.resampling._permutation._permuted_data import KINDS, PermutedData
from jackreport.resampling._permutation._pvalues import Rule, pvalue, relative_rounding
from jackreport.streams import Batch, Seed, Stream, as_stream, batches

MAX_EXACT = 10**7


def permutation_test(
    data: Any,
    statistic: Any,
    *,
    kind: str = "independent",
    alternative: str = "two-sided",
    two_sided: str = "double",
    n_resamples: int = 9999,
    exact: bool | None = None,
    seed: Seed = None,
    strata: Any = None,
    missing: str = "raise",
    workers: Workers = None,
) -> PermutationResult:
    """Ask how often rearranged data give a statistic as extreme as the observed one.

    Parameters
    ----------
    data : tuple, DataFrame or array
        A tuple of samples. Paired data and associations may also be the columns of a table.
    statistic : str, function or object from `jr.stats`
        Anything that `jr.bootstrap` takes. Several terms are not adjusted for each other.
    kind : {"independent", "paired", "association"}
        "independent" deals the pooled rows out again, into samples of the same sizes. "paired"
        exchanges values within each row, or flips the signs of one sample of differences.
        "association" shuffles the last sample or column against the rest.
    alternative : {"two-sided", "less", "greater"}
        Which tail counts. The F statistic grows with any difference, so its two-sided test is its
        upper tail.
    two_sided : {"double", "absolute"}
        Take twice the smaller tail, at most 1; or count the values at least as far from 0.
    n_resamples : int
        How many random arrangements to draw.
    exact : bool, optional
        By default every arrangement is used if there are at most `n_resamples`. True insists on
        that, up to 10,000,000, and False always draws.
    seed : int, RSeed or Generator, optional
        The same seed gives the same numbers.
    strata : str, array or tuple, optional
        A column, a label for each row, or a tuple of labels for each sample. Rows move only within
        their stratum.
    missing : {"raise", "drop"}
        What to do with incomplete rows.
    workers : int, str or Dask client, optional
        How many cores to use, or a cluster. No number depends on it.

    Returns
    -------
    PermutationResult

    Notes
    -----
    Arrangement b depends only on the seed and b. The default stream shuffles by Fisher and Yates's
    method, from the first place on, with strata in sorted order. Under `jr.RSeed(1)`, each
    arrangement is the next pass of a plain R loop after `set.seed(1)`:

    - independent: `c(a, b)[sample(n)]`, cut into the samples
    - association: `y[sample(n)]`
    - within strata: `ave(z, stratum, FUN = function(z) z[sample(length(z))])`
    - paired: swap or negate where `sample(2, n, replace = TRUE) == 2`
    - paired, with k > 2 conditions: `sample(k)` for each row in turn

    Examples
    --------
    >>> import jackreport as jr
    >>> treated, control = [31, 47, 22, 59, 44, 38], [20, 33, 16, 41, 29, 24]
    >>> test = jr.permutation_test((treated, control), "mean_difference")
    >>> round(test.pvalue, 3), test.exact
    (0.076, True)
    """
    require_choice("kind of test", kind, KINDS)
    require_choice("alternative", alternative, ["two-sided", "less", "greater"])
    require_choice("two-sided rule", two_sided, ["double", "absolute"])
    n_resamples, stream = require_count("n_resamples", n_resamples), as_stream(seed)
    _require_equal_lengths(data, kind)
    problem = prepare(data, statistic, paired=kind != "independent", strata=strata, missing=missing)
    result = permute(problem, kind, alternative, two_sided, n_resamples, exact, stream, workers)
    warn(result.findings)
    return result


def permute(
    problem: Problem,
    kind: str,
    alternative: str,
    two_sided: str,
    n_resamples: int,
    exact: bool | None,
    stream: Stream,
    workers: Workers,
) -> PermutationResult:
    """Test a prepared problem, with no warnings. Clusters move whole, between its samples."""
    permuted = _moving(problem, kind, stream)
    exact = _is_exact(permuted, exact, n_resamples)
    total = permuted.arrangements.count if exact else n_resamples
    require_room(total, len(permuted.evaluator.terms))
    null = _null_values(permuted, None if exact else stream, total, workers)

    rule = cast(Rule, two_sided if alternative == "two-sided" else alternative)
    if alternative == "two-sided" and problem.statistic.upper_tail_only:
        rule = "greater"
    rounding = _rounding(permuted)
    tests = [
        pvalue(estimate, values, rule, exact=exact, rounding=rounding)
        for estimate, values in zip(permuted.evaluator.estimate.tolist(), null.T, strict=True)
    ]
    return PermutationResult(permuted, null, tests, rule=rule, exact=exact, stream=stream)


def _moving(problem: Problem, kind: str, stream: Stream) -> PermutedData:
    if problem.clusters is not None:
        return PermutedClusters(problem.one_by_one())
    if suits_counts(problem, kind):
        return PermutedCounts(problem, kind, stream)
    return PermutedData(problem.one_by_one(), kind)


def _require_equal_lengths(data: Any, kind: str) -> None:
    if kind != "independent" and isinstance(data, tuple):
        lengths = [len(sample) for sample in data if hasattr(sample, "__len__")]
        if len(set(lengths)) > 1:
            raise InputError(
                f'kind="{kind}" needs samples of one length, but theirs are {lengths}.',
                'Use kind="independent" if their values are not matched row by row.',
            )


def _is_exact(permuted: PermutedData, asked: bool | None, n_resamples: int) -> bool:
    arrangements = permuted.arrangements
    if asked not in (None, True, False):
        raise InputError(f"exact must be True, False or None, not {asked!r}.")
    if arrangements.at_most(1):
        raise InputError(
            "No stratum has rows that could be exchanged, so there is nothing to test.",
            "Check that strata names the column you meant, and not the groups themselves.",
        )
    if asked and not arrangements.at_most(MAX_EXACT):
        raise InputError(
            f"These data have more than {MAX_EXACT:,} arrangements, too many for an exact test.",
            "Leave out exact=True: random arrangements give a valid p-value too.",
        )
    return arrangements.at_most(n_resamples) if asked is None else bool(asked)


def _null_values(
    permuted: PermutedData, stream: Stream | None, total: int, workers: Workers
) -> FloatArray:
    """Arrangements × terms: drawn from the stream, or without one, listed in full."""
    fast = permuted.fast is not None
    length = task_length(total, permuted.evaluator, workers, fast, 1)
    tasks: list[Any] = (
        list(cut((0, total), length))
        if stream is None
        else batches(stream, total, length, permuted.arrangements.skip)
    )
    parts = []
    with progress("Permuting", total) as advance:
        for part in (run_threads if fast else run_tasks)(
            _evaluate, permuted, tasks, workers=workers
        ):
            parts.append(part)
            advance(len(part))
    return np.concatenate(parts)


def _evaluate(permuted: PermutedData, task: Batch | tuple[int, int]) -> FloatArray:
    arrangements = permuted.arrangements
    chunks: Iterable[IntArray]
    if isinstance(task, Batch):
        # Built-ins ignore the order within a sample, which saves shuffling the last one.
        chunks = task.draw(lambda *span: arrangements.drawn(*span, ordered=not permuted.fast))
    else:
        chunks = arrangements.listed(*task)
    return np.concatenate([permuted.evaluate(chunk) for chunk in chunks])


def _rounding(permuted: PermutedData) -> float:
    try:
        columns = permuted.problem.data.cells.columns
    except InputError:  # a function of the user's may work on text
        return 0.0
    finite = [column.values[np.isfinite(column.values)] for column in columns]
    if permuted.kind != "association" and len(finite) == len(permuted.samples):
        finite = [np.concatenate(finite)]
    return max((relative_rounding(values) for values in finite if len(values)), default=0.0)
