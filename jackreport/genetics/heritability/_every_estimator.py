"""Every estimator and every error estimate on one data set, each with a verdict."""

from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from jackreport._errors import InputError, require_choice
from jackreport._results import (
    Answer,
    Estimate,
    Finding,
    Prose,
    gravest_first,
    listed,
    run_on,
    unwarned,
)
from jackreport.analysis import software_used
from jackreport.genetics._phenotypes import squared
from jackreport.genetics.heritability._checks import FAILED, expected_inflation
from jackreport.genetics.heritability._dicker import Dicker
from jackreport.genetics.heritability._eigenprism import EigenPrism
from jackreport.genetics.heritability._fit import Fit
from jackreport.genetics.heritability._inputs import Inputs
from jackreport.genetics.heritability._parametric import ParametricBootstrap
from jackreport.genetics.heritability._reml import Reml
from jackreport.genetics.heritability._reml_fit import RemlFit
from jackreport.genetics.heritability._sample import prepare
from jackreport.intervals import Interval
from jackreport.resampling import JackknifeResult

# Beyond these many rows, the methods that need them would take minutes.
_MOST_FOR_PAIRS, _MOST_FOR_REFITS = 400, 1000
_ROW_RESAMPLES = 99
_ROW_BOOTSTRAP = "row bootstrap"
_UNINFORMATIVE_WIDTH = 0.8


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


@dataclass(frozen=True, repr=False)
class EstimatorComparison(Answer):
    """The fits, REML first, and their rows, the recommended one first."""

    _kind = "heritability"
    inputs: Inputs | None  # None if it began with a fit
    reml: RemlFit
    albi: Interval
    fits: list[Fit]
    failed: list[Fit]
    rows: list[Row]
    parametric: ParametricBootstrap
    row_bootstrap: Finding | None
    findings: tuple[Finding, ...]
    settings: dict[str, Any]

    @property
    def likelihood(self) -> pd.Series:
        """The restricted log-likelihood along h², measured from its peak."""
        return self.reml.likelihood() - self.reml.loglik

    @property
    def simulated_range(self) -> tuple[float, float]:
        """Where 95% of the parametric bootstrap's estimates lie."""
        return tuple(np.quantile(self.parametric.replicates, [0.025, 0.975]).tolist())

    @property
    def best(self) -> Estimate:
        return self.reml._replaced(_names=self._names)._with(self.albi)

    @property
    def variance_unit(self) -> str:
        return squared(self._names.unit(self.reml._sample.trait))

    def plot(self, *, ax: Any = None, **style: Any) -> Any:
        """Each estimator's h², with its own interval."""
        from jackreport.plots import restyle

        own = [row for row in self.rows if row.method in ("ALBI", "formula")]
        return restyle(self._forest(own, [row.estimator for row in own], ax), **style)

    def plot_all(self) -> Any:
        """Every interval but the row bootstrap's, which can land far off the scale."""
        rows = [row for row in self.rows if row.method != _ROW_BOOTSTRAP]
        return self._forest(rows, [f"{row.estimator}: {row.method}" for row in rows], None)

    def _forest(self, rows: list[Row], labels: list[str], ax: Any) -> Any:
        from jackreport.plots import forest

        h2 = {fit.method: fit.h2 for fit in self.fits}
        drawn = zip(*((h2[row.estimator], row.low, row.high) for row in rows), strict=True)
        ax = forest(labels, *drawn, highlight=0, label="Heritability h²", ax=ax)
        for bound in (0, 1):
            ax.axvline(bound, color="grey", linewidth=0.9, linestyle=":")
        ax.set_xlim(min(ax.get_xlim()[0], -0.03), max(ax.get_xlim()[1], 1.03))
        return ax

    @property
    def _estimates(self) -> list[Estimate]:
        return [self.best]

    def _heading(self) -> str:
        return f"Heritability of {self._names.column(self.reml._sample.trait)}"

    def _nameable(self) -> list[str]:
        return self.reml._nameable()

    def _figure(self) -> tuple[Any, str]:
        return self.plot(), (
            f"Each estimate of h², with its {self.best.confidence} confidence interval. The "
            "diamond marks the one to report, and the dotted lines the limits of h²."
        )

    def _remarks(self) -> list[Prose | str]:
        best, p = self.best, self.reml.n_columns
        source = f"the {p:,} columns account for together" if p else "relatedness accounts for"
        remarks = [f"That is the share of its variance that {source}.", *super()._remarks()]
        if others := [f"{fit.method} gives {best.rounded(fit.h2)}" for fit in self.fits[1:]]:
            remarks.append(f"Of the other estimators, {listed(others)}.")
        if best.high - best.low > _UNINFORMATIVE_WIDTH:
            remarks.append(Prose("**These data hardly narrow h² down:** more rows are needed."))
        elif best.low == 0:
            remarks.append("The interval reaches 0, so there may be no signal at all.")
        return remarks

    def _methods(self) -> Prose:
        settings, deleted = self.settings, "each row"
        others = " and ".join(fit._estimator.cited for fit in self.fits[1:])
        if settings["refits"]:
            deleted += (
                f"; {settings['d']:,} rows at a time (in up to {settings['subsets']:,} subsets)"
            )
        if settings["pairs"]:
            deleted += "; each pair of rows (@efronstein1981)"
        return run_on(
            [
                self.reml._how_estimated(settings["level"], settings["resamples"]),
                others and Prose(f"It was compared with {others}, in {settings['form']} form."),
                Prose(f"Jackknives deleted {deleted}, keeping the whole sample's relationships."),
                software_used(settings["seed"]),
            ]
        )

    def _stored(self) -> dict[str, Any]:
        fits = [*self.fits, *self.failed]
        return self.reml._stored() | {
            "settings": self.settings,
            "covariates": self.reml._sample.covariate_names,
            "estimators": {fit.method: fit.table().to_dict("records") for fit in fits},
            "failed_estimators": [fit.method for fit in self.failed],
            "intervals": [asdict(row) for row in self.rows],
            "likelihood": self.likelihood.reset_index(name="relative").to_dict("list"),
            "simulated_range": self.simulated_range,
            "mass_at_zero": self.parametric.mass_at_zero,
            "mass_at_one": self.parametric.mass_at_one,
            "row_bootstrap": self.row_bootstrap and self.row_bootstrap.to_dict(),
        }


