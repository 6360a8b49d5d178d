"""The sections of the compare report. Each takes what `jr.compare` returns."""

from jackreport.reporting.compare._appendices import (
    interval_figure,
    interval_glossary,
    interval_table,
    reproduce,
    size_table,
    test,
)
from jackreport.reporting.compare._released import (
    answer,
    data,
    effect_size,
    findings,
    intervals,
    methods,
    title,
)
from jackreport.reporting.compare._results import (
    effect_table,
    group_table,
    interaction_table,
    rows_used,
)
from jackreport.reporting.compare._run import read, record, run

__all__ = [
    "answer",
    "data",
    "effect_size",
    "effect_table",
    "findings",
    "group_table",
    "interaction_table",
    "interval_figure",
    "interval_glossary",
    "interval_table",
    "intervals",
    "methods",
    "read",
    "record",
    "reproduce",
    "rows_used",
    "run",
    "size_table",
    "test",
    "title",
]
