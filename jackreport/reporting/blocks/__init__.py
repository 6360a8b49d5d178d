"""The sections of the blocks report. Each takes what `run` returns."""

from jackreport.reporting._shared import answer_box as answer
from jackreport.reporting._shared import findings, methods, title
from jackreport.reporting.blocks._dependence import (
    block_figure,
    correlogram,
    dependence,
    scan,
    scan_figure,
    scan_table,
)
from jackreport.reporting.blocks._reproduce import reproduce
from jackreport.reporting.blocks._sections import (
    comparison,
    data,
    data_figure,
    method_table,
    rows_used,
    run,
    term_table,
)

__all__ = ["answer", "block_figure", "comparison", "correlogram", "data", "data_figure"]
__all__ += ["dependence", "findings", "method_table", "methods", "reproduce", "rows_used", "run"]
__all__ += ["scan", "scan_figure", "scan_table", "term_table", "title"]
