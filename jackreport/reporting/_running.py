"""The step that ends a template's analysis."""

from collections.abc import Mapping
from typing import Any, TypeVar

from jackreport import r
from jackreport._results import Answer
from jackreport.reporting._provenance import save_json

Result = TypeVar("Result", bound=Answer)


def recorded(result: Result, labels: Mapping[str, Any] | None, request: Any = None) -> Result:
    """The result under the author's names and checked in R if `request` asks; its JSON is saved."""
    result = result._labelled(labels)
    if request and request.crosscheck:
        result = r.with_crosscheck(result, request)
    save_json(result.to_dict())
    return result
