"""Replicates that were computed elsewhere, as a bootstrap result."""

from collections.abc import Iterator
from typing import Any, NoReturn

import numpy as np
import pandas as pd

from jackreport._errors import InputError, require_count
from jackreport._results import Finding, gravest_first, warn
from jackreport._types import FloatArray
from jackreport.resampling._bootstrap._bootstrap_findings import _few_resamples, _shape
from jackreport.resampling._bootstrap._bootstrap_result import BootstrapResult
from jackreport.resampling._engine._needs import SAMPLING, Need
from jackreport.resampling._engine._prepare import prepare
from jackreport.resampling._engine._run import Run
from jackreport.resampling._engine._sampler import Sampler
from jackreport.stats import Dataset, Evaluator, Statistic, Units, is_table
from jackreport.streams import as_stream

_ENOUGH = 999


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

    For several terms, give a table with a row for each replicate and an estimate for each column.
    BCa and the expanded interval need the delete-1 `jackknife_values`. The studentized interval
    needs the estimate's standard error `se`, and each replicate's, `replicate_se`.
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


class GivenReplicates(BootstrapResult):
    def __init__(self, run: Run) -> None:
        findings = gravest_first(_diagnose(run))
        self._freeze(_run=run, terms=run.evaluator.terms, findings=findings, _warned=set(findings))

    @property
    def seed(self) -> None:
        return None

    @property
    def n(self) -> Any:
        """The number of jackknife values, or None."""
        return super().n if Need.UNIT_COUNT in self._run.sampler.offers else None

    def extend(self, more: int, *, workers: Any = None) -> NoReturn:
        raise _no_resamples()

    def _title(self) -> str:
        return f"Bootstrap: {self.n_resamples:,} replicates computed elsewhere"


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
        "For replicates from elsewhere, BCa and the expanded interval need jackknife_values, and "
        "the studentized ones need se and replicate_se."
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
        yield _few_resamples(total)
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
            yield from _shape(term)
