"""The options of the regression report."""

from jackreport._options import _table as shared
from jackreport._options._option import Group, Option
from jackreport._options._report import Report

REPORT = Report(
    "regression",
    [
        shared.DATA,
        shared.FORMULA.but(
            help='The model, as in "mass ~ wing length + sex"; needed for your own data.'
        ),
        shared.CLUSTER,
        shared.STRATA,
        shared.SCHEME.but(
            help='How to resample, such as "wild" or "stationary"; whole rows if left out.'
        ),
        shared.LEVEL,
        shared.RESAMPLES,
        shared.SEED,
        shared.R_SEED,
        Option(
            "folds",
            "int | None",
            None,
            "For cross-validation; by default one row at a time, or 10 past 1,000 rows.",
            metavar="N",
            group=Group.REPORT,
        ),
        shared.COVERAGE_RUNS,
        shared.WORKERS,
        *shared.OF_ANY_TABLE,
        *shared.OF_ANY_REPORT,
        shared.TITLE.but(help="The title; by default it names the response and its predictors."),
    ],
    fixed={"trials": None, "start": {}},
    example={"formula": "foodexp ~ income"},
    released="data formula cluster strata scheme level resamples seed r_seed folds "
    "coverage_runs workers sheet reading title author",
)
