"""The options of the compare report."""

from jackreport._options import _table as shared
from jackreport._options._option import Group, Option
from jackreport._options._report import Report

REPORT = Report(
    "compare",
    [
        shared.DATA.but(default="example:anes96"),
        shared.COLUMNS.but(help="What was measured, with between; or a column for each group."),
        shared.BETWEEN.but(help="The column that names each row's group."),
        Option("control", "str | None", None, "The group to set each other against.", "GROUP"),
        shared.GROUPS.but(help="Use only these groups, in this order: first minus second."),
        shared.STATISTIC.but(
            type="str",
            default="mean",
            help="What to compare: mean or median for a difference, or another effect.",
            detail="Also mean_ratio, fold_change (of geometric means), cohens_d, hedges_g and auc. "
            "For yes/no data: risk_difference (the default), risk_ratio and odds_ratio.",
        ),
        Option(
            "factor",
            "str | None",
            None,
            "A second column of groups: the effect at each level, and their interaction.",
            metavar="COLUMN",
            group=Group.DESIGN,
        ),
        Option(
            "paired",
            "bool",
            False,
            "With a column for each group: each row is one subject.",
            group=Group.DESIGN,
        ),
        Option(
            "subject",
            "str | None",
            None,
            "With between: the column that pairs the rows of one subject.",
            metavar="COLUMN",
            group=Group.DESIGN,
            needs=("between",),
        ),
        shared.STRATA.but(help="Resample and permute within each stratum in this column."),
        shared.CLUSTER.but(help="Resample and permute whole clusters, named in this column."),
        shared.LEVEL,
        shared.ALTERNATIVE.but(help="The sign expected of first minus second."),
        shared.RESAMPLES.but(help="How many resamples and random arrangements to draw."),
        shared.SEED,
        shared.R_SEED,
        *shared.OF_ANY_TABLE,
        shared.COVERAGE_RUNS,
        shared.CROSSCHECK,
        *shared.OF_A_LAB_REPORT,
        shared.TITLE.but(help="The title; by default it says what was compared."),
    ],
    command="compare",
    example={"columns": ["age"], "between": "vote", "labels": {"0": "Clinton", "1": "Dole"}},
    released="data columns between groups labels paired subject strata statistic level "
    "alternative resamples seed r_seed sheet reading title author",
)
