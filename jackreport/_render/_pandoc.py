"""Converts a report's Markdown with Pandoc, and with Typst for PDF."""

import datetime
import os
from pathlib import Path
from typing import Any

from jackreport._errors import RenderError
from jackreport._render._assembly import QUARTO_NAME
from jackreport._render._document import as_list
from jackreport._render._figure_files import gather_figures
from jackreport._render._job import Job
from jackreport._render._locations import STYLE, locate
from jackreport._render._pandoc_program import GITHUB_MARKDOWN, RESOURCES, run_pandoc
from jackreport._render._word import restyle_word

_NOT_METADATA = ("format", "execute", "jupyter", "css", "toc", "number-sections")


def convert(job: Job, source: str, format_name: str, options: list[str], **extra: Any) -> None:
    """Convert with the template's front matter, finding its images beside it."""
    given = job.document.options_for(QUARTO_NAME[format_name])
    home = job.document.path.parent.resolve()
    metadata = {key: value for key, value in given.items() if key not in _NOT_METADATA}
    metadata |= {"jackreport-format": format_name, "jackreport-name": job.stem, **extra}
    if metadata.get("date") in ("today", "now", "last-modified"):
        modified = datetime.date.fromtimestamp(job.document.path.stat().st_mtime)
        metadata["date"] = (
            modified if metadata["date"] == "last-modified" else datetime.date.today()
        )
    metadata["jackreport-numbered"] = bool(given.get("number-sections"))
    options = [*options, f"--from={job.document.dialect}", f"--resource-path=.{os.pathsep}{home}"]
    if "bibliography" in given:
        options.append("--citeproc")
    if given.get("toc") and format_name in ("html", "pdf", "docx"):
        options += ["--toc", f"--toc-depth={given.get('toc-depth', 3)}"]
    job.notices.extend(run_pandoc(source, metadata, options, job.folder, job.stop))


def write_report(job: Job, source: str, format_name: str) -> None:
    writers = {"html": _write_html, "pdf": _write_pdf, "docx": _write_word, "md": _write_markdown}
    writers[format_name](job, source)


def _style_files(job: Job, format_name: str, key: str, default: str) -> list[Path]:
    """The built-in style, or the user's copy of it, and then any other file the template names."""
    names = as_list(job.document.options_for(format_name).get(key))
    named = [locate(name, job.document.path).resolve() for name in names]
    for path in named:
        if not os.path.isfile(path):
            raise RenderError(f'There is no file "{path.name}", which "{key}" names.')
    has_own_copy = any(path.parts[-2:] == (STYLE.name, default) for path in named)
    return named if has_own_copy else [STYLE / default, *named]


def _write_html(job: Job, source: str) -> None:
    styles = [f"--css={path}" for path in _style_files(job, "html", "css", "report.css")]
    page = [f"--template={RESOURCES / 'page.html'}", "--embed-resources", "--mathml"]
    options = ["--to=html5", "--wrap=none", *page, *styles, f"--output={job.output('html')}"]
    convert(job, source, "html", options)


def _write_pdf(job: Job, source: str) -> None:
    import typst

    styles = _style_files(job, "typst", "include-in-header", "report.typ")
    options = [
        "--to=typst-citations",
        "--wrap=none",
        f"--template={RESOURCES / 'page.typ'}",
        *(f"--include-in-header={path}" for path in styles),
        "--extract-media=media",
        "--output=report.typ",
    ]
    convert(job, source, "pdf", options)
    if not (typeset := (job.folder / "report.typ").read_text(encoding="utf-8")).isascii():
        from jackreport.plots import fonts_to_install

        job.notices.extend(
            f'Some characters in the PDF show as empty boxes. Install the font "{font}".'
            for font in fonts_to_install(typeset)
        )
    try:
        typst.compile(str(job.folder / "report.typ"), output=str(job.output("pdf")))
    except RuntimeError as error:
        raise RenderError(f"Typst could not make the PDF: {error}") from None


def _write_word(job: Job, source: str) -> None:
    options = ["--to=docx", f"--output={job.output('docx')}"]
    if reference := job.document.options_for("docx").get("reference-doc"):
        options.append(f"--reference-doc={(job.document.path.parent / reference).resolve()}")
    convert(job, source, "docx", options)
    if not reference:
        restyle_word(job.output("docx"))


def _write_markdown(job: Job, source: str) -> None:
    convert(job, source, "md", [*GITHUB_MARKDOWN, f"--output={job.output('md')}"])
    gather_figures(job.output("md"), job.document.path.parent)
