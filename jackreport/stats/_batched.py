"""Call a function that has an `axis` argument on many resamples at once."""

import math
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from jackreport._compile import compiled
from jackreport._types import FloatArray, IntArray

_VALUES_AT_ONCE = 2**17  # the function's own temporary arrays then stay in cache
_LARGER_BLOCK = 2**24
# A function may pair every value with every other. With rows enough for that to fill the memory,
# it is slow, so the length of a call is held down too.
_ROWS_TO_BE_WARY, _LONGEST_CALL = 100, 0.03


class Batched:
    """`arrays` are the function's arguments, each with the first of its rows in `starts`.

    The function gets resamples × rows for each, and `axis=-1`, as from scipy.stats.bootstrap.
    """

    def __init__(
        self,
        function: Callable[..., Any],
        arrays: Sequence[np.ndarray],
        starts: Sequence[int],
        terms: tuple[str, ...],
    ) -> None:
        self.function, self.arrays, self.starts, self.terms = function, arrays, starts, terms
        self._longest = max(1, _VALUES_AT_ONCE // sum(map(len, arrays)))
        self.seconds_each = 0.0
        self._terms_first = True
        # glibc hands freed memory back, and each batch would fault it in again, until it has seen
        # a larger block freed. This one is never touched.
        np.empty(_LARGER_BLOCK, np.uint8)

    def __call__(self, rows: Sequence[IntArray]) -> FloatArray:
        """Resamples × terms, from resamples × rows for each argument. NaN where a call fails."""
        values = np.full((len(rows[0]), len(self.terms)), np.nan)
        start = 0
        while left := len(values) - start:
            calls = max(1, round(left / self._length()))  # even, so that none is a scrap
            part = slice(start, start := start + math.ceil(left / calls))
            with suppress(Exception):  # each resample is then tried alone, which shows the cause
                values[part] = self._arranged(self._call([each[part] for each in rows]))
        return values

    def _length(self) -> int:
        if max(map(len, self.arrays)) <= _ROWS_TO_BE_WARY or not self.seconds_each:
            return self._longest
        return max(1, min(self._longest, int(_LONGEST_CALL / self.seconds_each)))

    def agrees(self, rows: Sequence[IntArray], plain: FloatArray) -> bool:
        """Whether a batch gives what plain calls gave. It also learns the layout and the cost."""
        try:
            found = self._call(rows)
        except Exception:
            return False
        known = np.isfinite(plain)
        if not known.any() or found.size != plain.size:
            return False
        room = 1e-10 * np.abs(np.where(known, plain, 0)).max(axis=0)
        for self._terms_first in (True, False):
            values = self._arranged(found)
            close = np.where(known, np.abs(values - plain) <= room, ~np.isfinite(values))
            if close.all():
                return True
        return False

    def _call(self, rows: Sequence[IntArray]) -> FloatArray:
        parts, started = zip(self.arrays, rows, self.starts, strict=True), time.thread_time()
        value = self.function(*(_gather(*part) for part in parts), axis=-1)
        each = (time.thread_time() - started) / len(rows[0])
        self.seconds_each = min(each, self.seconds_each or each)  # a short call is mostly overhead
        if isinstance(value, Mapping):
            value = [{str(name): each for name, each in value.items()}[t] for t in self.terms]
        found = np.ma.filled(value, np.nan) if np.ma.isMaskedArray(value) else np.asarray(value)
        if found.dtype.kind not in "biuf" or found.size != len(rows[0]) * len(self.terms):
            raise ValueError
        return found

    def _arranged(self, found: FloatArray) -> FloatArray:
        count = len(self.terms)
        return found.reshape(count, -1).T if self._terms_first else found.reshape(-1, count)


def _gather(values: np.ndarray, rows: IntArray, start: int) -> np.ndarray:
    if values.dtype == np.float64 and rows.dtype == np.uint32:
        return _gather_floats(values, rows, np.uint32(start))
    return values.take(rows - start if start else rows)


@compiled
def _gather_floats(values: FloatArray, rows: IntArray, start: np.uint32) -> FloatArray:
    taken = np.empty(rows.shape)
    for b in range(len(rows)):
        for i in range(rows.shape[1]):
            taken[b, i] = values[np.uint32(rows[b, i] - start)]
    return taken
