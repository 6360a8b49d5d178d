"""The sections of the estimate report. Each takes what `run` returns."""

from jackreport.reporting._shared import findings, methods, title
from jackreport.reporting.estimate._answer import answer
from jackreport.reporting.estimate._data import (
    data,
    data_figure,
    data_table,
    describe_source,
    rows_used,
)
from jackreport.reporting.estimate._diagnostics import influence, replicates
from jackreport.reporting.estimate._intervals import (
    estimates,
    interval_figure,
    interval_glossary,
    interval_table,
    intervals,
)
from jackreport.reporting.estimate._reproduce import reproduce
from jackreport.reporting.estimate._run import read, record, run
from jackreport.reporting.estimate._test import test

__all__ = [
    "answer",
    "data",
    "data_figure",
    "data_table",
    "describe_source",
    "estimates",
    "findings",
    "influence",
    "interval_figure",
    "interval_glossary",
    "interval_table",
    "intervals",
    "methods",
    "read",
    "record",
    "replicates",
    "reproduce",
    "rows_used",
    "run",
    "test",
    "title",
]
