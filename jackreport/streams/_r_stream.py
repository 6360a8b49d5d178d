"""Resamples in the order R's `bootstrap` and `boot` packages draw them.

Both fill a replicates × rows matrix column by column, so one replicate's draws are spread over
the whole stream. A matrix too large to hold is rebuilt a page of replicates at a time.
"""

import threading
from collections.abc import Sequence
from typing import Any, NoReturn

import numpy as np

from jackreport._errors import InputError
from jackreport._types import IntArray
from jackreport.streams._counter import CounterStream
from jackreport.streams._r_generator import RGenerator

MAX_DRAWS = 10**9
PAGE_BYTES = 2**28
_DRAWS_AT_ONCE = 2**18


class RStream:
    """The resamples R would draw next from `generator`, which is left untouched."""

    extendable = False

    def __init__(self, generator: RGenerator) -> None:
        self.seed = generator.seed
        self._start = generator.copy()
        self._lock = threading.Lock()
        self._page: tuple[tuple[bytes, bytes, int], int, IntArray] | None = None
        self._end = self._start

    def __reduce__(self) -> tuple[type, tuple[RGenerator]]:
        return RStream, (self._start,)

    def to_dict(self) -> dict[str, Any]:
        """The seed as result files store it."""
        return {"stream": "R", "value": self.seed.value, "sample_kind": self.seed.sample_kind}

    def child(self, label: object) -> CounterStream:
        """Side tasks have no counterpart in R, and use the default stream."""
        return CounterStream(self.seed.value, f"/R/{label}")

    def generator(self, replicate: int) -> NoReturn:
        """Refuse draws that R's stream does not define."""
        raise InputError(
            "R's random stream does not cover this kind of resampling.",
            f"Use an ordinary seed, such as seed={abs(self.seed.value)}.",
        )

    def subsets(self, start: int, stop: int, size: int, count: int) -> NoReturn:
        """Refuse draws that R's stream does not define."""
        self.generator(start)

    def sequential(self) -> RGenerator:
        """A generator at the stream's start, for code that draws as a plain R loop does."""
        return self._start.copy()

    def after_matrix(self) -> RGenerator:
        """A generator placed just after the matrix last drawn by `indices`."""
        return self._end.copy()

    def release(self) -> None:
        """Free the page of draws; it is rebuilt if it is needed again."""
        self._page = None

    def indices(
        self,
        start: int,
        stop: int,
        sizes: int | Sequence[int] | IntArray,
        counts: int | Sequence[int] | IntArray | None = None,
        *,
        total: int | None = None,
    ) -> IntArray:
        """Rows `start` to `stop` of R's matrix of `total` resamples; see `CounterStream`."""
        sizes = np.array(sizes, dtype=np.int64, ndmin=1)
        counts = sizes if counts is None else np.array(counts, dtype=np.int64, ndmin=1)
        total = stop if total is None else total
        layout = (sizes.tobytes(), counts.tobytes(), total)
        with self._lock:
            if not self._holds(layout, start, stop):
                self.release()
                self._page = (layout, *self._draw_page(start, stop, sizes, counts, total))
            assert self._page is not None
            _, first, page = self._page
        return page[start - first : stop - first].astype(np.uint32)

    def _holds(self, layout: object, start: int, stop: int) -> bool:
        if self._page is None:
            return False
        held, first, page = self._page
        return held == layout and first <= start and stop <= first + len(page)

    def _draw_page(
        self, start: int, stop: int, sizes: IntArray, counts: IntArray, total: int
    ) -> tuple[int, IntArray]:
        width = int(counts.sum())
        require_room_for_draws(width, total)
        dtype = np.dtype(np.uint16 if sizes.sum() <= 2**16 else np.uint32)
        rows = max(PAGE_BYTES // (dtype.itemsize * width), stop - start)
        # Reach back a little, for a thread that is still working just behind this one.
        first = max(0, min(start - rows // 8, total - rows), stop - rows)
        page = np.empty((min(rows, total - first), width), dtype)
        generator = self.sequential()
        column, offset, step = 0, 0, max(1, _DRAWS_AT_ONCE // total)
        for size, count in zip(sizes.tolist(), counts.tolist(), strict=True):
            for done in range(0, count, step):
                target = page[:, column + done : column + min(done + step, count)]
                if size == 1 and len(sizes) > 1:  # boot draws nothing for a stratum of one
                    target[:] = offset
                    continue
                block = generator.indices(size, target.shape[1] * total).reshape(-1, total)
                target[:] = (block[:, first : first + len(page)] + offset).T
            column, offset = column + count, offset + size
        self._end = generator
        return first, page


def require_room_for_draws(width: int, total: int) -> None:
    if width * total > MAX_DRAWS:
        raise InputError(
            f"R's stream is limited to {MAX_DRAWS:,} draws, and {width:,} rows × {total:,} "
            f"resamples need {width * total:,}.",
            "Use fewer resamples, or an ordinary seed, which has no such limit.",
        )
