"""Doubts that the replicates themselves raise."""

from collections.abc import Iterator

import numpy as np

from jackreport._results import Finding
from jackreport._rounding import significant
from jackreport._types import FloatArray
from jackreport.intervals.quantile_rules import linear
from jackreport.resampling._engine import _passes
from jackreport.resampling._engine._design_findings import diagnose_design
from jackreport.resampling._engine._run import Run, Term
from jackreport.resampling._engine._sampler import OrdinarySampler
from jackreport.resampling._intervals._first_rule import moves_in_jumps
from jackreport.stats import Builtin

_LARGE_BIAS = 0.25  # in standard errors (Efron & Tibshirani 1993, sec. 10.6)
_SKEWED = 0.5
_LUMP = 0.05  # one value holding more than a whole 95% interval's tails
_WILD = 3  # times the standard error that the quartiles suggest
_QUARTILES = np.array([0.25, 0.75])
_ENOUGH_RESAMPLES = 999
_HEAPS_APART = 6  # times the standard deviation of the wider heap
_LEAST_HEAP, _FEWEST_IN_HEAP = 0.005, 8  # its share of the replicates, and its distinct values


def diagnose(run: Run) -> Iterator[Finding]:
    yield from diagnose_design(run.problem, shrinks=type(run.sampler) is OrdinarySampler)
    yield from run.sampler.findings
    if len(run.values) < _ENOUGH_RESAMPLES:
        yield few_resamples(len(run.values))
    for term in run.terms:
        if not run.problem.statistic.is_value(term.estimate):
            yield undefined_term(term.name)
            continue
        if term.n_infinite:
            yield _infinite(term)
        if len(term.ordered) + term.n_infinite < len(run.values):
            yield _failures(term)
        if term.usable and not term.n_infinite:  # the finite ones alone have no fair shape
            yield from shape_findings(term)


def undefined_term(name: str) -> Finding:
    return Finding(
        "undefined_term",
        "severe",
        "This term is undefined for the data themselves, so it has no error or interval.",
        "Look for a constant column, a zero denominator or an empty group.",
        name,
    )


def few_resamples(count: int) -> Finding:
    # The 2.5% point of a normal distribution has a Monte Carlo error of 2.67/√B.
    return Finding(
        "few_resamples",
        "warning",
        f"{count:,} resamples are too few for a steady interval: another seed would move each end "
        f"of a 95% interval by about {2.67 / np.sqrt(count):.0%} of the standard error.",
        "Use 9,999 resamples for a result that you report.",
    )


def _infinite(term: Term) -> Finding:
    return Finding(
        "infinite_replicates",
        "note",
        f"In {term.n_infinite:,} of the {len(term.run.values):,} resamples the statistic has no "
        "upper limit. The percentile intervals count them as higher than any other; the standard "
        "error and the bias describe only the rest.",
        "Do not quote the standard error. Give the two ends of the interval.",
        term.name,
    )


def _failures(term: Term) -> Finding:
    run = term.run
    failed, total = len(run.values) - len(term.ordered) - term.n_infinite, len(run.values)
    first = int(np.isnan(run.values[:, term.number]).argmax())
    evaluator = run.sampler.evaluator
    evaluator.last_failure = ""
    _passes.evaluate(evaluator, run.sampler.yields, run.sampler.draw(first, first + 1))
    cause = evaluator.last_failure
    return Finding(
        "failed_replicates",
        "severe" if failed > 0.1 * total else "warning",
        f"The statistic could not be computed in {failed:,} of the {total:,} resamples "
        f"({failed / total:.1%}). They are left out of the standard error, the bias and every "
        f"interval.{f' The first failure was {cause:.200}' if cause else ''}",
        "This happens when a resample misses a rare group or holds a constant column. The rest "
        "are then not a fair picture: resample within groups (strata), or collect more data.",
        term.name,
    )


