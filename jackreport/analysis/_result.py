"""What `analyze` returns."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from types import MappingProxyType
from typing import Any

import pandas as pd

from jackreport._errors import InputError, require_choice, suggest
from jackreport._results import (
    Answer,
    Finding,
    Prose,
    Result,
    as_json_values,
    gravest_first,
    run_on,
)
from jackreport._rounding import counted, percent
from jackreport.analysis import _narrative as narrative
from jackreport.analysis._cases import Case, cases_of, named_subject, subject_of
from jackreport.analysis._group_analysis import GroupAnalysis, Recommendation
from jackreport.analysis._raw_values import RawValues
from jackreport.intervals import Interval
from jackreport.resampling import (
    UNNAMED_LABELS,
    BootstrapResult,
    JackknifeResult,
    PermutationResult,
)
from jackreport.stats import Statistic, Subject

_STORED_COLUMNS = ["method", "level", "low", "high", "low_mc_error", "high_mc_error"]


class Analysis(Answer, Result):
    """What `analyze` returns: both resamplers' results, every interval and a recommendation.

    `summary`, `sentence` and `verdict` give the answer, and `table` has every interval. With `by=`,
    take each group's `bootstrap`, `jackknife` and `recommended` from `groups`.

    Attributes
    ----------
    terms : tuple of str
        The name of each number that the statistic gives.
    findings : tuple of Finding
        The doubts about it, gravest first.
    n, n_dropped : int
        The rows used, and the incomplete ones left out.
    """

    _kind = "estimate"
    _inputs: Any = None  # the `Inputs`, if the data were loaded from a file
    _coverage: Any = None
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
        """The `BootstrapResult`, with the replicates."""
        return self._part(None).bootstrap

    @property
    def jackknife(self) -> JackknifeResult:
        """The `JackknifeResult`, with each row's influence."""
        return self._part(None).jackknife

    @property
    def permutation(self) -> PermutationResult | None:
        """The permutation test, if one was asked for."""
        return self._part(None).permutation

    @property
    def estimate(self) -> Any:
        """The statistic on all the data."""
        return self.bootstrap.estimate

    @property
    def recommended(self) -> Mapping[str, Recommendation]:
        """For each term, the `method` to report, its `low` and `high`, and the `reason`."""
        return MappingProxyType(dict(self._part(None).recommended))

    @property
    def settings(self) -> dict[str, Any]:
        """Everything but the seed that is needed to repeat the run."""
        return as_json_values(self._settings)

    @property
    def seed(self) -> Any:
        """Pass this as `seed=` to draw the same resamples again."""
        return self._parts[0].bootstrap.seed

    @property
    def coverage(self) -> Any:
        """The `CoverageCheck`; if its `runs` are 0, its `note` says why it was left out."""
        return self._coverage

    def interval(self, group: str | None = None) -> Interval:
        """The recommended interval.

        Parameters
        ----------
        group : str, optional
            Whose interval to give, after `by=`.

        Returns
        -------
        Interval
        """
        part, settings = self._part(group), self._settings
        level, alternative = settings["level"], settings["alternative"]
        boot, best = part.bootstrap, list(part.recommended.values())
        low, high = boot._by_term([b.low for b in best]), boot._by_term([b.high for b in best])
        names = [choice.method for choice in best]
        method = names[0] if len(set(names)) == 1 else boot._by_term(names)
        own = tuple(f for f in part.findings if set(f.concerns) & set(names))
        return Interval(low, high, method, level, alternative, own)

    def table(self) -> pd.DataFrame:
        """A row for each group, term and method; `recommended` marks the one to report."""
        tables = [part.table().assign(group=part.group) for part in self._parts]
        table = pd.concat(tables, ignore_index=True)
        table.insert(0, "group", table.pop("group").astype(object))
        return table

    def plot(
        self,
        term: str | None = None,
        *,
        group: str | None = None,
        kind: str = "intervals",
        ax: Any = None,
        **style: Any,
    ) -> Any:
        """Draw the result, and return the matplotlib Axes.

        Parameters
        ----------
        term, group : str, optional
            Whose intervals to show.
        kind : {"intervals", "data"}
            "intervals" sets every method side by side, or the groups if there are several.
            "data" is a report's main figure; if that has several panels, they come as a list.
        ax : Axes, optional
            Where to draw.
        **style
            `color`, `figsize`, and what matplotlib's `Axes.set` takes, such as `xlabel`.
        """
        from jackreport.plots import restyle

        require_choice("kind of plot", kind, ["intervals", "data"])
        drawn = self._figure(ax)[0] if kind == "data" else self._forest(term, group, ax)
        return restyle(drawn, **style)

    def _figure(self, ax: Any = None) -> tuple[Any, Prose | str]:
        from jackreport.analysis._declared_figures import main_figure
        from jackreport.analysis._figures import Scene

        values = self._raw_values.named(self._names)
        scene = Scene(self._estimates, values, self._statistic, self._quantity, self._names)
        return main_figure(scene, ax)

    def _forest(self, term: str | None, group: str | None, ax: Any) -> Any:
        from jackreport import plots

        if group is None and len(self._parts) > 1:
            name = self.terms[self._term_number(term)]
            return self._plot_estimates([row for row in self._estimates if row.term == name], ax)
        part = self._part(group)
        name = part.bootstrap.terms[part.bootstrap._term_number(term)]
        table = part.table()
        table = table[table["term"] == name]
        columns = (table[column].to_numpy() for column in ("estimate", "low", "high"))
        best = int(table["recommended"].to_numpy().argmax())
        return plots.forest(list(table["method"]), *columns, highlight=best, label=name, ax=ax)

    @cached_property
    def _estimates(self) -> list[Case]:
        return cases_of(self._parts, self._settings, self._plain_subject, self._names)

    @property
    def _statistic(self) -> Statistic:
        return self._parts[0].bootstrap._run.problem.statistic

    @property
    def _plain_subject(self) -> Subject:
        return subject_of(self._parts[0].bootstrap._run.problem, self._settings)

    @property
    def _subject(self) -> Subject:
        return named_subject(self._plain_subject, self._names)

    @property
    def _quantity(self) -> str:
        """What was estimated, all terms together."""
        return self._statistic.phrase(self._subject)

    @cached_property
    def _raw_values(self) -> RawValues:
        return RawValues.of(self._parts, self._plain_subject)

    def _design(self) -> list[tuple[str | None, int]]:
        """The column and the number of the strata, and then of the clusters."""
        problems = [part.bootstrap._run.problem for part in self._parts]
        design = []
        for role, field in (("strata", "strata"), ("cluster", "clusters")):
            column = self._settings[role]
            labels = {label for p in problems for label in getattr(p, field)} if column else ()
            design.append((None if column == UNNAMED_LABELS else column, len(labels)))
        return design

    def _covered(self, case: Case) -> dict[str, str]:
        """By method, the share of the check's intervals that held the truth; empty without one."""
        rows = self._coverage.table().itertuples() if self._coverage else ()
        own = (row for row in rows if (row.group, row.term) == (case.group, case.term))
        return {row.method: percent(row.coverage, 0) for row in own}

    def _checked(self, coverage: Any) -> "Analysis":
        findings = gravest_first([*coverage.findings, *self.findings])
        return self._replaced(_coverage=coverage, findings=findings)

    def _plot_estimates(self, rows: Sequence[Case], ax: Any = None) -> Any:
        from jackreport.analysis._figures import estimates_forest

        return estimates_forest(rows, self._quantity, ax)

    def _heading(self) -> str:
        return f"The {self._quantity}" + (f", by {self._by}" if self._by else "")

    @property
    def _by(self) -> str | None:
        return self._settings["by"] and self._names.column(self._settings["by"])

    def _grouped_by(self) -> str:
        return self._names.axis(self._settings["by"] or "Group")

    def _nameable(self) -> list[str]:
        subject, roles = self._plain_subject, ("by", "between", "strata", "cluster")
        names = [*subject.columns, *subject.groups, subject.success, *self.groups, *self.terms]
        return list(filter(None, [*names, *map(self._settings.get, roles)]))

    def _remarks(self) -> list[Prose | str]:
        (case, *others), remarks = self._estimates, super()._remarks()
        if skipped := sum(finding.code == "group_skipped" for finding in self.findings):
            remarks.append(f"{counted(skipped, 'group')} could not be analysed.")
        if others:
            return remarks
        if self._coverage:
            remarks.insert(1, self._coverage._remark(case, self.findings))
        if test := case.part.permutation:
            sided = "two-sided" if test.two_sided else "one-sided"
            but = test._out_of_reach() and f", but {test._out_of_reach()}"
            said = f"A {sided} permutation test gives ***p* {{p}}**{{but}}."
            remarks.append(Prose(said, p=test._text(), but=but))
        return remarks

    def _methods(self) -> Prose:
        first, settings = self._parts[0], self._settings
        tests = [part.permutation for part in self._parts if part.permutation]
        return run_on(
            [
                narrative.what_was_estimated(
                    self._quantity, self._statistic, self.n, self.n_dropped, self._by
                ),
                narrative.how_assessed(
                    self._estimates,
                    first.bootstrap._run,
                    narrative.how_jackknifed(first.jackknife, settings),
                ),
                narrative.how_checked(self._coverage.runs if self._coverage else 0),
                tests and narrative.how_tested(tests, self._subject.columns),
                narrative.software_used(self.seed),
            ]
        )

    def _stored(self) -> dict[str, Any]:
        return {
            "n": self.n,
            "n_dropped": self.n_dropped,
            "seed": self._parts[0].bootstrap._run.sampler.stream.to_dict(),
            "settings": self._settings,
            "terms": [_stored_term(case) for case in self._estimates],
            "largest_shifts": [case.largest_shift() for case in self._estimates],
            "values": self._raw_values.summaries(),
            "coverage_check": self._coverage and self._coverage.to_dict(),
        }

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


def _stored_term(case: Case) -> dict[str, Any]:
    boot, jack = case.part.bootstrap, case.part.jackknife
    return {
        "group": case.group,
        "term": case.term,
        "title": case.title,
        "n": boot.n,
        "estimate": case.plain,
        "recommended": case.method,
        "reason": case.reason,
        **({"details": details} if (details := boot._run.evaluator.details) else {}),
        "jackknife": {name: case.of(getattr(jack, name)) for name in ("se", "bias", "rho")},
        "bootstrap": {"se": case.se, "bias": case.of(boot.bias)},
        "intervals": case.intervals()[_STORED_COLUMNS].to_dict("records"),
        "permutation": _stored_test(case.part.permutation, boot.terms.index(case.term)),
    }


def _stored_test(test: PermutationResult | None, number: int) -> dict[str, Any] | None:
    if test is None:
        return None
    found = test.table().loc[number, ["pvalue", "mc_error"]].to_dict()
    return {**found, "exact": test.exact, "n_resamples": test.n_resamples}
