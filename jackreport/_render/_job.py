"""One render as both engines see it, and how its processes are run and stopped."""

import contextlib
import json
import os
import subprocess
import sys
import threading
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

from jackreport._errors import DependencyError, InputError, JackreportError, RenderError
from jackreport._processes import kill_tree
from jackreport._progress import relayed_progress
from jackreport._relay import notices_in
from jackreport._render._document import Cell, Document, code_cell
from jackreport._render._locations import TEMPLATES
from jackreport._render._session import FAILURE_FILE, FOLDER_VARIABLE, PARENT_VARIABLE

Item = TypeVar("Item")
Result = TypeVar("Result")

POLL_SECONDS = 0.05
# A report needs no debugger, which is slow to import; rarer garbage collection speeds the rest.
_LAUNCH = (
    "import gc, sys; gc.set_threshold(50_000); sys.modules['debugpy'] = None; "
    "from ipykernel.kernelapp import launch_new_instance; launch_new_instance()"
)
INLINE_FUNCTION = "_jackreport_inline"
SETUP_CELL = code_cell(
    "from jackreport._render._session import prepare_kernel as _jackreport_prepare\n"
    f"from jackreport._render._markdown import text as {INLINE_FUNCTION}\n"
    "_jackreport_prepare()",
    "the start of the kernel",
    include=False,
)


class Stopped(Exception):
    """The render was told to stop."""


@dataclass(frozen=True)
class Job:
    """An engine runs `document` and writes `<folder>/out/<stem>.<format>` for each format."""

    document: Document
    #: The same cells, with paths that start from the folder of a saved notebook.
    notebook: Document
    formats: tuple[str, ...]
    stem: str
    folder: Path
    stop: threading.Event
    #: The render's share of the cores, when others run beside it.
    cores: int | None = None
    #: Whether the working folder may be a stranger's, so that no code is taken from it.
    data_only: bool = False
    #: What the engine left out, for the user to be told.
    notices: list[str] = field(default_factory=list)

    @property
    def out(self) -> Path:
        return self.folder / "out"

    def output(self, format_name: str) -> Path:
        return self.out / f"{self.stem}.{format_name}"

    def raise_if_stopped(self) -> None:
        if self.stop.is_set():
            raise Stopped

    @contextlib.contextmanager
    def listening(self) -> Iterator[None]:
        """Pass on the kernel's progress while it runs, and then its notices."""
        with relayed_progress(self.folder):
            yield
        self.notices.extend(notices_in(self.folder))

    def kernel_environment(self) -> dict[str, str]:
        # IPython would put the packages of another, activated environment ahead of ours.
        foreign = ("VIRTUAL_ENV", "QUARTO_FIG_")
        inherited = {k: v for k, v in os.environ.items() if not k.startswith(foreign)}
        if self.cores:
            inherited.setdefault("OMP_NUM_THREADS", str(self.cores))
        if self.data_only:
            inherited |= {"PYTHONSAFEPATH": "1"}
            inherited |= {"R_PROFILE_USER": os.devnull, "R_ENVIRON_USER": os.devnull}
        return inherited | {
            PARENT_VARIABLE: str(os.getpid()),
            FOLDER_VARIABLE: str(self.folder),
            "IPYTHONDIR": str(self.folder / "ipython"),
            "JACKREPORT_PROGRESS": "0",
            "MPLBACKEND": "module://matplotlib_inline.backend_inline",
            "PYDEVD_DISABLE_FILE_VALIDATION": "1",
        }

    def install_kernel(self) -> tuple[Path, str]:
        """Describe a kernel that is this very interpreter; returns its folder and its name."""
        name = "jackreport-render"
        # -P keeps a user's own random.py or statistics.py from replacing Python's.
        launch = [sys.executable, "-P", "-c", _LAUNCH, "-f", "{connection_file}"]
        launch.append("--HistoryManager.enabled=False")
        if self.data_only:
            launch.append("--IPKernelApp.ignore_cwd=True")
        specification = {"argv": launch, "display_name": name, "language": "python"}
        home = self.folder / "kernels" / name
        home.mkdir(parents=True, exist_ok=True)
        (self.folder / "ipython").mkdir(exist_ok=True)
        (home / "kernel.json").write_text(json.dumps(specification), encoding="utf-8")
        return home.parent, name

    def failure(self, cell: Cell | None = None) -> JackreportError | None:
        """The error that the kernel last recorded, placed at its line of the template."""
        if not (record := self.folder / FAILURE_FILE).exists():
            return None
        failure = json.loads(record.read_text(encoding="utf-8"))
        ran = failure["cell"]
        own = [c for c in self.document.cells if c.kind == "code" and c.source.strip()]
        cell = cell or next((c for c in own if c.source.strip() == ran.strip()), None)
        # IPython counts from the first line that is not blank.
        number = failure["line"] + (_leading_blank_lines(cell.source) if cell else 0)
        place = cell.place_of(number) if cell else self.document.path.name
        if failure["hint"] is not None:
            kinds = {"InputError": InputError, "DependencyError": DependencyError}
            # A line of a built-in template would tell its user nothing about their mistake.
            where = "" if self.document.path.parent == TEMPLATES else f"(At {place}.)"
            hint = f"{failure['hint']} {where}".strip()
            return kinds.get(failure["kind"], RenderError)(failure["problem"], hint)
        line = cell.lines[number - 1].text if cell and 0 < number <= len(cell.lines) else ""
        problem = f"{place}: {failure['kind']}: {failure['problem']}"
        return RenderError(problem, f"The line is: {line.strip()}" if line else "")


def _leading_blank_lines(source: str) -> int:
    return source[: len(source) - len(source.lstrip())].count("\n")


def run_stoppably(
    work: Callable[[Item, threading.Event], Result], items: Sequence[Item], workers: int = 1
) -> Generator[tuple[Item, Future[Result]], None, None]:
    """Yield each item as its work ends. Leaving early, as on Ctrl-C, stops and awaits the rest.

    Threads also keep a kernel's event loop apart from that of a notebook that calls `render`.
    """
    stop = threading.Event()
    pool = ThreadPoolExecutor(workers)
    try:
        pending = {pool.submit(work, item, stop): item for item in items}
        while pending:
            for done in wait(pending, 4 * POLL_SECONDS, FIRST_COMPLETED).done:
                yield pending.pop(done), done
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)


def run_program(
    words: Sequence[str | Path],
    folder: Path,
    stop: threading.Event,
    environment: Mapping[str, str] | None = None,
) -> tuple[int, str]:
    """Run a program to its end, and return its exit code and messages."""
    with subprocess.Popen(
        words,
        cwd=folder,
        env=environment,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        start_new_session=True,
    ) as process:
        while not stop.is_set():
            with contextlib.suppress(subprocess.TimeoutExpired):
                messages = process.communicate(timeout=POLL_SECONDS)[0]
                return process.returncode, messages.decode(errors="replace")
        kill_tree(process.pid)
    raise Stopped
