"""The options of the fit report."""

from jackreport._options import _table as shared
from jackreport._options._option import Option
from jackreport._options._report import Report

REPORT = Report(
    "fit",
    [
        shared.DATA.but(default="example:enzyme"),
        shared.FORMULA.but(help='The response and its predictors, as in "rate ~ conc".'),
        shared.MODEL.but(help="The model or the curve; least squares if left out.", needs=()),
        Option(
            "trials",
            "str | None",
            None,
            "With logit: the column of totals that the response counts out of.",
            metavar="COLUMN",
            excludes=("count", "success"),
        ),
        Option(
            "inverse",
            "list[float]",
            [],
            "Read the predictor back at this response: 0.5 for an LD50.",
            metavar="Y",
            detail="For a standard curve, give the unknown's reading.",
        ),
        Option(
            "start",
            "dict",
            {},
            'With nls: a first guess at each parameter, as in {"Km": 0.1}.',
            metavar="NAME=VALUE",
            detail="As a flag: Km=0.1.",
        ),
        shared.BY.but(help="Fit each group in this column by itself."),
        shared.CLUSTER,
        shared.STRATA,
        shared.SCHEME.but(help='How to resample; "iid" draws whole rows even at fixed doses.'),
        shared.LEVEL,
        shared.RESAMPLES,
        shared.SEED,
        shared.R_SEED,
        shared.COVERAGE_RUNS,
        shared.CROSSCHECK,
        shared.WORKERS,
        *shared.OF_ANY_TABLE,
        *shared.OF_A_LAB_REPORT,
        shared.TITLE.but(help="The title; by default it says what was fitted."),
    ],
    command="fit",
    example={"formula": "rate ~ conc", "model": "michaelis_menten", "by": "state"},
)
