"""Running the analysis that the report's parameters ask for."""

import contextlib
import io
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from jackreport._rounding import percent
from jackreport.analysis import (
    Case,
    CoverageCheck,
    FileAnalysis,
    Request,
    analyze_file,
    cases_of,
    check_coverage,
)
from jackreport.reporting._provenance import save_json

MOST_IN_DETAIL = 12


@dataclass(frozen=True)
class Results(FileAnalysis):
    """`analysis` is what `jr.analyze` returned, and `inputs.frame` the rows that it was given."""

    coverage: CoverageCheck | None = None

    @cached_property
    def cases(self) -> list[Case]:
        return cases_of(self)

    @property
    def detailed(self) -> list[Case]:
        """The cases that get figures and tables of their own."""
        return self.cases[:MOST_IN_DETAIL]

    @property
    def single(self) -> bool:
        return len(self.cases) == 1

    def covered(self, case: Case) -> dict[str, str]:
        """By method, the share of the check's intervals that held the truth; empty without one."""
        rows = self.coverage.table().itertuples() if self.coverage else ()
        key = (case.part.group, case.term)
        return {
            row.method: percent(row.coverage, 0) for row in rows if (row.group, row.term) == key
        }


def run(parameters: Mapping[str, Any]) -> Results:
    """Analyse the data that the template's parameters name, and save the JSON beside the report."""
    request = Request(parameters)
    # What a user's own statistic prints would be read as part of the report.
    with contextlib.redirect_stdout(io.StringIO()):
        done = analyze_file(request)
        workers = request.scheduler or request.workers
        coverage = check_coverage(done.analysis, request.coverage_runs, workers=workers)
    save_json(done.analysis.to_dict() | {"coverage_check": coverage.to_dict()})
    return Results(done.inputs, done.analysis, coverage)
