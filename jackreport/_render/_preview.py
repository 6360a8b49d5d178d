"""Shows a block in a live notebook, which knows neither callouts nor references."""

import tempfile
import threading
from pathlib import Path

from jackreport._render._labels import defined_labels
from jackreport._render._pandoc_program import GITHUB_MARKDOWN, run_pandoc

# A label keeps its number when its cell is run again.
_numbers: dict[str, str] = {}


def forget_numbers() -> None:
    """Number figures and tables from 1 again."""
    _numbers.clear()


def preview(source: str) -> str:
    """Pandoc Markdown as the Markdown that Jupyter reads."""
    for label in defined_labels(source):
        kind = label.partition("-")[0]
        _numbers.setdefault(label, str(1 + sum(known.startswith(kind) for known in _numbers)))
    metadata = {
        "jackreport-format": "ipynb",
        "jackreport-name": "preview",
        "jackreport-lenient": True,
        "jackreport-numbers": _numbers,
    }
    with tempfile.TemporaryDirectory(prefix="jackreport-") as scratch:
        options = [*GITHUB_MARKDOWN, "--output=preview.md"]
        run_pandoc(source, metadata, options, Path(scratch), threading.Event())
        return Path(scratch, "preview.md").read_text(encoding="utf-8")
