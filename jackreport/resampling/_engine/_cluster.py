"""Runs tasks on a Dask cluster, and says so when it has no workers."""

import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from typing import Any

from jackreport._errors import DependencyError, InputError
from jackreport._relay import notify

_CONNECT_SECONDS = 10
_CHECK_SECONDS = 2.0
_PATIENCE_SECONDS = 20.0


def on_cluster(
    run: Callable[[bytes, bytes], Any], job: bytes, tasks: Iterable[bytes], workers: Any
) -> Iterator[Any]:
    """Yield `run(job, task)`. `workers` is a scheduler's address or a client."""
    with ExitStack() as stack:
        client = stack.enter_context(_connect(workers)) if isinstance(workers, str) else workers
        # As a task and not a scatter: sent once, yet the scheduler can rebuild it if a worker dies.
        sent = client.submit(bytes, job, pure=False)
        futures = [client.submit(run, sent, task, pure=False) for task in tasks]
        stack.callback(client.cancel, futures)
        for future in futures:
            _wait(client, future)
            yield future.result()


def _wait(client: Any, future: Any) -> None:
    empty_since = None
    while not future.done():
        try:
            future.exception(timeout=_CHECK_SECONDS)
        except TimeoutError:
            address = client.scheduler.address
            if client.nthreads():
                empty_since = None
            elif empty_since is None:
                empty_since = time.monotonic()
                notify(f'Waiting for a worker to join the Dask cluster at "{address}".')
            elif time.monotonic() - empty_since > _PATIENCE_SECONDS and not _expects_more(client):
                raise InputError(
                    f'The Dask cluster at "{address}" has no workers.',
                    f"Start some with: dask worker {address}",
                ) from None


def _expects_more(client: Any) -> bool:
    """Whether workers have been asked for, as when they wait in a batch system's queue."""
    return bool(getattr(client.cluster, "plan", None))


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
