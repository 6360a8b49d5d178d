"""Replicates that were computed elsewhere, as a bootstrap result."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any, NoReturn, Self

import numpy as np
import pandas as pd

from jackreport._errors import InputError, require_count
from jackreport._results import (
    Answer,
    Estimate,
    Finding,
    Prose,
    gravest_first,
    interval_table,
    run_on,
    warn,
)
from jackreport._types import FloatArray
from jackreport._version import __version__
from jackreport.intervals import Interval, tail_probabilities
from jackreport.resampling._bootstrap._bootstrap_findings import few_resamples, shape_findings
from jackreport.resampling._bootstrap._bootstrap_result import BootstrapResult
from jackreport.resampling._engine._design_findings import diagnose_design
from jackreport.resampling._engine._needs import SAMPLING, Need
from jackreport.resampling._engine._prepare import prepare
from jackreport.resampling._engine._run import Run
from jackreport.resampling._engine._sampler import Sampler
from jackreport.resampling._intervals._recommend import recommend
from jackreport.resampling._intervals._registry import METHODS
from jackreport.stats import Dataset, Evaluator, Statistic, Units, is_table
from jackreport.streams import as_stream

_ENOUGH = 999
_USUAL = {"level": 0.95, "alternative": "two-sided", "convention": "default"}


def from_replicates(
    estimate: Any,
    replicates: Any,
    *,
    jackknife_values: Any = None,
    se: Any = None,
    replicate_se: Any = None,
    name: str = "statistic",
) -> BootstrapResult:
    """Intervals, findings and plots for replicates from another program.

    Parameters
    ----------
    estimate : float, array, dict or Series
        The statistic on all the data; with several terms, a value for each.
    replicates : array or DataFrame
        A row for each replicate, and a column for each term.
    jackknife_values : array or DataFrame, optional
        The statistic without each row in turn. BCa and the expanded interval need them.
    se, replicate_se : optional
        The standard error of the estimate, and of each replicate. The studentized interval needs
        both.
    name : str
        What to call the statistic.

    Returns
    -------
    BootstrapResult
        It also has an analysis's `summary`, `sentence` and `verdict`, and `jr.report` takes it.

    Examples
    --------
    >>> import jackreport as jr
    >>> import numpy as np
    >>> result = jr.from_replicates(5.0, np.linspace(4, 6, 1001), name="slope")
    >>> [round(end, 2) for end in result.interval("percentile")]
    [4.05, 5.95]
    """
    if (se is None) != (replicate_se is None):
        raise InputError("se and replicate_se go together.", "Give both, or neither.")
    terms = _term_names(estimate, replicates, name)
    values = _by_term("replicates", replicates, terms)
    require_count("The number of replicates", len(values), least=2)
    values[np.isinf(values)] = np.nan
    left_out = None
    if jackknife_values is not None:
        left_out = _by_term("jackknife_values", jackknife_values, terms)
        require_count("The number of jackknife_values", len(left_out), least=2)
    estimates = _one_row("estimate", estimate, terms)
    if not np.isfinite(estimates).all():
        raise InputError(f"The estimate must be finite, not {estimate!r:.60}.")
    statistic = _Given(name, dict(zip(terms, estimates, strict=True)), left_out)
    problem = prepare(np.arange(2 if left_out is None else len(left_out)), statistic)
    sampler = _Elsewhere(problem, as_stream(0), len(values))
    if left_out is not None:
        sampler.offers |= Need.INFLUENCE | Need.UNIT_COUNT
    if se is not None:
        sampler.offers |= Need.OWN_ERRORS
        errors = _by_term("replicate_se", replicate_se, terms)
        if len(errors) != len(values):
            raise InputError(f"{len(errors):,} replicate_se for {len(values):,} replicates.")
        sampler.has_errors, sampler.given = True, (_one_row("se", se, terms), errors)
    result = GivenReplicates(Run(sampler, values))
    warn(result.findings)
    return result


class GivenReplicates(Answer, BootstrapResult):
    """It also has the `summary`, `sentence` and `verdict` of an analysis, and a report."""

    _kind = "replicates"
    _asked: Mapping[str, Any] = _USUAL
    _source: dict[str, str] | None = None  # the name and SHA-256 of a file
    _rows_used: int | None = None

    def __init__(self, run: Run) -> None:
        self._freeze(_run=run, terms=run.evaluator.terms)
        findings = gravest_first(self._doubts())
        self._freeze(findings=findings, _warned=set(findings))

    @property
    def seed(self) -> None:
        return None

    @property
    def n(self) -> Any:
        """The number of jackknife values, or None."""
        return super().n if Need.UNIT_COUNT in self._run.sampler.offers else self._rows_used

    def extend(self, more: int, *, workers: Any = None) -> NoReturn:
        raise _no_resamples()

    def _title(self) -> str:
        return f"Bootstrap: {self.n_resamples:,} replicates computed elsewhere"

    def plot(
        self, term: str | None = None, *, level: float = 0.95, ax: Any = None, **style: Any
    ) -> Any:
        """A histogram of one term's replicates, with its recommended interval."""
        from jackreport import plots

        return plots.restyle(BootstrapResult.plot(self, term, level=level, ax=ax), **style)

    def _read_from(
        self, source: dict[str, str], n: int | None, notes: list[Finding], **asked: Any
    ) -> Self:
        other = self._replaced(_source=source, _rows_used=n, _asked=asked)
        return other._replaced(findings=gravest_first([*other._doubts(), *notes]))

    def _doubts(self) -> list[Finding]:
        """Those of the replicates, of the sample's size and of the recommended intervals."""
        rows = prepare(np.arange(self.n), "mean") if 1 < (self.n or 0) < _ENOUGH else None
        return [
            *_diagnose(self._run),
            *(diagnose_design(rows) if rows else ()),
            *self._best.findings,
        ]

    @cached_property
    def _best(self) -> Interval:
        return self._interval("auto", **self._asked)

    @cached_property
    def _every_interval(self) -> pd.DataFrame:
        return interval_table(self._interval_rows(None, **self._asked)[0])

    @cached_property
    def _estimates(self) -> list[Estimate]:
        rows, level, side = [], self._asked["level"], self._asked["alternative"]
        for term, low, high in zip(self._run.terms, *map(np.ravel, self._best), strict=True):
            choice = recommend(term, tail_probabilities(level, side))
            name = self._names.column(term.name)
            is_named = term.name in self._names.labels or name == "statistic"
            row = Estimate(
                term=term.name,
                title=name,
                quantity=name if is_named else f'statistic "{name}"',
                label=name if len(self.terms) > 1 else "",
                unit=self._names.unit(term.name),
                estimate=term.estimate,
                se=term.se,
                low=float(low),
                high=float(high),
                level=level,
                alternative=side,
                method=choice.method,
                method_title=METHODS[choice.method].title,
                resampler="bootstrap",
                reason=choice.reason,
                n=self.n,
            )
            rows.append(row)
        return rows

    def _nameable(self) -> tuple[str, ...]:
        return self.terms

    def _heading(self) -> str:
        return super()._heading() if len(self.terms) == 1 else "Intervals from bootstrap replicates"

    def _figure(self) -> tuple[Any, str]:
        from jackreport import plots

        row, term = self._estimates[0], self._run.term(0)
        ends = (row.low, row.high)
        ax = plots.replicate_histogram(
            term.ordered, estimate=row.estimate, interval=ends, label=row.axis
        )
        return ax, (
            f"The {len(term.ordered):,} replicates of the {row.quantity}, with the estimate "
            f"(solid) and its {row.confidence} confidence interval (dashed)."
        )

    def _methods(self) -> Prose:
        rows, by_boot = self._estimates, self._asked["convention"] == "boot"
        return Prose(
            "We took {count:,} bootstrap replicates (@efron1979) from {where}, and report "
            "{level} confidence intervals by the {methods}. "
            "Calculations used jackreport {version}.",
            count=self.n_resamples,
            where=Prose("R's boot package (@davison1997)") if by_boot else "another program",
            level=rows[0].confidence,
            methods=run_on([METHODS[m].cited() for m in {r.method: 0 for r in rows}], " or the "),
            version=__version__,
        )

    def _stored(self) -> dict[str, Any]:
        table = self._every_interval.drop(columns="estimate")
        terms = [
            row | {"intervals": table[table["term"] == row["term"]].to_dict("records")}
            for row in self.table().to_dict("records")
        ]
        settings = {**self._asked, "n_resamples": self.n_resamples, "data": self._source}
        return {"n": self.n, "settings": settings, "terms": terms}


