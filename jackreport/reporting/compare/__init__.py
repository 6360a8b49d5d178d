"""The sections of the compare report. Each takes what `run` returns."""

from jackreport.reporting.compare._released import findings, methods, title
from jackreport.reporting.compare._sections import (
    answer,
    data,
    effect_size,
    intervals,
    reproduce,
    run,
    test,
)

__all__ = [
    "answer",
    "data",
    "effect_size",
    "findings",
    "intervals",
    "methods",
    "reproduce",
    "run",
    "test",
    "title",
]
