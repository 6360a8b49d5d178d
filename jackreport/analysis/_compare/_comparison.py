"""What `compare` returns."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from jackreport._results import Answer, Finding, Prose, Result, gravest_first, listed, run_on
from jackreport.analysis._cases import Case
from jackreport.analysis._compare import _methods, _wording
from jackreport.analysis._compare._contrasts import Contrast
from jackreport.analysis._compare._figure import caption, panels
from jackreport.analysis._compare._group_layout import Cell, Layout, Outcome
from jackreport.analysis._result import Analysis
from jackreport.resampling import PermutationResult
from jackreport.stats import BUILTINS

_MOST_IN_TITLE = 3


class Comparison(Answer, Result):
    """What `compare` returns.

    `summary`, `sentence` and `verdict` give the answer, and `table` adds effect sizes and tests.

    Attributes
    ----------
    findings : tuple of Finding
        The doubts about it, gravest first.
    """

    _kind = "compare"
    _inputs: Any = None  # the `GroupsRead`, if the data were loaded from a file
    _coverage: Any = None
    _layout: Layout
    _statistic: str
    _contrasts: tuple[Contrast, ...]
    _interactions: tuple[Contrast, ...]
    # Of all the groups at once, or of the only contrast. Several outcomes or levels have none.
    _overall: PermutationResult | None

    def __init__(
        self,
        layout: Layout,
        statistic: str,
        contrasts: Sequence[Contrast],
        interactions: Sequence[Contrast],
        overall: PermutationResult | None,
    ) -> None:
        findings = [*layout.findings, *(overall.findings if overall else ())]
        findings += _gathered([*contrasts, *interactions])
        if layout.design.factor:
            findings += [_no_interaction(one) for one in contrasts if one.is_extreme]
        self._freeze(
            _statistic=statistic,
            _overall=overall,
            # Such a p-value is written with "≤", and explained beside the test.
            findings=gravest_first(f for f in findings if f.code != "smallest_pvalue"),
            **_named(layout, contrasts, interactions),
        )

    @property
    def seed(self) -> Any:
        """Pass this as `seed=` to draw the same resamples again."""
        return self._contrasts[0].analysis.seed

    @property
    def coverage(self) -> Any:
        """The `CoverageCheck`; if its `runs` are 0, its `note` says why it was left out."""
        return self._coverage

    def table(self) -> pd.DataFrame:
        """A row for each effect. Interactions are in `summary`.

        Returns
        -------
        DataFrame
            - `outcome`, `level`: which one, if there are several outcomes or a factor.
            - `first`, `second`: the groups.
            - `difference`, `low`, `high`, `method`: the statistic, be it a difference or a ratio,
              and its recommended interval.
            - `cohens_d`, `cohens_d_low`, `cohens_d_high`: the effect in standard deviations.
            - `pvalue`, `adjusted_pvalue`: of its permutation test, alone and allowing for the
              number of tests.
            - `simultaneous_low`, `simultaneous_high`: with several effects, intervals that are
              meant to hold all at once.
        """
        return pd.DataFrame([self._row(contrast) for contrast in self._contrasts])

    def plot(self, *, ax: Any = None, **style: Any) -> Any:
        """The estimation plot: the values, and each effect with its distribution and interval.

        Parameters
        ----------
        ax : Axes, optional
            Where to draw. Its room is shared with the effects' axes.
        **style
            `color`, `figsize`, and what `Axes.set` takes, such as `ylabel`.

        Returns
        -------
        Axes
            That of the values. The others are in `ax.figure.axes`.
        """
        from jackreport import plots

        return plots.restyle(plots.estimation(panels(self._contrasts), ax=ax), **style)[0]

    def _figure(self) -> tuple[Any, Prose | str]:
        from jackreport import plots

        return plots.estimation(panels(self._contrasts)), caption(self._contrasts)

    @cached_property
    def _estimates(self) -> list[Case]:
        return [contrast.case for contrast in (*self._contrasts, *self._interactions)]

    @cached_property
    def _together(self) -> Analysis:
        """The contrasts as the groups of one analysis."""
        layout, everything = self._layout, (*self._contrasts, *self._interactions)
        first, single = everything[0], len(everything) == 1
        pair = [layout.shown(first.first), layout.shown(first.second)]
        order = pair if single else ["first", "second"]
        settings = first.analysis.settings | {"columns": order, "paired": False}
        if layout.design.between:
            settings |= {"columns": list(layout.design.columns), "between": layout.design.between}
            settings["between_order"] = order
        settings |= {"strata": layout.design.strata, "cluster": layout.design.cluster}
        keys = [None if single else contrast.key for contrast in everything]
        parts = [
            replace(c.case.part, group=key, findings=())
            for c, key in zip(everything, keys, strict=True)
        ]
        together = Analysis(parts, self.findings, settings, len(layout.dropped))
        together._freeze(_coverage=self._coverage, _names=self._names)
        together._freeze(
            _estimates=[
                replace(
                    c.plain_case, part=part, group=part.group, label=c.label if part.group else ""
                )
                for c, part in zip(everything, parts, strict=True)
            ]
        )
        return together

    @cached_property
    def _cells(self) -> list[dict[str, Any]]:
        """What is known of each group, at each level and for each outcome."""
        return [self._described(o, cell) for o in self._layout.outcomes for cell in o.cells]

    def _described(self, outcome: Outcome, cell: Cell) -> dict[str, Any]:
        layout, values = self._layout, cell.values.to_numpy()
        return {
            "column": outcome.measure or "value",
            "group": layout.shown(cell.group),
            "level": cell.level,
            "n": cell.n,
            "clusters": cell.n_units if layout.design.cluster else None,
            "successes": int(values @ cell.counts) if outcome.yes_no else None,
            "compared": outcome.marks[cell],
            "mean": cell.measured(BUILTINS["mean"]),
            "sd": cell.sd,
            "median": cell.measured(BUILTINS["median"]),
            "min": values.min(),
            "max": values.max(),
        }

    def _row(self, contrast: Contrast) -> dict[str, Any]:
        layout, case, size = self._layout, contrast.case, contrast.size
        row: dict[str, Any] = {}
        if len(layout.outcomes) > 1:
            row["outcome"] = contrast.outcome.measure
        if layout.design.factor:
            row["level"] = contrast.level
        row |= {"first": layout.shown(contrast.first), "second": layout.shown(contrast.second)}
        row |= {"difference": case.estimate, "low": case.low, "high": case.high}
        row |= {
            "method": case.method,
            "cohens_d": size.estimate if size else np.nan,
            "cohens_d_low": size.low if size else np.nan,
            "cohens_d_high": size.high if size else np.nan,
            "pvalue": contrast.test.pvalue if contrast.test else np.nan,
            "adjusted_pvalue": contrast.adjusted_pvalue,
        }
        if len(self._contrasts) > 1:
            row["simultaneous_low"], row["simultaneous_high"] = contrast.simultaneous
        return row

    def _checked(self, coverage: Any) -> Self:
        findings = gravest_first([*coverage.findings, *self.findings])
        return self._replaced(_coverage=coverage, findings=findings)

    def _nameable(self) -> list[str]:
        return [*self._layout.nameable, *self._layout.names.labels]

    def _labelled(self, labels: Mapping[Any, Any] | None) -> Self:
        names = self._layout.names.labelled(labels or {}, self._nameable())
        layout = replace(self._layout, names=names)
        return self._replaced(**_named(layout, self._contrasts, self._interactions))

    def _grouped_by(self) -> str:
        return "Comparison"

    def _heading(self) -> str:
        layout, column = self._layout, self._layout.names.column
        design = layout.design
        if design.between:
            few = len(design.columns) <= _MOST_IN_TITLE
            what = listed(map(column, design.columns)) if few else f"{len(design.columns)} outcomes"
            by = listed(column(name) for name in (design.between, design.factor) if name)
            return f"Comparing {what} by {by}"
        few = len(layout.groups) <= _MOST_IN_TITLE
        what = listed(map(column, layout.groups)) if few else f"{len(layout.groups)} groups"
        return f"Comparing {what}" + (f" by {column(design.factor)}" if design.factor else "")

    def _title(self) -> str:
        return self.sentence()

    def _opening(self) -> Prose:
        return run_on([_wording.opening(self._contrasts, self._interactions), self._subset])

    @property
    def _subset(self) -> Prose:
        where = self._inputs and self._inputs.request.where
        return Prose("Only rows where {where} were used." if where else "", where=where)

    def _remarks(self) -> list[Prose | str]:
        (first, *others), check = self._estimates, self._coverage
        covered = check._remark(first, self.findings) if check and not others else ""
        return [covered, *_wording.remarks(self._contrasts, self._overall)]

    def _methods(self) -> Prose:
        runs = self._coverage.runs if self._coverage else 0
        said = _methods.methods(self._contrasts, self._interactions, self._overall, runs)
        return run_on([self._subset, said])

    def _stored(self) -> dict[str, Any]:
        layout, source = self._layout, self._inputs and self._inputs.data
        first, everything = layout.outcomes[0], (*self._contrasts, *self._interactions)
        sizes = {g: sum(cell.n for cell in first.cells if cell.group == g) for g in layout.groups}
        return {
            "data": source and {"name": source.name, "sha256": source.sha256},
            "statistic": self._statistic,
            "paired": layout.paired,
            "control": layout.control,
            "design": layout.design.roles,
            "units": [contrast.plain_case.unit for contrast in everything],
            "groups": [{"name": layout.shown(name), "n": n} for name, n in sizes.items()],
            "values": self._cells,
            "contrasts": self.table().to_dict("records"),
            "simultaneous": [
                {"group": c.key, "level": c.joint_level}
                | dict(zip(("low", "high"), c.simultaneous, strict=True))
                for c in everything
            ],
            "test": self._overall and self._overall.to_dict(),
            "differences": {k: v for k, v in self._together.to_dict().items() if k != "values"},
        }


def _gathered(contrasts: Sequence[Contrast]) -> list[Finding]:
    """Each contrast's findings under its key, but those that all of them share only once."""
    found = {c: [*c.analysis.findings, *(c.test.findings if c.test else ())] for c in contrasts}
    if len(contrasts) == 1:
        return found[contrasts[0]]
    # Among several, it is the adjusted p-value that is held against 0.05.
    found = {
        contrast: [replace(f, term=None) for f in own if f.code != "borderline_pvalue"]
        for contrast, own in found.items()
    }
    shared = set.intersection(*map(set, found.values()))
    return [f if f in shared else replace(f, group=c.key) for c in found for f in found[c]]


def _no_interaction(contrast: Contrast) -> Finding:
    return Finding(
        "undefined_term",
        "warning",
        f"This ratio is {contrast.case.rounded()}, so no interaction can be made from it.",
        "Compare differences instead.",
        group=contrast.key,
    )


def _named(
    layout: Layout, contrasts: Sequence[Contrast], interactions: Sequence[Contrast]
) -> dict[str, Any]:
    """The fields that hold names. Findings and tables look a contrast's label up by its key."""
    effects, changes = (
        tuple(replace(one, layout=layout) for one in family) for family in (contrasts, interactions)
    )
    labels = {one.key: one.label for one in (*effects, *changes) if one.key != one.label}
    names = replace(layout.names, labels={**labels, **layout.names.labels})
    return {"_layout": layout, "_contrasts": effects, "_interactions": changes, "_names": names}
