"""What `boot` and `tsboot` share: how a statistic is called, and the result."""

import copy
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import pandas as pd

from jackreport._errors import InputError, whole_number
from jackreport._progress import progress
from jackreport._results import Finding
from jackreport._types import FloatArray
from jackreport.r._boot_draws import Plan
from jackreport.r._list import RList, not_available


class Boot(RList):
    """Prints, as in R, each value with its bias and standard error."""

    _plan: Plan | None = None  # None where the resamples are not sets of rows
    _extras: dict[str, Any]  # the further arguments that the statistic was given

    def keeping(self, plan: Plan, extras: dict[str, Any]) -> "Boot":
        self.__dict__.update(_plan=plan, _extras=extras)
        return self

    def __repr__(self) -> str:
        t = pd.DataFrame(self.t).replace([np.inf, -np.inf], np.nan)
        if self.t0 is None or (self._plan is not None and self._plan.weights is not None):
            table = pd.DataFrame({"original": self.t0, "mean": t.mean(), "sd": t.std()})
        else:
            table = pd.DataFrame(
                {"original": self.t0, "bias": t.mean() - self.t0, "std. error": t.std()}
            )
        shown = table.to_string(float_format="{:.7g}".format, max_rows=40)
        return "\n\n".join([self.call, shown, *self._doubts()])


def as_data(name: str, data: Any) -> Any:
    """An array, or a pandas object whose labels are its positions, so that `d.x[i]` works."""
    if hasattr(data, "to_pandas"):
        data = data.to_pandas()
    if isinstance(data, dict):
        data = pd.DataFrame(data)
    labelled = isinstance(data, pd.DataFrame | pd.Series)
    rows = data.reset_index(drop=True) if labelled else np.array(data)
    if not np.ndim(rows) or not len(rows):
        raise InputError(f"{name} must be a vector or a table with rows, not {data!r:.60}.")
    return rows


def fresh(data: Any) -> Any:
    """A copy for the user's function, which in R may change its argument and harm nothing."""
    return data.copy() if hasattr(data, "copy") else copy.copy(data)


def refuse_parallel(options: dict[str, Any]) -> None:
    if given := {"parallel", "ncpus", "cl"} & set(options):
        raise InputError(
            f"R's options for parallel work are not offered: {', '.join(sorted(given))}.",
            "Leave them out. jr.bootstrap takes workers=.",
        )


def as_values(returned: Any) -> FloatArray:
    """A statistic's answer, flattened as by R's `c`."""
    if isinstance(returned, dict):
        returned = list(returned.values())
    if isinstance(returned, list | tuple) and returned:
        return np.concatenate([as_values(part) for part in returned])
    try:
        values = np.array(returned, dtype=np.float64).ravel(order="F")
    except (TypeError, ValueError):
        values = np.empty(0)
    if returned is None or not len(values):
        raise InputError(f"The statistic must return numbers, and returns {returned!r:.60}.")
    return values


def replicates(
    evaluate: Callable[[Any], Any], cases: Iterable[Any], total: int, t0: FloatArray | None
) -> FloatArray:
    """A row for each case."""
    rows: list[FloatArray] = []
    with progress("Resampling", total) as advance:
        for case in cases:
            rows.append(as_values(evaluate(case)))
            if len(rows[-1]) != (width := len(rows[0] if t0 is None else t0)):
                raise InputError(
                    f"The statistic first gave {width:,} numbers, and gives {len(rows[-1]):,} "
                    f"for resample {len(rows) - 1:,}.",
                    "Return as many each time, with NaN for any that a resample lacks.",
                )
            advance(1)
    return np.array(rows)


def missing_replicates(t: FloatArray) -> list[Finding]:
    if not (failed := int(np.isnan(t).any(axis=1).sum())):
        return []
    why = "the statistic gives no number for those resamples"
    return [not_available(f"{failed:,} rows of t hold", why, "r.boot_ci leaves them out.")]


def require_boot(boot_out: Any) -> None:
    if not isinstance(boot_out, Boot):
        raise InputError(
            f"boot_out must be what r.boot or r.tsboot returns, not a {type(boot_out).__name__}.",
            'A result of jr.bootstrap has .interval("bca", convention="boot").',
        )


def position_of(index: Any, width: int) -> int:
    position = whole_number(index)
    if position is None or not 0 <= position < width:
        raise InputError(
            f"index must be from 0 to {width - 1}, not {index!r}.",
            "Positions count from 0, so R's index = 1 is index=0.",
        )
    return position


def vector_of(name: str, given: Any, length: int) -> FloatArray:
    values = np.ravel(given)
    if values.dtype.kind not in "biuf" or len(values) != length:
        wanted = "one number" if length == 1 else f"{length:,} numbers"
        raise InputError(f"{name} must be {wanted}, not {given!r:.60}.")
    return values.astype(np.float64)