def shape_findings(term: Term) -> Iterator[Finding]:
    count, name = len(term.ordered), term.name
    if term.constant:
        yield Finding(
            "constant_replicates",
            "warning",
            "The replicates do not vary: every resample gives the same value, so the standard "
            "error is 0 and the interval is a single point.",
            "That does not make the value certain. The data hold too little variation to measure "
            "the uncertainty; measure more precisely or collect more.",
            name,
        )
        return
    if heaps := _heaps(term):
        yield _two_heaps(term, *heaps)
        return  # Their bias and skewness would only echo it.
    if _on_boundary(term):
        yield _boundary(term)
    # Both tests allow for the Monte Carlo error of so many replicates.
    if abs(term.bias) > term.se * (_LARGE_BIAS + 2 / np.sqrt(count)) and term.se > 0:
        yield Finding(
            "large_bias",
            "warning",
            f"The replicates lie on average {abs(term.bias) / term.se:.2f} standard errors "
            f"{'above' if term.bias > 0 else 'below'} the estimate. That suggests that the "
            f"estimate itself tends to come out too {'high' if term.bias > 0 else 'low'}.",
            "Report the bias with the estimate, and do not use the plain normal interval.",
            name,
        )
    if abs(term.skewness) > _SKEWED + 2 * np.sqrt(6 / count):
        skewness = f"{term.skewness:.2f}".replace("-", "−")
        yield Finding(
            "skewed_replicates",
            "note",
            f"The replicates are lopsided, with a longer tail towards "
            f"{'high' if term.skewness > 0 else 'low'} values (skewness {skewness}).",
            "Give the two ends of the recommended interval, and not “estimate ± standard error”.",
            name,
        )
    distinct, largest = _lumps(term)
    if largest > _LUMP + 2 / np.sqrt(count):
        yield Finding(
            "lumpy_replicates",
            "note",
            f"The replicates are lumpy: they take {distinct:,} different values, and the commonest "
            f"holds {largest:.0%} of them. This is usual for a median, or for counts and rounded "
            "data.",
            "The ends of an interval move in jumps, so do not read much into their last digits.",
            name,
        )
    elif term.se > _WILD * np.diff(linear(term.ordered, _QUARTILES))[0] / 1.349 > 0:
        yield Finding(
            "wild_replicates",
            "warning",
            "A few replicates lie very far from the rest and inflate the standard error. This "
            "happens when a statistic divides by something that can come close to 0.",
            "Do not quote the standard error or the normal intervals. If the interval is very "
            "wide too, compare by a difference and not by a ratio.",
            name,
        )


def _heaps(term: Term) -> tuple[FloatArray, FloatArray] | None:
    """The replicates on either side of their best split, if far apart for their own spreads."""
    if isinstance(term.run.problem.statistic, Builtin) or not term.se > 0:
        return None  # These neither wrap nor flip; their gaps are the data's own.
    standard, count = (term.deviations - term.bias) / term.se, len(term.ordered)
    below = np.arange(1.0, count)
    split = int((np.cumsum(standard)[:-1] ** 2 / (below * (count - below))).argmax()) + 1
    low, high = standard[:split], standard[split:]
    if high.mean() - low.mean() < _HEAPS_APART * max(low.std(), high.std()):
        return None
    heaps = term.ordered[:split], term.ordered[split:]
    distinct = min(1 + (np.diff(heap) > term.tolerance).sum() for heap in heaps)
    large = min(split, count - split) >= _LEAST_HEAP * count
    return heaps if large and distinct >= _FEWEST_IN_HEAP else None


def _two_heaps(term: Term, low: FloatArray, high: FloatArray) -> Finding:
    share = len(low) / len(term.ordered)
    # A function like a median has the gaps of the data, and its interval rightly spans them.
    return Finding(
        "two_heaps",
        "warning" if moves_in_jumps(term) else "severe",
        f"The replicates fall in two separate heaps, {share:.0%} of them near "
        f"{significant(np.median(low))} and the rest near {significant(np.median(high))}. The "
        "statistic jumps between them, so the standard error and the intervals measure that jump.",
        "An angle or a time of day does this where it wraps round, and a loading or an axis where "
        'its sign flips: use "circular_mean" or "pca_loadings", or make your function give the '
        "value nearest to the estimate. Otherwise look for one row or rare group that decides it.",
        term.name,
    )


def _boundary(term: Term) -> Finding:
    extreme = term.run.problem.statistic.extreme
    return Finding(
        "boundary_estimate",
        "severe" if extreme else "warning",
        "The estimate lies at the very edge of its replicates, as a minimum or maximum does"
        f"{'' if extreme else ', or a value that many rows share'}. The ordinary bootstrap is "
        "unreliable for extremes: no resample can reach beyond the data, though the truth can.",
        "Report a less extreme statistic, such as the 5th or 95th percentile."
        if extreme
        else "Report a statistic that lies inside the data's range; for counts, try the mean.",
        term.name,
    )


def _on_boundary(term: Term) -> bool:
    if term.run.sampler.scale != 1:
        return False
    edge = min(term.estimate - term.ordered[0], term.ordered[-1] - term.estimate)
    return bool(edge <= term.tolerance and len(term.ordered) >= 20)


def _lumps(term: Term) -> tuple[int, float]:
    """The number of distinct values, and the share that the commonest one holds."""
    steps = np.flatnonzero(term.ordered[1:] - term.ordered[:-1] > term.tolerance)
    runs = np.diff(np.concatenate([[-1], steps, [len(term.ordered) - 1]]))
    return len(runs), runs.max() / len(term.ordered)
