"""A jackknife result from leave-out values, for blocks of any size."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from jackreport._errors import InputError, require_choice
from jackreport._results import Finding, warn
from jackreport._types import FloatArray, IntArray
from jackreport.resampling._engine._leave_out_math import summarize
from jackreport.resampling._jackknife import _adjacent
from jackreport.resampling._jackknife._jackknife_findings import diagnose
from jackreport.resampling._jackknife._jackknife_result import Deleted, JackknifeResult


def weightjack(mean: Any, jmean: Any, jwt: Any) -> JackknifeResult:
    """The jackknife for blocks of unequal size, from leave-out estimates that you already have.

    Parameters
    ----------
    mean : float or array
        The estimate from all the data, or one for each term.
    jmean : array
        The estimate without each block; with several terms, a column for each.
    jwt : array
        Each block's weight, such as its count of sites. A block of weight 0 is left out.

    Returns
    -------
    JackknifeResult

    Examples
    --------
    >>> import jackreport as jr
    >>> without = [0.205, 0.198, 0.193, 0.204, 0.201, 0.196, 0.203, 0.199]
    >>> sites = [90, 110, 100, 95, 105, 120, 80, 100]
    >>> round(jr.weightjack(0.2, without, sites).se, 4)
    0.0104
    """
    result = jackknife_from_values(mean, jmean, weights=jwt)
    warn(result.findings)
    return result


def weightjackr(mean: Any, jmean: Any, jwt: Any, *, weights: str = "refined") -> JackknifeResult:
    """`weightjack`, corrected for correlation ρ between neighbouring blocks (Patterson 2020).

    The blocks must be in order. A ρ of 0.5 or more is an error: use longer blocks.

    Parameters
    ----------
    mean : float or array
        The estimate from all the data, or one for each term.
    jmean : array
        The estimate without each block; with several terms, a column for each.
    jwt : array
        Each block's weight, such as its count of sites. A block of weight 0 is left out.
    weights : {"refined", "simple"}
        "refined" filters the weights as it does the estimates, and "simple" keeps them as given.

    Returns
    -------
    JackknifeResult

    Examples
    --------
    >>> import jackreport as jr
    >>> without = [0.205, 0.203, 0.198, 0.193, 0.201, 0.196, 0.199, 0.204]
    >>> sites = [90, 80, 110, 100, 105, 120, 100, 95]
    >>> result = jr.weightjackr(0.2, without, sites)
    >>> round(result.rho, 2), round(result.se, 4)
    (0.26, 0.0127)
    """
    require_choice("weights", weights, ["refined", "simple"])
    result = jackknife_from_values(
        mean, jmean, weights=jwt, adjacent=True, refined=weights == "refined"
    )
    if (rho := np.max(result.rho)) >= _adjacent.LIMIT:
        raise InputError(
            f"Neighbouring blocks correlate at rho = {rho:.4f}, and the correction only applies "
            "below 0.5.",
            "Use longer blocks.",
        )
    warn(result.findings)
    return result


def jackknife_from_values(
    estimate: Any,
    values: Any,
    *,
    weights: Any = None,
    terms: Sequence[str] | None = None,
    labels: Sequence[Any] | None = None,
    adjacent: bool = False,
    refined: bool = True,
    unit: str = "block",
    in_order: bool = True,
    findings: Sequence[Finding] = (),
) -> JackknifeResult:
    """A result from leave-out values (blocks, or blocks × terms) computed elsewhere. No warnings.

    `in_order` says that neighbouring blocks are neighbours in the data, so that ρ means something.
    """
    if terms is None and isinstance(estimate, pd.Series):
        terms = list(map(str, estimate.index))
    estimate, values = _as_numbers("the estimate", estimate).ravel(), _as_numbers("jmean", values)
    values = values[:, None] if values.ndim == 1 else values
    if values.ndim != 2 or values.shape[1] != len(estimate):
        raise InputError(
            f"The leave-out estimates have shape {values.shape}, for {len(estimate)} estimates.",
            "Give one leave-out estimate for each block and term.",
        )
    if terms is None:
        terms = (
            [f"estimate[{j}]" for j in range(len(estimate))] if estimate[1:].size else ["estimate"]
        )
    names = np.arange(1, len(values) + 1) if labels is None else pd.Index(labels).to_numpy()
    notes = list(findings)
    if weights is not None:
        weights = _checked_weights(weights, values, names, unit)
        if (empty := weights == 0).any():
            notes.append(_empty_blocks(int(empty.sum()), unit))
            values, weights, names = values[~empty], weights[~empty], names[~empty]
    if len(values) < 2:
        raise InputError(
            f"A jackknife needs at least 2 {unit}s with data, and has {len(values)}.",
            f"Use smaller {unit}s.",
        )
    return block_jackknife(
        estimate,
        values,
        terms=tuple(terms),
        deleted=Deleted(unit, lambda i: f"{unit} {names[i]}", lambda: names),
        sizes=np.array([len(values)]),
        weights=weights,
        adjacent=adjacent,
        refined=refined,
        in_order=in_order,
        findings=notes,
    )


def block_jackknife(
    estimate: FloatArray,
    values: FloatArray,
    *,
    terms: tuple[str, ...],
    deleted: Deleted,
    sizes: IntArray,
    weights: FloatArray | None,
    center: str = "mean",
    adjacent: bool = False,
    refined: bool = True,
    in_order: bool = False,
    smooth: bool = True,
    findings: Sequence[Finding] = (),
    order: IntArray | None = None,
    n: int | None = None,
    seed: Any = None,
) -> JackknifeResult:
    """Summarize checked leave-out values, which are arranged in strata of the given `sizes`."""
    if weights is not None and (weights == weights[0]).all():
        weights = None
    summary = plain = summarize(estimate, values, sizes, weights, center)
    notes = [*findings, *diagnose(terms, estimate, values, plain, deleted, smooth)]
    rho = None
    if (in_order or adjacent) and len(sizes) == 1:
        rho = _adjacent.correlation(values)
        notes += _adjacent.diagnose(terms, rho, len(values), adjacent)
        if adjacent:
            summary = _adjacent.adjust(plain, estimate, values, weights, rho, center, refined)
    return JackknifeResult(
        terms=terms,
        estimate=estimate,
        values=values,
        summary=summary,
        deleted=deleted,
        findings=notes,
        weights=weights,
        rho=rho,
        adjusted=None if rho is None or not adjacent else rho < _adjacent.LIMIT,
        stratified=len(sizes) > 1,
        order=order,
        n=n,
        seed=seed,
    )


def _as_numbers(name: str, given: Any) -> FloatArray:
    try:
        return np.array(given, dtype=np.float64, ndmin=1)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must hold only numbers: {error}.") from None


def _checked_weights(given: Any, values: FloatArray, names: np.ndarray, unit: str) -> FloatArray:
    weights = _as_numbers("jwt", given)
    if weights.shape != values.shape[:1]:
        raise InputError(
            f"There are {weights.size} weights for {len(values)} leave-out estimates.",
            f"Give one weight for each {unit}.",
        )
    if (bad := ~(np.isfinite(weights) & (weights >= 0))).any():
        raise InputError(
            f"The weight of {unit} {names[bad.argmax()]} is {weights[bad.argmax()]}.",
            f"A weight is the size of the {unit}: 0 or more.",
        )
    return weights


def _empty_blocks(count: int, unit: str) -> Finding:
    verb = "holds no data and was" if count == 1 else "hold no data and were"
    return Finding("empty_blocks", "note", f"{count:,} {unit}{'s' * (count > 1)} {verb} left out.")
