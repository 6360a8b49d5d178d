"""Every estimator and every error estimate on one data set, each with a verdict."""

import warnings
from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from jackreport._errors import InputError, JackreportWarning, require_choice
from jackreport._results import Finding, gravest_first
from jackreport.genetics import heritability
from jackreport.genetics.heritability import Fit, ParametricBootstrap, RemlFit
from jackreport.genetics.heritability._checks import FAILED, expected_inflation
from jackreport.genetics.heritability._dicker import Dicker
from jackreport.genetics.heritability._eigenprism import EigenPrism
from jackreport.genetics.heritability._inputs import Inputs
from jackreport.resampling import JackknifeResult

# Beyond these many rows, the methods that need them would take minutes.
_MOST_FOR_PAIRS, _MOST_FOR_REFITS = 400, 1000
_ROW_RESAMPLES = 99
DOUBTFUL = "Doubtful: correlated columns"


@dataclass(frozen=True)
class Row:
    """One way to put an error on one estimator's h²; `signal_se` is the same for the signal."""

    estimator: str
    method: str
    se: float
    low: float
    high: float
    signal_se: float
    verdict: str


@dataclass(frozen=True)
class Comparison:
    """The fits, REML first, and their rows, the recommended one first."""

    inputs: Inputs
    reml: RemlFit
    fits: list[Fit]
    rows: list[Row]
    parametric: ParametricBootstrap
    row_bootstrap: Finding | None
    findings: tuple[Finding, ...]
    settings: dict[str, Any]
    failed: list[Fit]

    def to_dict(self) -> dict[str, Any]:
        """The results as plain values."""
        return {
            "schema": 1,
            "kind": "heritability",
            "n": self.reml.n,
            "n_columns": self.reml.n_columns,
            "settings": self.settings,
            "trait": str(self.inputs.y.name),
            "estimators": {
                fit.method: fit.table().to_dict("records") for fit in [*self.fits, *self.failed]
            },
            "failed_estimators": [fit.method for fit in self.failed],
            "intervals": [asdict(row) for row in self.rows],
            "mass_at_zero": self.parametric.mass_at_zero,
            "mass_at_one": self.parametric.mass_at_one,
            "findings": [finding.to_dict() for finding in self.findings],
        }


def compare(
    inputs: Inputs,
    *,
    form: str = "unbiased",
    level: float = 0.95,
    d: int | None = None,
    subsets: int = 200,
    resamples: int = 10_000,
    effort: str = "auto",
    seed: int = 1,
) -> Comparison:
    """Fit all that applies. `effort` is "quick", "all", or "auto" to skip what takes minutes."""
    require_choice("effort", effort, ["auto", "quick", "all"])
    require_choice("form", form, ["unbiased", "published"])
    with warnings.catch_warnings(action="ignore", category=JackreportWarning):
        reml = heritability.reml(inputs.X, inputs.y, covariates=inputs.covariates, missing="drop")
        fits, failed, findings = _all_fits(reml, form)
        n = reml.n
        settings = {
            "form": form,
            "level": level,
            "d": n // 2 if d is None else d,
            "subsets": subsets,
            "resamples": resamples,
            "seed": seed,
            "pairs": effort == "all" or (effort == "auto" and n <= _MOST_FOR_PAIRS),
            "refits": effort == "all" or (effort == "auto" and n <= _MOST_FOR_REFITS),
        }
        parametric = reml.parametric_bootstrap(n_resamples=resamples, seed=seed)
        rows = _simulated_rows(reml, parametric, level)
        failures = []
        for fit in fits:
            rows.append(_formula_row(fit, level, rows[1].verdict))
            for method, verdict, result in _jackknives(fit, settings):
                rows.append(_jackknife_row(fit, method, verdict, result, level))
                findings += _worth_repeating(result, fit, method)
            if settings["refits"]:
                row, failure = _bootstrap_row(fit, level, seed)
                rows.append(row)
                failures.append(failure)
    findings += [*inputs.findings, *parametric.findings, *_left_out(settings, n)]
    shown, first_failure = _said_once(findings), next(iter(failures), None)
    return Comparison(inputs, reml, fits, rows, parametric, first_failure, shown, settings, failed)


def _all_fits(reml: RemlFit, form: str) -> tuple[list[Fit], list[Fit], list[Finding]]:
    """The fits that worked and those that failed, all sharing REML's decomposition."""
    fits: list[Fit] = [reml]
    failed, findings = [], []
    for estimator in (EigenPrism(keep_null=form == "published"), Dicker(centre=form == "unbiased")):
        try:
            fit = Fit(estimator, reml._sample, ())
        except InputError as refusal:
            message = f"{estimator.name} was left out. {refusal.problem}"
            findings.append(Finding("estimator_left_out", "note", message))
            continue
        if failure := next((each for each in fit.findings if each.code == FAILED), None):
            # Only a warning here: the result is REML's, and does not rest on this estimator.
            message = f"{failure.message} It is left out of the figures and tables."
            findings.append(replace(failure, severity="warning", message=message))
            findings += [each for each in fit.findings if each.code == "correlated_columns"]
            failed.append(fit)
        else:
            fits.append(fit)
    return fits, failed, [*(finding for fit in fits for finding in fit.findings), *findings]


