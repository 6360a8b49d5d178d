"""What `compare` returns."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import pandas as pd

from jackreport._results import Answer, Prose, Result, capitalized, gravest_first, listed
from jackreport.analysis._cases import Case
from jackreport.analysis._compare import _prose as prose
from jackreport.analysis._compare._contrasts import Contrast
from jackreport.analysis._compare._layout import Layout
from jackreport.analysis._raw_values import RawValues
from jackreport.analysis._result import Analysis
from jackreport.resampling import PermutationResult

_MOST_IN_TITLE = 3


class Comparison(Answer, Result):
    """`summary`, `sentence` and `verdict` give the answer; `table` adds effect sizes and tests."""

    _kind = "compare"
    _inputs: Any = None  # the `Source`, if the data were loaded from a file
    _layout: Layout
    _statistic: str
    _contrasts: tuple[Contrast, ...]
    _overall: PermutationResult  # of all the groups at once; with two, that of their difference

    def __init__(
        self,
        layout: Layout,
        statistic: str,
        contrasts: Sequence[Contrast],
        overall: PermutationResult,
    ) -> None:
        findings = [*layout.findings, *overall.findings]
        for contrast in contrasts:
            label = contrast.label if len(contrasts) > 1 else None
            own = (*contrast.analysis.findings, *contrast.test.findings)
            findings += [replace(finding, group=label) for finding in own]
        self._freeze(
            _layout=layout,
            _statistic=statistic,
            _contrasts=tuple(contrasts),
            _overall=overall,
            # Such a p-value is written with "≤", and explained beside the test.
            findings=gravest_first(f for f in findings if f.code != "smallest_pvalue"),
        )

    @property
    def seed(self) -> Any:
        return self._contrasts[0].analysis.seed

    def table(self) -> pd.DataFrame:
        """A row for each pair of groups."""
        rows = []
        for contrast in self._contrasts:
            case, size = contrast.case, contrast.size
            rows.append(
                {
                    "first": contrast.first,
                    "second": contrast.second,
                    "difference": case.estimate,
                    "low": case.low,
                    "high": case.high,
                    "method": case.method,
                    "cohens_d": size.estimate if size else float("nan"),
                    "cohens_d_low": size.low if size else float("nan"),
                    "cohens_d_high": size.high if size else float("nan"),
                    "pvalue": contrast.test.pvalue,
                    "adjusted_pvalue": contrast.adjusted_pvalue,
                }
            )
        return pd.DataFrame(rows)

    def plot(self, *, ax: Any = None) -> Any:
        """Each difference, with its recommended interval."""
        from jackreport import plots

        columns = zip(*((r.label, r.estimate, r.low, r.high) for r in self._estimates), strict=True)
        label = capitalized(f"difference in {prose.centre(self)}")
        return plots.forest(*map(list, columns), reference=0, label=label, ax=ax)

    @cached_property
    def _estimates(self) -> list[Case]:
        return [replace(c.case, group=c.label, label=c.label) for c in self._contrasts]

    @cached_property
    def _raw_values(self) -> RawValues:
        values = pd.concat(self._layout.samples)
        frame = pd.DataFrame({self._layout.measure or "value": values.to_numpy()})
        return RawValues(frame, pd.Series(values.index.get_level_values(0)), None)

    @cached_property
    def _together(self) -> Analysis:
        """The contrasts as the groups of one analysis."""
        layout, first, single = self._layout, self._contrasts[0], len(self._contrasts) == 1
        order = [first.first, first.second] if single else ["first", "second"]
        settings = first.analysis.settings | {"columns": order, "paired": False}
        if layout.measure:
            settings |= {"columns": [layout.measure], "between": layout.between}
            settings["between_order"] = order
        if layout.strata is not None:
            settings["strata"] = layout.strata.name
        parts = [
            replace(c.case.part, group=None if single else c.label, findings=())
            for c in self._contrasts
        ]
        return Analysis(parts, self.findings, settings, len(layout.dropped))

    def _heading(self) -> str:
        layout, names = self._layout, list(self._layout.samples)
        if layout.measure:
            return f"Comparing {layout.measure} by {layout.between}"
        few = len(names) <= _MOST_IN_TITLE
        return f"Comparing {listed(names) if few else f'{len(names)} groups'}"

    def _title(self) -> str:
        return self.sentence()

    def _opening(self) -> Prose:
        return prose.opening(self)

    def _remarks(self) -> list[Prose | str]:
        return prose.remarks(self)

    def _methods(self) -> Prose:
        return prose.methods(self)

    def _stored(self) -> dict[str, Any]:
        source = self._inputs and self._inputs.data
        return {
            "data": source and {"name": source.name, "sha256": source.sha256},
            "statistic": self._statistic,
            "paired": self._layout.paired,
            "groups": [{"name": k, "n": len(v)} for k, v in self._layout.samples.items()],
            "values": self._raw_values.summaries(),
            "contrasts": self.table().to_dict("records"),
            "test": self._overall.to_dict(),
            "differences": self._together.to_dict(),
        }
