"""The infinitesimal jackknife: derivatives in the row weights, in place of deletions."""

from typing import Any

import numpy as np

from jackreport._errors import InputError
from jackreport._results import warn
from jackreport.resampling._engine import _passes
from jackreport.resampling._engine._derivatives import unit_derivatives
from jackreport.resampling._engine._design_findings import diagnose_design
from jackreport.resampling._engine._leave_out_math import Summary, summarize
from jackreport.resampling._engine._prepare import prepare
from jackreport.resampling._engine._problem import Problem
from jackreport.resampling._engine._workers import Workers
from jackreport.resampling._jackknife._jackknife_findings import diagnose
from jackreport.resampling._jackknife._jackknife_result import Deleted, JackknifeResult

# In units of one row's weight. Extrapolating from this and its half cancels the error of so
# long a step, and a shorter one would lose the second derivative to rounding.


def infinitesimal_jackknife(
    data: Any,
    statistic: Any,
    *,
    paired: bool = False,
    strata: Any = None,
    cluster: Any = None,
    missing: str = "raise",
    workers: Workers = None,
) -> JackknifeResult:
    """The nonparametric delta method (Jaeckel 1972): nudge each row's weight, and delete none.

    Parameters
    ----------
    data : list, array, Series, DataFrame or tuple
        One sample, a table, or a tuple of independent samples.
    statistic : str or object from `jr.stats`
        A smooth statistic that takes weights. Give your own as `jr.stats.custom(f, weighted=...)`.
    paired : bool
        The samples of a tuple share their rows.
    strata, cluster : str or array, optional
        A column, or a label for each row, as in `jr.jackknife`.
    missing : {"raise", "drop"}
        What to do with incomplete rows.
    workers : int, str or Dask client, optional
        How many cores to use, or a cluster. No number depends on it.

    Returns
    -------
    JackknifeResult
        Its `values` are the linear approximation to each leave-out estimate.

    Examples
    --------
    >>> import jackreport as jr
    >>> flow = jr.read_table("example:nile")["volume"]
    >>> round(jr.infinitesimal_jackknife(flow, "mean").se, 1)
    16.8
    """
    problem = prepare(
        data, statistic, paired=paired, strata=strata, cluster=cluster, missing=missing
    )
    result = infinitesimal_of(problem, workers)
    warn(result.findings)
    return result


def infinitesimal_of(problem: Problem, workers: Workers = None) -> JackknifeResult:
    """The same on a prepared problem, with no warnings."""
    evaluator, units, name = problem.evaluator, problem.units, problem.statistic.name
    if not problem.statistic.smooth:
        raise InputError(
            f'"{name}" moves in jumps, so it has no derivative in the row weights.',
            "Use the bootstrap, or delete half of the rows with jr.delete_d_jackknife.",
        )
    if not evaluator.takes_weights:
        raise InputError(
            f'The infinitesimal jackknife needs a weighted form of "{name}".',
            "Give one with jr.stats.custom(function, weighted=...).",
        )
    derivatives = _passes.run_pass(
        unit_derivatives,
        evaluator,
        (0, units.count),
        evaluator=evaluator,
        description="Differentiating",
        workers=workers,
        evaluations_each=4,
    )
    slopes, curvatures = derivatives[:, 0], derivatives[:, 1]
    size = units.sizes[units.stratum, None]
    values = evaluator.estimate - slopes * size / np.maximum(size - 1, 1)
    linear = summarize(evaluator.estimate, values, units.sizes)
    summary = Summary(curvatures.sum(axis=0) / 2, linear.df, slopes, influence=slopes * size)
    deleted = Deleted(problem.unit_word, problem.describe, problem.unit_labels)
    doubts = diagnose(evaluator.terms, evaluator.estimate, values, summary, deleted, smooth=True)
    return JackknifeResult(
        terms=evaluator.terms,
        estimate=evaluator.estimate,
        values=values,
        summary=summary,
        deleted=deleted,
        findings=[*diagnose_design(problem), *doubts],
        order=None if units.clustered else units.of_row,
        name="Infinitesimal jackknife",
        n=problem.data.n,
    )