def _simulated_rows(reml: RemlFit, drawn: ParametricBootstrap, level: float) -> list[Row]:
    """ALBI, then the parametric bootstrap, whose verdict holds for the delta method too."""
    best, normal = (
        "Recommended",
        "Poor: too near 0 or 1" if drawn.findings else "Fine: far from 0 and 1",
    )
    if ("correlated_columns", "warning") in [(each.code, each.severity) for each in reml.findings]:
        best = normal = DOUBTFUL
    albi = reml.interval(level=level, n_resamples=len(drawn.replicates), seed=drawn.seed)
    low, high = drawn.interval(level=level)
    return [
        Row("REML", "ALBI", np.nan, albi.low, albi.high, np.nan, best),
        Row("REML", "parametric bootstrap", drawn.se, low, high, np.nan, normal),
    ]


def _said_once(findings: list[Finding]) -> tuple[Finding, ...]:
    """Several fits raise the same doubt, and three doubts are all about the boundary."""
    first: dict[str, Finding] = {}
    for finding in gravest_first(findings):
        topic = finding.code if finding.code == "jackknife_inflated" else finding.message
        first.setdefault("boundary" if finding.code.endswith("on_boundary") else topic, finding)
    return tuple(first.values())


def _bootstrap_row(fit: Fit, level: float, seed: int) -> tuple[Row, Finding]:
    boot = fit.bootstrap(n_resamples=_ROW_RESAMPLES, seed=seed)
    low, high = (end["h2"] for end in boot.interval("percentile", level=level))
    finding, verdict = replace(boot.findings[0], group="row bootstrap"), "A little high"
    if finding.severity == "severe":  # not of the report's result, which does not rest on it
        finding, verdict = replace(finding, severity="warning"), "Fails"
    errors = boot.se["h2"], low, high, boot.se["signal"]
    return Row(fit.method, "row bootstrap", *errors, f"{verdict}: it repeats rows"), finding


def _formula_row(fit: Fit, level: float, verdict: str) -> Row:
    if not isinstance(fit, RemlFit):
        verdict = (
            "Cautious by design" if fit.method == "EigenPrism" else "Fine for independent columns"
        )
        if any(finding.code == "correlated_columns" for finding in fit.findings):
            verdict = "Unsafe: correlated columns"
    name, ends = (
        "delta method" if isinstance(fit, RemlFit) else "formula",
        fit.interval("formula", level=level),
    )
    return Row(fit.method, name, fit.se["h2"], ends.low, ends.high, fit.se["signal"], verdict)


def _jackknives(fit: Fit, settings: dict[str, Any]) -> Iterator[tuple[str, str, JackknifeResult]]:
    def too_wide(d: int) -> str:
        return f"About {expected_inflation(fit._sample, fit.h2, d) ** 0.5:.1f} times too wide"

    yield "delete-1", too_wide(1), fit.jackknife()
    if settings["refits"]:
        d = settings["d"]
        result = fit.delete_d_jackknife(d, n_subsets=settings["subsets"], seed=settings["seed"])
        yield f"delete-{d}", too_wide(d), result
    if settings["pairs"]:
        yield "delete-1-2", "Corrected, but noisy", fit.delete_12_jackknife()


def _jackknife_row(
    fit: Fit, method: str, verdict: str, result: JackknifeResult, level: float
) -> Row:
    if result.variance["h2"] < 0:
        verdict = "None: negative variance"
    elif any(finding.code == "refits_on_boundary" for finding in result.findings):
        verdict = "Unsafe: refits stick at 0 or 1"
    elif any(finding.code == "overcorrected" for finding in result.findings):
        verdict = "Unsafe: often over-corrects"
    low, high = (end["h2"] for end in result.interval(level=level))
    return Row(fit.method, method, result.se["h2"], low, high, result.se["signal"], verdict)


def _worth_repeating(result: JackknifeResult, fit: Fit, method: str) -> list[Finding]:
    """REML's delete-1 findings speak for all; the table's verdicts cover the rest."""
    if method != "delete-1":
        return []
    if fit.method != "REML":
        return [each for each in result.findings if each.code == "jackknife_inflated"]
    return [replace(each, term=None) for each in result.findings if each.term in (None, "h2")]


def _left_out(settings: dict[str, Any], n: int) -> list[Finding]:
    if settings["pairs"]:
        return []
    others = "" if settings["refits"] else ", the delete-d jackknife and the row bootstrap"
    message = (
        f"To save time with {n:,} rows, this report leaves out the delete-1-2 jackknife{others}."
    )
    return [
        Finding("methods_left_out", "note", message, 'Set effort to "all" to include every method.')
    ]
