"""What every result that a report is made from offers."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, ClassVar, Literal

import pandas as pd

from jackreport._results._bibliography import bibtex_of
from jackreport._results._estimate import Estimate
from jackreport._results._findings import Finding
from jackreport._results._prose import Prose, run_on
from jackreport._results._sentences import (
    against_no_effect,
    distrust,
    opening_sentence,
    why_recommended,
)
from jackreport._results._stored import SCHEMA, as_json_values
from jackreport._version import __version__

Verdict = Literal["sound", "caution", "untrusted"]
_SUMMARY_TYPES = {"group": "object", "term": "str"}
_SUMMARY_TYPES |= dict.fromkeys(["estimate", "low", "high", "level"], "float64")
_SUMMARY_TYPES |= {"method": "str", "n": "Int64", "verdict": "str"}


def verdict_on(rows: Sequence[Estimate], findings: Sequence[Finding]) -> Verdict:
    """The one place where findings become a verdict."""
    severities = {f.severity for f in findings if any(row.is_doubted_by(f) for row in rows)}
    return "untrusted" if "severe" in severities else "caution" if severities else "sound"


class Answer:
    """A result gives `findings`, `_kind`, `_estimates`, `_methods`, `_stored` and `plot`.

    The terminal, the report and the JSON are all made from those. It may also reword
    `_opening`, `_remarks` and `_heading`.
    """

    _kind: ClassVar[str]
    findings: tuple[Finding, ...]

    def summary(self) -> pd.DataFrame:
        """A row for each thing estimated, with its recommended interval.

        Returns
        -------
        DataFrame
            The columns are group, term, estimate, low, high, level, method, n and verdict.
        """
        fields = list(_SUMMARY_TYPES)
        shown = ["title" if name == "term" else name for name in fields[:-1]]
        rows = [
            [*(getattr(row, name) for name in shown), verdict_on([row], self.findings)]
            for row in self._estimates
        ]
        return pd.DataFrame(rows, columns=fields, dtype=object).astype(_SUMMARY_TYPES)

    @property
    def verdict(self) -> Verdict:
        """The worst of the summary's rows: "sound", "caution" or "untrusted"."""
        return verdict_on(self._estimates, self.findings)

    def sentence(self) -> str:
        """The answer as plain text, rounded. One that cannot be trusted says so first."""
        return str(run_on([self._distrust(), self._opening()]))

    def methods(self) -> str:
        """A paragraph for the methods section of a paper; `bibtex` gives the works it cites."""
        return str(self._methods())

    def bibtex(self) -> str:
        """The works that `methods` cites, as BibTeX."""
        return bibtex_of(self._methods().sources())

    def plot(self, *, ax: Any = None) -> Any:
        """The main figure. Returns the matplotlib Axes."""
        raise NotImplementedError

    def to_dict(self) -> dict[str, Any]:
        """Plain values that make strict JSON: an open end or undefined value is None."""
        summary = self.summary().astype(object)
        shared = {
            "schema": SCHEMA,
            "version": __version__,
            "kind": self._kind,
            "verdict": self.verdict,
            "sentence": self.sentence(),
            "summary": summary.where(summary.notna(), None).to_dict("records"),
            "findings": [finding.to_dict() for finding in self.findings],
        }
        return as_json_values(shared | self._stored())

    @property
    def _estimates(self) -> Sequence[Estimate]:
        raise NotImplementedError

    def _titled_findings(self) -> list[Finding]:
        """The findings, with each term as a reader knows it. They are only for showing."""
        titles: dict[str | None, str] = {row.term: row.title for row in self._estimates}
        return [replace(f, term=titles.get(f.term, f.term)) for f in self.findings]

    def _methods(self) -> Prose:
        raise NotImplementedError

    def _stored(self) -> dict[str, Any]:
        """Every other number that its report shows."""
        raise NotImplementedError

    def _heading(self) -> str:
        """The report's title, unless the author gives one."""
        return f"The {self._estimates[0].quantity}"

    def _opening(self) -> Prose:
        return opening_sentence(self._estimates)

    def _remarks(self) -> list[Prose | str]:
        """What follows the opening sentence."""
        rows = self._estimates
        judged = len(rows) == 1 and self.verdict != "untrusted"
        return [why_recommended(rows), against_no_effect(rows[0]) if judged else ""]

    def _distrust(self) -> Prose:
        return distrust(self._estimates, self.findings)
