"""The step that ends a template's analysis."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, TypeVar

from jackreport import r
from jackreport._render import current_session
from jackreport._results import Answer
from jackreport.analysis import Loaded
from jackreport.reporting._provenance import save_json

Result = TypeVar("Result", bound=Answer)
Source = TypeVar("Source", bound=Loaded)


def as_analysed(source: Source, table: Any) -> Source:
    """The inputs, noting whether the author's own code can have changed the table or the call."""
    if not source.frame.equals(table):
        source = replace(source, frame=table, is_edited=True)
    session = current_session()
    return replace(source, is_as_requested=bool(session and session.is_built_in))


def recorded(result: Result, labels: Mapping[str, Any] | None, request: Any = None) -> Result:
    """The result under the author's names and checked in R if `request` asks; its JSON is saved."""
    result = result._labelled(labels)
    if request and request.crosscheck:
        result = r.with_crosscheck(result, request)
    save_json(result.to_dict())
    return result
