"""The options of the blocks report."""

from jackreport._options import _table as shared
from jackreport._options._option import Option
from jackreport._options._report import Report

REPORT = Report(
    "blocks",
    [
        shared.DATA.but(default="example:nile"),
        shared.COLUMNS,
        shared.STATISTIC,
        shared.FORMULA.but(help='Estimate least-squares coefficients instead, as in "y ~ x".'),
        Option("term", "str | None", None, "The term to report on, where there are several."),
        Option("order", "str | None", None, "Sort the rows by this column of numbers or dates."),
        shared.CLUSTER.but(help="Make a block of each group in this column."),
        Option(
            "ordered",
            "bool | None",
            None,
            "Whether blocks have neighbours; groups have none unless order is given.",
        ),
        shared.BLOCK_SIZE.but(
            help="Rows, or groups, in a block; chosen from the data if left out."
        ),
        Option(
            "leave_out",
            "str | None",
            None,
            "In place of raw data: the column of estimates without each block.",
            excludes=(
                *("columns", "statistic", "formula", "term", "cluster", "order", "block_size"),
                *("count", "success"),
            ),
        ),
        Option(
            "weights",
            "str | None",
            None,
            "With leave_out: the column of block weights; equal if left out.",
            needs=("leave_out",),
        ),
        Option(
            "estimate",
            "float | None",
            None,
            "With leave_out: the estimate from all the data.",
            needs=("leave_out",),
        ),
        Option(
            "quantity",
            "str | None",
            None,
            'With leave_out: what was estimated, as it would follow "the".',
            needs=("leave_out",),
        ),
        shared.LEVEL,
        shared.RESAMPLES.but(help="How many resamples each bootstrap draws."),
        shared.SEED,
        shared.CROSSCHECK,
        shared.R_STATISTIC,
        shared.WORKERS,
        *shared.OF_ANY_TABLE,
        *shared.OF_A_LAB_REPORT,
        shared.TITLE.but(help="The title; by default it says what was estimated."),
    ],
    released="data columns statistic formula term order cluster ordered block_size "
    "leave_out weights estimate quantity level resamples seed workers sheet "
    "reading title author",
)
