"""`empinf` (Davison & Hinkley 1997, section 2.7)."""

from collections.abc import Callable
from typing import Any

import numpy as np

from jackreport._errors import InputError, require_choice
from jackreport._results import Finding, warn
from jackreport._types import FloatArray
from jackreport.intervals import regression_influence
from jackreport.r._arguments import require_functions
from jackreport.r._boot_draws import Strata
from jackreport.r._boot_result import (
    Boot,
    as_data,
    as_values,
    fresh,
    position_of,
    require_boot,
    vector_of,
)

_BY_JACKKNIFE = Finding(
    "jackknife_influence",
    "warning",
    "The resamples are too few, or too alike, to estimate each row's influence by regression, "
    "so the jackknife is used. Older versions of boot stop here.",
    "For the regression, make R larger than the number of rows.",
)


def empinf(
    boot_out: Boot | None = None,
    data: Any = None,
    statistic: Callable[..., Any] | None = None,
    type: str | None = None,
    stype: str | None = None,
    index: int = 0,
    t: Any = None,
    strata: Any = None,
    eps: float = 0.001,
    **kwargs: Any,
) -> FloatArray:
    """Each row's empirical influence on a statistic.

    Parameters
    ----------
    boot_out : result of `boot`, optional
        Supplies `data`, `statistic`, `stype` and `strata`.
    data, statistic, stype, strata
        As in `boot`, but `stype` is "w" by default.
    type : {"inf", "jack", "pos", "reg"}, optional
        A derivative in the row's weight; leaving it out; counting it twice; or regressing the
        replicates on how often they hold it. By default "reg" given `t`, else "inf" for
        `stype="w"`, else "reg" given `boot_out`, else "jack".
    index : int
        Which of the statistic's values, counting from 0.
    t : array, optional
        Replicates to regress in place of that column of `boot_out.t`.
    eps : float
        The derivative's step, times the number of rows.

    Returns
    -------
    array

    Examples
    --------
    >>> from jackreport import r
    >>> r.empinf(data=[1, 2, 6], statistic=lambda d, w: d @ w).round(6).tolist()
    [-2.0, -1.0, 3.0]
    """
    values, findings = influence(
        boot_out, data, statistic, type, stype, index, t, strata, eps, extras=kwargs
    )
    warn(findings)
    return values


def influence(
    boot_out: Boot | None,
    data: Any = None,
    statistic: Any = None,
    kind: str | None = None,
    stype: str | None = None,
    index: int = 0,
    t: Any = None,
    strata: Any = None,
    eps: float = 0.001,
    *,
    extras: dict[str, Any],
) -> tuple[FloatArray, list[Finding]]:
    if boot_out is not None:
        require_boot(boot_out)
        if boot_out._plan is None:
            raise InputError(
                f'Influence values cannot be found from a bootstrap with sim="{boot_out.sim}".',
                "Give data and statistic in place of boot_out.",
            )
        data, statistic, stype = boot_out.data, boot_out.statistic, boot_out.stype
        groups, extras = boot_out._plan.strata, boot_out._extras | extras
    else:
        if kind == "reg" or (kind is None and t is not None):
            raise InputError("Influence values by regression need boot_out.")
        require_functions(statistic=statistic)
        data = as_data("data", data)
        groups = Strata.of(strata, len(data))
    form = "w" if stype is None else stype
    require_choice("stype", form, ["i", "f", "w"])
    usual = "inf" if form == "w" and t is None else "jack" if boot_out is None else "reg"
    chosen = usual if kind is None else kind
    require_choice("type", chosen, ["inf", "jack", "pos", "reg"])
    findings = []
    if boot_out is not None and chosen == "reg":
        if (values := _by_regression(boot_out, index, t)) is not None:
            return values, []
        if kind == "reg" or t is not None:
            raise InputError(
                f"{boot_out.R:,} resamples do not determine the influence of {len(data):,} rows.",
                "Make R larger than the number of rows, or use the jackknife's values: "
                'r.empinf(boot_out, type="jack"), which boot_ci takes as L.',
            )
        chosen, findings = "jack", [_BY_JACKKNIFE]
    third = [np.zeros_like(boot_out.pred_i[0])] if boot_out and "pred_i" in boot_out else []

    def evaluate(resample: np.ndarray) -> float:
        values = as_values(statistic(fresh(data), resample, *third, **extras))
        return float(values[position_of(index, len(values))])

    if chosen != "inf":
        return _by_whole_rows(evaluate, groups, form, twice=chosen == "pos"), findings
    if form != "w":
        raise InputError('type="inf" needs a statistic of weights, and stype="w".', 'Use "jack".')
    if not 0 < vector_of("eps", eps, 1)[0] < len(data):
        raise InputError(f"eps must be a small number above 0, not {eps!r}.")
    return _by_derivative(evaluate, groups, eps / len(data)), findings


def _by_regression(boot_out: Boot, index: int, t: Any) -> FloatArray | None:
    plan, width = boot_out._plan, boot_out.t.shape[1]
    assert plan is not None
    values = (
        boot_out.t[:, position_of(index, width)] if t is None else vector_of("t", t, plan.total)
    )
    strata = plan.strata
    if plan.total <= len(strata.of_row) - len(strata.sizes):  # spare the draws
        return None
    counts = [strata.in_form("f", resample) for resample in plan.draw(boot_out.seed.copy())]
    return regression_influence(np.array(counts), values, strata.of_row)


def _by_whole_rows(
    evaluate: Callable[[np.ndarray], float], strata: Strata, stype: str, *, twice: bool
) -> FloatArray:
    rows, sizes = np.arange(len(strata.of_row)), strata.sizes[strata.of_row]
    estimate, changes = evaluate(strata.in_form(stype, rows)), np.zeros(len(rows))
    for row in rows[sizes > 1]:
        changed = np.append(rows, row) if twice else np.delete(rows, row)
        changes[row] = evaluate(strata.in_form(stype, changed)) - estimate
    return (sizes + 1 if twice else 1 - sizes) * changes


def _by_derivative(
    evaluate: Callable[[np.ndarray], float], strata: Strata, step: float
) -> FloatArray:
    equal = strata.shares(np.ones(len(strata.of_row)))
    estimate, values = evaluate(equal.copy()), np.empty(len(equal))
    for row, stratum in enumerate(strata.of_row):
        moved = np.where(strata.of_row == stratum, (1 - step) * equal, equal)
        moved[row] += step
        values[row] = (evaluate(moved) - estimate) / step
    return values
