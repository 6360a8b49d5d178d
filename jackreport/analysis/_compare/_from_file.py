"""A comparison of the file that a command or a report names."""

from dataclasses import dataclass

from jackreport._results import gravest_first, unwarned
from jackreport.analysis._compare._arrange import require_a_design
from jackreport.analysis._compare._compare import compare, unheeded_clusters
from jackreport.analysis._compare._comparison import Comparison
from jackreport.analysis._compare._effects import effect_named
from jackreport.analysis._compare._group_layout import Design
from jackreport.analysis._loading import Loaded, load_values
from jackreport.analysis._request import Request

_ROLES = ("between", "factor", "subject", "cluster", "strata")


@dataclass(frozen=True)
class GroupsRead(Loaded):
    """What a comparison is made from."""

    roles = (*_ROLES, "count")
    columns: list[str]
    count: str | None
    between: str | None
    factor: str | None
    subject: str | None
    cluster: str | None
    strata: str | None

    @property
    def labels(self) -> dict[str, str]:
        return self.request.labels


def read_groups(request: Request) -> GroupsRead:
    roles = {role: getattr(request, role) for role in _ROLES}
    require_a_design(Design(request.columns or ["(the only one)"], paired=request.paired, **roles))
    data = load_values(request, list(roles.values()), effect_named(request.statistic), worded=True)
    return GroupsRead(request, data, data.frame, list(data.values), data.count, *data.labels)


def compare_file(request: Request) -> Comparison:
    """Findings are carried by the result, and not raised as warnings."""
    source = read_groups(request)
    with unwarned():
        comparison = compare(source.frame, source.columns, **source.keywords_for(compare))
    return with_file(comparison, source)


def with_file(comparison: Comparison, source: GroupsRead) -> Comparison:
    """The same comparison, also recording the file and any doubts about how it was read."""
    ids = [] if source.is_edited else unheeded_clusters(comparison._layout, source.data.unused)
    findings = gravest_first([*source.reading_findings(), *ids, *comparison.findings])
    return comparison._replaced(_inputs=source, findings=findings)
