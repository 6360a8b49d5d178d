"""The sections of the study report. Each takes the result of `jr.study`."""

from jackreport.reporting._released import answer, methods
from jackreport.reporting.study._definition import Definition, load
from jackreport.reporting.study._measures import measure_figure, measure_table, measured, measures
from jackreport.reporting.study._sections import ranking, reproduce

__all__ = ["Definition", "answer", "load", "measures", "methods", "ranking", "reproduce"]
__all__ += ["measure_figure", "measure_table", "measured"]
