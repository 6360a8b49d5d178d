"""A finished bootstrap: every interval, plot and diagnostic derives from it."""

import copy
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from jackreport._errors import InputError, require_count
from jackreport._options import spelled
from jackreport._results import Finding, Result, gravest_first, interval_table, warn
from jackreport._types import FloatArray, IntArray
from jackreport.intervals import Interval, endpoints, tail_probabilities
from jackreport.resampling._bootstrap._bootstrap_findings import diagnose
from jackreport.resampling._engine import _passes
from jackreport.resampling._engine._run import Run
from jackreport.resampling._engine._workers import Workers
from jackreport.resampling._intervals._compute_interval import (
    confidence_points,
    monte_carlo_errors,
    reported_estimate,
    require_method,
)
from jackreport.resampling._intervals._recommend import method_named, recommend
from jackreport.resampling._intervals._registry import RULES, listed_methods
from jackreport.stats import resample_arguments

MAX_VALUES = 5 * 10**7


def require_room(n_resamples: int, n_terms: int) -> None:
    if n_resamples * n_terms > MAX_VALUES:
        raise InputError(
            f"{n_resamples:,} resamples of {n_terms:,} term{'s' * (n_terms > 1)} are more than "
            f"the {MAX_VALUES:,} values that a result may hold.",
            "Use fewer resamples; 9,999 are enough for almost any interval.",
        )


