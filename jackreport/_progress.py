"""A progress bar that appears only for long work, in terminals and notebooks."""

import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from jackreport import _relay

_DELAY_SECONDS = 1.0
_REDRAW_SECONDS = 0.15
_BAR_WIDTH = 24
# Only the outermost piece of work draws; a study does not show each run's own bar.
_drawing = threading.Lock()


def has_audience() -> bool:
    """Whether a person is watching: a terminal or a notebook, unless JACKREPORT_PROGRESS=0."""
    if os.environ.get("JACKREPORT_PROGRESS") == "0" or "QUARTO_FIG_FORMAT" in os.environ:
        return False  # Quarto's kernel looks like a notebook, but keeps an empty box for each bar
    return _in_notebook() or bool(sys.stderr and sys.stderr.isatty())


def _in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return bool(ipython and hasattr(ipython.get_ipython(), "kernel"))


@contextmanager
def progress(description: str, total: int) -> Iterator[Callable[[int], None]]:
    """Yield `advance(count)`, to be called as work completes."""
    if not (_relay.folder or has_audience()) or not _drawing.acquire(blocking=False):
        yield lambda count: None
        return
    bar = _Bar(description, total)
    try:
        yield bar.advance
    finally:
        _drawing.release()
        bar.line.close()


@contextmanager
def relayed_progress(shared: Path) -> Iterator[None]:
    """Show the progress of a report's kernel, unless a batch is showing its own."""
    if not has_audience() or not _drawing.acquire(blocking=False):
        yield
        return
    line, finished = _Line(), threading.Event()

    def follow() -> None:
        while not finished.wait(_REDRAW_SECONDS):
            line.show(_relay.status_in(shared))

    follower = threading.Thread(target=follow, daemon=True)
    follower.start()
    try:
        yield
    finally:
        finished.set()
        follower.join()
        _drawing.release()
        line.close()


class _Bar:
    def __init__(self, description: str, total: int) -> None:
        self.description, self.total, self.done = description, max(total, 1), 0
        self.started = time.monotonic()
        self.next_draw = self.started + _DELAY_SECONDS
        self.line = _Line()

    def advance(self, count: int) -> None:
        self.done += count
        now = time.monotonic()
        if now < self.next_draw or not self.done:
            return
        self.next_draw = now + _REDRAW_SECONDS
        share = min(self.done / self.total, 1.0)
        bar = ("#" * round(share * _BAR_WIDTH)).ljust(_BAR_WIDTH, "-")
        left = (now - self.started) * (1 / share - 1)
        self.line.show(f"{self.description} [{bar}] {share:4.0%}, about {_duration(left)} left")


def _duration(seconds: float) -> str:
    if seconds < 120:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 7200 else f"{seconds / 3600:.1f} h"


class _Line:
    """One line that is written over and over."""

    def __init__(self) -> None:
        self.text, self.width = "", 0
        self.handle: Any = None

    def close(self) -> None:
        self.show("")

    def show(self, line: str) -> None:
        if line == self.text:
            return
        self.text, self.width = line, max(self.width, len(line))
        if _relay.folder:
            _relay.set_status(line)
        elif not _in_notebook():
            print(line.ljust(self.width), end="\r", file=sys.stderr, flush=True)
        elif self.handle is None:
            from IPython.display import display

            self.handle = display({"text/plain": line}, raw=True, display_id=True)
        else:
            self.handle.update({"text/plain": line}, raw=True)
