"""The sections of the fit report. Each takes what `jr.fit` returns.

One that does not apply to the model is empty. The estimate report's sections take
`analysis(result)`.
"""

from jackreport.reporting.fit._diagnostics import (
    after_bootstrap,
    error_figure,
    error_table,
    influence_table,
    prediction,
)
from jackreport.reporting.fit._run import analysis, read, record, reproduce, rows_used

__all__ = [
    "after_bootstrap",
    "analysis",
    "error_figure",
    "error_table",
    "influence_table",
    "prediction",
    "read",
    "record",
    "reproduce",
    "rows_used",
]
