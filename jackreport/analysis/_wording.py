"""Words for the reports that are not yet views of a result."""

from typing import Any

from jackreport.resampling import METHODS


def method_title(method: str) -> str:
    return METHODS[method].title


def confidence(result: Any) -> str:
    return result.analysis._estimates[0].confidence