class _Given(Statistic):
    def __init__(self, name: str, estimate: dict[str, float], left_out: FloatArray | None) -> None:
        self.name, self.estimate, self.left_out = name, estimate, left_out

    def compute(self, data: Dataset) -> Any:
        whole = self.left_out is None or data.n == len(self.left_out)
        return self.estimate if whole else np.nan

    def bind(self, data: Dataset, units: Units) -> Evaluator:
        return _GivenEvaluator(self, data, units)


class _GivenEvaluator(Evaluator):
    statistic: _Given

    def leave_out_all(self) -> FloatArray:
        given = self.statistic.left_out
        return np.full((2, len(self.terms)), np.nan) if given is None else given.copy()


class _Elsewhere(Sampler):
    name = "given"
    extendable = False
    offers = SAMPLING
    limit = (
        "For replicates from elsewhere, BCa needs jackknife_values, as does the expanded "
        "interval, and the studentized ones need se and replicate_se."
    )
    recommends = (
        ("bca", "it corrects for both bias and skewness"),
        ("percentile", "it needs nothing but the replicates"),
    )
    given: tuple[FloatArray, FloatArray]

    def draw(self, start: int, stop: int) -> NoReturn:
        raise _no_resamples()

    def errors(self, start: int, stop: int) -> FloatArray:
        return self.given[1][start:stop]

    def own_errors(self) -> FloatArray:
        return self.given[0]


