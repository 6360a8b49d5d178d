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

    A list, array or Series is one sample; a table is resampled by row; a tuple holds independent
    samples unless `paired`. `strata` and `cluster` take a column name or a label for each row.
    `n_inner` is the size of the nested bootstrap, for intervals that need one. A function with an
    `axis` argument is called on many resamples at once, unless `vectorized` is False.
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
