"""The step that ends a template's analysis."""

from collections.abc import Mapping
from typing import Any, TypeVar

from jackreport._results import Answer
from jackreport.reporting._provenance import save_json

Result = TypeVar("Result", bound=Answer)


def recorded(result: Result, labels: Mapping[str, Any] | None) -> Result:
    """The result under the author's names, with its JSON saved beside the report."""
    result = result._labelled(labels)
    save_json(result.to_dict())
    return result
