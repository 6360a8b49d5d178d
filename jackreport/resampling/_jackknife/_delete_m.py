"""The delete-1 and delete-m jackknives."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from jackreport._errors import InputError, require_choice, require_count
from jackreport._options import spelled
from jackreport._results import warn
from jackreport._types import FloatArray
from jackreport.resampling._engine import _passes
from jackreport.resampling._engine._design_findings import diagnose_design
from jackreport.resampling._engine._grouping import make_blocks
from jackreport.resampling._engine._prepare import prepare
from jackreport.resampling._engine._problem import Problem
from jackreport.resampling._engine._workers import Workers
from jackreport.resampling._jackknife._jackknife_result import Deleted, JackknifeResult
from jackreport.resampling._jackknife._weightjack import block_jackknife
from jackreport.stats import Units
from jackreport.streams import Seed, Stream, as_stream

_ROWS_TO_TELL = 8
_JUMP_VALUES = 3


def jackknife(
    data: Any,
    statistic: Any,
    *,
    paired: bool = False,
    strata: Any = None,
    cluster: Any = None,
    n_blocks: int | None = None,
    block_size: int | None = None,
    shuffle: bool = False,
    seed: Seed = None,
    adjacent: bool = False,
    weights: str | None = None,
    center: str = "mean",
    missing: str = "raise",
    workers: Workers = None,
    vectorized: bool | None = None,
) -> JackknifeResult:
    """Evaluate a statistic without each row, cluster or block of rows in turn.

    Parameters
    ----------
    data : list, array, Series, DataFrame or tuple
        One sample; a table, which is resampled by row; or a tuple of independent samples.
    statistic : str, function or object from `jr.stats`
        A name such as "mean" or "quantile(0.9)", a formula such as "y ~ x", or your own function.
    paired : bool
        The samples of a tuple share their rows.
    strata, cluster : str or array, optional
        A column, or a label for each row: delete within strata, or delete whole clusters.
    n_blocks, block_size : int, optional
        Give one of them to delete runs of rows. A short last block is kept. With `strata`,
        `n_blocks` counts the blocks in each stratum.
    shuffle : bool
        Make the blocks random groups, in place of runs.
    seed : int, RSeed or Generator, optional
        The seed of those groups.
    adjacent : bool
        Correct the standard error for correlation between neighbouring blocks. From a correlation
        of 0.5 it cannot: the plain error is given, with `adjusted` false and a severe finding.
    weights : {"size", "equal"}, optional
        How much each block or cluster counts. By default it is by size, but equally with `strata`.
    center : {"mean", "estimate"}
        Measure the spread of the leave-out values about their mean, or about the estimate.
    missing : {"raise", "drop"}
        What to do with incomplete rows.
    workers : int, str or Dask client, optional
        How many cores to use, or a cluster. No number depends on it.
    vectorized : bool, optional
        Whether to call your function on many deletions at once, as in `jr.bootstrap`.

    Returns
    -------
    JackknifeResult

    Examples
    --------
    >>> import jackreport as jr
    >>> flow = jr.read_table("example:nile")["volume"]
    >>> round(jr.jackknife(flow, "mean").se, 1)
    16.9
    >>> round(jr.jackknife(flow, "mean", block_size=10).se, 1)
    36.6
    """
    problem = prepare(
        data,
        statistic,
        paired=paired,
        strata=strata,
        cluster=cluster,
        missing=missing,
        vectorized=vectorized,
    )
    result = jackknife_of(
        problem,
        n_blocks=n_blocks,
        block_size=block_size,
        stream=as_stream(seed) if shuffle else None,
        adjacent=adjacent,
        weights=weights,
        center=center,
        workers=workers,
    )
    warn(result.findings)
    return result


def jackknife_of(
    problem: Problem,
    *,
    n_blocks: int | None = None,
    block_size: int | None = None,
    stream: Stream | None = None,
    adjacent: bool = False,
    weights: str | None = None,
    center: str = "mean",
    workers: Workers = None,
) -> JackknifeResult:
    """Jackknife a prepared problem, with no warnings. A `stream` shuffles before blocking."""
    require_choice("center", center, ["mean", "estimate"])
    if weights is not None:
        require_choice("weights", weights, ["size", "equal"])
    if n_blocks is not None and block_size is not None:
        raise InputError(
            f"Both {spelled('blocks')} and {spelled('block_size')} were given.", "Give one of them."
        )
    blocked = n_blocks is not None or block_size is not None
    if stream is not None and not blocked:
        raise InputError(
            f"{spelled('shuffle', True)} makes random groups.",
            f"Give {spelled('blocks')} or {spelled('block_size')} too.",
        )
    if adjacent and (stream is not None or len(problem.units.sizes) > 1):
        raise InputError(
            "The adjacent-block correction needs one ordered run of blocks, and "
            f"{'random groups have no order' if stream else 'strata or samples break it up'}.",
            f"Leave out {spelled('adjacent', True)}.",
        )
    evaluator = problem.evaluator
    if blocked:
        blocks = make_blocks(
            problem,
            n_blocks=None if n_blocks is None else require_count("n_blocks", n_blocks, least=2),
            block_size=None if block_size is None else require_count("block_size", block_size),
            stream=stream,
        )
        evaluator = problem.statistic.bind(problem.data, problem.units_of(blocks))
    values = _passes.leave_out(evaluator, workers)
    return from_leave_out(
        problem, evaluator.units, values, stream, adjacent=adjacent, weights=weights, center=center
    )


def from_leave_out(
    problem: Problem,
    units: Units,
    values: FloatArray,
    stream: Stream | None = None,
    *,
    adjacent: bool = False,
    weights: str | None = None,
    center: str = "mean",
) -> JackknifeResult:
    """The result for leave-out values over `units`: the problem's own, or blocks of them."""
    by_size = weights == "size" or (weights is None and not units.stratified)
    if units is problem.units:
        deleted = Deleted(problem.unit_word, problem.describe, problem.unit_labels)
        deleted = replace(deleted, is_counted="count" in problem.settings)
    else:
        word = "group" if stream else "block"
        describe = _block_describer(problem, units, word)
        deleted = Deleted(word, describe, lambda: np.arange(1, units.count + 1))
    # Rows and their values come back in the user's order, not by stratum.
    order = None if units.clustered else units.of_row
    return block_jackknife(
        problem.evaluator.estimate,
        values,
        terms=problem.evaluator.terms,
        deleted=replace(deleted, source=(problem, units)),
        sizes=units.sizes,
        weights=units.lengths.astype(np.float64) if by_size and units.clustered else None,
        center=center,
        adjacent=adjacent,
        in_order=units is not problem.units and stream is None,
        smooth=units.count < problem.data.n / 2 or is_smooth(problem, values),
        findings=list(diagnose_design(problem)),
        order=order,
        n=problem.data.n,
        seed=stream.seed if stream else None,
    )


def is_smooth(problem: Problem, values: FloatArray) -> bool:
    """False for a quantile. A callable shows itself to be one by its delete-1 values.

    Varied data that give only two or three leave-out values move the statistic in jumps.
    """
    if problem.evaluator.fast or not problem.statistic.smooth or len(values) < _ROWS_TO_TELL:
        return problem.statistic.smooth
    few = _JUMP_VALUES * len(problem.data.sizes)
    if any(len(np.unique(column)) > few for column in values.T):
        return True
    columns = (
        pd.DataFrame(np.asarray(part).reshape(len(part), -1)) for part in problem.data.arguments
    )
    return not all(table.nunique().min() > 2 * _JUMP_VALUES for table in columns)


def _block_describer(problem: Problem, units: Units, word: str) -> Callable[[int], str]:
    def describe(block: int) -> str:
        rows = np.flatnonzero(units.unit_of_row == block)
        if word == "group":
            return f"group {block + 1} ({problem.row_names.listing(rows)})"
        first, last = (problem.row_names.describe(row) for row in rows[[0, -1]])
        return f"block {block + 1} ({first} to {last})"

    return describe
