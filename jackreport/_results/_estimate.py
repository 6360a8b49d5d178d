"""One thing estimated, with the interval to report: a row of any result's summary."""

import math
from dataclasses import dataclass

from jackreport._results._findings import Finding
from jackreport._results._names import titled, with_unit
from jackreport._results._prose import capitalized
from jackreport._rounding import percent, span, to_uncertainty


@dataclass(frozen=True, kw_only=True)
class Estimate:
    term: str
    title: str = ""  # the term as a reader knows it, if that is not its name
    quantity: str  # what it is, to follow "the"
    estimate: float
    observed: float | None = None  # the plain value, where `estimate` is corrected for bias
    low: float = math.nan
    high: float = math.nan
    level: float = math.nan
    alternative: str = "two-sided"
    method: str = ""  # the name of the interval's method
    method_title: str = ""  # as prose names it
    reason: str = ""  # completes "recommended because"
    resampler: str = ""  # "bootstrap" or "jackknife", if the interval comes from one
    se: float = math.nan
    n: int | None = None
    group: str | None = None
    label: str = ""  # tells it from the result's other estimates
    null: float | None = None  # the value that means no effect
    unit: str = ""
    if_infinite: str = ""  # words for an estimate of +∞

    def __post_init__(self) -> None:
        object.__setattr__(self, "title", self.title or self.term)

    def is_subject_of(self, finding: Finding) -> bool:
        """Whether a finding is about this group and term, whichever method it concerns."""
        return finding.group in (None, self.group) and finding.term in (None, self.term)

    def is_doubted_by(self, finding: Finding) -> bool:
        """Whether a finding bears on this estimate and its recommended interval."""
        mine = not finding.concerns or {self.method, self.resampler} & set(finding.concerns)
        return self.is_subject_of(finding) and bool(mine) and finding.severity != "note"

    @property
    def plain(self) -> float:
        """The statistic of the data, with no correction."""
        return self.estimate if self.observed is None else self.observed

    @property
    def axis(self) -> str:
        """What it is, as an axis names it: "Median of mass (g)"."""
        return titled(capitalized(self.quantity), self.unit)

    @property
    def confidence(self) -> str:
        """The level, as "95%" or "one-sided 95%"."""
        return ("" if self.alternative == "two-sided" else "one-sided ") + percent(self.level)

    @property
    def uncertainty(self) -> float:
        """What its numbers are rounded to. Wild replicates can make `se` dwarf the interval."""
        sizes = [size for size in (self.se, (self.high - self.low) / 2) if 0 < size < math.inf]
        if math.isinf(self.estimate):  # only its finite end says anything
            sizes = [abs(end) / 2 for end in (self.low, self.high) if math.isfinite(end)]
        return min(sizes, default=0.0)

    def rounded(self, value: float | None = None, *, plain: bool = False) -> str:
        """The estimate, or another value on its scale."""
        shown = self.estimate if value is None else value
        return to_uncertainty(shown, self.uncertainty, plain=plain)

    def span(self, *ends: float) -> str:
        """The recommended interval, or the one with these ends."""
        low, high = ends or (self.low, self.high)
        return span(low, high, self.uncertainty)

    def stated(self, value: float | None = None) -> str:
        """As `rounded`, with the unit."""
        if self.if_infinite and value is None and self.estimate == math.inf:
            return self.if_infinite
        return with_unit(self.rounded(value), self.unit)

    def stated_span(self) -> str:
        """As `span`, with the unit."""
        is_defined = not (math.isnan(self.low) or math.isnan(self.high))
        return with_unit(self.span(), self.unit if is_defined else "")
