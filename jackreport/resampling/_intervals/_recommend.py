"""The one rule that recommends an interval. docs/which-interval.md gives its coverage."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np

from jackreport._types import FloatArray
from jackreport.resampling._engine._run import Term
from jackreport.resampling._intervals._compute_interval import confidence_points
from jackreport.resampling._intervals._first_rule import (
    Choice,
    first_rule,
    jackknife_is_dear,
    moves_in_jumps,
)
from jackreport.resampling._intervals._jackknife_intervals import JackknifeTerm
from jackreport.resampling._intervals._leave_out_intervals import adjustment, corrected_estimate
from jackreport.resampling._intervals._registry import AUTO, AUTO_V1, METHODS, RULES, why_not
from jackreport.stats import Custom, ModelEvaluator

# The most values, in the smallest sample, for which each interval for normal data is recommended.
_MOST_VALUES = {"student": 6, "welch": 6, "log_t": 6, "noncentral_t": 9, "fisher_z": 50}
_MOST_PAIRS = 15
_FEW_CLUSTERS, _FEW_ROWS = 15, 5  # degrees of freedom
_MANY_BLOCKS = 100
_EVENTS_PER_TERM = 10
_LARGE_BIAS = 0.75  # standard errors

_meaning_of_auto = ContextVar("meaning of auto", default=AUTO)


@contextmanager
def auto_meaning(rule: str) -> Iterator[None]:
    """Let "auto" stand for this rule, in a user's own code too."""
    token = _meaning_of_auto.set(rule)
    try:
        yield
    finally:
        _meaning_of_auto.reset(token)


def method_named(name: str, term: Term, probabilities: FloatArray) -> str:
    """The method of that name, or the one that the rule of that name picks."""
    return recommend(term, probabilities, rule=name).method if name in RULES else name


def recommend(
    term: Term | None,
    probabilities: FloatArray,
    blocks: JackknifeTerm | None = None,
    rule: str = AUTO,
) -> Choice:
    """The method to report, from a bootstrap, a jackknife of `blocks` of neighbours, or both."""
    if term is None or AUTO_V1 in (rule, _meaning_of_auto.get()):
        return first_rule(term, probabilities, blocks)
    least, most = term.run.problem.statistic.bounds
    for choice in _candidates(term, probabilities, blocks):
        if not why_not(choice.method, term.run):
            points = confidence_points(term, choice.method, probabilities)[0]
            if ((least <= points) & (points <= most)).all():
                return choice
    return first_rule(term, probabilities, blocks)


def _candidates(
    term: Term, probabilities: FloatArray, blocks: JackknifeTerm | None
) -> Iterator[Choice]:
    """The methods that do better than the first rule's choice here, best first."""
    run, sampler = term.run, term.run.sampler
    varies = term.usable and not term.constant
    if sampler.options.get("automatic") and varies and not why_not("cosine", run):
        yield from _for_a_series(term, probabilities)
    if sampler.recommends is not None or blocks is not None:
        return
    yield from _declared(term)
    if not varies:
        return
    if _is_sparse(term):
        yield Choice("profile_likelihood", "one outcome is so rare that resamples often lack it")
    if _is_much_biased(term):
        yield Choice("corrected_t", "the estimate's bias is about as large as its standard error")
    if _rests_on_few(term):
        word = run.problem.unit_word
        yield Choice("satterthwaite", f"it allows for how much the estimate rests on a few {word}s")


def _declared(term: Term) -> Iterator[Choice]:
    """The statistic's own methods. Those for normal data are kept for small samples."""
    run, statistic = term.run, term.run.problem.statistic
    as_yes_no = statistic.for_yes_no.intervals if statistic.for_yes_no else ()
    for method, reason in (*as_yes_no, *statistic.intervals):
        if why_not(method, run) or not METHODS[method].listed(run):
            continue
        varies = term.usable and not term.constant
        if method not in _MOST_VALUES or (varies and _is_small(term, _MOST_VALUES[method])):
            yield Choice(method, reason)


def _is_small(term: Term, most: int) -> bool:
    problem = term.run.problem
    if problem.statistic.log_scale:  # a geometric mean is asked for where logarithms are normal
        return True
    if problem.statistic.shape == "column":
        return len(problem.data.columns[term.number].values) <= most
    if problem.statistic.shape == "two" and problem.data.paired:
        most = max(most, _MOST_PAIRS)
    return min(problem.data.sizes) <= most


def _for_a_series(term: Term, probabilities: FloatArray) -> Iterator[Choice]:
    """Each of the two falls short on one kind of series, on which the other is the longer."""
    run = term.run
    if run.problem.units.count < _MANY_BLOCKS * (run.sampler.block_size or 1):
        method = max(("cosine", "autoregressive"), key=lambda m: _reach(term, m, probabilities))
        yield Choice(method, "it is the more cautious of two that allow for a short series")


def _reach(term: Term, method: str, probabilities: FloatArray) -> float:
    return np.abs(confidence_points(term, method, probabilities)[0] - term.estimate).sum()


def _is_sparse(term: Term) -> bool:
    """A yes/no response with few events for each term (Peduzzi et al. 1996), or often separated."""
    run, model = term.run, term.run.evaluator
    if not (isinstance(model, ModelEvaluator) and model.statistic.binary):
        return False
    if model.prior_weights is not None or not np.isin(model.design.y, (0, 1)).all():
        return False
    rarer = min(model.design.y.sum(), (1 - model.design.y).sum())
    return rarer < _EVENTS_PER_TERM * len(model.terms) or len(term.ordered) < 0.99 * len(run.values)


def _is_much_biased(term: Term) -> bool:
    if not isinstance(term.run.problem.statistic, Custom) or jackknife_is_dear(term.run):
        return False
    if not abs(term.bias) > _LARGE_BIAS * term.se:
        return False
    return (term.estimate - corrected_estimate(term)) * term.bias > 0  # the jackknife sees it too


def _rests_on_few(term: Term) -> bool:
    run, units = term.run, term.run.problem.units
    if why_not("satterthwaite", run) or not METHODS["satterthwaite"].listed(run):
        return False
    if units.clustered:
        return adjustment(term).df < _FEW_CLUSTERS and not moves_in_jumps(term)
    return adjustment(term).df < _FEW_ROWS
