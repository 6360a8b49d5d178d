"""`boot`."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np

from jackreport._errors import InputError, require_choice, require_count
from jackreport._results import Finding
from jackreport._types import FloatArray
from jackreport.r._arguments import call_of, require_functions
from jackreport.r._boot_draws import Plan, Strata, prediction_rows
from jackreport.r._boot_result import (
    Boot,
    as_data,
    as_values,
    fresh,
    missing_replicates,
    refuse_parallel,
    replicates,
)
from jackreport.r._random import weights_of
from jackreport.r._shared_stream import shared

_UNLIKE_R = Finding(
    "weights_unlike_r",
    "warning",
    "These replicates may differ from R's. With strata of unequal size, boot 1.3-28 gives the "
    "statistic weights that do not add up to 1 in each stratum; here they do.",
    'With stype="f" or "i" the two agree.',
)


def boot(
    data: Any,
    statistic: Callable[..., Any],
    R: int,
    sim: str = "ordinary",
    stype: str = "i",
    strata: Any = None,
    *,
    m: Any = 0,
    weights: Any = None,
    ran_gen: Callable[[Any, Any], Any] | None = None,
    mle: Any = None,
    simple: bool = False,
    **kwargs: Any,
) -> Boot:
    """`R` replicates of `statistic(data, indices, **kwargs)`, as R's `boot` draws them.

    Parameters
    ----------
    data : array or DataFrame
        Its rows are resampled. The statistic gets all of it, labelled 0, 1, 2, ...
    statistic : callable
        Gives one number or several. With `sim="parametric"` it takes the data alone.
    R : int
        The number of replicates.
    sim : {"ordinary", "parametric", "balanced", "permutation"}
    stype : {"i", "f", "w"}
        Whether the statistic takes positions counted from 0, frequencies or weights.
    strata : array, optional
        A label for each row. Strata are drawn in sorted order, or in a Categorical's.
    m : int or list of int
        How many further positions the statistic gets as a third argument, for predictions: in
        all, or from each stratum.
    weights : array, optional
        Each row's chance of being drawn.
    ran_gen, mle
        With `sim="parametric"`, `ran_gen(data, mle)` simulates a data set.
    simple : bool
        Draw one resample at a time, which gives other draws and needs less memory.

    Returns
    -------
    named list
        `t0`, the statistic's values; `t`, a row of them for each replicate; and the arguments.

    Examples
    --------
    >>> from jackreport import r
    >>> r.set_seed(1)
    >>> b = r.boot([3, 1, 4, 1.5, 9, 2.6], lambda d, i: d[i].mean(), R=99)
    >>> print(b.t[:, 0].std(ddof=1).round(6))
    1.010415
    """
    require_choice("sim", sim, ["ordinary", "parametric", "balanced", "permutation"])
    require_choice("stype", stype, ["i", "f", "w"])
    require_functions(statistic=statistic)
    refuse_parallel(kwargs)
    total, seed = require_count("R", R), shared().copy()
    call = call_of("boot", statistic=statistic, R=total, sim=sim)

    def result(t0: FloatArray, t: FloatArray, *doubts: Finding, **own: Any) -> Boot:
        common = {"R": total, "data": data, "seed": seed, "statistic": statistic, "sim": sim}
        return Boot([*doubts, *missing_replicates(t)], t0=t0, t=t, **common, call=call, **own)

    if sim == "parametric":
        simulate = (lambda data, mle: data) if ran_gen is None else ran_gen
        require_functions(ran_gen=simulate)
        data = np.array(data) if isinstance(data, list | tuple) else data
        t0 = as_values(statistic(fresh(data), **kwargs))
        simulated = (simulate(fresh(data), mle) for _ in range(total))
        t = replicates(lambda one: statistic(one, **kwargs), simulated, total, t0)
        return result(t0, t, ran_gen=simulate, mle=mle)
    if ran_gen is not None:
        raise InputError(f'ran_gen has no use with sim="{sim}".', 'Add sim="parametric".')

    _require_two_arguments(statistic)
    data = as_data("data", data)
    n, groups = len(data), Strata.of(strata, len(data))
    wanted = _predictions(m, groups)
    if sim != "ordinary" and (any(wanted) or weights is not None or simple):
        raise InputError(f'm, weights and simple are offered with sim="ordinary", not "{sim}".')
    if simple and (stype != "i" or any(wanted)):
        raise InputError('simple=True needs stype="i" and m=0.', "Leave it out, as R then does.")
    plan = Plan(sim, groups, total, _chances(weights, groups), bool(simple))
    resamples = plan.draw(shared())
    extra = [prediction_rows(shared(), groups, total, wanted)] if any(wanted) else []

    def evaluate(case: tuple[Any, ...]) -> Any:
        return statistic(fresh(data), groups.in_form(stype, case[0]), *case[1:], **kwargs)

    t0 = as_values(evaluate((np.arange(n), *(np.zeros_like(rows[0]) for rows in extra))))
    t = replicates(evaluate, zip(resamples, *extra, strict=True), total, t0)
    own = {"stype": stype, "strata": np.ones(n) if strata is None else strata}
    if sim != "permutation":
        own["weights"] = groups.shares(np.ones(n)) if plan.weights is None else plan.weights
    if extra:
        own["pred_i"] = extra[0]
    doubts = [_UNLIKE_R] if stype == "w" and np.ptp(groups.sizes) else []
    return result(t0, t, *doubts, **own).keeping(plan, kwargs)


def _require_two_arguments(statistic: Callable[..., Any]) -> None:
    """A function of the data alone would take the positions for its axis, or not at all."""
    try:
        parameters = list(inspect.signature(statistic).parameters.values())
    except (TypeError, ValueError):
        return
    if any(parameter.kind is parameter.VAR_POSITIONAL for parameter in parameters):
        return
    if len(parameters) < 2 or parameters[1].name in ("axis", "na_rm"):
        raise InputError(
            "The statistic must be a function of (data, indices).",
            "For a mean, pass lambda d, i: np.mean(d[i]).",
        )


def _predictions(m: Any, strata: Strata) -> list[int]:
    counts = [require_count("m", count, least=0) for count in np.ravel(m).tolist()]
    if len(counts) not in (1, len(strata.sizes)):
        raise InputError(f"m must be one count, or one for each stratum, not {m!r:.60}.")
    return counts


def _chances(weights: Any, strata: Strata) -> FloatArray | None:
    if weights is None:
        return None
    values = weights_of("weights", weights, len(strata.of_row))
    if not np.bincount(strata.of_row, values).all():
        raise InputError("Every stratum needs a row whose weight is above 0.")
    return strata.shares(values)
