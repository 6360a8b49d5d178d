"""When a number of ours and one of R's count as the same."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

EXACT = 1e-9  # standard errors
DIFFERENTIATED = 1e-5  # for what rests on numerical second derivatives
ITERATED = 1e-5  # for a fit that each language stops near its optimum
_ROUNDINGS = 16
# Allowances, in standard errors, beyond which agreement, and then disagreement, mean nothing.
_TOO_LOOSE, _SWAMPED = 0.01, 0.1
_EPSILON = np.finfo(np.float64).eps


@dataclass(frozen=True)
class Row:
    """Of many values, such as the replicates, a row shows the pair that differs most."""

    group: str | None
    term: str
    package: str
    quantity: str
    ours: float
    r: float
    relative_difference: float
    tolerance: float
    status: str  # "pass", "fail", "explained" or "inconclusive"
    note: str = ""


@dataclass
class Judge:
    """Collects the rows of one term against one package."""

    term: str
    estimate: float
    se: float
    n: int
    offset: float  # the largest |value| / standard deviation of any column
    shown: Any = None
    package: str = "base"
    iterative: bool = False
    rows: list[Row] = field(default_factory=list)

    def rounding(self, size: Any) -> Any:
        """One rounding of a value of this size, and of the data as it reaches the statistic."""
        inherited = self.se * np.sqrt(self.n) * self.offset
        return _EPSILON * (np.maximum(size, abs(self.estimate)) + np.nan_to_num(inherited))

    def compare(
        self,
        quantity: str,
        ours: Any,
        theirs: Any,
        *,
        gain: Any = 1.0,
        share: float = EXACT,
        pure: bool = False,
    ) -> Row:
        """`gain` is how much the formula magnifies rounding; a `pure` number has no units."""
        ours, note = np.ravel(ours).astype(np.float64), ""
        if isinstance(theirs, list):  # R's words, in place of a value
            theirs, note = np.full(len(ours), np.nan), f"R says: {' '.join(theirs[0].split())}"
        theirs = np.ravel(theirs)
        se = self.se if self.se > 0 else 0.0
        size = np.nan_to_num(np.abs(theirs), posinf=0)
        unit = 1.0 if pure else se
        rounding = self.rounding(0) / (se or np.inf) if pure else self.rounding(size)
        allowed = share * unit + _ROUNDINGS * gain * rounding + np.zeros(len(ours))
        if self.iterative:
            allowed += ITERATED * gain * np.maximum(unit, np.abs(size - abs(self.estimate)))
        with np.errstate(all="ignore"):
            undefined = ~np.isfinite(ours) & ~np.isfinite(theirs)
            gaps = np.where(undefined, 0, np.abs(ours - theirs))
            excess = np.where(gaps == 0, 0, np.nan_to_num(gaps / allowed, nan=np.inf))
            at = int(np.where(undefined, -1, excess).argmax())
            scale = max(size[at], unit) or 1.0
        status = "pass" if excess[at] <= 1 else "fail"
        if undefined.all():
            status, note = "inconclusive", f"Neither language gives a finite value. {note}".strip()
        elif allowed[at] > (_TOO_LOOSE if status == "pass" else _SWAMPED) * (unit or np.inf):
            status = "inconclusive"
            note = "The data lie so far from 0, for their spread, that rounding swamps this value."
        difference = np.nan if undefined.all() else gaps[at] / scale
        return Row(
            self.shown and self.shown.group,
            self.term,
            self.package,
            quantity,
            ours=float(ours[at]),
            r=float(theirs[at]),
            relative_difference=float(difference),
            tolerance=float(allowed[at] / scale),
            status=status,
            note=note,
        )

    def add(
        self, quantity: str, ours: Any, theirs: Any, *, known: str | None = None, **how: Any
    ) -> Row:
        """`known` is a documented cause of disagreement that is present in these data."""
        row = self.compare(quantity, ours, theirs, **how)
        if row.status == "fail" and known:
            row = replace(row, status="explained", note=known)
        self.rows.append(row)
        return row

    def add_ends(self, title: str, ours: Any, theirs: Any, *, gain: float = 1, **how: Any) -> None:
        sides = {"less": ["upper"], "greater": ["lower"]}
        for side, word in enumerate(sides.get(self.shown.row.alternative, ["lower", "upper"])):
            end = theirs if isinstance(theirs, list) else theirs[side]
            # A far end comes of dividing by a small standard error, which magnifies its rounding.
            reach = np.nan_to_num((ours[side] - self.estimate) / (self.se or np.inf))
            magnified = gain * (1 + min(abs(reach), 100) ** 2)
            self.add(f"{title}, {word} end", ours[side], end, gain=magnified, **how)


def largest_offset(arguments: Any) -> float:
    """For the arguments of a job."""
    offsets = [0.0]
    for argument in arguments:
        columns = argument["columns"]
        for column in columns.values() if isinstance(columns, dict) else columns:
            if isinstance(column, np.ndarray) and len(finite := column[np.isfinite(column)]):
                spread = (finite / (np.abs(finite).max() or 1)).std()
                offsets.append(1 / spread if np.ptp(finite) > 0 else 0.0)
    return max(offsets)
