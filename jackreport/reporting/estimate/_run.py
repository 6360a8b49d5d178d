"""Running the analysis that the report's parameters ask for."""

import contextlib
import io
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from jackreport.analysis import (
    Case,
    FileAnalysis,
    Request,
    analyze_file,
)
from jackreport.reporting._provenance import save_json


@dataclass(frozen=True)
class Results(FileAnalysis):
    @property
    def cases(self) -> list[Case]:
        return self.analysis._estimates


def run(parameters: Mapping[str, Any]) -> FileAnalysis:
    """Analyse the data that the template's parameters name, and save the JSON beside the report."""
    request = Request(parameters)
    # What a user's own statistic prints would be read as part of the report.
    with contextlib.redirect_stdout(io.StringIO()):
        done = analyze_file(request, request.coverage_runs)
    save_json(done.to_dict())
    return done
