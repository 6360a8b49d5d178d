"""Run tasks on threads, worker processes or a Dask cluster, and yield their results in order."""

import functools
import os
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack
from typing import Any, TypeVar

from jackreport._errors import DependencyError, InputError

Shared = TypeVar("Shared")
Task = TypeVar("Task")
Outcome = TypeVar("Outcome")

# None, a count (-1 for every core), a Dask scheduler's address, or a dask.distributed.Client.
Workers = Any

_CONNECT_SECONDS = 10
_local = threading.local()


def is_cluster(workers: Workers) -> bool:
    """Whether `workers` names a Dask cluster."""
    return isinstance(workers, str) or hasattr(workers, "scatter")


def count_cores() -> int:
    """The cores this process may use; joblib and Dask lower it in their workers."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    limit = os.environ.get("NUMBA_NUM_THREADS") or os.environ.get("OMP_NUM_THREADS") or ""
    return max(1, min(cores or 1, int(limit) if limit.isdigit() else 2**16))


def count_workers(workers: Workers, *, default: int = 1) -> int:
    """How many local workers `workers` asks for."""
    if workers is None:
        return default
    if (
        isinstance(workers, bool)
        or not hasattr(workers, "__index__")
        or workers < -1
        or not workers
    ):
        raise InputError(
            f"The number of workers cannot be {workers!r}.",
            "Give a count from 1 up, -1 for every core, or a Dask cluster.",
        )
    return count_cores() if workers == -1 else int(workers)


def run_tasks(
    function: Callable[[Shared, Task], Outcome],
    shared: Shared,
    tasks: Sequence[Task],
    *,
    workers: Workers = None,
) -> Iterator[Outcome]:
    """Yield `function(shared, task)` for Python-bound work, which is serial by default."""
    if is_cluster(workers):
        return _on_cluster(function, shared, tasks, workers)
    count = count_workers(workers)
    if count == 1 or len(tasks) < 2:
        return (function(shared, task) for task in tasks)
    return _on_processes(function, shared, tasks, count)


def run_threads(
    function: Callable[[Shared, Task], Outcome],
    shared: Shared,
    tasks: Sequence[Task],
    *,
    workers: Workers = None,
) -> Iterator[Outcome]:
    """Yield `function(shared, task)` for compiled work, which uses every core by default."""
    if is_cluster(workers):
        return _on_cluster(function, shared, tasks, workers)
    count = count_workers(workers, default=1 if getattr(_local, "busy", False) else count_cores())
    if count == 1 or len(tasks) < 2:
        return (function(shared, task) for task in tasks)
    return _on_threads(function, shared, tasks, count)


def _as_worker(function: Callable[[Shared, Task], Outcome], shared: Shared, task: Task) -> Outcome:
    """Run one task, keeping whatever it starts on this one thread."""
    _local.busy = True
    try:
        return function(shared, task)
    finally:
        _local.busy = False


@functools.cache
def _pool(threads: int, process: int) -> ThreadPoolExecutor:
    """Kept between calls; keyed by process, since threads do not survive a fork."""
    return ThreadPoolExecutor(threads, thread_name_prefix="jackreport")


def _on_threads(
    function: Callable[[Shared, Task], Outcome], shared: Shared, tasks: Sequence[Task], count: int
) -> Iterator[Outcome]:
    pool = _pool(count, os.getpid())
    waiting: deque[Future[Outcome]] = deque()
    try:
        for task in tasks:
            waiting.append(pool.submit(_as_worker, function, shared, task))
            if len(waiting) > 2 * count:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    finally:
        for future in waiting:
            future.cancel()


def _on_processes(
    function: Callable[[Shared, Task], Outcome], shared: Shared, tasks: Sequence[Task], count: int
) -> Iterator[Outcome]:
    import joblib

    # loky pickles lambdas and notebook functions, and divides BLAS threads among its workers.
    parallel = joblib.Parallel(count, backend="loky", return_as="generator", max_nbytes=None)
    return parallel(joblib.delayed(_as_worker)(function, shared, task) for task in tasks)


def _on_cluster(
    function: Callable[[Shared, Task], Outcome],
    shared: Shared,
    tasks: Sequence[Task],
    workers: Workers,
) -> Iterator[Outcome]:
    with ExitStack() as stack:
        client = stack.enter_context(_connect(workers)) if isinstance(workers, str) else workers
        # As a task and not a scatter: sent once, yet the scheduler can rebuild it if a worker dies.
        job = client.submit(functools.partial(_as_job, function, shared), pure=False)
        futures = [client.submit(_run_job, job, _Sealed(task), pure=False) for task in tasks]
        stack.callback(client.cancel, futures)
        for future in futures:
            yield future.result()


class _Sealed:
    """Hides a task from Dask, which would search tuples and lists for work of its own."""

    def __init__(self, content: Any) -> None:
        self.content = content


def _as_job(function: Callable[..., Any], shared: Any) -> _Sealed:
    return _Sealed((function, shared))


def _run_job(job: _Sealed, task: _Sealed) -> Any:
    function, shared = job.content
    return _as_worker(function, shared, task.content)


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError as error:
        raise DependencyError(
            "Running on a cluster needs Dask.", 'Install it: pip install "dask[distributed]"'
        ) from error
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f'No Dask scheduler answers at "{address}".',
            "Start one with `dask scheduler` and give the address that it prints.",
        ) from error
