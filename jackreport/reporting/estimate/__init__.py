"""The sections of the estimate report. Each takes what `run` returns."""

from jackreport.reporting._shared import findings, methods, title
from jackreport.reporting.estimate._answer import answer
from jackreport.reporting.estimate._data import data, describe_source
from jackreport.reporting.estimate._diagnostics import influence, replicates
from jackreport.reporting.estimate._intervals import estimates, intervals
from jackreport.reporting.estimate._reproduce import reproduce
from jackreport.reporting.estimate._run import run
from jackreport.reporting.estimate._test import test

__all__ = [
    "answer",
    "data",
    "describe_source",
    "estimates",
    "findings",
    "influence",
    "intervals",
    "methods",
    "replicates",
    "reproduce",
    "run",
    "test",
    "title",
]
