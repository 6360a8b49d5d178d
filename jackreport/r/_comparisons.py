"""Our value of each quantity, beside the answer of base R, `boot` or `bootstrap`."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import ndtr

from jackreport._rounding import counted
from jackreport._types import FloatArray
from jackreport.intervals import formulas, quantile_rules
from jackreport.r import _boott
from jackreport.r._judge import DIFFERENTIATED, Judge
from jackreport.resampling import (
    METHODS,
    JackknifeResult,
    Run,
    Term,
    confidence_points,
    evaluate,
    expand,
    from_leave_out,
    regression_acceleration,
    standard_errors,
    stratum_influence,
    weights_at,
    why_not,
)
from jackreport.streams import RGenerator

# Sizes of the nested bootstraps, which are slow in R. 100 is the pilot of its `boott`.
OUTER, INNER, PILOT = 199, 12, 100
_OF_BOOT_CI = {"normal_bc": "normal", "basic": "basic", "percentile": "percentile"}
_OF_BOOT_CI |= {"studentized": "studentized", "bca_regression": "BCa"}
_OF_BOOT_CI |= {"bca": "jackknife-based BCa"}
_TWO_BCAS = (
    "Plain boot.ci estimates each row's influence by regression on the resamples, where "
    "jackreport's BCa leaves each row out in turn, so their ends differ a little. For the "
    "jackknife-based interval, boot.ci was given R's own jackknife values."
)


@dataclass
class Ours:
    """The core's own run under R's stream, and the smaller runs that mirror R's nested ones."""

    run: Run
    job: dict[str, Any]

    @cached_property
    def for_boott(self) -> Run:
        problem, generator = self.run.problem, self._fresh()
        errors = _boott.nested_errors(problem, INNER, generator)
        return _boott.studentized_run(problem, OUTER, errors, generator)

    @cached_property
    def stabilized(self) -> tuple[Run, FloatArray, Run]:
        problem, generator = self.run.problem, self._fresh()
        errors = _boott.nested_errors(problem, INNER, generator)
        return _boott.stabilizing_runs(problem, PILOT, OUTER, errors, generator)

    @cached_property
    def expansions(self) -> list[Any]:
        return expand(self.run.evaluator, epsilon=self.job["epsilon"])

    def _fresh(self) -> RGenerator:
        return self.run.sampler.stream.sequential()  # type: ignore[union-attr]


def against_boot(judge: Judge, term: Term, ours: Ours, theirs: dict[str, Any]) -> None:
    run, tails = ours.run, ours.job["tails"]
    units, root = run.problem.units, np.sqrt(run.problem.units.count)
    _replicates(judge, term, theirs, ours.job.get("count"))
    judge.add("bootstrap standard error", term.se, theirs["se"])
    judge.add("bootstrap bias", term.bias, theirs["bias"])
    known: dict[str, str | None] = {"wilson": _rare_count(term)}
    if term.usable and term.constant:
        known |= dict.fromkeys(["student", "welch", "log_t"], "t.test refuses constant data.")
    if ours.job["influences"]:
        influence = stratum_influence(run.leave_out()[:, term.number], units.sizes)
        by_row = influence if units.clustered else influence[units.unit_of_row]
        judge.add("jackknife influence values", by_row, theirs["influence"], known=_failed(term))
        known["bca"] = _no_acceleration(term)
    if theirs["studentized"] is not None:
        known["studentized"] = _no_spread(term)
    known["bca_regression"] = _beyond_range(term)
    for method, title in _OF_BOOT_CI.items():
        if (ends := theirs[method]) is None or why_not(method, run) or term.n_infinite:
            continue
        why = _too_alike(term, ends) or known.get(method)
        if method in ("bca", "bca_regression"):
            why = why or _bca_ties(judge, term, theirs["z0"][0], ends, tails, "boot", method)
        points = confidence_points(term, method, tails, "boot")[0]
        gain = 1 if method in ("normal_bc", "basic", "percentile") else root
        judge.add_ends(f"{title} interval", points, ends, gain=gain, known=why)
        if method == "bca" and judge.rows[-1].status == "pass":
            judge.rows[-1] = replace(judge.rows[-1], note=_TWO_BCAS)
    known["bca"] = ours.job["influences"] and _failed(term)
    _as_reported(judge, theirs, root, known)


