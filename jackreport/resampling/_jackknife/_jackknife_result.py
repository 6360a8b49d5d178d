"""A finished jackknife, of any kind."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from jackreport._errors import InputError, require_choice
from jackreport._results import Finding, Result, gravest_first, interval_table, warn
from jackreport._types import BoolArray, FloatArray, IntArray
from jackreport.intervals import Interval, endpoints, tail_probabilities
from jackreport.resampling._engine._leave_out_math import (
    Summary,
    root_sum_of_squares,
)
from jackreport.resampling._engine._needs import Need
from jackreport.resampling._intervals._jackknife_intervals import JackknifeTerm
from jackreport.resampling._intervals._registry import METHODS, methods_of


@dataclass(frozen=True)
class Deleted:
    """What a jackknife deletes, in the user's terms."""

    word: str  # row, cluster, block, group or subset
    describe: Callable[[int], str]
    labels: Callable[[], np.ndarray]
    counts: IntArray | None = None  # the individuals that each value stands for
    is_counted: bool = False  # a row of the table counts individuals
    source: Any = None  # the problem and the units, if each of those was deleted in turn

    @property
    def noun(self) -> str:
        """What one deletion takes away."""
        return "individual" if self.is_counted and self.word == "row" else self.word


class JackknifeResult(Result):
    """What every jackknife returns. One term gives floats; several give Series by term.

    Attributes
    ----------
    terms : tuple of str
        The name of each number that the statistic gives.
    findings : tuple of Finding
        The doubts about it, gravest first.
    n : int or None
        The number of rows used, or None if the leave-out values were given ready-made.
    seed
        The seed of its random groups or subsets, or None if nothing was drawn.
    """

    _estimate: FloatArray
    _values: FloatArray
    _se: FloatArray
    _summary: Summary
    _deleted: Deleted
    _weights: FloatArray | None
    _rho: FloatArray | None
    _adjusted: BoolArray | None
    _stratified: bool
    _order: IntArray | slice
    _name: str
    n: int | None  # rows used, unless the leave-out values were given ready-made
    seed: Any  # of random groups or subsets

    def __init__(
        self,
        *,
        terms: tuple[str, ...],
        estimate: FloatArray,
        values: FloatArray,
        summary: Summary,
        deleted: Deleted,
        findings: Sequence[Finding],
        weights: FloatArray | None = None,
        rho: FloatArray | None = None,
        adjusted: BoolArray | None = None,
        stratified: bool = False,
        order: IntArray | None = None,
        name: str = "Jackknife",
        n: int | None = None,
        seed: Any = None,
    ) -> None:
        se = root_sum_of_squares(summary.spread)
        if summary.excess is not None:
            with np.errstate(invalid="ignore"):
                se = np.sqrt(se**2 - root_sum_of_squares(summary.excess) ** 2)
        self._freeze(
            terms=terms,
            findings=gravest_first(findings),
            n=n,
            seed=seed,
            _estimate=estimate,
            _values=values,
            _se=se,
            _summary=summary,
            _deleted=deleted,
            _weights=weights,
            _rho=rho,
            _adjusted=adjusted,
            _stratified=stratified,
            _order=slice(None) if order is None else order,
            _name=name,
        )

    @property
    def estimate(self) -> Any:
        """The statistic on all the data."""
        return self._by_term(self._estimate)

    @property
    def values(self) -> Any:
        """The statistic without each row, block or subset; NaN where it failed."""
        return self._by_unit(self._values, "values")

    @property
    def labels(self) -> np.ndarray:
        """What was deleted for each of `values`."""
        return self._deleted.labels()[self._order].copy()

    @property
    def pseudovalues(self) -> Any:
        """What each row or block says the answer is; for a mean, the rows themselves."""
        return self._by_unit(self._summary.pseudovalues, "pseudovalues")

    @property
    def influence(self) -> Any:
        """Each pseudovalue less their mean. For a mean, it is each row's distance from it."""
        return self._by_unit(self._summary.influence, "influence values")

    @property
    def bias(self) -> Any:
        """How far the estimate is expected to lie above the truth."""
        return self._by_term(self._summary.bias)

    @property
    def corrected(self) -> Any:
        """The estimate less its bias."""
        return self._by_term(self._estimate - self._summary.bias)

    @property
    def se(self) -> Any:
        """The standard error of the estimate."""
        return self._by_term(self._se)

    @property
    def variance(self) -> Any:
        """The square of `se`; that of the delete-1-2 jackknife can be negative."""
        excess = self._summary.excess
        removed = 0 if excess is None else (excess**2).sum(axis=0)
        return self._by_term((self._summary.spread**2).sum(axis=0) - removed)

    @property
    def covariance(self) -> pd.DataFrame:
        """The covariance matrix between terms."""
        spread, excess = self._summary.spread, self._summary.excess
        matrix = spread.T @ spread - (0 if excess is None else excess.T @ excess)
        return pd.DataFrame(matrix, index=list(self.terms), columns=list(self.terms))

    @property
    def df(self) -> Any:
        """Degrees of freedom of the "t" interval."""
        return self._by_term(self._summary.df)

    @property
    def z(self) -> Any:
        """The corrected estimate in standard errors from 0, as AdmixTools prints it."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return self._by_term((self._estimate - self._summary.bias) / self._se)

    @property
    def rho(self) -> Any:
        """The correlation between neighbouring blocks; None where blocks have no order."""
        return None if self._rho is None else self._by_term(self._rho)

    @property
    def adjusted(self) -> Any:
        """Whether `se` allows for that correlation."""
        flags = np.zeros(len(self.terms), bool) if self._adjusted is None else self._adjusted
        return bool(flags[0]) if len(flags) == 1 else self._by_term(flags.tolist())

    def interval(
        self, method: str = "se", *, level: float = 0.95, alternative: str = "two-sided"
    ) -> Interval:
        """A confidence interval.

        Parameters
        ----------
        method : {"se", "t", "pseudovalue"}
            "se" is the estimate ± z·se, and "t" puts Student's t for z. "pseudovalue" is the mean
            of the g pseudovalues ± z·sd/√g, or with strata `corrected` ± z·se. It ignores the
            sizes of blocks, so with unequal ones it comes with a finding.
        level : float
            The confidence level.
        alternative : {"two-sided", "less", "greater"}
            "less" gives an upper limit alone, and "greater" a lower one.

        Returns
        -------
        Interval
        """
        ends, findings = self._ends(method, level, alternative)
        warn(findings)
        low, high = (self._by_term(side) for side in ends.T)
        return Interval(low, high, method, level, alternative, findings)

    def intervals(self, *, level: float = 0.95, alternative: str = "two-sided") -> pd.DataFrame:
        """Every method's interval, side by side.

        Parameters
        ----------
        level : float
            The confidence level.
        alternative : {"two-sided", "less", "greater"}
            "less" gives an upper limit alone, and "greater" a lower one.

        Returns
        -------
        DataFrame
            A row for each term and method, with the same columns as a bootstrap's.
        """
        rows, findings = self._interval_rows(level, alternative)
        warn(findings)
        return interval_table(rows)

    def table(self) -> pd.DataFrame:
        """The estimate, standard error, bias and corrected estimate of each term."""
        bias = self._summary.bias
        columns = {"estimate": self._estimate, "se": self._se, "bias": bias}
        return pd.DataFrame({"term": self.terms, **columns, "corrected": self._estimate - bias})

    def plot(self, term: str | None = None, *, ax: Any = None) -> Any:
        """Draw the influence of each row or block; for subsets, a histogram of the values.

        Parameters
        ----------
        term : str, optional
            Which term to draw, if there are several.
        ax : Axes, optional
            Where to draw.

        Returns
        -------
        Axes
        """
        from jackreport import plots

        j = self._term_number(term)
        if self._summary.influence is None:
            return plots.replicate_histogram(
                self._values[:, j], estimate=self._estimate[j], label=self.terms[j], ax=ax
            )
        influence, word = self._summary.influence[self._order, j], self._deleted.word
        return plots.influence(influence, labels=self.labels, label=self.terms[j], unit=word, ax=ax)

    def _title(self) -> str:
        if self._deleted.counts is not None:
            return f"{self._name}: {self.n:,} individuals, counted in {len(self._values):,} rows"
        return f"{self._name}: {len(self._values):,} {self._deleted.noun}s"

    def _by_unit(self, values: FloatArray | None, what: str) -> Any:
        if values is None:
            raise InputError(f"This kind of jackknife has no {what}.", "Use jr.jackknife.")
        ordered = values[self._order].view()
        ordered.flags.writeable = False
        return self._rows_by_term(ordered)

    def _interval_rows(
        self, level: float, alternative: str
    ) -> tuple[list[tuple[Any, ...]], list[Finding]]:
        offers = Need.JACKKNIFE
        if self._summary.pseudovalues is not None:
            offers |= Need.PSEUDOVALUES
        methods = [name for name in methods_of("jackknife") if METHODS[name].needs in offers]
        computed = {method: self._ends(method, level, alternative) for method in methods}
        rows = [
            (term, method, level, self._estimate[j], *ends[j], np.nan, np.nan)
            for j, term in enumerate(self.terms)
            for method, (ends, _) in computed.items()
        ]
        return rows, [finding for _, findings in computed.values() for finding in findings]

    def _ends(
        self, method: str, level: float, alternative: str
    ) -> tuple[FloatArray, tuple[Finding, ...]]:
        require_choice("jackknife interval", method, methods_of("jackknife"))
        if Need.PSEUDOVALUES in METHODS[method].needs:
            self._by_unit(self._summary.pseudovalues, "pseudovalues")
        probabilities = tail_probabilities(level, alternative)
        terms = [self._term(number) for number in range(len(self.terms))]
        points = [METHODS[method].points(term, probabilities, "default") for term in terms]
        ends = np.array([endpoints(found, alternative) for found in points])
        return ends, gravest_first(note for term in terms for note in term.notes)

    def _term(self, j: int) -> JackknifeTerm:
        summary = self._summary
        return JackknifeTerm(
            estimate=self._estimate[j],
            se=self._se[j],
            bias=summary.bias[j],
            df=summary.df[j],
            pseudovalues=None if summary.pseudovalues is None else summary.pseudovalues[:, j],
            weights=self._weights,
            stratified=self._stratified or self._deleted.counts is not None,
            adjusted=self._adjusted is not None and bool(self._adjusted[j]),
            unit=self._deleted.word,
        )
