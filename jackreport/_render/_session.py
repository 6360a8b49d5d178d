"""What code inside a report's kernel knows of the render around it."""

import json
import os
import sys
import traceback
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from jackreport import _relay
from jackreport._errors import JackreportError
from jackreport._options import Spelling, use_spelling
from jackreport._processes import end_with

FOLDER_VARIABLE = "JACKREPORT_RENDER"
PARENT_VARIABLE = "JACKREPORT_RENDER_PID"
RESULTS_FILE = "results.json"
FAILURE_FILE = "failure.json"
_SESSION_FILE = "session.json"


@dataclass(frozen=True)
class Session:
    """The facts of one render, passed to its kernel through a scratch folder."""

    engine: str
    command: list[str]
    vector_figures: bool
    template_folder: str
    #: The fields of the `Spelling` by which messages name an option.
    spelling: dict[str, Any]
    figure_folder: str
    #: Those of "title" and "subtitle" that the author wrote in the front matter.
    headings: list[str]
    is_built_in: bool

    def save(self, folder: Path) -> None:
        (folder / _SESSION_FILE).write_text(json.dumps(asdict(self)), encoding="utf-8")


def scratch_folder() -> Path | None:
    """The folder shared with `render`, if that is what started this kernel."""
    folder = os.environ.get(FOLDER_VARIABLE)
    return Path(folder) if folder else None


def current_session() -> Session | None:
    if (folder := scratch_folder()) is None:
        return None
    return Session(**json.loads((folder / _SESSION_FILE).read_text(encoding="utf-8")))


def under_quarto() -> bool:
    return "QUARTO_FIG_FORMAT" in os.environ


def in_render() -> bool:
    """Whether output goes on to Pandoc, rather than to a person at a notebook."""
    return FOLDER_VARIABLE in os.environ or under_quarto()


def prepare_kernel() -> None:
    """Ask for sharp figures, report progress and failures to the render, and end with it."""
    from IPython import get_ipython

    shell = get_ipython()
    shell.events.register("post_run_cell", _record_failure)
    shell.config.InlineBackend.figure_formats = {"retina"}
    if session := current_session():
        sys.path.append(session.template_folder)
        _relay.folder = scratch_folder()
        end_with(int(os.environ[PARENT_VARIABLE]))
        use_spelling(Spelling(**session.spelling))


def _record_failure(result: Any) -> None:
    error = result and (result.error_before_exec or result.error_in_exec)
    if error is None or (folder := scratch_folder()) is None:
        return
    frames = traceback.extract_tb(error.__traceback__)
    in_cell = [frame.lineno for frame in frames if frame.name == "<module>"]
    line = getattr(error, "lineno", 1) if result.error_before_exec else next(iter(in_cell), 1)
    ours = [kind for kind in type(error).__mro__ if kind.__module__ == JackreportError.__module__]
    failure = {
        "cell": result.info.raw_cell,
        "line": line or 1,
        "kind": (ours[0] if ours else type(error)).__name__,
        "problem": error.problem if isinstance(error, JackreportError) else str(error),
        "hint": error.hint if isinstance(error, JackreportError) else None,
    }
    (folder / FAILURE_FILE).write_text(json.dumps(failure), encoding="utf-8")
