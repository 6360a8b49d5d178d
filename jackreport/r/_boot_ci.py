"""`boot.ci`, from the core's confidence points (Davison & Hinkley 1997, ch. 5)."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from jackreport._errors import InputError, require_choice
from jackreport._results import Finding
from jackreport._types import FloatArray
from jackreport.intervals import formulas, quantile_rules, tail_probabilities
from jackreport.r._arguments import call_of, require_functions
from jackreport.r._boot_result import Boot, position_of, require_boot, vector_of
from jackreport.r._empinf import influence
from jackreport.r._list import RList

_FIELDS = {"norm": "normal", "basic": "basic", "stud": "student", "perc": "percent", "bca": "bca"}
Transform = Callable[[Any], Any]


class BootIntervals(RList):
    """Prints a line for each interval."""

    def __repr__(self) -> str:
        rows = [
            (name, f"{100 * row[0]:g}%", *row[-2:])
            for name in _FIELDS.values()
            for row in self.get(name, ())
        ]
        table = pd.DataFrame(rows, columns=["interval", "level", "low", "high"])
        shown = [table.to_string(index=False, float_format="{:.7g}".format)] if rows else []
        return "\n\n".join([f"Based on {self.R:,} bootstrap replicates", *shown, *self._doubts()])


def boot_ci(
    boot_out: Boot,
    conf: Any = 0.95,
    type: Any = "all",
    index: Any = None,
    var_t0: float | None = None,
    var_t: Any = None,
    t0: float | None = None,
    t: Any = None,
    L: Any = None,
    h: Transform | None = None,
    hdot: Transform | None = None,
    hinv: Transform | None = None,
    **kwargs: Any,
) -> BootIntervals:
    """The intervals that R's `boot.ci` gives.

    Parameters
    ----------
    boot_out : result of `boot` or `tsboot`
    conf : float or list
        The confidence levels.
    type : str or list
        "all", or any of "norm", "basic", "stud", "perc" and "bca".
    index : int or pair of int
        The positions, from 0, of the value and of its variance. By default (0, 1), as in R, so a
        statistic's second value is taken for the variance of its first.
    var_t0, var_t, t0, t : optional
        The variances, and the values, to use in place of those in `boot_out`.
    L : array, optional
        Influence values for BCa; by default from `empinf`.
    h, hdot, hinv : callable, optional
        The scale to work on, its derivative, and the way back.

    Returns
    -------
    named list
        `R`, `t0`, and `normal`, `basic`, `student`, `percent` and `bca` as asked. Each has a row
        for each level: the level, the two ranks used (not for `normal`), and the two ends.

    Examples
    --------
    >>> from jackreport import r
    >>> r.set_seed(1)
    >>> b = r.boot([3, 1, 4, 1.5, 9, 2.6], lambda d, i: d[i].mean(), R=99)
    >>> r.boot_ci(b, type="bca").bca.round(3).tolist()
    [[0.95, 4.07, 98.83, 1.917, 6.504]]
    """
    require_boot(boot_out)
    levels = np.ravel(conf).tolist() or [conf]
    tails = np.array([tail_probabilities(level, "two-sided") for level in levels])
    wanted, call = _types(type), call_of("boot_ci", conf=conf, type=type)
    unasked = "all" in np.ravel(type)
    require_functions(**{k: f for k, f in {"h": h, "hdot": hdot, "hinv": hinv}.items() if f})
    first, estimate, values, variance, variances = _chosen(boot_out, index, t0, t, var_t0, var_t)
    slope = 1.0 if hdot is None else float(np.ravel(hdot(estimate))[0])
    kept = np.isfinite(values)
    values, variances = values[kept], None if variances is None else variances[kept]
    if variances is not None and hdot is not None:
        variances = variances * hdot(values) ** 2
    plain_estimate, plain = estimate, np.sort(values)
    if h is not None:
        estimate, values = float(h(estimate)), np.asarray(h(values), dtype=np.float64)
    findings, back = list(_cautions(boot_out, kept, h, hdot, wanted)), hinv or (lambda ends: ends)
    head = {"R": int(kept.sum()), "t0": float(back(estimate)), "call": call}
    ordered = np.sort(values)
    if why := _why_none(estimate, ordered):
        return BootIntervals([*findings, _absent("No interval", why)], **head)
    found: dict[str, FloatArray] = {}

    def add(name: str, ends: FloatArray, at: FloatArray | None = None, count: int = 0) -> None:
        ranks = [] if at is None else [np.round((count + 1) * at, 2)]
        found[name] = np.column_stack([levels, *ranks, np.reshape(back(ends.ravel()), (-1, 2))])
        if at is not None and min(at.min(), 1 - at.max()) * (count + 1) <= 1 + 1e-9:
            message = f"An end of the {name} interval is simply the most extreme replicate."
            findings.append(Finding("extreme_endpoint", "warning", message, "Increase R."))

    quantile = partial(quantile_rules.normal_scale, ordered)
    se = np.sqrt(variance) * abs(slope) if variance is not None and variance >= 0 else np.nan
    if "norm" in wanted:
        spread = ordered.std(ddof=1) if var_t0 is None else se
        add("normal", formulas.normal(2 * estimate - ordered.mean(), spread, tails))
    if "basic" in wanted:
        add("basic", formulas.basic(estimate, quantile, tails), 1 - tails, len(ordered))
    if "stud" in wanted and variance is not None and variances is not None:
        with np.errstate(all="ignore"):
            pivots = (values - estimate) / np.sqrt(variances)
        pivots = np.sort(pivots[np.isfinite(pivots)])
        if len(pivots) > 1 and se > 0:
            rule = partial(quantile_rules.normal_scale, pivots)
            add("student", formulas.studentized(estimate, se, rule, tails), 1 - tails, len(pivots))
        else:
            findings.append(_absent("No studentized interval", "the variances are not above 0"))
    elif "stud" in wanted:
        why = "it needs variances: a second value from the statistic, or var_t0 and var_t"
        findings.append(_absent("No studentized interval", why, asked=not unasked))
    if "perc" in wanted:
        add("percent", quantile(tails), tails, len(ordered))
    if "bca" in wanted and ("tseries" in boot_out or (L is None and boot_out._plan is None)):
        why = f'a bootstrap with sim="{boot_out.sim}" gives no influence values'
        findings.append(_absent("No BCa interval", why, asked=not unasked))
    elif "bca" in wanted:
        if L is None:
            L, doubts = influence(boot_out, index=first, t=t, extras=kwargs)
            findings += doubts
        # BCa is alike on every scale, so R finds it on the statistic's own.
        at = _bca_tails(plain_estimate, plain, vector_of("L", L, np.size(L)), tails, findings)
        if at is not None:
            ends = quantile_rules.normal_scale(plain, at)
            add("bca", ends if h is None else h(ends), at, len(plain))
    return BootIntervals(findings, **head, **found)


def _types(given: Any) -> set[str]:
    names = np.ravel(given).tolist() or [given]
    for name in names:
        require_choice("type", name, ["all", *_FIELDS])
    return set(_FIELDS if "all" in names else names)


def _chosen(
    boot_out: Boot, index: Any, t0: Any, t: Any, var_t0: Any, var_t: Any
) -> tuple[int, float, FloatArray, float | None, FloatArray | None]:
    """The column, the estimate and its replicates, and the variance of each where known."""
    total, width = boot_out.t.shape
    given = range(min(2, width)) if index is None else np.ravel(index).tolist()
    if len(given) not in (1, 2):
        raise InputError(f"index must be one position or two, not {index!r:.60}.")
    first, *second = (position_of(position, width) for position in given)
    if (t0 is None) != (t is None):
        raise InputError("t0 and t must be given together.")
    if t0 is None:
        if boot_out.t0 is None:
            raise InputError("With orig_t=False there is no estimate.", "Give t0 and t.")
        t0, t = boot_out.t0[first], boot_out.t[:, first]
        if second:
            var_t0 = boot_out.t0[second[0]] if var_t0 is None else var_t0
            var_t = boot_out.t[:, second[0]] if var_t is None else var_t
    return (
        first,
        vector_of("t0", t0, 1)[0],
        vector_of("t", t, total),
        None if var_t0 is None else vector_of("var_t0", var_t0, 1)[0],
        None if var_t is None else vector_of("var_t", var_t, total),
    )


def _cautions(
    boot_out: Boot, kept: np.ndarray, h: Any, hdot: Any, wanted: set[str]
) -> Iterator[Finding]:
    if failed := int((~kept).sum()):
        message = f"{failed:,} of the {len(kept):,} replicates are not finite, and are left out."
        yield Finding("failed_replicates", "warning", message)
    if h is not None and hdot is None and "stud" in wanted:
        message = "Without hdot, variances are not carried to the scale of h."
        yield Finding("no_derivative", "note", message, "The studentized interval needs it.")
    plan = boot_out._plan
    if plan is not None and (plan.sim == "permutation" or plan.weights is not None):
        message = "Permutations and unequal weights do not give confidence intervals."
        yield Finding("not_a_bootstrap", "severe", message, "Use an ordinary bootstrap.")


def _why_none(estimate: float, ordered: FloatArray) -> str | None:
    if len(ordered) < 2 or not np.isfinite(estimate):
        return "the estimate, or nearly every replicate, is not a finite number"
    if np.isnan(ordered[-1]):
        return "h gives no number for some of the replicates"
    if ordered[-1] - ordered[0] <= quantile_rules.tie_tolerance(ordered[0], ordered):
        return f"every replicate is {ordered[0]:.7g}, as when a statistic ignores its indices"
    return None


def _bca_tails(
    estimate: float, ordered: FloatArray, L: FloatArray, tails: FloatArray, findings: list[Finding]
) -> FloatArray | None:
    z0 = ndtri(quantile_rules.count_below_and_tied(estimate, ordered)[0] / len(ordered))
    if np.isinf(z0):
        why = f"{'no' if z0 < 0 else 'every'} replicate is below the estimate"
    elif not (np.isfinite(L).all() and L.any()):
        why = "the influence values are all 0, or not all finite"
    else:
        return formulas.bca_probabilities(z0, formulas.acceleration(L), tails)
    findings.append(_absent("No BCa interval", why))
    return None


def _absent(what: str, why: str, *, asked: bool = True) -> Finding:
    return Finding("not_available", "warning" if asked else "note", f"{what} is given: {why}.")
