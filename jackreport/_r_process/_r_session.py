"""R in a child process, so that a crash or a hang there never takes Python down."""

import contextlib
import os
import pickle
import subprocess
import sys
import tempfile
import threading
from array import array
from collections.abc import Mapping
from importlib import metadata
from pathlib import Path
from typing import Any

import numpy as np

from jackreport._errors import DependencyError, InputError
from jackreport._options import spelled
from jackreport._r_process import _rpy2_version as versions

_HERE = Path(__file__).parent
_LAST_WORDS = 400
_LIST_VARIABLES = """found <- Sys.getenv()
words <- c(rbind(names(found), unname(found)))
if (.Platform$OS.type == "windows") words <- enc2utf8(words)
writeBin(words, commandArgs(TRUE), useBytes = TRUE)
"""
_OF_THAT_RUN = ("", "R_PROFILE", "R_PROFILE_USER", "R_SESSION_TMPDIR")
INSTALL_R = "Install R from https://cran.r-project.org (on Debian: sudo apt install r-base-dev)."


def installed_rpy2() -> str | None:
    """The version of the code that loads R. From 3.6 that is a package of its own."""
    return _version_of("rpy2-rinterface") or _version_of("rpy2")


def _version_of(package: str) -> str | None:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return None


def pip_command(r: versions.Version) -> str:
    # rpy2 is compiled against one R, so a cached wheel may be the very thing that is broken.
    install = f'pip install --force-reinstall --no-cache-dir "{versions.requirement(r)}"'
    if _version_of("rpy2-rinterface"):  # left in place, its files would hide an older rpy2's
        return f"pip uninstall rpy2-rinterface rpy2-robjects, and then {install}"
    return install


def require_r() -> versions.Version:
    """R's version, if R and a matching rpy2 are there."""
    if (r := versions.r_version()) is None:
        where = "R_HOME" if os.environ.get("R_HOME") else "PATH"
        raise DependencyError(f"R was not found: {where} has no working Rscript.", INSTALL_R)
    name, rpy2 = "R " + ".".join(map(str, r)), installed_rpy2()
    if r < (4, 0):
        raise DependencyError(f"{name} is too old: rpy2 needs R 4.0 or later.", INSTALL_R)
    if rpy2 is None:
        raise DependencyError(
            f"rpy2, which links Python to {name}, is not installed.",
            f'Run: pip install "{versions.requirement(r)}"',
        )
    if not versions.suits(versions.parse_version(rpy2) or (0,), r):
        raise DependencyError(f"rpy2 {rpy2} does not work with {name}.", f"Run: {pip_command(r)}")
    return r


def _environment_of_r(folder: str) -> dict[str, str]:
    """This process's variables, and those that R's launcher sets, such as R_HOME.

    They come back in a file, where neither what R prints nor its line ends can disturb them.
    """
    # A killed R leaves its temporary files behind, so they go in a folder of ours.
    ours = {**os.environ, "TMPDIR": folder, "PYTHONIOENCODING": "utf-8"}
    script, listing = Path(folder, "environment.R"), Path(folder, "environment")
    script.write_text(_LIST_VARIABLES, encoding="utf-8")
    command = [str(versions.find_rscript()), "--no-init-file", "--no-site-file"]
    try:
        subprocess.run(
            [*command, script, listing], env=ours, input=b"", capture_output=True, timeout=60
        )
        words = os.fsdecode(listing.read_bytes()).split("\0")[:-1]
    except (OSError, subprocess.TimeoutExpired):
        return ours  # if R cannot start, the child says why
    pairs = zip(words[::2], words[1::2], strict=True)
    return ours | {name: value for name, value in pairs if name not in _OF_THAT_RUN}


class RSession:
    """Calls the functions of `_functions.R`, and of further files. Use it in a `with` block."""

    def __init__(self, timeout: float = 300, *sources: Path) -> None:
        if not isinstance(timeout, int | float) or not 0 < timeout < threading.TIMEOUT_MAX:
            raise InputError(f"timeout must be a number of seconds above 0, not {timeout!r}.")
        self._r, self._timeout, self._answered = require_r(), timeout, False
        self._folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        self._log = Path(self._folder.name, "log")
        environment = _environment_of_r(self._folder.name)
        with self._log.open("wb") as log:
            self._child = subprocess.Popen(
                [sys.executable, "-P", _HERE / "_child.py", _HERE / "_functions.R", *sources],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                env=environment,
            )

    def __enter__(self) -> "RSession":
        return self

    def __exit__(self, *_: object) -> None:
        self._child.kill()
        with contextlib.suppress(OSError):
            self._child.__exit__(None, None, None)
        self._folder.cleanup()

    def call(self, function: str, argument: Any = None) -> Any:
        """Numbers cross as float64 arrays and text as lists, in dicts and tuples."""
        reply: list[tuple[bool, Any]] = []
        request = pickle.dumps((function, _outward(argument)))
        exchange = threading.Thread(target=self._exchange, args=(request, reply), daemon=True)
        exchange.start()
        try:
            exchange.join(self._timeout)
        finally:
            if late := exchange.is_alive():
                self._child.kill()
        if late:
            raise DependencyError(
                f"R gave no answer within {self._timeout:g} seconds, and was stopped.",
                f"Use fewer resamples, or allow longer with {spelled('timeout')}.",
            )
        if not reply:
            raise self._crash()
        self._answered = True
        succeeded, value = reply[0]
        if not succeeded:
            raise InputError(f"R reports: {' '.join(value.split()).removeprefix('Error: ')}")
        return _inward(value)

    def versions(self) -> dict[str, str | None]:
        """Of R, rpy2, boot and bootstrap; None for a package that is missing."""
        found = {name: value and value[0] for name, value in self.call("versions").items()}
        return {"R": found.pop("R"), "rpy2": installed_rpy2(), **found}

    def _exchange(self, request: bytes, reply: list[tuple[bool, Any]]) -> None:
        assert self._child.stdin and self._child.stdout
        with contextlib.suppress(OSError, EOFError, ValueError, pickle.UnpicklingError):
            self._child.stdin.write(request)
            self._child.stdin.flush()
            reply.append(pickle.load(self._child.stdout))

    def _crash(self) -> DependencyError:
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._child.wait(5)
        lines = self._log.read_text(encoding="utf-8", errors="replace").strip().splitlines()
        said = f' Its last words were "{lines[-1][-_LAST_WORDS:].strip()}".' if lines else ""
        when = "while it was working" if self._answered else "as it started"
        own = "your own R code" if self._answered else "your .Rprofile"
        return DependencyError(
            f"R stopped {when} (exit status {self._child.returncode}).{said}",
            f"If {own} is not the cause, rebuild rpy2 for this R: {pip_command(self._r)}",
        )


def _outward(value: Any) -> Any:
    if value is None:
        return None
    if isinstance(value, Mapping):
        return {str(name): _outward(item) for name, item in value.items()}
    if isinstance(value, tuple):
        return tuple(map(_outward, value))
    if isinstance(value, str | list):
        return [value] if isinstance(value, str) else value
    return array("d", np.ravel(value).astype(np.float64).tobytes())


def _inward(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _inward(item) for name, item in value.items()}
    if isinstance(value, tuple):
        return tuple(map(_inward, value))
    if isinstance(value, array):
        numbers = np.array(value, dtype=np.float64)
        return np.where(np.isnan(numbers), np.nan, numbers)  # R's NA is a signalling NaN
    return value
