"""The sections of the blocks report. Each takes what `run` returns."""

from jackreport.reporting._shared import answer_box as answer
from jackreport.reporting._shared import findings, methods, title
from jackreport.reporting.blocks._dependence import dependence, scan
from jackreport.reporting.blocks._reproduce import reproduce
from jackreport.reporting.blocks._sections import comparison, data, run

__all__ = [
    "answer",
    "comparison",
    "data",
    "dependence",
    "findings",
    "methods",
    "reproduce",
    "run",
    "scan",
    "title",
]