def against_jackknife(judge: Judge, jack: JackknifeResult, k: int, theirs: dict[str, Any]) -> None:
    values, word = jack._values[:, k], jack._deleted.word
    count = len(values)
    judge.add(f"all {count:,} leave-one-{word}-out values", values, theirs["values"])
    if not np.any(jack.adjusted):
        se, bias = np.ravel(jack.se)[k], np.ravel(jack.bias)[k]
        judge.add("jackknife standard error", se, theirs["se"], gain=count**0.5)
        judge.add("jackknife bias", bias, theirs["bias"], gain=count)
        _as_reported(judge, theirs, count**0.5, {})


def _as_reported(judge: Judge, theirs: Any, gain: float, known: dict[str, Any]) -> None:
    judge.package, alternative = "base", judge.shown.row.alternative
    for method, found in dict(theirs["reported"]).items():
        if ends := judge.shown.ends.get((judge.term, method)):
            ends = {"less": ends[1:], "greater": ends[:1]}.get(alternative, ends)
            title = f"reported {METHODS[method].title} interval"
            judge.add_ends(title, ends, found, gain=gain, known=known.get(method))


def against_bootstrap(judge: Judge, term: Term, ours: Ours, theirs: dict[str, Any]) -> None:
    tails = ours.job["tails"]
    root = np.sqrt(ours.run.problem.units.count)
    _replicates(judge, term, theirs)
    _jackknife(judge, term, theirs["jackknife"])
    _bcanon(judge, term, theirs["bca"], tails)
    nested = ours.for_boott.term(term.number)
    points, known = _boott.studentized_points(nested, tails)[0], _no_spread(nested)
    judge.add_ends("bootstrap-t interval", points, theirs["studentized"], gain=root, known=known)
    pilot, errors, run = ours.stabilized
    points = _boott.stabilized_points(pilot, errors, run.term(term.number), tails)[1]
    known = _rough_scale(pilot.term(term.number), errors[:, term.number], run.term(term.number))
    judge.add_ends("stabilized interval", points, theirs["stabilized"], gain=PILOT, known=known)
    if ours.job["epsilon"] is not None:
        expansion, found = ours.expansions[term.number], theirs["abc"]
        weights = weights_at(expansion, tails)
        points = evaluate(ours.run.evaluator, "weights", weights)[:, term.number]
        step = ours.job["epsilon"] / root**2
        judge.add("ABC standard error", expansion.se, _field(found, "se"), gain=1 / step)
        ends, gain = _field(found, "ends"), 1 / step**2
        judge.add_ends(
            "ABC interval",
            points,
            ends,
            gain=gain / 4,
            share=DIFFERENTIATED,
            known=_beyond_range(term),
        )


def _field(answer: Any, name: str) -> Any:
    return answer if isinstance(answer, list) else answer[name]


def _replicates(judge: Judge, term: Term, theirs: Any, count: int | None = None) -> None:
    judge.add("estimate", term.estimate, theirs["estimate"])
    if len(values := term.run.values[:count, term.number]):
        which = "all" if len(values) == len(term.run.values) else "the first"
        judge.add(f"{which} {len(values):,} replicates", values, theirs["replicates"][:count])


def _jackknife(judge: Judge, term: Term, theirs: Any) -> None:
    run = term.run
    values, count = run.leave_out(), run.problem.units.count
    result = from_leave_out(run.problem, run.problem.units, values, weights="equal")
    se, bias = result.table().loc[term.number, ["se", "bias"]]
    known = _failed(term)
    judge.add("jackknife values", values[:, term.number], _field(theirs, "jack.values"))
    judge.add(
        "jackknife standard error", se, _field(theirs, "jack.se"), gain=count**0.5, known=known
    )
    judge.add("jackknife bias", bias, _field(theirs, "jack.bias"), gain=count, known=known)


