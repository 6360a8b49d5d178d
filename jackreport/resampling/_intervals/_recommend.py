"""The one rule that recommends an interval. docs/which-interval.md gives its coverage."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from jackreport._types import FloatArray
from jackreport.resampling._engine._run import Run, Term
from jackreport.resampling._intervals._first_rule import Choice, first_rule
from jackreport.resampling._intervals._jackknife_intervals import JackknifeTerm
from jackreport.resampling._intervals._registry import AUTO, AUTO_V1, METHODS, RULES, why_not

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
    own = _declared(term.run) if blocks is None else None
    return own or first_rule(term, probabilities, blocks)


def _declared(run: Run) -> Choice | None:
    """The first of the statistic's own methods that suits this design and these data."""
    for method, reason in run.problem.statistic.intervals:
        if not why_not(method, run) and METHODS[method].listed(run):
            return Choice(method, reason)
    return None
