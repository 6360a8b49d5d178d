"""What every result that a report is made from offers."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, ClassVar, Literal, Self

import pandas as pd

from jackreport._errors import InputError, suggest
from jackreport._results._bibliography import bibtex_of
from jackreport._results._estimate import Estimate
from jackreport._results._findings import Finding
from jackreport._results._frozen import replaced
from jackreport._results._names import Names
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
    `_opening`, `_remarks`, `_heading` and `_figure`. It takes the names that it shows from
    `_names`, and `_nameable` lists those that an author may label.
    """

    _kind: ClassVar[str]
    _names = Names()
    findings: tuple[Finding, ...]
    _crosscheck: Any = None  # the `CrossCheck`, if R was asked to repeat the analysis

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
        """The worst in the summary, which is "sound", "caution" or "untrusted"."""
        return verdict_on(self._estimates, self.findings)

    def sentence(
        self, term: str | None = None, *, group: str | None = None, short: bool = False
    ) -> str:
        """The answer as plain text, rounded. One that cannot be trusted says so.

        Parameters
        ----------
        term, group : str, optional
            Choose rows of `summary`.
        short : bool
            Only one row's numbers, for a sentence of your own: "583 g (95% CI 528 to 620 g)".
        """
        rows = self._chosen(term, group)
        if not short:
            is_whole = term is None and group is None
            doubt = self._distrust() if is_whole else distrust(rows, self.findings)
            opening = self._opening() if is_whole else opening_sentence(rows)
            return str(run_on([doubt, opening]))
        if len(rows) > 1:
            hint = 'Choose one with term="..." or group="...", as summary() names them.'
            raise InputError(f"There are {len(rows)} estimates.", hint)
        (row,), is_untrusted = rows, verdict_on(rows, self.findings) == "untrusted"
        warning = "; not to be relied on" if is_untrusted else ""
        return f"{row.stated()} ({row.confidence} CI {row.stated_span()}{warning})"

    def methods(self) -> str:
        """A paragraph for the methods section of a paper; `bibtex` gives the works it cites."""
        return str(self._methods())

    def bibtex(self) -> str:
        """The works that `methods` cites, as BibTeX."""
        return bibtex_of(self._methods().sources())

    def plot(self, *, ax: Any = None, **style: Any) -> Any:
        """The main figure, as matplotlib Axes. `style` is `color` and what `Axes.set` takes."""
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
            "labels": dict(self._names.labels),
            "units": [row.unit for row in self._estimates],
        }
        if self._crosscheck is not None:
            shared["crosscheck"] = self._crosscheck._outcome()
        return as_json_values(shared | self._stored())

    def _with_crosscheck(self, check: Any) -> Self:
        """A copy that carries the check, whose findings are this result's and its own."""
        other = object.__new__(type(self))
        vars(other).update(vars(self), findings=check.findings, _crosscheck=check)
        return other

    @property
    def _estimates(self) -> Sequence[Estimate]:
        raise NotImplementedError

    def _titled_findings(self) -> list[Finding]:
        """The findings, with each term as a reader knows it. They are only for showing."""
        titles: dict[str | None, str] = {row.term: row.title for row in self._estimates[::-1]}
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
        usable = [row for row in rows if verdict_on([row], self.findings) != "untrusted"]
        return [
            why_recommended(rows) if usable else "",
            against_no_effect(rows[0]) if judged else "",
        ]

    def _distrust(self) -> Prose:
        return distrust(self._estimates, self.findings)

    def _figure(self) -> tuple[Any, Prose | str]:
        """The report's main figure, as Axes or a list of them, and its caption."""
        row = self._estimates[0]
        return self.plot(), f"The {row.quantity}, with its {row.confidence} confidence interval."

    def _grouped_by(self) -> str:
        """What heads a column of its groups."""
        return "Group"

    def _nameable(self) -> Iterable[str]:
        return [row.group for row in self._estimates if row.group is not None]

    def _labelled(self, labels: Mapping[Any, Any] | None) -> Self:
        """A copy that shows the author's names for its columns and groups."""
        if not labels:
            return self
        return replaced(self, _names=self._names.labelled(labels, self._nameable()))

    def _chosen(self, term: str | None, group: str | None) -> Sequence[Estimate]:
        rows = self._estimates
        for field, wanted in (("term", term), ("group", group)):
            known = [getattr(row, field) for row in rows]
            if wanted is not None and str(wanted) not in known:
                names = list(dict.fromkeys(filter(None, known)))
                raise InputError(f'There is no {field} "{wanted}".', suggest(wanted, names))
            rows = [row for row in rows if wanted is None or getattr(row, field) == str(wanted)]
        return rows
