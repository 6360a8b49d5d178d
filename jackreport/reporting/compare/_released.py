"""The sections that copies of the released template call."""

from jackreport._render import Markdown, join
from jackreport.analysis import Comparison
from jackreport.reporting import _calls as calls
from jackreport.reporting import _shared as shared
from jackreport.reporting import estimate
from jackreport.reporting.compare._appendices import size_table
from jackreport.reporting.compare._results import (
    effect_table,
    group_table,
    interaction_table,
    rows_used,
)


def answer(comparison: Comparison) -> Markdown:
    """The answer and the estimation plot; for several effects, their table too."""
    tables = [effect_table(comparison), interaction_table(comparison)]
    several = len(comparison._contrasts) > 1
    return join(
        shared.answer_box(comparison), calls.figure(comparison), tables if several else None
    )


def data(comparison: Comparison) -> Markdown:
    """The rows used, and a summary of each group."""
    return join(rows_used(comparison), group_table(comparison))


def effect_size(comparison: Comparison) -> Markdown:
    """Cohen's d for each difference, or why there is none."""
    if comparison._layout.outcomes[0].yes_no:
        return join("For yes/no data, the difference in percentages is itself the effect size.")
    return size_table(comparison) or join("Cohen's d is not defined: the values do not vary.")


def intervals(comparison: Comparison) -> Markdown:
    """Every interval for each effect, side by side."""
    return estimate.intervals(comparison._together)


def title(comparison: Comparison) -> str:
    """A title that says what was compared."""
    return shared.title(comparison)


def findings(comparison: Comparison) -> Markdown:
    """A callout for each doubt about the data, the intervals or the test."""
    return shared.findings(comparison)


def methods(comparison: Comparison) -> Markdown:
    """What was done, in sentences ready to paste, and the works that they cite."""
    return shared.methods(comparison)
