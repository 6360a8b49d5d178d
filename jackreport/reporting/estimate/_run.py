"""Running the analysis that the report's parameters ask for."""

import contextlib
import io
from collections.abc import Mapping
from typing import Any

from jackreport.analysis import (
    Analysis,
    FileAnalysis,
    Inputs,
    Request,
    analyze_file,
    load_inputs,
    with_source,
)
from jackreport.reporting._running import as_analysed, recorded


def run(parameters: Mapping[str, Any]) -> FileAnalysis:
    """Analyse the data that the template's parameters name, and save the JSON beside the report."""
    request = Request(parameters)
    # What a user's own statistic prints would be read as part of the report.
    with contextlib.redirect_stdout(io.StringIO()):
        done = analyze_file(request, request.coverage_runs)
    return FileAnalysis(done.inputs, recorded(done.analysis, request.labels, request))


def read(parameters: Mapping[str, Any]) -> Inputs:
    """Check the parameters, and load the columns that they name.

    The result has the table as `frame`, the `statistic`, and each column that has a role, such as
    `by`, spelled as the file spells it.
    """
    return load_inputs(Request(parameters))


def record(result: Analysis, source: Inputs, table: Any, labels: Any = None) -> Analysis:
    """Note where the analysed `table` came from, apply the labels, and save the JSON."""
    return recorded(with_source(result, as_analysed(source, table)), labels, source.request)
