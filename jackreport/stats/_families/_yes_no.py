"""Yes/no data, written as 1 and 0."""

from jackreport.stats._moments import MomentStatistic
from jackreport.stats._r_form import RForm, in_r
from jackreport.stats._statistic import POSITIVE

_WITH_FEW_EVENTS = "it keeps close to its level even when an outcome is rare or never seen"


def _of_two(formula: str, influence: str | None = None) -> RForm:
    """A formula in the two groups' proportions, p and q."""
    weighted = f"p <- average(a, w[[1]]); q <- average(b, w[[2]]); {formula}"
    return in_r("a, b", f"p <- mean(a); q <- mean(b); {formula}", weighted, influence)


RISK_DIFFERENCE = MomentStatistic(
    "risk_difference",
    lambda a, b: a.mean - b.mean,
    shape="two",
    of_columns="difference in proportions ({0} minus {1})",
    of_groups="difference in the proportion with {event} ({0} minus {1})",
    reads="yes_no",
    bounds=(-1, 1),
    null=0,
    marks="proportion",
    figure="two_proportions",
    linear=True,
    intervals=(("newcombe", _WITH_FEW_EVENTS),),
    in_r=_of_two("p - q", "list(a / length(a), -b / length(b))"),
)
RISK_RATIO = MomentStatistic(
    "risk_ratio",
    lambda a, b: a.mean / b.mean,
    aliases=("relative_risk",),
    shape="two",
    of_columns="risk ratio ({0} over {1})",
    of_groups="risk ratio of {event} ({0} over {1})",
    reads="yes_no",
    bounds=POSITIVE,
    null=1,
    marks="proportion",
    figure="two_proportions",
    log_scale=True,
    can_be_infinite=True,
    intervals=(("koopman", _WITH_FEW_EVENTS),),
    in_r=_of_two("p / q"),
)
PROPORTION = MomentStatistic(
    "proportion",
    lambda x: x.mean,
    of_column="proportion with {event}",
    reads="yes_no",
    bounds=(0, 1),
    figure="proportions",
    difference=RISK_DIFFERENCE,
    linear=True,
    intervals=(("wilson", _WITH_FEW_EVENTS),),
    in_r=in_r("x", "mean(x)", "sum(w * x) / sum(w)", "x"),
)
HEADING = "Yes/no data"
DECLARED = [
    PROPORTION,
    RISK_DIFFERENCE,
    RISK_RATIO,
    MomentStatistic(
        "odds_ratio",
        lambda a, b: a.mean * (1 - b.mean) / (b.mean * (1 - a.mean)),
        shape="two",
        of_columns="odds ratio ({0} over {1})",
        of_groups="odds ratio of {event} ({0} over {1})",
        reads="yes_no",
        bounds=POSITIVE,
        null=1,
        marks="proportion",
        figure="two_proportions",
        log_scale=True,
        can_be_infinite=True,
        intervals=(("mid_p", _WITH_FEW_EVENTS),),
        in_r=_of_two("p * (1 - q) / (q * (1 - p))"),
    ),
]
