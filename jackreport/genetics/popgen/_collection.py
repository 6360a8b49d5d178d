"""Many statistics from one pass, and which of them leads."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd
from scipy.special import ndtri

from jackreport._errors import InputError, suggest
from jackreport._results import (
    Answer,
    Estimate,
    Finding,
    Prose,
    Result,
    gravest_first,
    listed,
    run_on,
    verdict_on,
)
from jackreport._rounding import percent
from jackreport.analysis import software_used
from jackreport.genetics.popgen import _readings as readings
from jackreport.genetics.popgen._genome_blocks import BlockRule
from jackreport.genetics.popgen._jackknife import CLEAR_Z
from jackreport.genetics.popgen._requests import Request, Statistic, parse
from jackreport.genetics.popgen._result import GenomeJackknife
from jackreport.genetics.popgen._rolloff import AdmixtureDate

_FALSE_ALARMS = 0.025
_TALLEST_INCHES = 8.5


class GenomeStatistics(Result, Answer):
    """Several statistics from one pass, each a `GenomeJackknife`.

    Iterate over it, or look one up by name, as in `result["fst(A, B)"]`. Its `sentence` gives the
    clearest sign of admixture, or else the largest Fst.

    Attributes
    ----------
    n_sites : int
        The number of sites that were used.
    skipped : dict
        How many were skipped, for each reason.
    """

    _kind = "popgen"
    n_sites: int
    skipped: dict[str, int]
    _results: dict[Statistic, GenomeJackknife]
    _rule: BlockRule
    # What a report adds: a statistic named to lead, a date, its level and its seed.
    _named: GenomeJackknife | None = None
    _date: AdmixtureDate | None = None
    _level = 0.95
    _seed: Any = None

    def __init__(
        self,
        results: Sequence[GenomeJackknife],
        findings: Sequence[Finding],
        n_sites: int,
        skipped: Counter[str],
    ) -> None:
        own = [finding for result in results for finding in _beyond_chance(result, len(results))]
        self._freeze(
            terms=tuple(result.terms[0] for result in results),
            findings=gravest_first(_one_of_each([*findings, *own])),
            n_sites=n_sites,
            skipped=dict(+skipped),
            _results={result._statistic: result for result in results},
            _rule=results[0]._rule,
        )

    def __iter__(self) -> Iterator[GenomeJackknife]:
        return iter(self._results.values())

    def __len__(self) -> int:
        return len(self._results)

    def __getitem__(self, name: Request) -> GenomeJackknife:
        if isinstance(name, str) and name in self.terms:
            return list(self)[self.terms.index(name)]
        if (statistic := parse(name)) not in self._results:
            wanted = (statistic.kind, set(statistic.populations))
            reordered = [str(s) for s in self._results if (s.kind, set(s.populations)) == wanted]
            hint = suggest(statistic, reordered or self.terms)
            raise InputError(f"{statistic} is not among these.", hint)
        return self._results[statistic]

    def table(self) -> pd.DataFrame:
        """A row for each statistic."""
        return pd.DataFrame([result._row() for result in self])

    def summary(self) -> pd.DataFrame:
        """A row for each statistic, with its interval and a verdict from its own findings."""
        # `findings` says each kind of thing once, so it cannot tell which rows are in doubt.
        verdicts = [
            verdict_on([one._at(self._level)], _beyond_chance(one, len(self))) for one in self
        ]
        table = super().summary()
        table.loc[: len(self) - 1, "verdict"] = verdicts
        return table

    def plot(self, *, ax: Any = None, **style: Any) -> Any:
        """The statistic that `sentence` gives, among the others of its kind."""
        from jackreport.plots import restyle

        return restyle(self._forest(self._focus.kind, ax), **style)

    def _figure(self, kind: str | None = None) -> tuple[Any, str]:
        shown = self._leading(kind := kind or self._focus.kind)
        caption = f"{shown[0]._titled.title}, with {percent(self._level)} confidence intervals."
        if any(one._evidence >= CLEAR_Z for one in shown):
            sign = "admixture" if kind in readings.TRIPLES else "a rejected tree"
            caption += f" Diamonds mark {sign}."
        if (count := len(self._of_kind(kind))) > len(shown):
            caption += f" These are {len(shown)} of {count:,}."
        return self._forest(kind), caption

    def _nameable(self) -> list[str]:
        return self._focus._nameable()

    def _labelled(self, labels: Mapping[Any, Any] | None) -> Self:
        names = super()._labelled(labels)._names
        results = {key: one._replaced(_names=names) for key, one in self._results.items()}
        named = results[self._focus._statistic]
        date = self._date and self._date._replaced(_names=names)
        return self._replaced(_names=names, _results=results, _named=named, _date=date)

    def _forest(self, kind: str, ax: Any = None) -> Any:
        from jackreport.plots import forest, prepare, rows_height

        shown = self._leading(kind)
        labels, axis = readings.row_labels([one._titled for one in shown])
        ax = prepare(ax, height=min(rows_height(labels, row=0.25), _TALLEST_INCHES))
        drawn = zip(
            *((one.estimate, *one.interval(level=self._level)) for one in shown), strict=True
        )
        clear = [row for row, one in enumerate(shown) if one._evidence >= CLEAR_Z]
        return forest(labels, *drawn, highlight=clear, reference=0, label=axis, ax=ax)

    def _of_kind(self, *kinds: str) -> list[GenomeJackknife]:
        return [one for one in self if one.kind in kinds]

    def _leading(self, kind: str, most: int = 15) -> list[GenomeJackknife]:
        """Those that a figure or table has room for: the focus, then the clearest or largest."""
        if len(found := self._of_kind(kind)) <= most:
            return found
        found.sort(key=lambda one: (one is not self._focus, -one._evidence, -one.estimate))
        return found[:most]

    def _fst_matrix(self) -> tuple[list[str], np.ndarray]:
        pairs = self._of_kind("fst")
        names = list(dict.fromkeys(name for one in pairs for name in one.populations))
        matrix = np.full((len(names), len(names)), np.nan)
        for one in pairs:
            i, j = map(names.index, one.populations)
            matrix[i, j] = matrix[j, i] = one.estimate
        return list(map(self._names.group, names)), matrix

    def _about(
        self, focus: GenomeJackknife | None, date: AdmixtureDate | None, level: float
    ) -> Self:
        """These statistics as a report tells them."""
        dating = [f for f in (date.findings if date else ()) if f not in self.findings]
        findings = gravest_first(
            [*self.findings, *(replace(f, term="generations") for f in dating)]
        )
        return self._replaced(_named=focus, _date=date, _level=level, findings=findings)

    @cached_property
    def _focus(self) -> GenomeJackknife:
        """The statistic named, or the clearest sign of admixture, or the largest Fst."""
        if self._named is not None:
            return self._named
        if admixed := [one for one in self._of_kind(*readings.TRIPLES) if one._evidence >= CLEAR_Z]:
            return min(admixed, key=lambda one: one.z)
        return max(self._of_kind("fst") or self, key=lambda one: one.estimate)

    @cached_property
    def _estimates(self) -> list[Estimate]:
        return [one._at(self._level) for one in [*self, *filter(None, [self._date])]]

    def _heading(self) -> str:
        return "Population structure and admixture"

    def _distrust(self) -> Prose:
        grave = [f for one in [self, *self] for f in one.findings if f.severity == "severe"]
        return Answer._distrust(self._replaced(findings=tuple(dict.fromkeys(grave))))

    def _opening(self) -> Prose:
        return run_on(
            [self._focus._said(self._level), self._date and self._date._dated(self._level)]
        )

    def _remarks(self) -> list[Prose | str]:
        remarks: list[Prose | str] = [
            f"Errors come from a jackknife over {self._focus._blocks_described}, because "
            "neighbouring sites are inherited together and do not count as separate evidence."
        ]
        if len(pairs := sorted(self._of_kind("fst"), key=lambda one: one.estimate)) > 1:
            low, high = (
                f"{one._at(self._level).rounded()} ({listed(one._titled.populations)})"
                for one in (pairs[0], pairs[-1])
            )
            remarks.insert(0, f"Fst runs from {low} to {high}.")
        return remarks

    def _methods(self) -> Prose:
        computed = self._focus._how_computed(list(self), self.n_sites, self._level)
        return run_on([computed, self._date and self._date._how_dated(), software_used(self._seed)])

    def _stored(self) -> dict[str, Any]:
        return {
            "n_sites": self.n_sites,
            "skipped": self.skipped,
            "blocks": {"unit": self._rule.unit, "length": self._rule.length},
            "terms": [term for one in self for term in one._stored()["terms"]],
            "focus": self._focus.terms[0],
        }

    def _title(self) -> str:
        return f"Jackknife over {next(iter(self))._blocks_described}"


def _beyond_chance(result: GenomeJackknife, n_statistics: int) -> list[Finding]:
    """Among many statistics some ρ is high by chance, so the bar for mentioning it rises."""
    bar = -ndtri(_FALSE_ALARMS / n_statistics) / result.n_blocks**0.5
    return [f for f in result.findings if f.code != "correlated_blocks" or result.rho > bar]


def _one_of_each(findings: Sequence[Finding]) -> Iterator[Finding]:
    """Among hundreds of statistics, say each kind of thing once, and how often it holds."""
    by_code: dict[str, list[Finding]] = {}
    for finding in gravest_first(findings):
        by_code.setdefault(finding.code, []).append(finding)
    for first, *others in by_code.values():
        if first.term is None or not others:
            yield first
        else:
            more = f"{len(others):,} other statistic{'s have' if others[1:] else ' has'}"
            yield replace(first, message=f"{first.message} ({more} a finding of this kind.)")