def compare_estimators(
    inputs: Inputs | Fit | EstimatorComparison,
    *,
    form: str = "unbiased",
    level: float = 0.95,
    d: int | None = None,
    subsets: int = 200,
    resamples: int = 10_000,
    effort: str = "auto",
    seed: int = 1,
) -> EstimatorComparison:
    """Fit all that applies. `effort` is "quick", "all", or "auto" to skip what takes minutes.

    A fit stands for its data and its form, and a finished comparison is returned as it is.
    """
    if isinstance(inputs, EstimatorComparison):
        return inputs
    require_choice("effort", effort, ["auto", "quick", "all"])
    require_choice("form", form, ["unbiased", "published"])
    with unwarned():
        if isinstance(inputs, Fit):
            reml, read = RemlFit(Reml(), inputs._sample, inputs._notes), None
            form = "published" if inputs._estimator.published else form
        else:
            reml = RemlFit(Reml(), *prepare(inputs.X, inputs.y, inputs.covariates, "drop"))
            read = inputs
        fits, failed, doubts = _all_fits(reml, form == "published")
        findings = [*reml.findings, *_concerning("formula", doubts)]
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
        albi = reml.interval(level=level, n_resamples=resamples, seed=parametric.seed)
        rows = _simulated_rows(reml, albi, parametric)
        failures = []
        for fit in fits:
            rows.append(_formula_row(fit, level, rows[1].verdict))
            for method, verdict, result in _jackknives(fit, settings):
                rows.append(_jackknife_row(fit, method, verdict, result, level))
                findings += _concerning("jackknife", _worth_repeating(result, fit, method))
            if settings["refits"]:
                row, failure = _bootstrap_row(fit, level, seed)
                rows.append(row)
                failures.append(failure)
    findings += [*(read.findings if read else ()), *_concerning("parametric", parametric.findings)]
    shown, first_failure = _said_once(findings + _left_out(settings, n)), next(iter(failures), None)
    compared = EstimatorComparison(
        read, reml, albi, fits, failed, rows, parametric, first_failure, shown, settings
    )
    return compared._labelled(inputs._names.labels if isinstance(inputs, Fit) else None)


def _concerning(method: str, findings: Iterable[Finding]) -> list[Finding]:
    """A doubt about another way to find the error is none about REML with ALBI."""
    return [replace(finding, concerns=(method,)) for finding in findings]


def _all_fits(reml: RemlFit, published: bool) -> tuple[list[Fit], list[Fit], list[Finding]]:
    """The fits that worked and those that failed, all sharing REML's decomposition."""
    fits: list[Fit] = [reml]
    failed, findings = [], []
    for estimator in (EigenPrism(published), Dicker(published)):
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
    return fits, failed, [*(finding for fit in fits[1:] for finding in fit.findings), *findings]


def _simulated_rows(reml: RemlFit, albi: Interval, drawn: ParametricBootstrap) -> list[Row]:
    """ALBI, then the parametric bootstrap, whose verdict holds for the delta method too."""
    best = "Recommended"
    normal = "Poor: too near 0 or 1" if drawn.findings else "Fine: far from 0 and 1"
    if _is_correlated(reml):
        best = normal = "Doubtful: correlated columns"
    low, high = drawn.interval(level=albi.level)
    return [
        Row("REML", "ALBI", np.nan, albi.low, albi.high, np.nan, best),
        Row("REML", "parametric bootstrap", drawn.se, low, high, np.nan, normal),
    ]


def _is_correlated(fit: Fit) -> bool:
    return any(f.code == "correlated_columns" and f.severity != "note" for f in fit.findings)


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
    finding, verdict = replace(boot.findings[0], group=_ROW_BOOTSTRAP), "A little high"
    if finding.severity == "severe":  # not of the report's result, which does not rest on it
        finding, verdict = replace(finding, severity="warning"), "Fails"
    errors = boot.se["h2"], low, high, boot.se["signal"]
    return Row(fit.method, _ROW_BOOTSTRAP, *errors, f"{verdict}: it repeats rows"), finding


def _formula_row(fit: Fit, level: float, verdict: str) -> Row:
    name, (low, high) = "delta method", fit.interval("formula", level=level)
    if own := fit._estimator.error_verdict:
        name, verdict = "formula", "Unsafe: correlated columns" if _is_correlated(fit) else own
    return Row(fit.method, name, fit.se["h2"], low, high, fit.se["signal"], verdict)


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
    if not isinstance(fit, RemlFit):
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
