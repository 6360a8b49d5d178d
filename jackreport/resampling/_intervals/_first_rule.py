"""The first release's rule, "auto_v1", which chooses among resampled intervals alone.

Old results are repeated with it, so its choices must never change. Today's rule falls back on them.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from jackreport._types import FloatArray
from jackreport.resampling._engine._run import GROUPS, Run, Term
from jackreport.resampling._intervals import _stretch
from jackreport.resampling._intervals._compute_interval import confidence_points
from jackreport.resampling._intervals._jackknife_intervals import JackknifeTerm
from jackreport.resampling._intervals._registry import METHODS, why_not
from jackreport.stats import Builtin

# Beyond these sizes stretching changes little, and would cost several times the bootstrap.
_MOST_UNITS, _MOST_UNITS_BY_TERMS = 5_000, 50_000
_FEW_CLUSTERS = 30
_MOST_JUMPS, _POOR_FIT = 6, 0.9


@dataclass(frozen=True)
class Choice:
    method: str
    reason: str  # completes "... is recommended because"


_BCA = Choice("bca", "it corrects for both bias and skewness")
_PERCENTILE = Choice("percentile", "it makes the fewest demands on the data")


def first_rule(
    term: Term | None, probabilities: FloatArray, blocks: JackknifeTerm | None
) -> Choice:
    keeps_neighbours = term is not None and term.run.sampler.block_size is not None
    jumpy = term is not None and not term.run.problem.statistic.smooth
    if blocks is not None and blocks.adjusted and not (keeps_neighbours and jumpy):
        return Choice("t", "it allows for dependence both within blocks and between neighbours")
    if term is None or (blocks is not None and not keeps_neighbours):
        return Choice("t", "it deletes whole blocks, and so allows for dependence within them")
    return _first_that_works(term, probabilities)


def _first_that_works(term: Term, probabilities: FloatArray) -> Choice:
    """The first candidate that is valid, and gives finite ends that the statistic can take."""
    least, most = term.run.problem.statistic.bounds
    valid = []
    for choice in _candidates(term):
        if not why_not(choice.method, term.run):
            valid.append(choice)
            points = confidence_points(term, choice.method, probabilities)[0]
            if (np.isfinite(points) & (least <= points) & (points <= most)).all():
                return choice
    others = (Choice(m, "the scheme allows it") for m in METHODS if not why_not(m, term.run))
    return valid[0] if valid else next(others)


def _candidates(term: Term) -> Iterator[Choice]:
    run = term.run
    if run.sampler.recommends is not None:
        for method, reason in run.sampler.recommends:
            if method != "studentized" or METHODS[method].listed(run):
                yield Choice(method, reason)
    elif term.usable and not term.constant and not run.problem.statistic.extreme:
        yield from _for_independent_units(term)
    yield _PERCENTILE


def _for_independent_units(term: Term) -> Iterator[Choice]:
    run, units = term.run, term.run.problem.units
    yield Choice(
        "order_statistic", "it keeps its level for a quantile whatever the shape of the population"
    )
    if jackknife_is_dear(run):
        yield Choice("expanded", "BCa's jackknife would cost far more than these few resamples")
        return
    if _can_stretch(run):
        if moves_in_jumps(term):
            if units.clustered and units.count < _FEW_CLUSTERS:
                yield Choice("expanded", "it allows for the small number of clusters")
        elif not _is_proportion(term):
            yield Choice(
                "stretched",
                "it corrects for bias and skewness, and allows for the uncertainty of the standard "
                "error itself",
            )
    yield _BCA


def jackknife_is_dear(run: Run) -> bool:
    if run.evaluator.fast or run.cells:
        return False
    return (GROUPS if run.groups_deletions else run.problem.units.count) > 2 * len(run.values)


def _can_stretch(run: Run) -> bool:
    statistic, count = run.problem.statistic, run.problem.units.count
    small = count <= _MOST_UNITS and count * len(run.evaluator.terms) <= _MOST_UNITS_BY_TERMS
    return small and not statistic.standardized and not why_not("stretched", run)


def moves_in_jumps(term: Term) -> bool:
    """Whether the term is like a quantile: few leave-out values, which explain it poorly."""
    run = term.run
    if isinstance(run.problem.statistic, Builtin) or not _can_stretch(run) or not term.usable:
        return not run.problem.statistic.smooth
    units = run.problem.units
    few = _count_influences(term) <= min(_MOST_JUMPS * len(units.sizes), units.count / 2)
    return not run.problem.statistic.smooth or (few and _stretch.linear_part(term).fit < _POOR_FIT)


def _is_proportion(term: Term) -> bool:
    """Two values in each sample: the estimate fixes the standard error, as BCa assumes."""
    units = term.run.problem.units
    return _count_influences(term) <= min(2 * len(units.sizes), units.count / 2)


def _count_influences(term: Term) -> int:
    """The number of distinct influence values, added over samples and strata."""
    values = _stretch.influence(term)
    rounded = np.round(values / (np.abs(values).max() or 1), 7)
    return len(np.unique(rounded + 4 * term.run.problem.units.stratum))
