"""Jackknives that delete several units at once: delete-d and delete-1-2."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from jackreport._errors import InputError, require_choice, require_count
from jackreport._options import spelled
from jackreport._results import Finding, warn
from jackreport._types import FloatArray, IntArray
from jackreport.resampling._bootstrap._bootstrap_result import require_room
from jackreport.resampling._engine import _passes
from jackreport.resampling._engine._design_findings import diagnose_design
from jackreport.resampling._engine._leave_out_math import Summary, centre_columns
from jackreport.resampling._engine._prepare import prepare
from jackreport.resampling._engine._problem import Problem
from jackreport.resampling._engine._sampler import Sampler
from jackreport.resampling._engine._workers import Workers
from jackreport.resampling._jackknife._delete_m import jackknife_of
from jackreport.resampling._jackknife._jackknife_result import Deleted, JackknifeResult
from jackreport.streams import Seed, Stream, as_stream

MAX_DEFAULT_SUBSETS = 20_000
MAX_PAIRS = 5_000_000
_COEFFICIENTS = {
    "n+1": lambda n: 1 / (n * (n + 1)),
    "n-1": lambda n: 1 / (n * (n - 1)),
    "u-statistic": lambda n: (n - 3) / (n * (n - 1) * (n - 2)),
}


def delete_d_jackknife(
    data: Any,
    statistic: Any,
    d: int,
    *,
    n_subsets: int | None = None,
    seed: Seed = None,
    paired: bool = False,
    cluster: Any = None,
    missing: str = "raise",
    workers: Workers = None,
) -> JackknifeResult:
    """Delete d rows (or clusters) at a time, which also suits a median (Shao & Wu 1989).

    Parameters
    ----------
    data : list, array, Series, DataFrame or tuple
        One sample, a table, or a tuple of paired samples.
    statistic : str, function or object from `jr.stats`
        As for `jr.jackknife`.
    d : int
        How many to delete. Half of them is usual, and a median needs at least √n.
    n_subsets : int, optional
        Every subset is used if there are at most this many; otherwise this many are drawn. The
        default is n^1.5, up to 20,000.
    seed : int, RSeed or Generator, optional
        The same seed gives the same numbers.
    paired : bool
        The samples of a tuple share their rows.
    cluster : str or array, optional
        A column, or a label for each row: delete whole clusters.
    missing : {"raise", "drop"}
        What to do with incomplete rows.
    workers : int, str or Dask client, optional
        How many cores to use, or a cluster. No number depends on it.

    Returns
    -------
    JackknifeResult

    Examples
    --------
    >>> import jackreport as jr
    >>> food = jr.read_table("example:engel")["foodexp"]
    >>> round(jr.delete_d_jackknife(food, "median", 117, n_subsets=500, seed=1).se)
    20
    """
    problem = prepare(data, statistic, paired=paired, cluster=cluster, missing=missing)
    result = delete_d_of(problem, d, n_subsets, seed, workers)
    warn(result.findings)
    return result


def delete_d_of(
    problem: Problem, d: int, n_subsets: int | None, seed: Seed, workers: Workers = None
) -> JackknifeResult:
    """Delete-d on a prepared problem, with no warnings."""
    _require_one_stratum(problem, "delete-d")
    n, d, word = problem.units.count, require_count("d", d), problem.unit_word
    if d >= n:
        raise InputError(
            f"Deleting {d:,} of the {n:,} {word}s leaves none.",
            f"Half, {spelled('delete_d', n // 2)}, is usual.",
        )
    if n_subsets is None:
        n_subsets = min(math.ceil(n**1.5), MAX_DEFAULT_SUBSETS)
    wanted = require_count("n_subsets", n_subsets, least=2)
    # C(n, k) ≥ 2^k, so a large k needs no exact count.
    every = min(d, n - d) < 64 and math.comb(n, d) <= wanted
    total = math.comb(n, d) if every else wanted
    require_room(total, len(problem.evaluator.terms))
    stream = as_stream(seed)
    sampler = _Subsets(problem, stream, total, d, every)
    values, estimate = _passes.replicate(sampler, (0, total), workers), problem.evaluator.estimate
    means, centred, counts = centre_columns(values - estimate)
    with np.errstate(all="ignore"):
        spread = centred * np.where(counts > 1, np.sqrt((n - d) / (d * counts)), np.nan)
    summary = Summary((n - d) / d * means, np.full(len(estimate), n - 1.0), spread)
    findings = [*diagnose_design(problem), *_failures_of(problem.evaluator.terms, counts, total)]
    if not problem.statistic.smooth and d < math.sqrt(n):
        findings.append(
            Finding(
                "jackknife_unsuitable",
                "warning",
                f"Deleting {d} of {n:,} {word}s is too few for a median or quantile, so the "
                "standard error is erratic.",
                f"Delete half of them: {spelled('delete_d', n // 2)}.",
                concerns=("jackknife",),
            )
        )
    return JackknifeResult(
        terms=problem.evaluator.terms,
        estimate=estimate,
        values=values,
        summary=summary,
        deleted=Deleted("subset", lambda i: f"subset {i + 1}", lambda: np.arange(1, total + 1)),
        findings=findings,
        name=f"Delete-{d} jackknife",
        n=problem.data.n,
        seed=None if every else stream.seed,
    )


def delete_12_jackknife(
    data: Any,
    statistic: Any,
    *,
    coefficient: str = "n+1",
    paired: bool = False,
    cluster: Any = None,
    missing: str = "raise",
    workers: Workers = None,
) -> JackknifeResult:
    """The delete-1 jackknife, less the upward bias of its variance (Efron & Stein 1981).

    It deletes every pair of rows as well, and takes at most 5,000,000 pairs. If the variance comes
    out negative it is kept, with a finding, and `se` is NaN.

    Parameters
    ----------
    data : list, array, Series, DataFrame or tuple
        One sample, a table, or a tuple of paired samples.
    statistic : str, function or object from `jr.stats`
        As for `jr.jackknife`.
    coefficient : {"n+1", "n-1", "u-statistic"}
        The size of the correction, which no choice gets right for every statistic. "n+1" is
        1/(n(n + 1)), and "n-1" is 1/(n(n − 1)), which corrects more. "u-statistic" is
        (n − 3)/(n(n − 1)(n − 2)), which is exact for U-statistics of order 2, such as the variance.
    paired : bool
        The samples of a tuple share their rows.
    cluster : str or array, optional
        A column, or a label for each row: delete whole clusters.
    missing : {"raise", "drop"}
        What to do with incomplete rows.
    workers : int, str or Dask client, optional
        How many cores to use, or a cluster. No number depends on it.

    Returns
    -------
    JackknifeResult

    Examples
    --------
    >>> import jackreport as jr
    >>> flow = jr.read_table("example:nile")["volume"]
    >>> round(jr.jackknife(flow, "var").se), round(jr.delete_12_jackknife(flow, "var").se)
    (3786, 3764)
    """
    problem = prepare(data, statistic, paired=paired, cluster=cluster, missing=missing)
    result = delete_12_of(problem, coefficient, workers)
    warn(result.findings)
    return result


def delete_12_of(
    problem: Problem, coefficient: str = "n+1", workers: Workers = None
) -> JackknifeResult:
    """Delete-1-2 on a prepared problem, with no warnings."""
    require_choice("coefficient", coefficient, _COEFFICIENTS)
    _require_one_stratum(problem, "delete-1-2")
    n, word = problem.units.count, problem.unit_word
    total = math.comb(n, 2)
    if n < 4 or total > MAX_PAIRS:
        raise InputError(
            f"The delete-1-2 jackknife needs from 4 {word}s up to {MAX_PAIRS:,} pairs of them, and "
            f"{n:,} {word}s make {total:,} pairs.",
            "Use the delete-1 jackknife.",
        )
    require_room(total, len(problem.evaluator.terms))
    single = jackknife_of(problem, weights="equal", workers=workers)
    sampler = _Subsets(problem, as_stream(0), total, 2, every=True)
    return correct_with_pairs(single, _passes.replicate(sampler, (0, total), workers), coefficient)


def correct_with_pairs(
    single: JackknifeResult, pairs: FloatArray, coefficient: str = "n+1"
) -> JackknifeResult:
    """Correct a delete-1 result by pairs × terms of values, in the order of `np.triu_indices`."""
    n, estimate = len(single._values), single._estimate
    first, second = np.triu_indices(n, 1)
    ones = single._values - estimate
    _, centred, counts = centre_columns(
        (n - 2) * (pairs - estimate) - (n - 1) * (ones[first] + ones[second])
    )
    excess = centred * np.sqrt(_COEFFICIENTS[coefficient](n))
    findings = [*single.findings, *_failures_of(single.terms, counts, len(pairs))]
    negative = (excess**2).sum(axis=0) > single._se**2
    findings += [
        Finding(
            "negative_variance",
            "severe",
            "The delete-1-2 correction is larger than the variance it corrects, so the variance "
            "is negative and there is no standard error.",
            "Use the plain delete-1 jackknife, which errs on the cautious side.",
            term,
            concerns=("jackknife",),
        )
        for term in itertools.compress(single.terms, negative)
    ]
    return JackknifeResult(
        terms=single.terms,
        estimate=estimate,
        values=single._values,
        summary=replace(single._summary, excess=excess, pseudovalues=None),
        deleted=single._deleted,
        findings=findings,
        name="Delete-1-2 jackknife",
        n=single.n,
    )


class _Subsets(Sampler):
    """The units that remain after deleting d: every such subset in turn, or random ones."""

    name = "subsets"

    def __init__(self, problem: Problem, stream: Stream, total: int, d: int, every: bool) -> None:
        super().__init__(problem, stream, total)
        n = problem.units.count
        self.d, self.listed = d, None
        if every:  # list whichever is shorter, the deleted or the kept
            size = min(d, n - d)
            listed = itertools.chain.from_iterable(itertools.combinations(range(n), size))
            self.listed = np.fromiter(listed, np.uint32).reshape(total, size)

    def draw(self, start: int, stop: int) -> IntArray:
        n = self.problem.units.count
        if self.listed is None:
            chosen = self.stream.subsets(start, stop, n, self.d)
        else:
            chosen = self.listed[start:stop]
        marked = np.zeros((stop - start, n), bool)
        np.put_along_axis(marked, chosen, True, axis=1)
        kept = ~marked if chosen.shape[1] == self.d else marked
        return kept.nonzero()[1].astype(np.uint32).reshape(stop - start, -1)


def _require_one_stratum(problem: Problem, name: str) -> None:
    if len(problem.units.sizes) > 1:
        raise InputError(
            f"The {name} jackknife is defined for one sample, without strata.",
            "Use jr.jackknife, which deletes within each sample or stratum, or pass paired=True.",
        )


def _failures_of(terms: tuple[str, ...], counts: IntArray, total: int) -> Iterator[Finding]:
    for term, count in zip(terms, counts, strict=True):
        if count < total:
            yield Finding(
                "failed_deletions",
                "severe" if count < 0.9 * total else "warning",
                f"The statistic could not be computed for {total - count:,} of the {total:,} "
                "subsets. They are left out, so the standard error may be too small.",
                "Delete fewer rows at a time.",
                term,
            )
