"""Every interval method: its name, its words, its source and what it needs."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from jackreport._results import Prose
from jackreport._types import FloatArray
from jackreport.resampling._engine._needs import MEANINGS, Need
from jackreport.resampling._engine._run import Run, Term
from jackreport.resampling._intervals import (
    _abc,
    _auc_interval,
    _curve_profile,
    _icc_interval,
    _jackknife_intervals,
    _kappa_interval,
    _leave_out_intervals,
    _order_interval,
    _profile,
    _regression_bca,
    _replicate_intervals,
    _richness_intervals,
    _series_intervals,
    _small_samples,
    _stabilized,
    _stretch,
    _studentize,
    _survival_interval,
    _yes_no_intervals,
)
from jackreport.resampling._intervals._calibrate import calibrated
from jackreport.resampling._intervals._declared import declares, only_where_declared
from jackreport.resampling._intervals._linear_form import is_linear
from jackreport.resampling._intervals._recognised import known_as


@dataclass(frozen=True)
class Method:
    """`points(term, probabilities, convention)` gives the confidence points of a bootstrap's
    `Term`, or of a `JackknifeTerm` if the method needs a jackknife."""

    title: str  # as prose names it
    points: Callable[[Any, FloatArray, str], FloatArray]
    description: str
    source: str  # as `Prose` cites it
    needs: Need
    why_not: Callable[[Run], str | None] = lambda run: None  # what else it asks of a bootstrap
    listed: Callable[[Run], bool] = lambda run: True  # cheap and apt enough to show unasked
    ours: bool = False  # it is unpublished, so a methods paragraph must describe it
    adapted: Callable[[Run], str] = lambda run: ""  # how its use here departs from its source
    cost: int = 0  # rough nanoseconds for each term, if it refits a model many times
    uses_replicates: bool = True  # else it needs the data alone, and has no Monte Carlo error
    centre: Callable[[Term], float] | None = None  # the corrected estimate that goes with it
    takes_infinity: bool = False  # it reads only the order of the replicates
    reads_counts: bool = False  # it reads a table of counts without writing out the individuals
    for_small_samples: bool = False  # for a mean or a quantile, it keeps its level from 6 values

    @property
    def resampler(self) -> str:
        """Whose result computes it."""
        return "jackknife" if Need.JACKKNIFE in self.needs else "bootstrap"

    def cited(self, run: Run | None = None) -> Prose:
        """Such as "BCa method (Efron 1987)"."""
        about = f"jackreport's own: {self.description}; after " if self.ours else ""
        adapted = f", {how}" if run and (how := self.adapted(run)) else ""
        return Prose(f"{self.title} method ({about}{self.source}){adapted}")


def _never(run: Run) -> bool:
    return False


def _design_matters(run: Run) -> bool:
    """For a mean of plain rows, Satterthwaite's interval would only repeat Student's."""
    has_predictors = is_linear(run) and known_as(run).shape in (None, "pair")
    paired_effect = declares(run, "noncentral_t") and run.problem.data.paired
    return run.problem.units.clustered or has_predictors or paired_effect


METHODS: dict[str, Method] = {
    "normal": Method(
        "normal",
        _replicate_intervals.normal,
        "the estimate ± z standard errors",
        "@efron1993",
        Need.SYMMETRY,
    ),
    "normal_bc": Method(
        "bias-corrected normal",
        _replicate_intervals.normal_bc,
        "the normal interval, moved by the estimated bias",
        "@davison1997",
        Need.SYMMETRY | Need.SAMPLING_ERROR,
    ),
    "percentile": Method(
        "percentile",
        _replicate_intervals.percentile,
        "the middle part of the replicates",
        "@efron1981",
        Need.SYMMETRY,
        takes_infinity=True,
    ),
    "basic": Method(
        "basic",
        _replicate_intervals.basic,
        "the percentile interval, reflected about the estimate",
        "@davison1997",
        Need.SAMPLING_ERROR,
    ),
    "expanded": Method(
        "expanded percentile",
        _replicate_intervals.expanded,
        "the percentile interval, widened for a small sample as Student's t widens z",
        "@hesterberg2015",
        Need.SYMMETRY | Need.UNIT_COUNT,
        takes_infinity=True,
    ),
    "bc": Method(
        "BC",
        _replicate_intervals.bc,
        "the percentile interval, corrected for bias",
        "@efron1981",
        Need.CENTRING,
    ),
    "bca": Method(
        "BCa",
        _replicate_intervals.bca,
        "the percentile interval, corrected for bias and skewness",
        "@efron1987",
        Need.CENTRING | Need.INFLUENCE,
    ),
    "bca_regression": Method(
        "regression BCa",
        _regression_bca.points,
        "the BCa interval with influence values found by regression, as in R's boot.ci",
        "@davison1997",
        Need.CENTRING | Need.INFLUENCE | Need.PLAIN_DRAWS,
        why_not=_regression_bca.why_not,
        listed=_never,
    ),
    "studentized": Method(
        "studentized",
        _replicate_intervals.studentized,
        "a t interval whose multipliers come from the resamples",
        "@efron1981",
        Need.OWN_ERRORS,
        listed=_studentize.is_cheap,
    ),
    "stretched": Method(
        "stretched BCa",
        _replicate_intervals.stretched,
        "the BCa interval, with each end moved as far as studentizing moves that of the "
        "statistic's linear approximation",
        "@efron1987",
        Need.CENTRING | Need.INFLUENCE | Need.PLAIN_DRAWS,
        why_not=_stretch.why_not,
        for_small_samples=True,
        listed=_never,
        ours=True,
    ),
    "order_statistic": Method(
        "order-statistic",
        _order_interval.points,
        "two of the sorted values, chosen by the binomial distribution and interpolated",
        "@nyblom1992",
        Need.INDEPENDENCE,
        why_not=_order_interval.why_not,
        for_small_samples=True,
        listed=_never,
    ),
    "student": Method(
        "Student t",
        _small_samples.student,
        "the estimate ± t standard errors, which is exact for normal data",
        "@student1908",
        Need.INDEPENDENCE,
        why_not=_small_samples.why_no_student,
        uses_replicates=False,
    ),
    "welch": Method(
        "Welch t",
        _small_samples.student,
        "the estimate ± t standard errors, with each group's own variance",
        "@welch1947",
        Need.INDEPENDENCE,
        why_not=only_where_declared("welch", "a difference between means"),
        uses_replicates=False,
    ),
    "log_t": Method(
        "log-scale t",
        _small_samples.log_t,
        "Student's or Welch's interval for the logarithm of the estimate, turned back",
        "@welch1947; @hedges1999",
        Need.INDEPENDENCE,
        why_not=_small_samples.why_no_log_t,
        uses_replicates=False,
    ),
    "noncentral_t": Method(
        "noncentral t",
        _small_samples.noncentral_t,
        "every standardised difference that a t test would not reject, for groups of like spread",
        "@steiger1997",
        Need.INDEPENDENCE,
        why_not=only_where_declared("noncentral_t", "Cohen's d and Hedges' g"),
        uses_replicates=False,
    ),
    "fisher_z": Method(
        "Fisher z",
        _leave_out_intervals.fisher_z,
        "the jackknife's t interval on Fisher's scale, never shorter than that of normal theory",
        "@fisher1921; @duncan1973",
        Need.INDEPENDENCE,
        why_not=_leave_out_intervals.why_no_fisher_z,
        ours=True,
        uses_replicates=False,
    ),
    "satterthwaite": Method(
        "Satterthwaite jackknife",
        _leave_out_intervals.satterthwaite,
        "a t interval from deleting each row or cluster (HC3, CR3), with its scale and degrees of "
        "freedom worked out from the design",
        "@hansen2025",
        Need.INDEPENDENCE,
        why_not=_leave_out_intervals.why_no_satterthwaite,
        listed=_design_matters,
        adapted=_leave_out_intervals.how_satterthwaite_is_adapted,
        uses_replicates=False,
    ),
    "corrected_t": Method(
        "bias-corrected jackknife",
        _leave_out_intervals.corrected_t,
        "a t interval about the estimate after the jackknife's correction for bias",
        "@tukey1958; @zahl1977",
        Need.INDEPENDENCE,
        why_not=_leave_out_intervals.why_no_jackknife,
        listed=lambda run: declares(run, "corrected_t"),
        uses_replicates=False,
        centre=_leave_out_intervals.corrected_estimate,
        reads_counts=True,
    ),
    "profile_likelihood": Method(
        "profile-likelihood",
        _profile.points,
        "every value that the likelihood-ratio test would not reject, if the model is right",
        "@venzon1988",
        Need.INDEPENDENCE,
        why_not=_profile.why_not,
        listed=_profile.is_cheap,
        cost=8_000_000,
        uses_replicates=False,
    ),
    "cosine": Method(
        "cosine",
        _series_intervals.cosine,
        "a t interval whose standard error comes from the slowest waves in the series",
        "@lazarus2018",
        Need.SERIES,
        why_not=_series_intervals.why_not,
        adapted=lambda run: "which jackreport chose as the longer of it and an AR(1) interval",
        uses_replicates=False,
    ),
    "autoregressive": Method(
        "autoregressive",
        _series_intervals.autoregressive,
        "the t interval for errors that each carry over a share of the last, averaged over that "
        "share by its restricted likelihood",
        "@zellner1964",
        Need.SERIES,
        why_not=_series_intervals.why_not,
        adapted=lambda run: "chosen as the longer of it and the cosine interval (@lazarus2018)",
        ours=True,
        uses_replicates=False,
    ),
    "wilson": Method(
        "modified Wilson",
        _yes_no_intervals.wilson,
        "every proportion that the score test would not reject, widened for the rarest counts",
        "@wilson1927; @brown2001",
        Need.INDEPENDENCE,
        why_not=only_where_declared("wilson", "a proportion"),
        uses_replicates=False,
        reads_counts=True,
    ),
    "newcombe": Method(
        "Newcombe",
        _yes_no_intervals.newcombe,
        "the two proportions' Wilson intervals, combined",
        "@newcombe1998",
        Need.INDEPENDENCE,
        why_not=only_where_declared("newcombe", "a difference between two proportions"),
        uses_replicates=False,
        reads_counts=True,
    ),
    "koopman": Method(
        "Koopman score",
        _yes_no_intervals.koopman,
        "every ratio of two proportions that the score test would not reject",
        "@koopman1984",
        Need.INDEPENDENCE,
        why_not=only_where_declared("koopman", "a ratio of two proportions"),
        uses_replicates=False,
        reads_counts=True,
    ),
    "mid_p": Method(
        "mid-p",
        _yes_no_intervals.mid_p,
        "every odds ratio that Fisher's test would not reject, counting the observed table half",
        "@berry1995",
        Need.INDEPENDENCE,
        why_not=only_where_declared("mid_p", "an odds ratio"),
        listed=_yes_no_intervals.mid_p_is_cheap,
        uses_replicates=False,
        reads_counts=True,
    ),
    "auc_score": Method(
        "Newcombe score",
        _auc_interval.points,
        "every area that lies within z of its own standard errors from the estimate",
        "@newcombe2006",
        Need.INDEPENDENCE,
        why_not=only_where_declared("auc_score", "the area under a ROC curve"),
        listed=_auc_interval.fits_the_data,
        uses_replicates=False,
        reads_counts=True,
    ),
    "chao": Method(
        "Chao",
        _richness_intervals.chao,
        "the species seen, and those missed as judged from the ones seen once or twice",
        "@chao1987",
        Need.INDEPENDENCE,
        why_not=_richness_intervals.why_no_chao,
        uses_replicates=False,
        centre=_richness_intervals.chao_estimate,
        reads_counts=True,
    ),
    "species_jackknife": Method(
        "first-order jackknife",
        _richness_intervals.jackknife,
        "the jackknife's count of species ± t standard errors, and no fewer than were seen",
        "@heltshe1983",
        Need.INDEPENDENCE,
        why_not=_richness_intervals.why_no_jackknife,
        listed=_richness_intervals.deletes_quadrats,
        uses_replicates=False,
        centre=_richness_intervals.jackknife_estimate,
    ),
    "icc_f": Method(
        "F-ratio",
        _icc_interval.points,
        "from the F distribution of the mean squares between and within normal clusters",
        "@searle1971",
        Need.INDEPENDENCE,
        why_not=_icc_interval.why_not,
        listed=_icc_interval.suits,
        uses_replicates=False,
    ),
    "kappa_score": Method(
        "kappa score",
        _kappa_interval.points,
        "every kappa within z of its own standard errors from the estimate, for two raters who "
        "use the categories equally often",
        "@wilson1927; @fleiss1969",
        Need.INDEPENDENCE,
        why_not=only_where_declared("kappa_score", "Cohen's kappa"),
        listed=_kappa_interval.suits,
        ours=True,
        uses_replicates=False,
    ),
    "brookmeyer": Method(
        "log-log Brookmeyer–Crowley",
        _survival_interval.points,
        "every time at which the band around the survival curve holds one half, as R's survfit "
        'gives it with conf.type = "log-log"',
        "@brookmeyer1982",
        Need.INDEPENDENCE,
        why_not=only_where_declared("brookmeyer", "a median survival time"),
        uses_replicates=False,
        reads_counts=True,
    ),
    "profile_t": Method(
        "profile t",
        _curve_profile.points,
        "every value that fits nearly as well as the best, widened where the sandwich error "
        "exceeds the classical one",
        "@bates1988; @mackinnon1985",
        Need.INDEPENDENCE,
        why_not=_curve_profile.why_not,
        listed=_curve_profile.is_curve,
        ours=True,
        uses_replicates=False,
    ),
    "stabilized": Method(
        "variance-stabilized",
        _stabilized.points,
        "the studentized interval on a scale where the standard error is steady",
        "@tibshirani1988",
        Need.OWN_ERRORS,
        listed=_never,
    ),
    "abc": Method(
        "ABC",
        _abc.points,
        "an approximation to BCa from derivatives, without resampling",
        "@diciccio1992",
        Need.INFLUENCE | Need.INDEPENDENCE,
        why_not=_abc.why_no_abc,
        listed=_abc.is_cheap,
    ),
    "calibrated": Method(
        "calibrated",
        calibrated,
        "the percentile interval, at the level that a second round of resampling shows is needed",
        "@loh1987",
        Need.CENTRING | Need.NESTING,
        listed=_never,
    ),
    "se": Method(
        "jackknife normal",
        _jackknife_intervals.normal,
        "the normal interval, with the jackknife's standard error",
        "@tukey1958",
        Need.JACKKNIFE,
    ),
    "t": Method(
        "jackknife t",
        _jackknife_intervals.student,
        "the jackknife's normal interval, widened for few rows or blocks",
        "@tukey1958",
        Need.JACKKNIFE,
    ),
    "pseudovalue": Method(
        "jackknife pseudovalue",
        _jackknife_intervals.pseudovalue,
        "centred on the estimate after the jackknife's correction for bias",
        "@tukey1958",
        Need.JACKKNIFE | Need.PSEUDOVALUES,
    ),
}


#: Names that stand for whichever method a rule picks: today's rule, and the first release's.
AUTO, AUTO_V1 = RULES = ("auto", "auto_v1")


def methods_of(resampler: str) -> list[str]:
    """The names of the "bootstrap" or the "jackknife" methods."""
    return [name for name, method in METHODS.items() if method.resampler == resampler]


def why_not(name: str, run: Run) -> str | None:
    """Why a method cannot be used on this run, if it cannot."""
    for lacking in METHODS[name].needs & ~run.sampler.offers:
        return f"It needs {MEANINGS[lacking]}. {run.sampler.limit}".rstrip()
    reads_rows = Need.INDEPENDENCE in METHODS[name].needs and not METHODS[name].reads_counts
    if reads_rows and run.problem.is_unwritten:
        return "It reads the individuals one by one, and these are too many."
    counts_infinity = METHODS[name].takes_infinity or not METHODS[name].uses_replicates
    if not counts_infinity and any(term.n_infinite for term in _open_ended(run)):
        return "Some of the replicates are infinite."
    return METHODS[name].why_not(run)


def _open_ended(run: Run) -> list[Term]:
    return run.terms if run.problem.statistic.can_be_infinite else []


def listed_methods(run: Run) -> list[str]:
    """The methods that apply and cost little."""
    return [name for name in METHODS if not why_not(name, run) and METHODS[name].listed(run)]
