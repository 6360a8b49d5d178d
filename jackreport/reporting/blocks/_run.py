"""Running what the blocks report's parameters ask for."""

import contextlib
import io
import warnings
from collections.abc import Mapping
from typing import Any

from jackreport._errors import JackreportWarning
from jackreport.analysis import Request
from jackreport.reporting._provenance import save_json
from jackreport.reporting.blocks._from_rows import from_rows
from jackreport.reporting.blocks._ready_made import from_leave_out
from jackreport.reporting.blocks._results import BlockResults


def run(parameters: Mapping[str, Any]) -> BlockResults:
    """Analyse the rows, or the ready-made leave-out estimates, and save the JSON."""
    request = Request(parameters, "blocks")
    # What a user's own statistic prints would be read as part of the report.
    with (
        contextlib.redirect_stdout(io.StringIO()),
        warnings.catch_warnings(action="ignore", category=JackreportWarning),
    ):
        results = from_leave_out(request) if request.leave_out else from_rows(request)
    save_json(results.to_dict())
    return results
