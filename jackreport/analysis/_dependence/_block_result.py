"""One estimate, and its uncertainty by several ways of deleting or resampling blocks."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from jackreport._results import Answer, Estimate, Finding, Names, Prose, gravest_first, run_on
from jackreport._rounding import counted, significant
from jackreport._types import FloatArray
from jackreport.analysis import _narrative as narrative
from jackreport.analysis._file_analysis import Inputs
from jackreport.analysis._result import Analysis
from jackreport.analysis._trust import Headline, weighed
from jackreport.intervals import Interval
from jackreport.io import Columns
from jackreport.resampling import METHODS, BlockScan, JackknifeResult, Problem, autocorrelations

_MATTERS = 1.2
_CHOSEN = "Block lengths were chosen from the data (@politis2004; @patton2009)."
_MOST_LAGS, _LEAST_FOR_LAGS = 40, 20
# Where the usual advice is to do what has already been done.
_ADVICE = {"few_blocks": "The interval allows for that, by using Student's t."}


@dataclass(frozen=True)
class Way:
    """A jackknife or a bootstrap, with its interval and the call that gives it."""

    title: str
    blocks: str  # their number or length
    result: Any
    interval: Interval
    function: str = ""  # of `jr`
    options: dict[str, Any] = field(default_factory=dict)
    error_from: str = ""  # of a formula: the bootstrap whose standard error stands beside it

    def of(self, term: int) -> tuple[float, float, float]:
        """The standard error and the two ends."""
        se, low, high = (np.ravel(v)[term] for v in (self.result.se, *self.interval))
        return float(se), float(low), float(high)

    def method(self, term: int) -> str:
        method = self.interval.method
        return method if isinstance(method, str) else method.iloc[term]


@dataclass(frozen=True, repr=False)
class BlockResult(Answer):
    """`ways` is keyed by a short name, and `recommended` is one of its keys."""

    _kind = "blocks"
    source: Columns
    naive: Analysis | None  # of the rows as if independent, which knows what each term is called
    ways: dict[str, Way]
    recommended: str
    reason: str
    settings: dict[str, Any]
    doubts: tuple[Finding, ...]
    request: Any
    term: int = 0  # the one reported in detail
    inputs: Inputs | None = None  # None, as is `problem`, for ready-made leave-out estimates
    problem: Problem | None = None
    order: np.ndarray | None = None  # the sorted values of the column that orders the rows
    scan: BlockScan | None = None
    _names: Names = field(default_factory=Names)

    @property
    def best(self) -> Way:
        return self.ways[self.recommended]

    @property
    def jackknife(self) -> JackknifeResult:
        """Over the blocks, unadjusted."""
        return self.ways["blocks"].result

    @property
    def unit(self) -> str:
        """What the block jackknife deletes."""
        return "group" if self.settings.get("cluster") else "block"

    @property
    def rho(self) -> float | None:
        adjusted = self.ways.get("adjusted")
        return None if adjusted is None else float(np.ravel(adjusted.result.rho)[self.term])

    @property
    def name(self) -> str:
        """The way that gives the standard error, in a sentence."""
        names = {"adjusted": "adjusted block jackknife", "blocks": f"{self.unit} jackknife"}
        return names.get(self.recommended, (self.best.error_from or self.best.title).lower())

    @cached_property
    def findings(self) -> tuple[Finding, ...]:  # type: ignore[override]
        """Those of the data and of the recommended way, for the term in hand."""
        best, term = self.best, self.jackknife.terms[self.term]
        found = [
            *self.source.findings,
            *self.doubts,
            *best.result.findings,
            *best.interval.findings,
        ]
        if self.problem is not None:
            ends = best.of(self.term)[1:]
            found = weighed(
                found,
                [
                    Headline(
                        self.problem, term, best.method(self.term), *ends, self.problem.statistic
                    )
                ],
            )[0]
        return gravest_first(
            replace(finding, advice=_ADVICE.get(finding.code, finding.advice))
            for finding in found
            if finding.term in (None, term)
        )

    @cached_property
    def _cases(self) -> Sequence[Estimate]:
        return self.naive._replaced(_names=self._names)._estimates if self.naive else []

    def _nameable(self) -> list[str]:
        roles = filter(None, map(self.settings.get, ("cluster", "order")))
        return [*(self.naive._nameable() if self.naive else ()), *roles]

    def estimate_of(self, term: int) -> Estimate:
        (se, low, high), method = self.best.of(term), self.best.method(term)
        case = self._cases[term] if self._cases else None
        return Estimate(
            term=self.jackknife.terms[term],
            title=case.title if case else "",
            quantity=case.quantity if case else self.request.quantity or "estimate",
            unit=case.unit if case else "",
            estimate=float(np.ravel(self.jackknife.estimate)[term]),
            se=se,
            low=low,
            high=high,
            level=self.settings["level"],
            method=method,
            method_title=METHODS[method].title,
            resampler=METHODS[method].resampler if METHODS[method].uses_replicates else "",
            reason=self.reason,
            n=self.jackknife.n,
        )

    @property
    def row(self) -> Estimate:
        return self.estimate_of(self.term)

    @property
    def shifts(self) -> FloatArray:
        """How far the estimate moves without each block."""
        values = np.asarray(self.jackknife.values).reshape(len(self.jackknife.labels), -1)
        return values[:, self.term] - self.row.estimate

    @cached_property
    def autocorrelations(self) -> FloatArray | None:
        """Of the rows' influences, from lag 1, where the rows are a series."""
        single = self.ways.get("delete_1")
        if single is None or self.settings["cluster"] or (n := single.result.n) < _LEAST_FOR_LAGS:
            return None
        influence = np.asarray(single.result.influence).reshape(n, -1)[:, self.term]
        varies = np.ptp(influence) > 0
        return autocorrelations(influence, min(_MOST_LAGS, n // 4))[1:] if varies else None

    def title_of(self, key: str) -> str:
        """A way's title, marked † if it is the adjusted one and the correction does not apply."""
        way = self.ways[key]
        failed = key == "adjusted" and not np.ravel(way.result.adjusted)[self.term]
        return f"{way.title} †" if failed else way.title

    def plot(self, *, ax: Any = None, **style: Any) -> Any:
        """A forest plot of the interval that each way gives."""
        from jackreport import plots

        _, lows, highs = zip(*(way.of(self.term) for way in self.ways.values()), strict=True)
        ax = plots.forest(
            list(map(self.title_of, self.ways)),
            self.row.estimate,
            lows,
            highs,
            highlight=list(self.ways).index(self.recommended),
            label=self.row.axis,
            ax=ax,
        )
        return plots.restyle(ax, **style)

    def _figure(self) -> tuple[Any, str]:
        return self.plot(), (
            f"The {self.row.quantity}, with its {self.row.confidence} confidence interval by each "
            "method. The one to report is the thick line with a diamond."
        )

    @property
    def _estimates(self) -> list[Estimate]:
        return [self.row]

    def _heading(self) -> str:
        if self.problem is None:
            return f"A block jackknife of the {self.row.quantity}"
        kind = "ordered" if self.settings["ordered"] else "grouped"
        return f"The {self.row.quantity}, from {kind} data"

    def _remarks(self) -> list[Prose | str]:
        row = self.row
        why = f"It is the {row.method_title} interval, recommended because {self.reason}."
        error = f"The {self.name} gives a standard error of {row.stated(row.se)}."
        naive = self.ways["iid"].of(self.term)[0] if "iid" in self.ways else 0
        if not (naive > 0 and row.se > 0):
            return [why, error]
        ratio, cost = max(row.se / naive, naive / row.se), "much the same"
        if ratio >= _MATTERS:
            side = "small" if row.se > naive else "large"
            cost = f"{row.stated(naive)}, which is {significant(ratio, 2)} times too {side}"
        return [why, error, f"Treating the rows as independent would give {cost}."]

    def _methods(self) -> Prose:
        row, problem, schemes = self.row, self.problem, []
        for key, way in self.ways.items():
            if key == "cluster":
                schemes.append(Prose("the bootstrap of whole groups (@davison1997)"))
            elif way.options.get("scheme") and not way.error_from:
                schemes.append(way.result._run.sampler.outline)
        automatic = "stationary" in self.ways and not self.request.block_size
        drawn = f"We drew {self.settings.get('n_resamples', 0):,} resamples with {{schemes}}."
        return run_on(
            [
                problem
                and narrative.what_was_estimated(
                    row.quantity, problem.statistic, problem.data.n, len(self.source.dropped)
                ),
                self._how_deleted(),
                schemes and Prose(drawn, schemes=run_on(schemes, ", ", " and ")),
                Prose(_CHOSEN) if automatic else "",
                narrative.which_intervals([row], getattr(self.best.result, "_run", None)),
                narrative.software_used(self.settings.get("seed")),
            ]
        )

    def _how_deleted(self) -> Prose:
        jack, settings = self.jackknife, self.settings
        deleted = f"each of {counted(len(jack.labels), 'block')}"
        if settings.get("block_size"):
            unit = "groups" if settings["cluster"] else "observations"
            deleted += f" of {settings['block_size']:,} consecutive {unit}"
        elif settings.get("cluster"):
            by = self._names.column(settings["cluster"])
            deleted = f"each of the {len(jack.labels):,} groups defined by {by}"
        how = ", weighted by size (@busing1999)"
        if jack._weights is None:
            how = " (@quenouille1956; @tukey1958)"
        if self.rho is not None and self.rho < 0.5:
            how += f", and allowed for a correlation of {self.rho:.2f} between neighbours"
            how += " (@patterson2020)"
        return Prose(f"The jackknife deleted {{deleted}} in turn{how}.", deleted=deleted)

    def _stored(self) -> dict[str, Any]:
        adjusted = self.ways.get("adjusted")
        terms = [
            {
                "term": name,
                "estimate": np.ravel(self.jackknife.estimate)[j],
                "rho": adjusted and np.ravel(adjusted.result.rho)[j],
                "recommended": self.recommended,
                "methods": [
                    {"method": key, "interval": way.method(j)}
                    | dict(zip(("se", "low", "high"), way.of(j), strict=True))
                    for key, way in self.ways.items()
                ],
            }
            for j, name in enumerate(self.jackknife.terms)
        ]
        source = {"name": self.source.name, "sha256": self.source.sha256}
        return {
            "n": self.jackknife.n,
            "n_blocks": len(self.jackknife.labels),
            "settings": self.settings | {"data": source},
            "terms": terms,
            "scan": self.scan and self.scan.table().to_dict("records"),
            "autocorrelations": self.autocorrelations,
        }
