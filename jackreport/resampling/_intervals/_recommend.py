"""The one rule that recommends an interval. docs/which-interval.md gives it as a table.

It keeps the first release's choice, except where that was measured to cover too seldom or to be far
too long.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np

from jackreport._types import FloatArray
from jackreport.resampling._engine._run import Term
from jackreport.resampling._intervals import _troubles as troubles
from jackreport.resampling._intervals._compute_interval import confidence_points, reported_estimate
from jackreport.resampling._intervals._first_rule import Choice, first_rule
from jackreport.resampling._intervals._jackknife_intervals import JackknifeTerm
from jackreport.resampling._intervals._linear_form import is_linear, on_log_scale
from jackreport.resampling._intervals._recognised import known_as
from jackreport.resampling._intervals._registry import AUTO, AUTO_V1, METHODS, RULES, why_not

# A statistic's own method is recommended always, but for these, which wait for their trouble.
_ONLY_IF = {
    "student": troubles.few_values_or_pairs,
    "welch": troubles.few_values,
    "log_t": troubles.few_values_or_logarithms,
    "noncentral_t": troubles.few_for_a_spread,
    "fisher_z": troubles.fragile_correlation,
}
_AS_A_PROPORTION = "every value is 0 or 1, which makes each mean a proportion, and "
_SERIES = "it is the longer of two formulas that cover better than blocks do in a short series"
_SPARSE = Choice("profile_likelihood", "one outcome is too rare for resampling to work well")
_BIASED = Choice("corrected_t", "the estimate's bias is large beside its standard error")
_UNFIT = "the usual choice would leave out the estimate, or reach values that it cannot take"
_LAST_RESORTS = [Choice(m, _UNFIT) for m in ("log_t", "bca", "percentile", "corrected_t", "normal")]
_USUAL = np.array([0.025, 0.975])  # lengths are compared here, so that no level changes the choice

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
    for choice in _improvements(term, blocks):
        if not why_not(choice.method, term.run) and _is_fit(term, choice.method, probabilities):
            return choice
    first = first_rule(term, probabilities, blocks)
    if _is_ordinary(term, blocks) and troubles.varies(term):
        for choice in (first, *_LAST_RESORTS):
            if not why_not(choice.method, term.run) and _is_fit(term, choice.method, probabilities):
                return choice
    return first


def _improvements(term: Term, blocks: JackknifeTerm | None) -> Iterator[Choice]:
    """The methods that do better here than the first rule's choice, best first."""
    run = term.run
    if not why_not("cosine", run) and troubles.short_series(term):
        # Each falls short on one kind of series, on which the other is the longer.
        yield Choice(max("cosine", "autoregressive", key=lambda m: _length(term, m)), _SERIES)
    if not _is_ordinary(term, blocks):
        return
    yield from _declared(term)
    if not troubles.varies(term):
        return
    if not why_not(_SPARSE.method, run) and troubles.sparse_outcome(term):
        yield _SPARSE
    if not why_not(_BIASED.method, run) and _needs_correcting(term):
        yield _BIASED
    if _is_shown("satterthwaite", term) and _needs_its_design(term):
        reason = f"it allows for how much the estimate rests on a few {run.problem.unit_word}s"
        yield Choice("satterthwaite", reason)


def _declared(term: Term) -> Iterator[Choice]:
    statistic = known_as(term.run)
    yes_no = statistic.for_yes_no.intervals if statistic.for_yes_no else ()
    borrowed = [(method, _AS_A_PROPORTION + reason) for method, reason in yes_no]
    for method, reason in (*borrowed, *statistic.intervals):
        trouble = _ONLY_IF.get(method)
        if _is_shown(method, term) and (not trouble or (troubles.varies(term) and trouble(term))):
            yield Choice(method, reason)


def _needs_correcting(term: Term) -> bool:
    if not troubles.large_bias(term):
        return False
    if abs(term.bias) > term.se:
        return True
    return troubles.bias_is_steady(term) and _is_longer(term, "corrected_t")


def _needs_its_design(term: Term) -> bool:
    run = term.run
    of_means = run.problem.units.clustered and (is_linear(run) or on_log_scale(run))
    return troubles.rests_on_few(term) and (of_means or _is_longer(term, "satterthwaite"))


def _is_ordinary(term: Term, blocks: JackknifeTerm | None) -> bool:
    """Whether the user asked for no scheme or blocks that have a theory of their own."""
    return term.run.sampler.recommends is None and blocks is None


def _is_shown(method: str, term: Term) -> bool:
    return not why_not(method, term.run) and METHODS[method].listed(term.run)


def _is_fit(term: Term, method: str, probabilities: FloatArray) -> bool:
    """Whether the interval exists, stays in range and holds the estimate that goes with it."""
    least, most = term.run.problem.statistic.bounds
    points = confidence_points(term, method, probabilities)[0]
    if not ((least <= points) & (points <= most)).all():
        return False
    if points.min() < 0 and on_log_scale(term.run):
        return False
    estimate, slack = reported_estimate(term, method), term.tolerance if term.usable else 0
    too_high = (probabilities <= 0.25) & (points > estimate + slack)
    too_low = (probabilities >= 0.75) & (points < estimate - slack)
    return not (too_high | too_low).any()


def _is_longer(term: Term, method: str) -> bool:
    return not _length(term, method) <= _length(term, first_rule(term, _USUAL, None).method)


def _length(term: Term, method: str) -> float:
    low, high = confidence_points(term, method, _USUAL)[0].tolist()
    return high - low
