"""Finds Pandoc, and runs it with the report filters."""

import importlib.util
import json
import re
import shutil
import threading
from pathlib import Path
from typing import Any

from jackreport._errors import DependencyError, RenderError
from jackreport._render._job import run_program

RESOURCES = Path(__file__).parent / "resources"
GITHUB_MARKDOWN = ["--to=gfm-tex_math_gfm+tex_math_dollars", "--wrap=none", "--columns=10000"]
_COMPLAINT = re.compile(r"jackreport: (.*)")
_TO_BE_PASSED_ON = re.compile(r"\[WARNING\] (.*(?:\n .*)*)")


def find_pandoc() -> str:
    # Asking pypandoc would run every Pandoc it can find, to compare their versions.
    package = importlib.util.find_spec("pypandoc")
    bundled = package and package.origin and Path(package.origin).parent / "files"
    found = (bundled and shutil.which("pandoc", path=bundled)) or shutil.which("pandoc")
    if not found:
        raise DependencyError("Pandoc is missing.", "Run: pip install pypandoc-binary")
    return found


def run_pandoc(
    source: str, metadata: dict[str, Any], options: list[str], folder: Path, stop: threading.Event
) -> list[str]:
    """Convert through the report filter, and return Pandoc's warnings."""
    (folder / "source.md").write_text(source, encoding="utf-8", errors="replace", newline="\n")
    (folder / "metadata.json").write_text(
        json.dumps(metadata, default=str, ensure_ascii=False), encoding="utf-8"
    )
    filters = [f"--lua-filter={RESOURCES / name}.lua" for name in ("numbering", "layout")]
    reading = ["source.md", "--metadata-file=metadata.json"]
    status, messages = run_program([find_pandoc(), *reading, *filters, *options], folder, stop)
    if status:
        complaint = _COMPLAINT.search(messages)
        raise RenderError(complaint[1] if complaint else f"Pandoc failed: {messages.strip()}")
    return [" ".join(warning.split()) for warning in _TO_BE_PASSED_ON.findall(messages)]
