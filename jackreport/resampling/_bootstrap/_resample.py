"""The bootstrap."""

from typing import Any

from jackreport._errors import InputError, require_count
from jackreport._results import warn
from jackreport.resampling._bootstrap._bootstrap_result import BootstrapResult, require_room
from jackreport.resampling._engine import _passes
from jackreport.resampling._engine._prepare import prepare
from jackreport.resampling._engine._problem import Problem
from jackreport.resampling._engine._run import Run
from jackreport.resampling._engine._sampler import Ordinary, Scheme
from jackreport.resampling._engine._workers import Workers
from jackreport.streams import RStream, Seed, as_stream


def bootstrap(
    data: Any,
    statistic: Any,
    *,
    n_resamples: int = 9999,
    seed: Seed = None,
    paired: bool = False,
    strata: Any = None,
    cluster: Any = None,
    scheme: Scheme | str | None = None,
    missing: str = "raise",
    workers: Workers = None,
    n_inner: int = 25,
    vectorized: bool | None = None,
) -> BootstrapResult:
    """Evaluate a statistic on resamples of the data.

    Parameters
    ----------
    data : list, array, Series, DataFrame or tuple
        One sample; a table, which is resampled by row; or a tuple of independent samples.
    statistic : str, function or object from `jr.stats`
        A name such as "mean" or "quantile(0.9)", a formula such as "y ~ x", or your own function.
    n_resamples : int
        How many resamples to draw. More make an interval's ends steadier, and not closer.
    seed : int, RSeed or Generator, optional
        The same seed gives the same numbers.
    paired : bool
        The samples of a tuple share their rows.
    strata : str, array or tuple, optional
        A column, a label for each row, or a tuple of those for several samples. Each stratum
        keeps its count of rows or clusters.
    cluster : str, array or tuple, optional
        Given as `strata` is. Clusters are drawn whole. If it is a column, a second copy of a
        cluster gets a label of its own, so that your function can tell the copies apart. A label
        that occurs in several strata is a different cluster in each, with a finding; one that
        occurs in several samples takes its rows of every sample with it.
    scheme : str or object from `jr.schemes`, optional
        How to resample, such as "stationary". By default rows are drawn with replacement.
    missing : {"raise", "drop"}
        What to do with incomplete rows.
    workers : int, str or Dask client, optional
        How many cores to use, or a cluster. No number depends on it.
    n_inner : int
        The size of the nested bootstrap, for intervals that need one.
    vectorized : bool, optional
        Whether to call your function on many resamples at once, with each sample as an array of
        resamples × rows and `axis=-1`. By default it is if it has an `axis` argument. Plain calls
        are used if a trial batch disagrees with them, and for tables, clusters and schemes that
        make new data. The resamples are the same either way.

    Returns
    -------
    BootstrapResult

    Examples
    --------
    >>> import jackreport as jr
    >>> food = jr.read_table("example:engel")["foodexp"]
    >>> boot = jr.bootstrap(food, "mean", n_resamples=999, seed=1)
    >>> low, high = boot.interval("bca")
    >>> round(boot.estimate), round(boot.se), round(low), round(high)
    (624, 19, 590, 663)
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
    result = BootstrapResult(resample(problem, n_resamples, seed, scheme, workers, n_inner))
    warn(result.findings)
    return result


def resample(
    problem: Problem,
    n_resamples: int,
    seed: Seed,
    scheme: Scheme | str | None = None,
    workers: Workers = None,
    n_inner: int = 25,
) -> Run:
    """Bootstrap a prepared problem, with no diagnosis and no warnings."""
    total = require_count("n_resamples", n_resamples, least=2)
    n_inner = require_count("n_inner", n_inner, least=2)
    chosen = _as_scheme(scheme)
    problem = problem if isinstance(chosen, Ordinary) else problem.one_by_one()
    require_room(total, len(problem.evaluator.terms))
    stream = as_stream(seed)
    sampler = chosen.sampler(problem, stream, total)
    values = _passes.replicate(sampler, (0, total), workers)
    if isinstance(stream, RStream):
        stream.release()
    return Run(sampler, values, workers, n_inner)


def _as_scheme(scheme: Scheme | str | None) -> Scheme:
    if scheme is None or scheme == "iid":
        return Ordinary()
    if isinstance(scheme, str):
        from jackreport.resampling.schemes._by_name import scheme_by_name

        return scheme_by_name(scheme)
    if not isinstance(scheme, Scheme):
        raise InputError(
            f"{scheme!r:.60} is not a resampling scheme.",
            "Call one of the functions in jr.schemes, such as jr.schemes.stationary().",
        )
    return scheme
