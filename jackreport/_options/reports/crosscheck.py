"""The options of the crosscheck report."""

from jackreport._options import _table as shared
from jackreport._options._option import Group, Option
from jackreport._options._report import Report

REPORT = Report(
    "crosscheck",
    [
        shared.DATA,
        shared.COLUMNS,
        shared.STATISTIC,
        shared.R_STATISTIC.but(
            group=Group.QUESTION,
            metavar="SOURCE",
            detail='The function itself will do, as in "function(x) mad(x)".',
        ),
        shared.FORMULA.but(help='Check least-squares coefficients instead, as in "y ~ x".'),
        shared.MODEL,
        shared.BY.but(help="Repeat the check for each group in this column."),
        shared.BETWEEN,
        shared.GROUPS,
        shared.INDEPENDENT,
        shared.STRATA,
        shared.CLUSTER,
        shared.LEVEL,
        shared.ALTERNATIVE,
        shared.RESAMPLES.but(default=1999),
        shared.SEED.but(help="Both languages draw what R draws after set.seed() with this number."),
        shared.R_SEED.but(help="The same as the seed, here."),
        shared.CONVENTION,
        shared.METHODS,
        shared.SCHEME,
        *shared.OF_THE_JACKKNIFE,
        Option(
            "timeout",
            "float",
            300,
            "Stop R if a step takes this many seconds.",
            metavar="SECONDS",
            group=Group.COMPUTING,
        ),
        *shared.OF_ANY_TABLE,
        *shared.OF_ANY_REPORT,
        shared.TITLE.but(default="Does R agree?"),
    ],
    example={"columns": ["foodexp"]},
    refused=[shared.PERMUTATION, shared.WORKERS, shared.SCHEDULER],
    refusal="It compares a bootstrap and a jackknife, on this computer. Leave the option out.",
    released="data columns statistic r_statistic formula by between groups independent "
    "strata cluster level resamples seed timeout sheet reading title author",
)
