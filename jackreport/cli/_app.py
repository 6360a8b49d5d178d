"""Gathers the commands, and turns their errors into messages and exit codes."""

import atexit
import gc
import io
import os
import signal
import sys
from collections.abc import Sequence
from importlib import import_module
from types import FrameType
from typing import Annotated

import typer

from jackreport._errors import InputError, JackreportError
from jackreport._version import __version__
from jackreport.cli._flags import GroupedHelp

# Each is the function of that name in the module of that name.
_COMMANDS = [
    "peek",
    "estimate",
    "report",
    "compare",
    "fit",
    "crosscheck",
    "render",
    "statistics",
    "templates",
    "new",
    "doctor",
]
_FAILED, _BAD_INPUT, _INTERRUPTED = 1, 2, 130


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"jackreport {__version__}")
        raise typer.Exit


def _overview(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """From a data file to a lab report: estimates, intervals, and which interval to trust.

    Try: jackreport report example:engel --column foodexp --statistic median
    """


def _build_app() -> typer.Typer:
    app = typer.Typer(
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    app.callback()(_overview)
    for name in _COMMANDS:
        app.command(name, cls=GroupedHelp)(getattr(import_module(f"jackreport.cli._{name}"), name))
    return app


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line and return its exit code."""
    if arguments is None:
        arguments = sys.argv[1:]
        _prepare_process()
    try:
        # Without this, Windows would expand *, ~ and %NAME% inside column names.
        _build_app()(list(arguments) or ["--help"], "jackreport", windows_expand_args=False)
    except SystemExit as stop:
        return stop.code if isinstance(stop.code, int) else _FAILED if stop.code else 0
    except KeyboardInterrupt:
        return _INTERRUPTED
    except JackreportError as error:
        print(f"Error: {error.problem}\n{error.hint}".rstrip(), file=sys.stderr)
        return _BAD_INPUT if isinstance(error, InputError) else _FAILED
    except OSError as error:
        where = f": {os.fsdecode(error.filename)}" if isinstance(error.filename, str) else ""
        print(f"Error: {error.strerror or error}{where}", file=sys.stderr)
        return _FAILED
    return 0


def _prepare_process() -> None:
    # Searching freshly imported modules for garbage would take a third of a short run.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    # Unwinding on a request to terminate stops kernels and removes scratch files.
    for name in ("SIGTERM", "SIGHUP"):
        number = getattr(signal, name, None)
        if number and signal.getsignal(number) == signal.SIG_DFL:
            signal.signal(number, _unwind)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


class _Terminated(SystemExit):
    """Unlike an exit() inside a user's statistic, this must end the program."""


def _unwind(number: int, frame: FrameType | None) -> None:
    raise _Terminated(128 + number)
