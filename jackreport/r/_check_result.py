"""What a cross-check found."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, fields
from html import escape
from typing import Any

import pandas as pd

from jackreport._results import Answer, Estimate, Finding, Prose, Result, gravest_first, listed
from jackreport._rounding import counted
from jackreport.r._judge import Row

_OTHERS = {"explained": "with a known cause of difference", "inconclusive": "that cannot be judged"}
_FAILED = (
    "R and jackreport disagree in {failed} of {total}. The first is the {row.quantity}: "
    "{row.ours:.7g} here, and {row.r:.7g} in R."
)
_HOW = (
    "R ran in a process of its own, and computed the statistic with R code on the same resamples "
    "and deletions. Numbers as reported were recomputed in base R. Against the *boot* "
    "(@davison1997) and *bootstrap* (@efron1993) packages, jackreport followed each one's rules "
    "for quantiles and ties. Two values agree if they differ by at most a billionth of a standard "
    "error (1 in 100,000 for ABC and for iterative fits), plus an allowance for rounding. "
    "Agreement shows that the arithmetic is right, and not that an interval suits the data."
)


class CrossCheck(Answer, Result):
    """`passed` says that nothing failed. `skipped` says what was not checked, and why.

    Its summary and findings are those of the analysis, with a further finding if R disagrees.
    """

    _kind = "crosscheck"
    passed: bool | None  # None if R could not be asked
    skipped: tuple[str, ...]
    versions: dict[str, str | None]
    seed: Any
    level: float
    n_resamples: int
    _rows: tuple[Row, ...]
    _checked: list[Estimate]
    _stream: dict[str, Any] | None
    data: Any  # the file's `Columns`, if there is one

    def __init__(
        self,
        result: Answer,
        rows: Sequence[Row],
        skipped: Sequence[str],
        advice: str = "",
        **settings: Any,
    ) -> None:
        statuses, names = {row.status for row in rows}, [f.name for f in fields(Estimate)]
        self._freeze(
            _rows=tuple(rows),
            _checked=[Estimate(**{n: getattr(r, n) for n in names}) for r in result._estimates],
            terms=tuple(dict.fromkeys(row.term for row in rows)),
            passed="pass" in statuses and "fail" not in statuses if rows else None,
            skipped=tuple(dict.fromkeys(skipped)),
            **settings,
        )
        self._freeze(findings=gravest_first([*self._doubts(advice), *result.findings]))

    def table(self) -> pd.DataFrame:
        """A row for each quantity. Differences are relative to R's value or the standard error."""
        return pd.DataFrame(map(asdict, self._rows), columns=[f.name for f in fields(Row)])

    def plot(self, *, ax: Any = None, **style: Any) -> Any:
        """Each difference from R, beside its tolerance."""
        from jackreport import plots

        return plots.restyle(plots.differences(self.table(), ax=ax), **style)

    def _doubts(self, advice: str) -> list[Finding]:
        if self.passed is None:
            return [Finding("crosscheck_not_run", "note", str(self._opening()))]
        if self.passed:
            return []
        failed, message = [row for row in self._rows if row.status == "fail"], str(self._opening())
        if failed:
            total = counted(len(self._rows), "comparison")
            message = _FAILED.format(failed=len(failed), total=total, row=failed[0])
        return [Finding("crosscheck_failed", "severe", message, advice)]

    @property
    def _estimates(self) -> list[Estimate]:
        return self._checked

    def _heading(self) -> str:
        return "Does R agree?"

    def _distrust(self) -> Prose:
        return Prose("")

    def _opening(self) -> Prose:
        if self.passed is None:
            return Prose("**The cross-check did not run.** {why}", why=" ".join(self.skipped))
        counts, total = Counter(row.status for row in self._rows), len(self._rows)
        rest = [f"{counts[status]} {words}" for status, words in _OTHERS.items() if counts[status]]
        markup = "**jackreport and R {r} give the same numbers** for {what}: {agreed} of {total}"
        markup += " agree, which leaves {rest}." if rest else " agree."
        if not self.passed:
            markup = "**jackreport and R {r} disagree** about {what}, in {failed} of {total}."
        quantities = {row.quantity for row in self._checked}
        return Prose(
            markup,
            r=self.versions["R"],
            what=f"the {min(quantities)}" if len(quantities) == 1 else "these estimates",
            agreed=counts["pass"],
            failed=counts["fail"] or total,
            total=counted(total, "comparison"),
            rest=rest and listed(rest),
        )

    def _remarks(self) -> list[Prose | str]:
        return [f.advice for f in self.findings if f.code == "crosscheck_failed"]

    def _methods(self) -> Prose:
        return Prose(_HOW if self._rows else "No comparison was made.")

    def _stored(self) -> dict[str, Any]:
        return {
            "passed": self.passed,
            "seed": self._stream,
            "settings": {"level": self.level, "n_resamples": self.n_resamples},
            "versions": self.versions,
            "skipped": self.skipped,
            "quantities": [asdict(row) for row in self._rows],
        }

    def _outcome(self) -> dict[str, Any]:
        """What the JSON of the checked result holds."""
        return {"sentence": self.sentence(), **self._stored()}

    def _title(self) -> str:
        word = "passed" if self.passed else "FAILED"
        return " ".join([f"Cross-check {word}: {self.sentence()}", *map(str, self._remarks())])

    def _notes(self) -> dict[str, int]:
        """Each distinct note, with its number."""
        notes = dict.fromkeys(row.note for row in self._rows if row.note)
        return {note: number for number, note in enumerate(notes, 1)}

    def _shown(self) -> pd.DataFrame:
        table, numbers = self.table(), self._notes()
        table["status"] += [f" [{numbers[note]}]" if note else "" for note in table["note"]]
        for name, pattern in {"ours": ".10g", "r": ".10g", "relative_difference": ".0e"}.items():
            table[name] = [format(value, pattern) if value else "0" for value in table[name]]
        same = [name for name in ("group", "term") if table[name].nunique() < 2]
        table = table.drop(columns=[*same, "tolerance", "note"])
        return table.rename(columns={"r": "R", "relative_difference": "difference"})

    def _footnotes(self) -> list[str]:
        numbered = [f"[{number}] {note}" for note, number in self._notes().items()]
        return [*numbered, *(f"Not checked: {reason}" for reason in self.skipped)]

    def __repr__(self) -> str:
        return "\n".join([self._title(), self._shown().to_string(index=False), *self._footnotes()])

    def _repr_html_(self) -> str | None:
        notes = "".join(f"<p>{escape(note)}</p>" for note in self._footnotes())
        html = super()._repr_html_()
        return html and html.removesuffix("</div>") + notes + "</div>"
