"""From the report's parameters to its table, and from its result to its JSON."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from jackreport._render import current_session
from jackreport.analysis import (
    Comparison,
    GroupsRead,
    Request,
    compare_file,
    read_groups,
    with_file,
)
from jackreport.reporting._running import recorded


def run(parameters: Mapping[str, Any]) -> Comparison:
    """Compare the groups that the template's parameters name. A report also saves the JSON."""
    request = Request(parameters, "compare")
    return recorded(compare_file(request), None, request)


def read(parameters: Mapping[str, Any]) -> GroupsRead:
    """Check the parameters, and load the columns that they name.

    The result has the table as `frame`, the `columns` to compare, the `labels`, and each column
    that has a role, such as `between`, spelled as the file spells it.
    """
    return read_groups(Request(parameters, "compare"))


def record(result: Comparison, source: GroupsRead, table: Any) -> Comparison:
    """Note where the compared `table` came from, and save the JSON."""
    session = current_session()
    source = replace(source, is_as_requested=bool(session and session.is_built_in))
    return recorded(with_file(result, source, table), None, source.request)
