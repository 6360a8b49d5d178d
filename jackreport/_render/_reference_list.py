"""BibTeX entries as a list of references, formatted by Pandoc's citeproc."""

import functools
import tempfile
import threading
from pathlib import Path

from jackreport._errors import RenderError
from jackreport._render._job import run_program
from jackreport._render._markdown import Markdown
from jackreport._render._pandoc_program import RESOURCES, find_pandoc


@functools.lru_cache(maxsize=8)
def reference_list(bibtex: str) -> tuple[Markdown, ...]:
    """A reference for each entry, by author and year."""
    if not bibtex:
        return ()
    options = ["--citeproc", f"--csl={RESOURCES / 'references.csl'}", "--wrap=none"]
    options += ["--to=markdown_strict-raw_html", "--output=list.md"]
    with tempfile.TemporaryDirectory(prefix="jackreport-") as scratch:
        Path(scratch, "works.bib").write_text(bibtex, encoding="utf-8")
        command = [find_pandoc(), "works.bib", "--from=bibtex", *options]
        status, messages = run_program(command, Path(scratch), threading.Event())
        if status:
            raise RenderError(f"Pandoc failed: {messages.strip()}")
        lines = Path(scratch, "list.md").read_text(encoding="utf-8").splitlines()
    return tuple(Markdown(line) for line in lines if line)
