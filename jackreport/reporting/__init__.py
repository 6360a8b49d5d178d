"""The blocks that report templates show.

A plain string is always shown literally; only a `Markdown` object is markup.
"""

from jackreport._render import Markdown, code, join, markdown, show, text
from jackreport.reporting._elements import (
    answer,
    bullets,
    callout,
    figure,
    findings,
    heading,
    ref,
    side_by_side,
    table,
    title,
)
from jackreport.reporting._parameter_hints import InputPath, StatisticName
from jackreport.reporting._provenance import begin, reproduce, save_json

__all__ = [
    "InputPath",
    "Markdown",
    "StatisticName",
    "answer",
    "begin",
    "bullets",
    "callout",
    "code",
    "figure",
    "findings",
    "heading",
    "join",
    "markdown",
    "ref",
    "reproduce",
    "save_json",
    "show",
    "side_by_side",
    "table",
    "text",
    "title",
]
