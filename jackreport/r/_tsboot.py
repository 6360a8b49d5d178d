"""`tsboot`."""

from collections.abc import Callable, Iterator
from itertools import repeat
from typing import Any

import numpy as np

from jackreport._errors import InputError, require_choice, require_count
from jackreport._types import IntArray
from jackreport.r._arguments import call_of, require_functions
from jackreport.r._boot_draws import next_matrix
from jackreport.r._boot_result import (
    Boot,
    as_data,
    as_values,
    fresh,
    missing_replicates,
    refuse_parallel,
    replicates,
    vector_of,
)
from jackreport.r._shared_stream import shared
from jackreport.stats import take_rows
from jackreport.streams import r_variates as variates


def tsboot(
    tseries: Any,
    statistic: Callable[..., Any],
    R: int,
    l: float | None = None,  # noqa: E741 (R's name)
    sim: str = "model",
    endcorr: bool = True,
    n_sim: int | None = None,
    orig_t: bool = True,
    ran_gen: Callable[[Any, int, Any], Any] | None = None,
    ran_args: Any = None,
    **kwargs: Any,
) -> Boot:
    """`R` replicates of `statistic(series, **kwargs)`, as R's `tsboot` draws them.

    Parameters
    ----------
    tseries : array or DataFrame
        A row for each time.
    statistic : callable
    R : int
    l : number
        The length of a block; for `sim="geom"`, the mean length.
    sim : {"model", "fixed", "geom"}
        Leave the simulation to `ran_gen`, or join blocks of fixed or geometric length.
    endcorr : bool
        Whether fixed blocks wrap from the end to the start. Geometric ones always do.
    n_sim : int, optional
        The length of a simulated series; by default that of `tseries`.
    orig_t : bool
        Whether to compute `t0` on `tseries` itself.
    ran_gen, ran_args
        Each series passes through `ran_gen(series, n_sim, ran_args)`.

    Returns
    -------
    named list
        `t0`, `t` and the arguments, as from `boot`.

    Examples
    --------
    >>> import numpy as np
    >>> from jackreport import r
    >>> r.tsboot(r.rnorm(50), np.mean, R=200, l=5, sim="geom").t.shape
    (200, 1)
    """
    require_choice("sim", sim, ["model", "fixed", "geom"])
    require_functions(statistic=statistic)
    refuse_parallel(kwargs)
    series, total, seed = as_data("tseries", tseries), require_count("R", R), shared().copy()
    length = len(series) if n_sim is None else require_count("n_sim", n_sim)
    if ran_gen is not None:
        require_functions(ran_gen=ran_gen)
    elif sim == "model":
        raise InputError('sim="model" needs ran_gen.', 'For blocks, give sim="fixed" and l.')
    if sim != "model" and (l is None or not 1 <= vector_of("l", l, 1)[0] <= len(series)):
        raise InputError(f"l must be a block length from 1 to {len(series):,}, not {l!r}.")
    t0 = as_values(statistic(fresh(series), **kwargs)) if orig_t else None
    wraps = bool(endcorr) or sim == "geom"
    if sim == "model" or l is None:
        cases = map(fresh, repeat(series, total))
    else:
        blocks = _resamples(len(series), length, total, l, sim, wraps)
        cases = map(take_rows, repeat(series), blocks)

    def evaluate(case: Any) -> Any:
        return statistic(case if ran_gen is None else ran_gen(case, length, ran_args), **kwargs)

    t = replicates(evaluate, cases, total, t0)
    return Boot(
        missing_replicates(t),
        t0=t0,
        t=t,
        R=total,
        tseries=series,
        seed=seed,
        statistic=statistic,
        sim=sim,
        n_sim=length,
        call=call_of("tsboot", statistic=statistic, R=total, l=l, sim=sim),
        l=None if sim == "model" else l,
        endcorr=wraps,
        ran_gen=ran_gen,
        ran_args=ran_args,
    )


def _resamples(
    n: int, length: int, total: int, block: float, sim: str, wraps: bool
) -> Iterator[IntArray]:
    """Every block's length is drawn first, then every block's start."""
    if sim == "fixed":
        block = require_count("l", block)
        lengths = np.broadcast_to(block, (total, -(-length // block)))
    else:
        lengths = _geometric_lengths(length, total, block)
    firsts = next_matrix(shared(), total, n if wraps else int(n - block + 1), lengths.shape[1])
    for starts, sizes in zip(firsts, lengths, strict=True):
        shifts = np.repeat(starts - (np.cumsum(sizes) - sizes), sizes)[:length]
        yield (shifts + np.arange(length)) % n


def _geometric_lengths(length: int, total: int, mean: float) -> IntArray:
    """A further block for every replicate, until the last of them is long enough."""
    sampler, columns, left = variates.geometric(1 / mean), [], np.full(total, length)
    while left.any():
        drawn = 1 + shared().variates(repeat(sampler, total)).astype(np.int64)
        columns.append(np.minimum(drawn, left))
        left -= columns[-1]
    return np.column_stack(columns)
