"""The blocks that report templates show.

A plain string is always shown literally; only a `Markdown` object is markup.
"""

from jackreport._render import Markdown, code, join, markdown, show, text
from jackreport.reporting._calls import (
    answer,
    figure,
    findings,
    methods,
    other_findings,
    references,
    table,
    title,
)
from jackreport.reporting._elements import bullets, callout, heading, ref, side_by_side
from jackreport.reporting._own_words import section
from jackreport.reporting._parameter_hints import InputPath, StatisticName
from jackreport.reporting._provenance import begin, reproduce, save_json, start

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
    "methods",
    "other_findings",
    "ref",
    "references",
    "reproduce",
    "save_json",
    "section",
    "show",
    "side_by_side",
    "start",
    "table",
    "text",
    "title",
]
