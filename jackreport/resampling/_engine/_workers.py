"""Run tasks on threads, worker processes or a Dask cluster, and yield their results in order."""

import functools
import operator
import os
import pickle
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import redirect_stdout
from typing import Any, TypeVar

from jackreport._errors import DependencyError, InputError, whole_number
from jackreport._processes import end_with
from jackreport._user_code import folders as user_folders
from jackreport._user_code import pack
from jackreport.resampling._engine._cluster import on_cluster

Shared = TypeVar("Shared")
Task = TypeVar("Task")
Outcome = TypeVar("Outcome")

# None, a count (-1 for every core), a Dask scheduler's address, or a dask.distributed.Client.
Workers = Any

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
    count = whole_number(workers)
    if not count or count < -1:
        raise InputError(
            f"The number of workers cannot be {workers!r}.",
            "Give a count from 1 up, -1 for every core, or a Dask cluster.",
        )
    return count_cores() if count == -1 else count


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

    # loky divides BLAS threads among its workers.
    parallel = joblib.Parallel(
        count,
        backend="loky",
        return_as="generator",
        max_nbytes=None,
        initializer=end_with,
        initargs=(os.getpid(),),
    )
    # Where this process keeps prints out of its results, so must its workers.
    outer: Callable[..., Any] = _printing_to_stderr if sys.stdout is sys.stderr else operator.call
    run, job = _unpacker(), pack(functools.partial(outer, _as_worker, function, shared))
    return _outcomes(parallel(joblib.delayed(run)(job, pack(task)) for task in tasks))


def _printing_to_stderr(function: Callable[..., Outcome], *arguments: Any) -> Outcome:
    with redirect_stdout(sys.stderr):
        return function(*arguments)


def _on_cluster(
    function: Callable[[Shared, Task], Outcome],
    shared: Shared,
    tasks: Sequence[Task],
    workers: Workers,
) -> Iterator[Outcome]:
    job = pack(functools.partial(_as_worker, function, shared))
    return _outcomes(on_cluster(_unpacker(), job, map(pack, tasks), workers))


def _unpacker() -> Callable[[bytes, bytes], tuple[str, Any]]:
    """What a worker runs. Being nested it travels by value, so it runs where imports fail."""
    folders = list(user_folders)

    def run(job: bytes, task: bytes) -> tuple[str, Any]:
        sys.path.extend(folder for folder in folders if folder not in sys.path)
        try:
            function, argument = pickle.loads(job), pickle.loads(task)
        except Exception as error:
            return f"{type(error).__name__}: {error}", None
        return "", function(argument)

    return run


def _outcomes(replies: Iterator[tuple[str, Outcome]]) -> Iterator[Outcome]:
    for failure, outcome in replies:
        if failure:
            raise DependencyError(
                f"A worker cannot load the statistic: {failure}.",
                "Install the same jackreport, and all that the statistic imports, on every worker.",
            )
        yield outcome
