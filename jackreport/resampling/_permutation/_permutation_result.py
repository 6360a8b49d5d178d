"""The result of a permutation test."""

from typing import Any

import numpy as np
import pandas as pd

from jackreport._errors import InputError, require_count
from jackreport._results import Result, gravest_first
from jackreport._rounding import significant
from jackreport._types import FloatArray, IntArray
from jackreport.resampling._permutation._permutation_findings import diagnose, out_of_reach
from jackreport.resampling._permutation._permuted_data import PermutedData
from jackreport.resampling._permutation._pvalues import PValue, Rule
from jackreport.streams import RStream, Stream

_RULE_WORDS = {
    "less": "lower tail",
    "greater": "upper tail",
    "double": "two-sided, twice the smaller tail",
    "absolute": "two-sided, by absolute value",
}
_KIND_WORDS = {
    "independent": "independent samples",
    "paired": "paired",
    "association": "association",
}


class PermutationResult(Result):
    """What `permutation_test` returns. One term gives floats; several give Series by term.

    Attributes
    ----------
    terms : tuple of str
        The name of each number that the statistic gives.
    findings : tuple of Finding
        The doubts about it, gravest first.
    kind, alternative : str
        The test that was made. The F statistic's is "greater" where "two-sided" was asked for.
    two_sided : str or None
        "double" or "absolute", or None for a one-sided test.
    exact : bool
        Whether every arrangement was used.
    n_resamples : int
        How many arrangements were used.
    n, n_dropped : int
        The rows used, and the incomplete ones left out.
    """

    kind: str
    alternative: str
    two_sided: str | None  # "double" or "absolute"; None for a one-sided test
    exact: bool
    n: int
    n_dropped: int
    n_resamples: int  # the arrangements evaluated: all of them, when `exact`
    _data: PermutedData
    _null: FloatArray
    _tests: list[PValue]
    _rule: Rule
    _stream: Stream

    def __init__(
        self,
        data: PermutedData,
        null: FloatArray,
        tests: list[PValue],
        *,
        rule: Rule,
        exact: bool,
        stream: Stream,
    ) -> None:
        one_sided = rule in ("less", "greater")
        self._freeze(
            terms=data.evaluator.terms,
            findings=gravest_first(diagnose(data, null, tests, rule, exact)),
            kind=data.kind,
            alternative=rule if one_sided else "two-sided",
            two_sided=None if one_sided else rule,
            exact=exact,
            n=data.problem.data.n,
            n_dropped=data.problem.n_dropped,
            n_resamples=len(null),
            _data=data,
            _null=null,
            _tests=tests,
            _rule=rule,
            _stream=stream,
        )

    @property
    def estimate(self) -> Any:
        """The statistic on the data as observed."""
        return self._by_term(self._data.evaluator.estimate)

    @property
    def pvalue(self) -> Any:
        """The share of arrangements at least as extreme as the observed one."""
        return self._by_term([test.value for test in self._tests])

    @property
    def mc_error(self) -> Any:
        """The p-value's Monte Carlo standard error, which is 0 for an exact test."""
        return self._by_term([test.mc_error for test in self._tests])

    @property
    def null(self) -> Any:
        """The statistic on each arrangement, with NaN where it failed."""
        return self._rows_by_term(self._null)

    @property
    def n_arrangements(self) -> int:
        """How many distinct arrangements the null hypothesis allows."""
        return self._data.arrangements.count

    @property
    def seed(self) -> Any:
        """The seed that repeats this run."""
        return self._stream.seed

    def resample(self, b: int) -> Any:
        """The data of arrangement b, in the form in which they were given."""
        arguments = self._data.arguments(self._arrangement(b))
        return arguments[0] if len(arguments) == 1 else arguments

    def table(self) -> pd.DataFrame:
        """The estimate, p-value and count of failed arrangements of each term."""
        return pd.DataFrame(
            {
                "term": self.terms,
                "estimate": self._data.evaluator.estimate,
                "pvalue": [test.value for test in self._tests],
                "mc_error": [test.mc_error for test in self._tests],
                "n_failed": [test.n_failed for test in self._tests],
            }
        )

    def plot(self, term: str | None = None, *, label: str | None = None, ax: Any = None) -> Any:
        """Draw the null distribution, with the observed value and the tail that was counted.

        Parameters
        ----------
        term : str, optional
            Which term to draw, if there are several.
        label : str, optional
            What to call it on the axis.
        ax : Axes, optional
            Where to draw.

        Returns
        -------
        Axes
        """
        from jackreport.plots import null_distribution

        number = self._term_number(term)
        return null_distribution(
            self._null[:, number],
            observed=self._data.evaluator.estimate[number],
            tail=(self._tests[number].low, self._tests[number].high),
            label=self.terms[number] if label is None else label,
            ax=ax,
        )

    def to_dict(self) -> dict[str, Any]:
        """The result as plain values, ready for JSON."""
        problem, table = self._data.problem, self.table().replace([np.inf, -np.inf], np.nan)
        return {
            "schema": 1,
            "n": self.n,
            "n_dropped": self.n_dropped,
            "seed": None if self.exact else self._stream.to_dict(),
            "settings": {
                "statistic": problem.statistic.name,
                "kind": self.kind,
                "alternative": self.alternative,
                "two_sided": self.two_sided,
                "exact": self.exact,
                "n_resamples": self.n_resamples,
                "strata": problem.settings["strata"],
                "missing": problem.settings["missing"],
            },
            "findings": [finding.to_dict() for finding in self.findings],
            "terms": table.astype(object).where(table.notna(), None).to_dict("records"),
        }

    def _text(self, term: str | None = None, value: float | None = None) -> str:
        """Such as "= 0.03", or "≤ 0.0002" when no random arrangement was as extreme as the data."""
        found = self._tests[self._term_number(term)]
        value = found.value if value is None else value
        at_floor = not self.exact and not found.n_extreme and value < 1
        return f"{'≤' if at_floor else '='} {significant(value, 2)}"

    def _out_of_reach(self, comparisons: int = 1, term: str | None = None) -> str:
        """A clause to follow the p-value, if the test could never have reached 0.05."""
        return out_of_reach(self._tests[self._term_number(term)], self.exact, comparisons)

    def _title(self) -> str:
        within = "" if self._data.problem.strata is None else " within strata"
        count = f"{self.n_resamples:,}"
        how = f"all {count} arrangements" if self.exact else f"{count} resamples, seed {self.seed}"
        return (
            f"Permutation test ({_KIND_WORDS[self.kind]}{within}; {_RULE_WORDS[self._rule]}): {how}"
        )

    def _arrangement(self, b: int) -> IntArray:
        if require_count("b", b, least=0) >= self.n_resamples:
            raise InputError(
                f"There is no arrangement {b}: they run from 0 to {self.n_resamples - 1}."
            )
        arrangements, b = self._data.arrangements, int(b)
        if self.exact:
            return next(arrangements.listed(b, b + 1))[0]
        if not isinstance(self._stream, RStream):
            return next(arrangements.drawn(self._stream, b, b + 1))[0]
        source = self._stream.sequential()
        arrangements.skip(source, 0, b)
        return next(arrangements.drawn(source, b, b + 1))[0]