def _bcanon(judge: Judge, term: Term, theirs: Any, tails: FloatArray) -> None:
    run = term.run
    root, lacking = np.sqrt(run.problem.units.count), _no_acceleration(term)
    if failed := len(run.values) - len(term.ordered):
        lacking = f"The statistic fails in {counted(failed, 'resample')}, which R cannot leave out."
    acceleration = run.acceleration(term.number, exact=True).value
    z0, ends = _field(theirs, "z0"), _field(theirs, "ends")
    ties = _bca_ties(judge, term, z0[0], ends, tails, "bootstrap")
    ours = term.bias_correction("bootstrap") if term.usable else np.nan
    known = lacking if failed or isinstance(theirs, list) else _ties(term, z0[0])
    judge.add("BCa bias correction", ours, z0, pure=True, gain=0, known=known)
    how = {"pure": True, "gain": root, "known": lacking}
    judge.add("BCa acceleration", acceleration, _field(theirs, "acc"), **how)
    points = confidence_points(term, "bca", tails, "bootstrap")[0]
    judge.add_ends("BCa interval", points, ends, known=lacking or ties)


def _too_alike(term: Term, answer: Any) -> str | None:
    refused = isinstance(answer, list) and "are equal" in answer[0] and not term.se > 1e-8
    return "boot.ci gives no interval for replicates that vary this little." if refused else None


def _failed(term: Term) -> str | None:
    if count := term.run.acceleration(term.number, exact=True).failures:
        return f"The statistic fails in {counted(count, 'deletion')}, which R cannot leave out."
    return None


def _no_acceleration(term: Term) -> str | None:
    if term.run.acceleration(term.number, exact=True).flat:
        return "Every jackknife value is the same, so R's acceleration is 0/0; jackreport takes 0."
    return _failed(term) or _beyond_range(term)


def _beyond_range(term: Term) -> str | None:
    if term.se > 0 and not 1e-95 < term.se < 1e95:
        return "R cubes the influence values, which at this scale underflow or overflow."
    return None


def _ties(term: Term, z0: float) -> str | None:
    """R's count of replicates below the estimate, if rounding alone sets it apart from ours."""
    below, tied = quantile_rules.count_below_and_tied(term.estimate, term.ordered)
    extra = np.round(ndtr(z0) * len(term.ordered)) - below
    if not 0 < extra <= tied:
        return None
    return (
        f"Of the replicates, {tied:,} equal the estimate up to rounding. jackreport counts them as "
        f"ties, and R counts {extra:,.0f} of them as below it."
    )


def _bca_ties(
    judge: Judge, term: Term, z0: Any, ends: Any, tails: FloatArray, rule: str, method: str = "bca"
) -> str | None:
    """Ties explain the ends only if R's own count gives R's ends."""
    if isinstance(ends, list) or not (note := _ties(term, z0)):
        return None
    acceleration = term.run.acceleration(term.number, exact=True).value
    if method != "bca":
        acceleration = regression_acceleration(term)
    quantile = quantile_rules.normal_scale if rule == "boot" else quantile_rules.inverted
    points = quantile(term.ordered, formulas.bca_probabilities(z0, acceleration, tails))
    gain = 10 * np.sqrt(term.run.problem.units.count)
    return None if judge.compare("", points, ends, gain=gain).status == "fail" else note


def _rare_count(term: Term) -> str | None:
    """For a proportion."""
    n = term.run.problem.data.n
    if 0 < min(term.estimate, 1 - term.estimate) * n < 3.5:
        return "With so few of one outcome jackreport widens Wilson's interval; prop.test does not."
    return None


def _no_spread(term: Term) -> str | None:
    own, errors = (given[..., term.number] for given in standard_errors(term.run))
    if count := int((~(errors > 1e-7 * own)).sum()) if own > 0 else len(errors):
        return (
            f"In {counted(count, 'resample')} the standard error is 0 or undefined. R then divides "
            "by 0 or by rounding error, and its ranks shift."
        )
    return None


def _rough_scale(pilot: Term, errors: FloatArray, term: Term) -> str | None:
    if count := int((~(errors > 1e-7 * pilot.se)).sum()):
        return (
            f"In {counted(count, 'resample')} the standard error is 0 or undefined. jackreport "
            "leaves those out of the stabilizing scale, and R does not."
        )
    if len(pilot.ordered) < len(pilot.run.values) or len(term.ordered) < len(term.run.values):
        return "The statistic fails in some resamples, which R cannot leave out."
    if np.diff(pilot.ordered)[[0, -1]].min() <= 1e-9 * np.ptp(pilot.ordered):
        return (
            "The two most extreme replicates that shape the stabilizing scale are tied, so R "
            "extends the scale with a slope that is only rounding error."
        )
    return None
