"""The sections of the population genetics report."""

from jackreport.genetics import choose_focus, choose_map, choose_requests, date_populations
from jackreport.reporting.popgen._reproduce import reproduce
from jackreport.reporting.popgen._sections import (
    answer,
    data,
    divergence,
    f_statistics,
    heat_map,
    methods,
    record,
    statistic_figure,
    statistic_table,
)
from jackreport.reporting.popgen._uncertainty import (
    comparison,
    date_table,
    dating,
    influence,
    method_figure,
    method_table,
    scan,
)

__all__ = ["answer", "choose_focus", "choose_map", "choose_requests", "comparison", "data"]
__all__ += ["date_populations", "date_table", "dating", "divergence", "f_statistics", "heat_map"]
__all__ += ["influence", "method_figure", "method_table", "methods", "record", "reproduce", "scan"]
__all__ += ["statistic_figure", "statistic_table"]
