"""A comparison of the file that a command or a report names."""

import warnings
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from jackreport._errors import JackreportWarning
from jackreport._results import READING, Finding, gravest_first
from jackreport.analysis._compare._arrange import require_a_design
from jackreport.analysis._compare._comparison import Comparison
from jackreport.analysis._compare._effects import effect_named
from jackreport.analysis._compare._layout import Design
from jackreport.analysis._compare._run import compare, unheeded_clusters
from jackreport.analysis._loading import load_values
from jackreport.analysis._request import Request
from jackreport.io import Columns

_ROLES = ("between", "factor", "subject", "cluster", "strata")


@dataclass(frozen=True)
class GroupsRead:
    """What a request names, loaded. Columns are spelled as in the file."""

    request: Request
    data: Columns
    frame: pd.DataFrame
    columns: list[str]
    count: str | None
    between: str | None
    factor: str | None
    subject: str | None
    cluster: str | None
    strata: str | None
    is_edited: bool = False  # the table was changed after it was read
    is_as_requested: bool = True  # no template of the user's can have changed the analysis

    @property
    def labels(self) -> dict[str, str]:
        return self.request.labels

    def options(self) -> dict[str, Any]:
        """The keywords of `compare`."""
        roles = {role: getattr(self, role) for role in (*_ROLES, "count")}
        return self.request.keywords_for(compare) | roles | {"missing": "drop"}


def read_groups(request: Request) -> GroupsRead:
    roles = {role: getattr(request, role) for role in _ROLES}
    require_a_design(Design(request.columns or ["(the only one)"], paired=request.paired, **roles))
    data = load_values(request, list(roles.values()), effect_named(request.statistic), worded=True)
    return GroupsRead(request, data, data.frame, list(data.values), data.count, *data.labels)


def compare_file(request: Request) -> Comparison:
    """Findings are carried by the result, and not raised as warnings."""
    source = read_groups(request)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", JackreportWarning)
        comparison = compare(source.frame, source.columns, **source.options())
    return with_file(comparison, source, source.frame)


def with_file(comparison: Comparison, source: GroupsRead, table: pd.DataFrame) -> Comparison:
    """The same comparison, also recording the file and any doubts about how it was read."""
    data = source.data
    if not source.frame.equals(table):
        source = replace(source, frame=table, is_edited=True)
    notes = [Finding(READING, "note", note) for note in data.notes]
    ids = [] if source.is_edited else unheeded_clusters(comparison._layout, data.unused)
    findings = gravest_first([*data.findings, *notes, *ids, *comparison.findings])
    return comparison._replaced(_inputs=source, findings=findings)
