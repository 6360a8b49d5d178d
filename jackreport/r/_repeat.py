"""Has R repeat each bootstrap and jackknife, and notes what it cannot."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from jackreport._errors import InputError
from jackreport._options import spelled
from jackreport._r_process import RSession
from jackreport._results import Estimate, listed
from jackreport.intervals import tail_probabilities
from jackreport.r import _comparisons
from jackreport.r._intervals_in_r import formula_for, quantile_rule
from jackreport.r._judge import Judge, Row, largest_offset
from jackreport.r._shown import Shown
from jackreport.resampling import (
    METHODS,
    OrdinarySampler,
    Problem,
    Run,
    has_own_errors,
    standard_errors,
    why_no_abc,
    why_not,
)
from jackreport.stats import RForm, WrittenInR, r_job, units_in_r
from jackreport.streams import RSeed

# R holds every draw at once, and its jackknife, regression and ABC take quadratic time.
_MAX_DRAWS, _MAX_HANDED_OVER, _MAX_UNITS, _MAX_ABC_UNITS = 10**8, 10**7, 20_000, 5_000
_MAX_REGRESSION = 10**10
# abcnon steps by epsilon/n, so its default leaves a large sample's curvature to rounding error.
_ABC_STEP = 1e-4


@dataclass
class Repeat:
    session: RSession
    versions: Mapping[str, str | None]
    settings: Mapping[str, Any]
    r_statistic: str | None
    spread: bool
    rows: list[Row] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)
    unchecked: set[str] = field(default_factory=set)  # interval methods

    def add(self, shown: Shown) -> None:
        if shown.run:
            self._bootstrap(shown, shown.run)
        if shown.jackknife:
            self._jackknife(shown, shown.jackknife)

    def left_out(self, estimates: Sequence[Estimate]) -> list[str]:
        """The intervals that R did not compute, with the recommended ones first."""
        chosen = self.unchecked & {row.method for row in estimates}
        groups = {"recommended ": chosen, "": self.unchecked - chosen}
        return [
            f"The {word}{listed(METHODS[m].title for m in METHODS if m in methods)} "
            f"interval{'s' if len(methods) > 1 else ''}, which this check cannot compute in R."
            for word, methods in groups.items()
            if methods
        ]

    def _job(self, shown: Shown, problem: Problem) -> dict[str, Any]:
        if problem.is_unwritten:
            raise InputError(
                f"{problem.data.n:,} individuals are too many to hand to R one by one."
            )
        statistic, units, row = problem.statistic, problem.units, shown.row
        own = getattr(problem.evaluator, "in_r", None) or statistic.in_r
        form = RForm(self.r_statistic) if self.r_statistic else own
        if form is None:
            raise InputError(
                f'R has no version of the statistic "{statistic.name}".',
                f"Write one, such as function(x) mad(x), and give it as {spelled('r_statistic')}.",
            )
        if isinstance(statistic, WrittenInR) and not self.r_statistic:
            self.skipped.append("The statistic itself, since both sides run the same R code.")
        how = {"spread": self.spread or isinstance(statistic, WrittenInR), "own": form is own}
        tails = tail_probabilities(row.level, row.alternative)
        return r_job(statistic, form, problem.data, units, **how) | {
            "terms": len(problem.evaluator.terms),
            "reweigh": units.stratified and problem.evaluator.takes_weights,
            "tails": tails,
            "conf": row.level if len(tails) == 2 else abs(2 * row.level - 1),
        }

    def _formulas(
        self, shown: Shown, problem: Problem, resampler: str, lacking: Sequence[str]
    ) -> dict[str, str]:
        convention = self.settings.get("convention", "default")
        own = [method for method in shown.methods if METHODS[method].resampler == resampler]
        texts = {method: formula_for(method, problem, convention) for method in own}
        found = {method: text for method, text in texts.items() if text and method not in lacking}
        self.unchecked |= set(own) - set(found)
        return found

    def _bootstrap(self, shown: Shown, run: Run) -> None:
        job, count = self._job(shown, run.problem), run.problem.units.count
        job |= self._draws(run, job) | self._variances(shown, run, job)
        convention, drawn_in_r = self.settings.get("convention", "default"), "count" not in job
        deletes = count <= _MAX_UNITS and not run.groups_deletions and _can_delete(job)
        deletes = deletes and run.problem.cells is None
        influences = deletes and not why_not("bca", run)
        quick = count**2 * len(run.values) * len(run.terms) <= _MAX_REGRESSION
        job |= {
            "ours": run.values,
            "resamples": len(run.values),
            "infinite": run.problem.statistic.can_be_infinite,
            "influences": influences,
            "regression": drawn_in_r and quick and not why_not("bca_regression", run),
            "quantile": quantile_rule(convention),
            "share_of_ties": 0.5 if convention == "default" else 0,
        }
        lacking = [] if influences else ["bca"]
        job["formulas"] = self._formulas(shown, run.problem, "bootstrap", lacking)
        if job["regression"]:
            self.unchecked.discard("bca_regression")
        elif not why_not("bca", run):
            needs = "a smaller sample, or more resamples" if drawn_in_r else "R's own draws"
            self.skipped.append(f"The BCa interval of plain boot.ci, which needs {needs}.")
        self._against(shown, run, "boot", job, _comparisons.against_boot)
        if not drawn_in_r or not deletes:
            return
        if len(run.problem.units.sizes) > 1:
            self.skipped.append("R's bootstrap package takes one sample, and has no strata.")
        elif not self.versions["bootstrap"]:
            missing = 'R\'s bootstrap package is not installed. In R, run install.packages("{}").'
            self.skipped.append(missing.format("bootstrap"))
        else:
            smooth = job["weighted"] and not why_no_abc(run) and count <= _MAX_ABC_UNITS
            job |= {"outer": _comparisons.OUTER, "inner": _comparisons.INNER}
            job["epsilon"] = max(0.001, _ABC_STEP * count) if smooth else None
            self._against(shown, run, "bootstrap", job, _comparisons.against_bootstrap)

    def _draws(self, run: Run, job: dict[str, Any]) -> dict[str, Any]:
        """R draws for itself where it would draw the same. Otherwise it is given the resamples."""
        sampler, total, n = run.sampler, len(run.values), run.problem.data.n
        seed = sampler.stream.seed
        if isinstance(seed, RSeed) and type(sampler) is OrdinarySampler and n * total <= _MAX_DRAWS:
            return {"seed": seed.value, "sample_kind": seed.sample_kind.capitalize()}
        units, by_weight = run.problem.units, sampler.yields == "weights"
        can = job["weighted"] if by_weight else sampler.yields == "units"
        count, drawn = min(total, _MAX_HANDED_OVER // n) if can else 0, None
        if count and by_weight and sampler.evaluator is not run.evaluator:  # drawn as counts
            sizes = run.problem.data.counts
            drawn = np.repeat(sampler.draw(0, count) / sizes, sizes, axis=1)
        elif count and by_weight:
            drawn = sampler.draw(0, count)[:, slice(None) if units.clustered else units.unit_of_row]
        elif count:
            drawn = units_in_r(units, sampler.draw(0, count))
        self.skipped.append("How the resamples were drawn: R was given those of this analysis.")
        if count < total:
            self.skipped.append(
                f"{total - count:,} of the replicates, which R took as they are for its intervals."
            )
        given = {"drawn": drawn, "count": count, "by_weight": by_weight}
        return given | {"scale": sampler.scale, "seed": 1, "sample_kind": "Rejection"}

    def _variances(self, shown: Shown, run: Run, job: dict[str, Any]) -> dict[str, Any]:
        if "studentized" not in shown.methods:
            return {"by_formula": False}
        own, errors = standard_errors(run)
        by_formula = bool(job["influence"]) and has_own_errors(run) and not run.sampler.has_errors
        by_formula = by_formula and run.sampler.yields == "units"
        if not by_formula:
            self.skipped.append("Each resample's own standard error, which R took as it is.")
        return {"by_formula": by_formula, "own_variances": own**2, "variances": errors**2}

    def _jackknife(self, shown: Shown, jack: Any) -> None:
        source: Any = jack._deleted.source or (None, None)
        problem, units = source
        job = problem and self._job(shown, problem)
        if not job or not _can_delete(job) or units.count > _MAX_UNITS:
            self.unchecked |= {m for m in shown.methods if METHODS[m].resampler == "jackknife"}
            self.skipped.append("The jackknife, which R cannot repeat in this form or size.")
            return
        adjusted = bool(np.any(jack.adjusted))
        if adjusted:
            self.skipped.append("The jackknife's correction for correlated neighbouring blocks.")
        firsts = problem.units.first_rows if problem.units.clustered else slice(None)
        job |= {
            "block": units.unit_of_row[firsts] + 1,
            "weights": np.ones(units.count) if jack._weights is None else jack._weights,
            "ours": jack._values,
            "about_mean": self.settings.get("center", "mean") == "mean",
        }
        lacking = shown.methods if adjusted else []
        job["formulas"] = self._formulas(shown, problem, "jackknife", lacking)
        for k, answer in enumerate(self.session.call("check_jackknife", job)):
            se = shown.run.term(k).se if shown.run else np.ravel(jack.se)[k]
            judge = self._judge_of(shown, problem, k, se, job, answer)
            _comparisons.against_jackknife(judge, jack, k, answer)

    def _against(self, shown: Shown, run: Run, package: str, job: dict[str, Any], how: Any) -> None:
        ours = _comparisons.Ours(run, job)
        for term, answer in zip(run.terms, self.session.call(f"check_{package}", job), strict=True):
            judge = self._judge_of(shown, run.problem, term.number, term.se, job, answer)
            how(replace(judge, package=package), term, ours, answer)

    def _judge_of(
        self, shown: Shown, problem: Problem, k: int, se: float, job: dict[str, Any], answer: Any
    ) -> Judge:
        if np.any(answer.get("odd")):
            self.skipped.append(
                "Refits that settle in one language only: R took jackreport's outcome."
            )
        term, estimate = problem.evaluator.terms[k], problem.evaluator.estimate[k]
        size = (problem.data.n, largest_offset(job["arguments"]))
        return Judge(term, estimate, se, *size, shown, iterative=job["iterative"], rows=self.rows)


def _can_delete(job: Mapping[str, Any]) -> bool:
    """Deleting within strata needs a weighted form of the statistic."""
    return not job["reweigh"] or job["weighted"] is not None
