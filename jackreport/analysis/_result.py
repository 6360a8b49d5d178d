"""What `analyze` returns."""

from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import Any

import pandas as pd

from jackreport._errors import InputError, suggest
from jackreport._results import SCHEMA, Finding, Result, as_json_values, gravest_first
from jackreport._version import __version__
from jackreport.analysis._group_analysis import GroupAnalysis, Recommendation
from jackreport.intervals import Interval
from jackreport.resampling import BootstrapResult, JackknifeResult, PermutationResult

_STORED_COLUMNS = ["method", "level", "low", "high", "low_mc_error", "high_mc_error"]


class Analysis(Result):
    """Both resamplers' results, every interval, the findings and a recommendation."""

    _parts: tuple[GroupAnalysis, ...]
    _settings: dict[str, Any]
    n: int
    n_dropped: int

    def __init__(
        self,
        parts: Sequence[GroupAnalysis],
        findings: Sequence[Finding],
        settings: dict[str, Any],
        n_unlabelled: int = 0,
    ) -> None:
        self._freeze(
            _parts=tuple(parts),
            _settings=as_json_values(settings),
            terms=tuple(dict.fromkeys(term for part in parts for term in part.bootstrap.terms)),
            findings=gravest_first([*findings, *(f for part in parts for f in part.findings)]),
            n=sum(part.bootstrap.n for part in parts),
            n_dropped=n_unlabelled + sum(part.bootstrap.n_dropped for part in parts),
        )

    @property
    def groups(self) -> Mapping[str | None, GroupAnalysis]:
        """Each group's own results; without `by=`, the only key is None."""
        return MappingProxyType({part.group: part for part in self._parts})

    @property
    def bootstrap(self) -> BootstrapResult:
        return self._part(None).bootstrap

    @property
    def jackknife(self) -> JackknifeResult:
        return self._part(None).jackknife

    @property
    def permutation(self) -> PermutationResult | None:
        """The permutation test, if one was asked for."""
        return self._part(None).permutation

    @property
    def estimate(self) -> Any:
        return self.bootstrap.estimate

    @property
    def recommended(self) -> Mapping[str, Recommendation]:
        """By term: the method to report, its ends and the reason."""
        return MappingProxyType(dict(self._part(None).recommended))

    @property
    def settings(self) -> dict[str, Any]:
        """Everything but the seed that is needed to repeat the run."""
        return as_json_values(self._settings)

    @property
    def seed(self) -> Any:
        return self._parts[0].bootstrap.seed

    def interval(self, group: str | None = None) -> Interval:
        """The recommended interval."""
        part, settings = self._part(group), self._settings
        level, alternative = settings["level"], settings["alternative"]
        if any(choice.method == "t" for choice in part.recommended.values()):
            return part.jackknife.interval("t", level=level, alternative=alternative)
        return part.bootstrap._interval("auto", level, alternative, settings["convention"])

    def table(self) -> pd.DataFrame:
        """A row for each group, term and method; `recommended` marks the one to report."""
        tables = [part.table().assign(group=part.group) for part in self._parts]
        table = pd.concat(tables, ignore_index=True)
        table.insert(0, "group", table.pop("group").astype(object))
        return table

    def plot(self, term: str | None = None, *, group: str | None = None, ax: Any = None) -> Any:
        """A forest plot of one term's intervals."""
        from jackreport import plots

        part = self._part(group)
        name = part.bootstrap.terms[part.bootstrap._term_number(term)]
        table = part.table()
        table = table[table["term"] == name]
        columns = (table[column].to_numpy() for column in ("estimate", "low", "high"))
        best = int(table["recommended"].to_numpy().argmax())
        return plots.forest(list(table["method"]), *columns, highlight=best, label=name, ax=ax)

    def to_dict(self) -> dict[str, Any]:
        """Plain values that make strict JSON: an open end or undefined value is None."""
        return as_json_values(
            {
                "schema": SCHEMA,
                "version": __version__,
                "n": self.n,
                "n_dropped": self.n_dropped,
                "seed": self._parts[0].bootstrap._run.sampler.stream.to_dict(),
                "settings": self._settings,
                "findings": [finding.to_dict() for finding in self.findings],
                "terms": [term for part in self._parts for term in _stored_terms(part)],
            }
        )

    def _part(self, group: str | None) -> GroupAnalysis:
        if group is None and len(self._parts) == 1:
            return self._parts[0]
        if group is None:
            raise InputError(
                f"This analysis has {len(self._parts)} groups.",
                f'Choose one, as in analysis.groups["{self._parts[0].group}"].',
            )
        if str(group) not in self.groups:
            raise InputError(f'There is no group "{group}".', suggest(group, self.groups))
        return self.groups[str(group)]

    def _title(self) -> str:
        settings = self._settings
        order = f" ({', '.join(settings['between_order'])})" if settings["between_order"] else ""
        return (
            f"Analysis of {settings['statistic']}{order}: "
            f"{self.n:,} rows, {settings['n_resamples']:,} resamples, seed {self.seed}"
        )

    def _shown(self) -> pd.DataFrame:
        table = self.table().drop(columns=["low_mc_error", "high_mc_error"])
        table["recommended"] = table["recommended"].map({True: "yes", False: ""})
        if self._settings["permutation"]:
            tests = {part.group: part.permutation for part in self._parts if part.permutation}
            found = {g: test.table().set_index("term")["pvalue"] for g, test in tests.items()}
            table["pvalue"] = [found[row.group][row.term] for row in table.itertuples()]
        return table if self._settings["by"] is not None else table.drop(columns="group")


def _stored_terms(part: GroupAnalysis) -> list[dict[str, Any]]:
    table, jack = part.table(), part.jackknife.table()
    return [
        {
            "group": part.group,
            "term": term.name,
            "n": part.bootstrap.n,
            "estimate": term.estimate,
            "recommended": part.recommended[term.name].method,
            "reason": part.recommended[term.name].reason,
            "jackknife": jack.loc[term.number, ["se", "bias"]].to_dict(),
            "bootstrap": {"se": term.se, "bias": term.bias},
            "intervals": table.loc[table["term"] == term.name, _STORED_COLUMNS].to_dict("records"),
            "permutation": _stored_test(part.permutation, term.number),
        }
        for term in part.bootstrap._run.terms
    ]


def _stored_test(test: PermutationResult | None, number: int) -> dict[str, Any] | None:
    if test is None:
        return None
    found = test.table().loc[number, ["pvalue", "mc_error"]].to_dict()
    return {**found, "exact": test.exact, "n_resamples": test.n_resamples}
