"""The interval for a quantile from the sorted data, which holds for any continuous population.

The count of values below the true quantile is binomial. Between two ranks, the end is interpolated
as Hettmansperger & Sheather (1986) do for the median and Nyblom (1992) for any quantile.
"""

import numpy as np
from scipy.special import bdtr, bdtrik

from jackreport._types import FloatArray
from jackreport.intervals import quantile_rules
from jackreport.resampling._engine._run import Run, Term


def why_not(run: Run) -> str | None:
    statistic, units = run.problem.statistic, run.problem.units
    if statistic.share is None or statistic.extreme:
        return 'It is for the built-in "median" and "quantile(p)" only.'
    if units.clustered or units.stratified:
        return "It needs independent rows, without strata or clusters."
    return None


def points(term: Term, probabilities: FloatArray, convention: str) -> FloatArray:
    run, share = term.run, term.run.problem.statistic.share
    assert share is not None
    column = run.problem.data.columns[term.number].values
    values, n = run.keep(("sorted", term.number), lambda: np.sort(column)), len(column)
    # The chance that the quantile lies below the least value, or above the greatest.
    upper = probabilities > 0.5
    beyond = np.where(upper, share**n, (1 - share) ** n)
    tails = np.where(upper, 1 - probabilities, probabilities)
    if (beyond > tails).any():
        _note_shortfall(term, float(np.maximum(beyond, tails / 4).sum()), tails.sum(), beyond.max())
        # The other end gives up what it can of its own share of the misses.
        tails = np.maximum(tails - np.maximum(beyond - tails, 0).sum(), tails / 4)
    ranks = [
        n - 1 - _lower_rank(n, 1 - share, tail) if is_upper else _lower_rank(n, share, tail)
        for tail, is_upper in zip(tails, upper, strict=True)
    ]
    return quantile_rules.linear(values, np.array(ranks) / max(n - 1, 1))


def _lower_rank(n: int, share: float, tail: float) -> float:
    """The fractional position, from 0, of a value that exceeds the quantile with chance `tail`."""
    if bdtr(0, n, share) >= tail:
        return 0.0
    rank = max(int(bdtrik(tail, n, share)) - 1, 1)
    while bdtr(rank, n, share) < tail:
        rank += 1
    if rank >= n:
        return n - 1.0
    under, over = bdtr(rank - 1, n, share), bdtr(rank, n, share)
    inward = (n - rank) * share * (tail - under)
    return rank - 1 + inward / (inward + rank * (1 - share) * (over - tail))


def _note_shortfall(term: Term, misses: float, allowed: float, beyond: float) -> None:
    term.note(
        "too_few_for_quantile",
        "severe" if misses > 2 * allowed else "warning" if misses > allowed else "note",
        "The {method} interval ends at the most extreme value in the data. In a sample of this "
        f"size, the true quantile lies even further out {beyond:.0%} of the time.",
        "Collect more data, lower the confidence level, or report a less extreme quantile.",
    )
