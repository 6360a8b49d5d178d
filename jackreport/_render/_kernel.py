"""Runs a document's cells, and its inline expressions, in a fresh Jupyter kernel."""

import asyncio
import contextlib
import os
import queue
import subprocess
import sys
import time
from collections.abc import Awaitable
from dataclasses import dataclass, field
from typing import Any

from jackreport._errors import RenderError
from jackreport._render._document import Cell, code_cell, inline_expressions
from jackreport._render._job import INLINE_FUNCTION, POLL_SECONDS, SETUP_CELL, Job, Stopped

_STARTUP_SECONDS = 120
_OUTPUT_SECONDS = 600
_LONGEST_SOCKET_PATH = 95
_LOG_FILE = "kernel.log"


@dataclass
class Ran:
    """What one cell gave: the outputs of code, or the values of the expressions in prose."""

    outputs: list[dict[str, Any]] = field(default_factory=list)
    inline: list[str] = field(default_factory=list)


def execute(job: Job) -> list[Ran]:
    """Run every cell once, in order. No kernel outlives this call, however it ends."""
    # ZeroMQ cannot use the event loop that Windows has by default.
    with asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner:
        return runner.run(_execute(job))


async def _execute(job: Job) -> list[Ran]:
    manager = _manager(job)
    try:
        with (job.folder / _LOG_FILE).open("wb") as log:
            await manager.start_kernel(
                env=job.kernel_environment(), stdin=subprocess.DEVNULL, stdout=log, stderr=log
            )
        return await _until_stopped(_run_cells(job, manager), job)
    finally:
        if manager.has_kernel:
            await manager.shutdown_kernel(now=True)


def _manager(job: Job) -> Any:
    from jupyter_client.kernelspec import KernelSpecManager
    from jupyter_client.manager import AsyncKernelManager

    folder, name = job.install_kernel()
    specifications = KernelSpecManager(kernel_dirs=[str(folder)])
    connection = str(job.folder / "connection.json")
    manager = AsyncKernelManager(
        kernel_name=name, kernel_spec_manager=specifications, connection_file=connection
    )
    # Sockets in a private folder cannot collide as ports do when many kernels start at once.
    socket = str(job.folder / "socket")
    if sys.platform != "win32" and len(os.fsencode(socket)) <= _LONGEST_SOCKET_PATH:
        manager.transport, manager.ip = "ipc", socket
    return manager


async def _until_stopped(work: Awaitable[list[Ran]], job: Job) -> list[Ran]:
    task = asyncio.ensure_future(work)
    while not task.done():
        await asyncio.wait([task], timeout=POLL_SECONDS)
        if job.stop.is_set():
            task.cancel()
            with contextlib.suppress(asyncio.CancelledError, RenderError):
                await task
            raise Stopped
    return task.result()


async def _run_cells(job: Job, manager: Any) -> list[Ran]:
    # Imported while the kernel starts, since each takes about as long as the other.
    import zmq
    from nbclient import NotebookClient
    from nbformat.v4 import new_notebook

    client = NotebookClient(new_notebook(), km=manager, timeout=None, allow_errors=True)
    client.iopub_timeout, client.raise_on_iopub_timeout = _OUTPUT_SECONDS, True
    client.kc = manager.client()
    # By default, messages are dropped once a thousand are waiting to be read.
    client.kc.context.setsockopt(zmq.RCVHWM, 0)
    client.kc.start_channels(stdin=False, hb=False, control=False)
    try:
        await _wait_until_heard(job, manager, client.kc)
        client.kc.allow_stdin = False
        await _run(job, client, SETUP_CELL)
        return [await _run_cell(job, client, cell) for cell in job.document.cells]
    finally:
        client.kc.stop_channels()


async def _wait_until_heard(job: Job, manager: Any, connection: Any) -> None:
    """Wait until the kernel's output arrives, without the idle pauses of `wait_for_ready`."""
    deadline = time.monotonic() + _STARTUP_SECONDS
    while await manager.is_alive() and time.monotonic() < deadline:
        connection.kernel_info()
        with contextlib.suppress(queue.Empty):
            await connection.get_iopub_msg(timeout=0.5)
            return
    raise RenderError("The Python kernel did not start.", _last_words(job))


async def _run_cell(job: Job, client: Any, cell: Cell) -> Ran:
    if cell.kind == "code":
        wanted = job.document.option(cell, "eval")
        return Ran(outputs=await _run(job, client, cell) if wanted else [])
    values = []
    for line, expression in inline_expressions(cell):
        evaluation = code_cell(f"{INLINE_FUNCTION}(({expression}))", line.place, error=False)
        outputs = await _run(job, client, evaluation, shown=Cell("code", (line,), line.place))
        results = [output for output in outputs if output["output_type"] == "execute_result"]
        values.append(results[-1]["data"]["text/markdown"])
    return Ran(inline=values)


async def _run(job: Job, client: Any, cell: Cell, shown: Cell | None = None) -> list[Any]:
    from nbclient.exceptions import CellTimeoutError, DeadKernelError
    from nbformat.v4 import new_code_cell

    node = new_code_cell(cell.source)
    client.nb.cells.append(node)
    try:
        await client.async_execute_cell(node, len(client.nb.cells) - 1)
    except CellTimeoutError:
        raise RenderError(f"{cell.place}: this cell shows too much.", "Print less.") from None
    except DeadKernelError:
        hint = _last_words(job) or "It may have run out of memory."
        raise RenderError(f"{cell.place}: Python stopped while running this cell.", hint) from None
    errors = [output for output in node.outputs if output["output_type"] == "error"]
    if errors and not job.document.option(cell, "error"):
        described = f"{cell.place}: {errors[0]['ename']}: {errors[0]['evalue']}"
        raise job.failure(shown or cell) or RenderError(described)
    return node.outputs


def _last_words(job: Job) -> str:
    log = (job.folder / _LOG_FILE).read_text(encoding="utf-8", errors="replace")
    return "\n".join(log.strip().splitlines()[-5:])
