"""Where a fit's data came from, and how to get the same numbers again."""

from collections.abc import Mapping
from typing import Any

from jackreport._render import Markdown, join
from jackreport.analysis import (
    Analysis,
    Fit,
    Inputs,
    Request,
    fit,
    fit_keywords,
    fit_with_source,
    load_for_fit,
)
from jackreport.reporting import estimate
from jackreport.reporting._reproduce import literal, reproduction, script
from jackreport.reporting._running import as_analysed, recorded


def read(parameters: Mapping[str, Any]) -> Inputs:
    """Check the parameters, and load the columns that they name.

    The result has the table as `frame`, and each column that has a role, such as `by` or `trials`,
    spelled as the file spells it. Its `request` has the parameters, completed for the example.
    """
    return load_for_fit(Request(parameters, "fit"))


def record(result: Fit, source: Inputs, table: Any, labels: Any = None) -> Fit:
    """Note where the analysed `table` came from, apply the labels, and save the JSON."""
    return recorded(fit_with_source(result, as_analysed(source, table)), labels, source.request)


def analysis(result: Fit) -> Analysis:
    """The resampling of the parameters, as `jr.analyze` would return it."""
    return result._together


def rows_used(result: Fit) -> Markdown:
    """Where the rows came from, how many were left out, and how closely the fit follows them."""
    return join(estimate.rows_used(result._together), result._goodness() or None, separator=" ")


def reproduce(result: Fit) -> Markdown:
    """The command, the Python, the seed, the versions and the data's SHA-256."""
    return reproduction(result._together.seed, result._together._inputs, python_source)


def python_source(inputs: Inputs) -> str:
    return script(inputs, fit, literal(inputs.request.formula), fit_keywords(inputs))
