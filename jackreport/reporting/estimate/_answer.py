"""The answer that opens the report."""

from jackreport._render import Markdown, join
from jackreport.analysis import Analysis
from jackreport.reporting import _elements as blocks
from jackreport.reporting._shared import answer_box, summary_table

_MOST_IN_FOREST = 40


def answer(results: Analysis) -> Markdown:
    """The estimate, the recommended interval and why that one; for several, a table and a plot."""
    if len(results._estimates) == 1:
        return answer_box(results)
    return join(answer_box(results), summary_table(results), _figure(results))


def _figure(results: Analysis) -> Markdown | None:
    """One scale suits the groups of one term, but not terms in different units."""
    count, order = len(results._estimates), results.settings["between_order"]
    comparable = len(results.terms) == 1 or set(results.terms) == set(order or ())
    if not comparable or count > _MOST_IN_FOREST:
        return None
    return blocks.figure(
        results._plot_estimates(results._estimates),
        "Each group's estimate and recommended interval. Two groups can differ although their "
        "intervals overlap; to compare them, estimate their difference.",
        alt=f"A dot and a horizontal interval for each of {count} groups, on one scale.",
        label="fig-summary",
    )
