"""Turns cells and their outputs into the one Markdown document that Pandoc converts."""

import base64
import re
from collections.abc import Iterator
from typing import Any

from jackreport._render._code_block import code
from jackreport._render._document import Cell, Document, as_list, with_inline
from jackreport._render._kernel import Ran
from jackreport._render._markdown import escape, fenced

ANSI_CODE = re.compile(r"\x1b\[[0-9;?]*[A-Za-z]")
QUARTO_NAME = {"html": "html", "pdf": "typst", "docx": "docx", "md": "gfm", "ipynb": "ipynb"}
_IMAGES = ("image/svg+xml", "image/png", "image/jpeg")
_INTERACTIVE = ("application/javascript", "application/vnd.")
_LEFTOVER_REPR = re.compile(r"[\[(]?(array\(\[*)?<(matplotlib\.|Axes|Figure |seaborn\.)|Text\(")
_CSS_PIXELS_PER_INCH = 96


def assemble(document: Document, ran: list[Ran], format_name: str, notices: list[str]) -> str:
    """The report as Pandoc Markdown, choosing each output's best form for the format."""
    parts = []
    for cell, result in zip(document.cells, ran, strict=True):
        if cell.kind == "markdown":
            parts.append(prose(cell, result))
        elif document.option(cell, "include", QUARTO_NAME[format_name]):
            parts += _code_cell(document, cell, result, format_name, notices)
    return "\n\n".join(parts) + "\n"


def prose(cell: Cell, result: Ran) -> str:
    values = iter(result.inline)
    return with_inline(cell, lambda expression: next(values))


def _code_cell(
    document: Document, cell: Cell, result: Ran, format_name: str, notices: list[str]
) -> Iterator[str]:
    def option(name: str) -> Any:
        return document.option(cell, name, QUARTO_NAME[format_name])

    if option("echo") and cell.source.strip():
        yield code(cell.source).source
    shown = visible(result.outputs, warnings=option("warning")) if option("output") else []
    pieces = []
    for output in shown:
        piece = markdown_of(output, cell, as_is=option("output") == "asis")
        if piece is None:
            piece = _rich_output(output["data"], cell, format_name, notices)
        pieces.append((output, piece))
    yield from captioned(cell, pieces)


def visible(outputs: list[dict[str, Any]], *, warnings: bool) -> list[dict[str, Any]]:
    """The outputs worth showing, with each unbroken stream in one piece."""
    drew = any(kind in output.get("data", ()) for output in outputs for kind in _IMAGES)
    shown: list[dict[str, Any]] = []
    for output in outputs:
        data = output.get("data", {})
        if output.get("name") == "stderr" and not warnings:
            continue
        if drew and list(data) == ["text/plain"] and _LEFTOVER_REPR.match(data["text/plain"]):
            continue
        if shown and "name" in output and output["name"] == shown[-1].get("name"):
            shown[-1] = {**output, "text": shown[-1]["text"] + output["text"]}
        else:
            shown.append(output)
    return shown


def markdown_of(output: dict[str, Any], cell: Cell, *, as_is: bool) -> str | None:
    """An output that reads the same in every format, as Markdown; else None."""
    if output["output_type"] == "error":
        return _printed(f"{output['ename']}: {output['evalue']}")
    if output["output_type"] == "stream":
        return output["text"] if as_is and output["name"] == "stdout" else _printed(output["text"])
    data = output["data"]
    if "text/markdown" in data:
        return data["text/markdown"]
    if "text/html" not in data and data.get("text/latex", "").startswith("$"):
        return data["text/latex"]
    kind = next((kind for kind in _IMAGES if kind in data), None)
    return _image(output, kind, cell) if kind else None


def _rich_output(data: dict[str, Any], cell: Cell, format_name: str, notices: list[str]) -> str:
    html = data.get("text/html", "")
    if html and (format_name == "html" or "<table" in html):
        return f"::: cell-output\n{fenced(html, '=html')}\n:::"
    if html or any(kind.startswith(_INTERACTIVE) for kind in data):
        what = "HTML" if html else "interactive"
        notices.append(f"{cell.place}: {what} output is left out of the {format_name} report.")
    return _printed(data.get("text/plain", ""))


def _printed(text: str) -> str:
    text = ANSI_CODE.sub("", text)
    return f"::: cell-output\n{code(text, 'text').source}\n:::" if text.strip() else ""


def _image(output: dict[str, Any], kind: str, cell: Cell) -> str:
    content = output["data"][kind]
    if kind == "image/svg+xml":
        content = base64.b64encode(content.encode()).decode()
    attributes = f'fig-alt="{escape(cell.options.get("fig-alt", ""))}"'
    if width := output.get("metadata", {}).get(kind, {}).get("width"):
        attributes += f' width="{min(float(width) / _CSS_PIXELS_PER_INCH, 6.5):.2f}in"'
    return f"![](data:{kind};base64,{''.join(content.split())}){{{attributes}}}"


def captioned(cell: Cell, pieces: list[tuple[dict[str, Any], str]]) -> Iterator[str]:
    """A cell's outputs, inside the numbered figure or table that its options ask for."""
    label = str(cell.options.get("label", ""))
    captions = as_list(cell.options.get("fig-cap", cell.options.get("tbl-cap")))
    numbered = label.startswith(("fig-", "tbl-"))
    displays = [piece for output, piece in pieces if "data" in output]
    if not (captions or numbered) or not pieces:
        yield from (piece for _, piece in pieces)
        return
    yield from (piece for output, piece in pieces if displays and "data" not in output)
    bodies = displays or [piece for _, piece in pieces]
    if len(captions) > 1 and len(captions) == len(bodies):
        floats = [
            (f"{label}-{n}", *pair) for n, pair in enumerate(zip(bodies, captions, strict=True), 1)
        ]
    else:
        floats = [(label, "\n\n".join(bodies), " ".join(map(str, captions)))]
    for name, body, caption in floats:
        attribute = f"#{name}" if numbered else ".captioned"
        yield f"::: {{{attribute}}}\n\n{body}\n\n{caption}\n\n:::"
