"""What code in a report's kernel says to the person who started the render."""

import contextlib
import warnings
from pathlib import Path

from jackreport._errors import JackreportWarning

_STATUS_FILE = "status.txt"
_NOTICES_FILE = "notices.txt"

#: The folder shared with the render; set only in its kernel.
folder: Path | None = None


def notify(message: str) -> None:
    """Warn of something that concerns the computer, and so has no place in a report."""
    if folder is None:
        warnings.warn(message, JackreportWarning, stacklevel=3)
        return
    with (folder / _NOTICES_FILE).open("a", encoding="utf-8", errors="replace") as file:
        print(message, file=file)


def notices_in(shared: Path) -> list[str]:
    return _read(shared / _NOTICES_FILE).splitlines()


def set_status(line: str) -> None:
    assert folder is not None
    draft = folder / f"{_STATUS_FILE}.new"
    with contextlib.suppress(OSError):  # Windows cannot replace a file that is being read.
        draft.write_text(line, encoding="utf-8")
        draft.replace(folder / _STATUS_FILE)


def status_in(shared: Path) -> str:
    return _read(shared / _STATUS_FILE)


def _read(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8")
    except OSError:
        return ""
