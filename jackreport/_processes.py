"""Keeps the processes that we start from outliving us."""

import contextlib
import os
import threading
import time

_WATCH_SECONDS = 0.5


def kill_tree(pid: int) -> None:
    """End a process that we started, and everything that it started."""
    import psutil

    with contextlib.suppress(psutil.Error):
        root = psutil.Process(pid)
        others = root.children(recursive=True)
        for process in [*others, root] if pid == os.getpid() else [root, *others]:
            with contextlib.suppress(psutil.Error):
                process.kill()


def end_with(parent: int) -> None:
    """End this process once `parent` has gone, even if it was killed with no chance to tidy up."""
    threading.Thread(target=_watch, args=(parent,), name="jackreport-watch", daemon=True).start()


def _watch(parent: int) -> None:
    import psutil

    with contextlib.suppress(psutil.NoSuchProcess):
        process = psutil.Process(parent)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(_WATCH_SECONDS)
    kill_tree(os.getpid())
