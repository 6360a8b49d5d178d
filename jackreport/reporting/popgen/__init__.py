"""The sections of the population genetics report."""

from jackreport.genetics import choose_focus, choose_map, choose_requests, date_populations, survey
from jackreport.reporting.popgen._reproduce import reproduce
from jackreport.reporting.popgen._sections import answer, data, divergence, f_statistics, methods
from jackreport.reporting.popgen._uncertainty import comparison, dating, influence, scan

__all__ = [
    "answer",
    "choose_focus",
    "choose_map",
    "choose_requests",
    "comparison",
    "data",
    "date_populations",
    "dating",
    "divergence",
    "f_statistics",
    "influence",
    "methods",
    "reproduce",
    "scan",
    "survey",
]
