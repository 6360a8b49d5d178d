"""From the report's parameters to its table, and from its result to its JSON."""

from collections.abc import Mapping
from typing import Any

from jackreport.analysis import (
    Comparison,
    GroupsRead,
    Request,
    compare_file,
    read_groups,
    with_file,
)
from jackreport.reporting._running import as_analysed, recorded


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
    return recorded(with_file(result, as_analysed(source, table)), None, source.request)