class BootstrapResult(Result):
    """What `bootstrap` returns. One term gives floats; several give Series labelled by term.

    Attributes
    ----------
    terms : tuple of str
        The name of each number that the statistic gives.
    findings : tuple of Finding
        The doubts about it, gravest first.
    """

    _run: Run

    def __init__(self, run: Run) -> None:
        findings = gravest_first(diagnose(run))
        self._freeze(_run=run, terms=run.evaluator.terms, findings=findings, _warned=set(findings))

    @property
    def estimate(self) -> Any:
        """The statistic on all the data."""
        return self._by_term(self._run.evaluator.estimate)

    @property
    def replicates(self) -> Any:
        """The statistic on each resample, with NaN where it failed."""
        return self._rows_by_term(self._run.values)

    @property
    def se(self) -> Any:
        """The standard deviation of the replicates."""
        return self._by_term([term.se for term in self._run.terms])

    @property
    def bias(self) -> Any:
        """The mean of the replicates, less the estimate."""
        return self._by_term([term.bias for term in self._run.terms])

    @property
    def covariance(self) -> pd.DataFrame:
        """The covariance of the replicates between terms."""
        return pd.DataFrame(self._run.values, columns=list(self.terms)).cov()

    @property
    def seed(self) -> Any:
        """Pass this as `seed=` to draw the same resamples again."""
        return self._run.sampler.stream.seed

    @property
    def n(self) -> int:
        """The number of rows used, over all samples."""
        return self._run.problem.data.n

    @property
    def n_dropped(self) -> int:
        """The number of incomplete rows that were left out."""
        return self._run.problem.n_dropped

    @property
    def n_resamples(self) -> int:
        """The number of replicates, those that failed included."""
        return len(self._run.values)

    def indices(self, b: int) -> IntArray | tuple[IntArray, ...]:
        """The positions drawn for replicate b, among the rows used; a tuple for several samples."""
        sampler, data = self._run.sampler, self._run.problem.data
        if sampler.yields != "units":
            raise InputError(
                f'The "{sampler.name}" scheme draws {sampler.yields} and not rows.',
                "Use .resample(b) to see them.",
            )
        rows = sampler.problem.units.rows(self._draw(b)).astype(np.int64)
        if data.paired:
            return rows
        sample = data.sample_of_row[rows]
        return tuple(rows[sample == k] - data.starts[k] for k in range(len(data.sizes)))

    def resample(self, b: int) -> Any:
        """The data of replicate b, in the shape given; or its row weights or counts."""
        problem, drawn = self._run.problem, self._draw(b)
        if problem.cells:
            drawn = problem.data.cells.split(drawn)
        elif self._run.sampler.yields == "weights":
            drawn = problem.data.split(drawn[problem.units.unit_of_row])
        elif self._run.sampler.yields == "units":
            drawn = resample_arguments(problem.data, problem.units, drawn)
        return drawn[0] if len(drawn) == 1 else drawn

    def interval(
        self,
        method: str = "auto",
        *,
        level: float = 0.95,
        alternative: str = "two-sided",
        convention: str = "default",
    ) -> Interval:
        """A confidence interval.

        Parameters
        ----------
        method : str
            An interval method, such as "percentile", "bca" or "studentized". "auto" picks the one
            that suits the data, and "auto_v1" the one that the first release picked.
        level : float
            The confidence level.
        alternative : {"two-sided", "less", "greater"}
            "less" gives an upper limit alone, and "greater" a lower one.
        convention : {"default", "bootstrap", "boot"}
            Follow the rules of that R package for quantiles and ties.

        Returns
        -------
        Interval
        """
        interval = self._interval(method, level, alternative, convention)
        self._warn_once(interval.findings)
        return interval

    def intervals(
        self,
        methods: Sequence[str] | None = None,
        *,
        level: float = 0.95,
        alternative: str = "two-sided",
        convention: str = "default",
    ) -> pd.DataFrame:
        """Several methods' intervals, side by side.

        Parameters
        ----------
        methods : list of str, optional
            By default, every method that applies, but for those that would take long.
        level : float
            The confidence level.
        alternative : {"two-sided", "less", "greater"}
            "less" gives an upper limit alone, and "greater" a lower one.
        convention : {"default", "bootstrap", "boot"}
            Follow the rules of that R package for quantiles and ties.

        Returns
        -------
        DataFrame
            A row for each term and method. `low_mc_error` and `high_mc_error` say how far another
            seed might move each end: they are its spread over 40 resamples of the replicates.
        """
        rows, findings = self._interval_rows(methods, level, alternative, convention)
        self._warn_once(findings)
        return interval_table(rows)

    def table(self) -> pd.DataFrame:
        """The estimate, standard error and bias of each term."""
        rows = [(term.name, term.estimate, term.se, term.bias) for term in self._run.terms]
        return pd.DataFrame(rows, columns=["term", "estimate", "se", "bias"])

    def extend(self, more: int, *, workers: Workers = None) -> "BootstrapResult":
        """Draw further resamples. R's stream and the balanced scheme cannot be extended.

        Parameters
        ----------
        more : int
            How many to add.
        workers : int, str or Dask client, optional
            By default, those of the first run.

        Returns
        -------
        BootstrapResult
            A new result, equal to what one longer run would have given.
        """
        run = self._run
        if not (run.sampler.extendable and run.sampler.stream.extendable):
            raise InputError(
                "This run cannot be extended: with R's stream or the balanced scheme, every "
                "resample depends on how many there are.",
                f"Run it again with a larger {spelled('resamples')}.",
            )
        sampler = copy.copy(run.sampler)
        sampler.total = self.n_resamples + require_count("more", more)
        require_room(sampler.total, len(self.terms))
        workers = run.workers if workers is None else workers
        further = _passes.replicate(sampler, (self.n_resamples, sampler.total), workers)
        values = np.concatenate([run.values, further])
        return BootstrapResult(Run(sampler, values, workers, run.n_inner))

    def jackknife_after(self, function: Any = None, *, term: str | None = None) -> Any:
        """Measure how much each row moves the standard error, or another summary of the replicates.

        The resamples that happen to miss a row are a bootstrap of the data without it, so no new
        ones are needed. They must be draws of independent rows or clusters, at most 10⁹ in all.

        Parameters
        ----------
        function : function, optional
            It takes the replicates and gives a number; by default, their standard deviation.
        term : str, optional
            Whose replicates to use, if there are several terms.

        Returns
        -------
        JackknifeAfterBootstrap
        """
        from jackreport.resampling._bootstrap._after_bootstrap import jackknife_after

        return jackknife_after(self._run.term(self._term_number(term)), function)

    def plot(self, term: str | None = None, *, level: float = 0.95, ax: Any = None) -> Any:
        """Draw a histogram of one term's replicates, with its recommended interval.

        Parameters
        ----------
        term : str, optional
            Which term to draw, if there are several.
        level : float
            The interval's confidence level.
        ax : Axes, optional
            Where to draw.

        Returns
        -------
        Axes
        """
        from jackreport import plots

        chosen = self._run.term(self._term_number(term))
        probabilities = tail_probabilities(level, "two-sided")
        method = recommend(chosen, probabilities).method
        low, high = confidence_points(chosen, method, probabilities)[0]
        return plots.replicate_histogram(
            chosen.ordered, estimate=chosen.estimate, interval=(low, high), label=chosen.name, ax=ax
        )

    def _title(self) -> str:
        return f"Bootstrap: {self.n:,} rows, {self.n_resamples:,} resamples, seed {self.seed}"

    def _draw(self, b: int) -> Any:
        if require_count("b", b, least=0) >= self.n_resamples:
            raise InputError(
                f"There is no replicate {b}: they run from 0 to {self.n_resamples - 1}."
            )
        return self._run.sampler.draw(int(b), int(b) + 1)[0]

    def _warn_once(self, findings: Sequence[Finding]) -> None:
        warned = self.__dict__["_warned"]
        fresh = [finding for finding in dict.fromkeys(findings) if finding not in warned]
        warned.update(fresh)
        warn(fresh)

    def _interval(self, method: str, level: float, alternative: str, convention: str) -> Interval:
        probabilities = tail_probabilities(level, alternative)
        require_method(self._run, method, convention)
        names, ends, findings = [], [], []
        for term in self._run.terms:
            names.append(method_named(method, term, probabilities))
            points, notes = confidence_points(term, names[-1], probabilities, convention)
            ends.append(endpoints(points, alternative))
            findings += notes
        low, high = (self._by_term(side) for side in np.transpose(ends))
        name = names[0] if len(set(names)) == 1 else self._by_term(names)
        return Interval(low, high, name, level, alternative, gravest_first(findings))

    def _interval_rows(
        self,
        methods: Sequence[str] | None,
        level: float,
        alternative: str,
        convention: str,
        also: Mapping[str, str] | None = None,
    ) -> tuple[list[tuple[Any, ...]], list[Finding]]:
        """`also` has one more method for some of the terms."""
        probabilities = tail_probabilities(level, alternative)
        asked = [methods] if isinstance(methods, str) else methods
        for method in asked or ["auto"]:
            require_method(self._run, method, convention)
        rows, findings = [], []
        for term in self._run.terms:
            names = [*listed_methods(self._run), *RULES] if asked is None else list(asked)
            names = [method_named(name, term, probabilities) for name in names]
            names += [also[term.name]] if also and term.name in also else []
            names = list(dict.fromkeys(names))
            errors = monte_carlo_errors(term, names, probabilities, convention)
            for name, error in zip(names, errors, strict=True):
                points, notes = confidence_points(term, name, probabilities, convention)
                ends = endpoints(points, alternative)
                estimate = reported_estimate(term, name)
                rows.append((term.name, name, level, estimate, *ends, *_by_end(error, ends)))
                findings += notes
        return rows, findings


def _by_end(errors: FloatArray, ends: FloatArray) -> FloatArray:
    """An open end has no error."""
    return np.where(np.isfinite(ends), errors, np.nan)