def _no_resamples() -> InputError:
    return InputError(
        "These replicates were computed elsewhere, so their resamples are not known.",
        "Use jr.bootstrap on the data.",
    )


def _term_names(estimate: Any, replicates: Any, name: str) -> list[str]:
    if isinstance(estimate, dict | pd.Series):
        return [str(term) for term in dict(estimate)]
    if is_table(replicates):
        return [str(term) for term in replicates.columns]
    count = np.size(estimate)
    return [name] if count == 1 else [f"{name}[{j}]" for j in range(count)]


def _one_row(role: str, given: Any, terms: list[str]) -> FloatArray:
    named = isinstance(given, dict | pd.Series)
    row = pd.DataFrame([dict(given)]) if named else np.reshape(given, (1, -1))
    return _by_term(role, row, terms)[0]


def _by_term(role: str, given: Any, terms: list[str]) -> FloatArray:
    """Rows × terms. The columns of a table are matched by name."""
    if is_table(given) and len(terms) > 1:
        columns = {str(column): column for column in given.columns}
        if set(columns) != set(terms):
            raise InputError(f"{role} names {list(columns)}, but the terms are {terms}.")
        given = given[[columns[term] for term in terms]]
    try:
        values = np.array(given, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"{role} must hold numbers only: {error}.") from None
    values = values[:, None] if values.ndim == 1 else values
    if values.ndim != 2 or values.shape[1] != len(terms):
        raise InputError(
            f"{role} has shape {np.shape(given)}, which does not suit {len(terms)} term(s).",
            "Give a column for each term of the estimate.",
        )
    return values


def _diagnose(run: Run) -> Iterator[Finding]:
    total = len(run.values)
    if total < _ENOUGH:
        yield few_resamples(total)
    for term in run.terms:
        if failed := total - len(term.ordered):
            yield Finding(
                "failed_replicates",
                "severe" if failed > 0.1 * total else "warning",
                f"{failed:,} of the {total:,} replicates are missing or infinite. They are left "
                "out of the standard error, the bias and every interval.",
                "Find out why they failed: the rest may not be a fair picture.",
                term.name,
            )
        if term.usable:
            yield from shape_findings(term)
