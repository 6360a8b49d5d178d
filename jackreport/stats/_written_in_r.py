"""A user's statistic that is written only in R. A child process evaluates it, batch by batch."""

import atexit
import functools
import os
import threading
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

from jackreport._errors import DependencyError, InputError
from jackreport._r_process import RSession
from jackreport._types import FloatArray, IntArray
from jackreport._user_code import language_of
from jackreport.stats._callable import Custom
from jackreport.stats._data import Dataset
from jackreport.stats._r_form import RForm
from jackreport.stats._r_job import r_job, units_in_r
from jackreport.stats._statistic import Evaluator
from jackreport.stats._units import Units

_PATIENCE = 24 * 3600  # seconds: a slow statistic is the user's to interrupt
_one_at_a_time = threading.Lock()


def read_r_file(path: str | None) -> str | None:
    """The source in a file that ends with a function. Reports take no code as a parameter."""
    if not path:
        return None
    if language_of(path) != "R":
        raise InputError(
            f'"{path}" is not an .R file, so it is not run.',
            "Save your statistic, such as function(x) mad(x), in an .R file and name that.",
        )
    try:
        return Path(path).expanduser().read_text(encoding="utf-8-sig")
    except (OSError, ValueError):
        raise InputError(
            f'There is no readable R file "{path}".',
            "Save your statistic, such as function(x) mad(x), in a UTF-8 file and name that.",
        ) from None


class WrittenInR(Custom):
    in_r: RForm

    def __init__(self, path: str) -> None:
        super().__init__(self, name=Path(path).stem)
        self.in_r = RForm(read_r_file(path) or "NULL")

    def how(self) -> str:
        return "a function written in R"

    def compute(self, data: Dataset) -> Any:
        found = _ask(r_job(self, self.in_r, data, Units(np.array(data.sizes)), spread=True))
        names, values = found["names"], found["values"]
        return dict(zip(names, values, strict=True)) if names else values

    def bind(self, data: Dataset, units: Units) -> Evaluator:
        return _InBatches(self, data, units)


class _InBatches(Evaluator):
    statistic: WrittenInR

    @functools.cached_property
    def _job(self) -> dict[str, Any]:
        return r_job(self.statistic, self.statistic.in_r, self.data, self.units, spread=True)

    def on_units(self, batches: Iterable[IntArray]) -> FloatArray:
        return np.concatenate([self._on(units_in_r(self.units, batch)) for batch in batches])

    def leave_out(self, start: int, stop: int) -> FloatArray:
        return self._on(units_in_r(self.units, np.arange(start, stop)[:, None]), deleting=True)

    def _on(self, drawn: IntArray, *, deleting: bool = False) -> FloatArray:
        found = _ask(self._job | {"drawn": drawn, "count": len(drawn), "deleting": deleting})
        if found["failure"]:
            self.last_failure = found["failure"][0]
        return found["values"].reshape(len(drawn), -1)


def _ask(job: dict[str, Any]) -> Any:
    with _one_at_a_time:
        try:
            return _session(os.getpid()).call("evaluate", job)
        except (DependencyError, KeyboardInterrupt):  # R is gone, so the next call starts it anew
            _session.cache_clear()
            raise


@functools.cache
def _session(process: int) -> RSession:
    """Kept between calls; keyed by process, since a fork must not share its parent's R."""
    session = RSession(_PATIENCE)
    atexit.register(session.__exit__)
    return session
