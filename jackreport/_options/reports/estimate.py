"""The options of the estimate report."""

from jackreport._options import _table as shared
from jackreport._options._report import Report

REPORT = Report(
    "estimate",
    [
        shared.DATA,
        shared.COLUMNS,
        shared.STATISTIC,
        shared.FORMULA,
        shared.MODEL,
        shared.BY,
        shared.BETWEEN,
        shared.GROUPS,
        shared.INDEPENDENT,
        shared.STRATA,
        shared.CLUSTER,
        shared.LEVEL,
        shared.ALTERNATIVE,
        shared.RESAMPLES,
        shared.SEED,
        shared.R_SEED,
        shared.CONVENTION,
        shared.METHODS,
        shared.SCHEME,
        *shared.OF_THE_JACKKNIFE,
        shared.PERMUTATION,
        shared.COVERAGE_RUNS,
        shared.CROSSCHECK,
        shared.R_STATISTIC,
        shared.WORKERS,
        shared.SCHEDULER,
        *shared.OF_ANY_TABLE,
        *shared.OF_A_LAB_REPORT,
        shared.TITLE.but(help="The title; by default it says what was estimated."),
    ],
    command="report",
    released="data columns statistic formula model by between groups independent strata "
    "cluster level alternative resamples seed r_seed convention methods scheme "
    "blocks block_size shuffle adjacent delete_d jackknife jackknife_weights "
    "jackknife_center permutation coverage_runs crosscheck r_statistic workers "
    "scheduler sheet reading title author",
)
