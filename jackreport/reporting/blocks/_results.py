"""What the blocks report shows: one estimate, and its uncertainty by several methods."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from jackreport._results import SCHEMA, Finding
from jackreport._rounding import span, to_uncertainty
from jackreport._version import __version__
from jackreport.intervals import Interval
from jackreport.io import Columns
from jackreport.resampling import BlockScan, JackknifeResult, Problem


@dataclass(frozen=True)
class Method:
    title: str
    blocks: str  # their number or length, for the table
    result: Any  # a jackknife or a bootstrap
    interval: Interval
    call: str  # the Python that gives `result`

    def of(self, term: int) -> tuple[float, float, float]:
        """The standard error and the two ends."""
        se, low, high = (np.ravel(v)[term] for v in (self.result.se, *self.interval))
        return float(se), float(low), float(high)

    def interval_name(self, term: int) -> str:
        method = self.interval.method
        return method if isinstance(method, str) else method.iloc[term]


@dataclass(frozen=True)
class BlockResults:
    """`methods` is keyed by a short name, and `recommended` is one of its keys."""

    source: Columns
    quantity: str  # follows "the"
    methods: dict[str, Method]
    recommended: str
    reason: str
    jackknife: JackknifeResult  # over the blocks, unadjusted
    settings: dict[str, Any]
    setup: list[str]  # the lines of Python before the methods' calls
    term: int = 0
    problem: Problem | None = None  # None for ready-made leave-out estimates
    order: np.ndarray | None = None  # the sorted values of the column that orders the rows
    scan: BlockScan | None = None
    doubts: tuple[Finding, ...] = ()

    @property
    def best(self) -> Method:
        return self.methods[self.recommended]

    @property
    def estimate(self) -> float:
        return float(np.ravel(self.jackknife.estimate)[self.term])

    @property
    def unit(self) -> str:
        """What the block jackknife deletes."""
        return "group" if self.settings.get("cluster") else "block"

    @property
    def rho(self) -> float | None:
        adjusted = self.methods.get("adjusted")
        return None if adjusted is None else float(np.ravel(adjusted.result.rho)[self.term])

    @property
    def findings(self) -> list[Finding]:
        """Those of the data and of the recommended method, for the term in hand."""
        found = [*self.source.findings, *self.doubts, *self.best.result.findings]
        name = self.jackknife.terms[self.term]
        return [
            f
            for f in dict.fromkeys([*found, *self.best.interval.findings])
            if f.term in (None, name)
        ]

    def rounded(self, value: float) -> str:
        return to_uncertainty(value, self.best.of(self.term)[0])

    def span(self, method: Method) -> str:
        return span(*method.of(self.term)[1:], self.best.of(self.term)[0])

    def to_dict(self) -> dict[str, Any]:
        adjusted = self.methods.get("adjusted")
        terms = [
            {
                "term": name,
                "estimate": np.ravel(self.jackknife.estimate)[j],
                "rho": adjusted and np.ravel(adjusted.result.rho)[j],
                "recommended": self.recommended,
                "methods": [
                    {"method": key, "interval": method.interval_name(j)}
                    | dict(zip(("se", "low", "high"), method.of(j), strict=True))
                    for key, method in self.methods.items()
                ],
            }
            for j, name in enumerate(self.jackknife.terms)
        ]
        return {
            "schema": SCHEMA,
            "kind": "blocks",
            "version": __version__,
            "n": self.jackknife.n,
            "n_blocks": len(self.jackknife.labels),
            "settings": self.settings
            | {"data": {"name": self.source.name, "sha256": self.source.sha256}},
            "findings": [finding.to_dict() for finding in self.findings],
            "terms": terms,
            "scan": self.scan and self.scan.table().to_dict("records"),
        }
