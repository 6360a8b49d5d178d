"""A fitted estimator, and the resamplers around it."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from jackreport._blas import threads_for
from jackreport._errors import require_choice
from jackreport._results import (
    Answer,
    Estimate,
    Finding,
    Prose,
    Result,
    gravest_first,
    interval_table,
    run_on,
    warn,
)
from jackreport._types import FloatArray, IntArray
from jackreport.analysis import software_used
from jackreport.genetics._refitted import Refitted, with_findings
from jackreport.genetics.heritability import _checks as checks
from jackreport.genetics.heritability._estimator import RESAMPLED_TERMS, Estimator
from jackreport.genetics.heritability._reml import Reml
from jackreport.genetics.heritability._sample import Sample
from jackreport.intervals import Interval, formulas, tail_probabilities
from jackreport.resampling import (
    BootstrapResult,
    JackknifeResult,
    Workers,
    delete_12_of,
    delete_d_of,
    jackknife_of,
    resample,
)
from jackreport.streams import Seed

# The rule that recommends for other analyses chooses among resamples of rows, which all fail here.
_RECOMMENDED = {
    "albi": ("ALBI", "it holds its level even where h² is near 0 or 1"),
    "formula": ("normal", "resampling the rows misjudges this estimator's error"),
}


class Fit(Result, Answer):
    """An estimate of heritability.

    `jr.report` of any fit shows every estimator on its data, and leads with REML. The jackknives
    and the bootstrap keep the columns standardized as they were on the whole sample.

    Attributes
    ----------
    signal, noise : float
        The variance that the columns explain, and the variance that they leave.
    h2 : float
        The signal's share of the variance.
    method : str
        The estimator's name.
    n, n_columns : int
        The numbers of rows and, where it is known, of columns.
    """

    _kind = "heritability"
    method: str
    signal: float
    noise: float
    h2: float
    n: int
    n_columns: int | None
    _sample: Sample
    _notes: tuple[Finding, ...]  # on the data, whichever the estimator
    _estimator: Estimator
    _errors: FloatArray

    def __init__(self, estimator: Estimator, sample: Sample, findings: Sequence[Finding]) -> None:
        solution, bounded = estimator.solve(sample), isinstance(estimator, Reml)
        signal, noise, h2 = solution.values.tolist()
        if bounded:
            doubts = checks.on_boundary(h2)
        else:
            doubts = checks.out_of_range(estimator.name, h2, solution.errors[2])
        doubts += checks.correlated_columns(sample, matters=not bounded)
        self._freeze(
            terms=("signal", "noise", "h2"),
            findings=gravest_first([*findings, *solution.findings, *doubts]),
            method=estimator.name,
            signal=signal,
            noise=noise,
            h2=h2,
            n=sample.n,
            n_columns=sample.n_columns,
            _sample=sample,
            _notes=tuple(findings),
            _estimator=estimator,
            _errors=solution.errors,
        )

    @property
    def estimate(self) -> pd.Series:
        """Signal, noise and h² together."""
        return self._by_term([self.signal, self.noise, self.h2])

    @property
    def se(self) -> pd.Series:
        """Standard errors by the estimator's own formula; EigenPrism's are upper bounds."""
        return self._by_term(self._errors)

    @property
    def eigenvalues(self) -> FloatArray:
        """Those of the relationship matrix, once the mean and covariates are taken out."""
        return self._sample.spectrum.values.copy()

    def table(self) -> pd.DataFrame:
        """The estimate and standard error of each term."""
        return pd.DataFrame({"estimate": self.estimate, "se": self.se}).reset_index()

    def interval(self, method: str = "auto", *, term: str = "h2", level: float = 0.95) -> Interval:
        """The estimate ± z·se of "h2", "signal" or "noise". It is not clipped to their range."""
        require_choice(f"interval for {self.method}", method, ["auto", "formula"])
        which, tails = self._term_number(term), tail_probabilities(level, "two-sided")
        low, high = formulas.normal(getattr(self, term), self._errors[which], tails).tolist()
        return Interval(low, high, "formula", level)

    def intervals(self, *, level: float = 0.95) -> pd.DataFrame:
        """A row for each term and each of the fit's own intervals."""
        rows = [
            (
                term,
                method,
                level,
                getattr(self, term),
                *self.interval(method, term=term, level=level),
            )
            for term, method in self._own_intervals()
        ]
        return interval_table([(*row, np.nan, np.nan) for row in rows])

    def jackknife(self) -> JackknifeResult:
        """Signal and h² without each row in turn, from the decomposition already made.

        Its variance is about twice the true one when the columns far outnumber the rows, and more
        in small samples.

        Returns
        -------
        JackknifeResult
        """
        return self._diagnosed(jackknife_of(_Resampled(self).problem()), 1)

    def delete_d_jackknife(
        self, d: int, *, n_subsets: int = 1000, seed: Seed = None, workers: Workers = None
    ) -> JackknifeResult:
        """Signal and h² without d rows at a time.

        Its variance is about three times the true one when half are deleted. REML's is instead too
        small if its refits stick at 0 or 1.

        Parameters
        ----------
        d, n_subsets : int
            How many rows to delete, and how many times.
        seed, workers
            As in `jr.bootstrap`.

        Returns
        -------
        JackknifeResult
        """
        result = delete_d_of(_Resampled(self).problem(), d, n_subsets, seed, workers)
        return self._diagnosed(result, int(d))

    def delete_12_jackknife(
        self, *, coefficient: str = "n+1", workers: Workers = None
    ) -> JackknifeResult:
        """The delete-1 jackknife, less the excess that pairs of rows put in its variance.

        It is right on average for Dicker's estimator, and for EigenPrism when the columns far
        outnumber the rows. For REML it over-corrects, often to a negative variance.

        Parameters
        ----------
        coefficient, workers
            As in `jr.delete_12_jackknife`.

        Returns
        -------
        JackknifeResult
        """
        return self._diagnosed(delete_12_of(_Resampled(self).problem(), coefficient, workers), None)

    def bootstrap(
        self, *, n_resamples: int = 199, seed: Seed = None, workers: Workers = None
    ) -> BootstrapResult:
        """Resample the rows. This fails unless the columns are few, and the result says why."""
        run = resample(_Resampled(self).problem(), n_resamples, seed, workers=workers)
        result = BootstrapResult(run)
        replicates = result.replicates["h2"].to_numpy()
        failure = checks.bootstrap_fails(self.h2, self.se["h2"], replicates)
        # The usual diagnostics would advise on intervals that should not be used at all.
        result._freeze(findings=(failure,))
        warn(result.findings)
        return result

    def plot(self, *, level: float = 0.95, ax: Any = None, **style: Any) -> Any:
        """The estimate of h² with its interval."""
        from jackreport.plots import forest, restyle

        low, high = self.interval(level=level)
        ax = forest([self.method], self.h2, [low], [high], label="Heritability h²", ax=ax)
        return restyle(ax, **style)

    def _nameable(self) -> list[str]:
        return [self._sample.trait]

    @cached_property
    def _estimates(self) -> list[Estimate]:
        return [self._with(self.interval())]

    def _with(self, interval: Interval) -> Estimate:
        title, reason = _RECOMMENDED[interval.method]
        trait = self._names.column(self._sample.trait)
        return Estimate(
            term="h2",
            quantity=f"{self.method} estimate of the heritability of {trait}",
            estimate=self.h2,
            se=self.se["h2"],
            low=interval.low,
            high=interval.high,
            level=interval.level,
            method=interval.method,
            method_title=title,
            reason=reason,
            n=self.n,
        )

    def _methods(self) -> Prose:
        form = "published" if self._estimator.published else "unbiased"
        how = f"Heritability was estimated by {self._estimator.cited}, in its {form} form, with a "
        return run_on(
            [Prose(how + "95% normal interval from its own formula."), software_used(None)]
        )

    def _stored(self) -> dict[str, Any]:
        stored = {"n": self.n, "n_columns": self.n_columns, "trait": self._sample.trait}
        return stored | {"estimators": {self.method: self.table().to_dict("records")}}

    def _own_intervals(self) -> list[tuple[str, str]]:
        return [(term, "formula") for term in self.terms]

    def _diagnosed(self, result: JackknifeResult, d: int | None) -> JackknifeResult:
        findings = checks.stuck_refits(result.values["h2"].to_numpy())
        if d is None:
            findings += checks.overcorrected(
                self.method, self._sample, self._estimator.pairwise_below
            )
        elif not findings:
            findings = checks.inflated_jackknife(self._sample, self.h2, d)
        warn(with_findings(result, findings).findings)
        return result

    def _title(self) -> str:
        columns = f", {self.n_columns:,} columns" if self.n_columns else ""
        return f"{self.method}: {self.n:,} rows{columns}"


class _Resampled(Refitted):
    quick = True

    def __init__(self, fit: Fit) -> None:
        estimate = fit.estimate[list(RESAMPLED_TERMS)]
        super().__init__(fit.method, estimate, fit._sample.labels, "row")
        self.estimator, self.sample = fit._estimator, fit._sample

    def without(self, deleted: IntArray) -> FloatArray:
        with threads_for(len(self.labels)):
            return self.estimator.leave_out(self.sample, deleted)

    def on_resample(self, rows: IntArray) -> FloatArray:
        with threads_for(len(self.labels)):
            return self.estimator.refit(self.sample.take(rows))
