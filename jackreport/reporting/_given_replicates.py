"""The sections of the report on replicates that were computed elsewhere."""

from typing import Any

from jackreport import plots
from jackreport._render import Markdown, join
from jackreport._results import READING, capitalized
from jackreport.reporting import _elements as blocks
from jackreport.reporting import _provenance as provenance
from jackreport.resampling import METHODS

_MOST_IN_DETAIL = 8


def source(result: Any) -> Markdown:
    """Where the replicates came from."""
    file = result._source
    where = f"were saved by R's boot package in {file['name']}" if file else "were given"
    notes = [finding.message for finding in result.findings if finding.code == READING]
    return join(f"The {result.n_resamples:,} replicates {where}.", notes, separator=" ")


def details(result: Any) -> Markdown:
    """For each term: every interval, the standard error and bias, and the replicates' shape."""
    rows, parts = result._estimates, []
    for row, term in zip(rows[:_MOST_IN_DETAIL], result._run.terms, strict=False):
        own = result._every_interval.query("term == @row.term")
        columns = {
            "Method": [capitalized(METHODS[method].title) for method in own["method"]],
            "Interval": [row.span(*ends) for ends in zip(own["low"], own["high"], strict=True)],
        }
        caption = (
            f"Every {row.confidence} interval for the {row.quantity}, with the recommended one in "
            f"bold. The standard error is {row.rounded(row.se)} "
            f"and the bias {row.rounded(term.bias)}."
        )
        figure = blocks.figure(
            plots.normal_quantiles(term.ordered, label=row.axis),
            f"The replicates of the {row.quantity} against a normal distribution. Where they bend "
            "away from the line, the normal intervals are not to be trusted.",
            alt=f"A normal quantile plot of {len(term.ordered):,} replicates.",
        )
        best = list(own["method"]).index(row.method)
        parts += [blocks.table(columns, caption, bold_rows=[best]), figure]
    rest = len(rows) > _MOST_IN_DETAIL and "The JSON file beside this report has the other terms."
    return join(parts, rest or None)


def reproduce(result: Any) -> Markdown:
    file = result._source
    return provenance.reproduce(files={file["name"]: file["sha256"]} if file else {})
