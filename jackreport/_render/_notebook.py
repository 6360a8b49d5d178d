"""Writes a report as an executed notebook that reads well in Jupyter and runs again."""

import re
import sys
from typing import Any

from jackreport._render._assembly import captioned, prose, visible
from jackreport._render._document import Cell
from jackreport._render._job import Job
from jackreport._render._kernel import Ran
from jackreport._render._markdown import in_pieces
from jackreport._render._pandoc import GITHUB_MARKDOWN, convert

# Jupyter knows no callouts or references, so all Markdown passes through Pandoc at once, for
# its numbering. Marks say where each cell, and each output that is not Markdown, belongs.
_MARK = re.compile(r"^[> ]*<!-- jackreport (cell|output) (\d+) -->$", re.MULTILINE)
_TITLE_BLOCK = re.compile(r"^---\n((title|subtitle|author): .*\n)+---$", re.MULTILINE)
_OPENING = (
    "Change any parameter or line of code, then run all cells. The report follows the analysis."
)


def write_notebook(job: Job, ran: list[Ran], *, lenient: bool = False) -> None:
    import nbformat

    cells = job.notebook.cells
    kept: list[dict[str, Any]] = []
    parts = [
        part
        for number, (cell, result) in enumerate(zip(cells, ran, strict=True))
        for part in [_mark("cell", number), *_marked(job, cell, result, kept)]
    ]
    options = [*GITHUB_MARKDOWN, "--output=notebook.md"]
    convert(job, "\n\n".join(parts), "ipynb", options, **{"jackreport-lenient": lenient})
    title, *marked = _MARK.split((job.folder / "notebook.md").read_text(encoding="utf-8"))

    contents: list[list[Any]] = [[] for _ in cells]
    current: list[Any] = []
    for kind, number, text in zip(marked[::3], marked[1::3], marked[2::3], strict=True):
        if kind == "cell":
            current = contents[int(number)]
        else:
            current.append(kept[int(number)])
        current += [text.strip()] if text.strip("> \n") else []
    # A title that code shows is that cell's output, or running it again would give a second.
    titling = [number for number, result in enumerate(ran) if _sets_title(result)]
    if titling:
        contents[titling[-1]].insert(0, title.strip())
    opening = _OPENING if titling else title.strip()
    nodes = [_markdown_node(opening)] if opening else []
    for cell, content in zip(cells, contents, strict=True):
        if cell.kind == "code" and (cell.source.strip() or cell.tags):
            nodes.append(_code_node(cell, content, 1 + sum("outputs" in node for node in nodes)))
        elif content:
            nodes.append(_markdown_node("\n\n".join(content)))
    nbformat.write(nbformat.from_dict(_notebook(nodes)), job.output("ipynb"))


def _sets_title(result: Ran) -> bool:
    shown = (output.get("data", {}).get("text/markdown", "") for output in result.outputs)
    return any(
        block[0].startswith("---\ntitle") for text in shown if (block := _TITLE_BLOCK.search(text))
    )


def _mark(kind: str, number: int) -> str:
    return f"<!-- jackreport {kind} {number} -->"


def _marked(job: Job, cell: Cell, result: Ran, kept: list[dict[str, Any]]) -> list[str]:
    if cell.kind == "markdown":
        return [prose(cell, result)]
    output_option = job.document.option(cell, "output", "ipynb")
    if not (output_option and job.document.option(cell, "include", "ipynb")):
        return []
    pieces = []
    for output in visible(result.outputs, warnings=job.document.option(cell, "warning", "ipynb")):
        if "text/markdown" in output.get("data", ()):
            pieces.append((output, output["data"]["text/markdown"]))
        elif output_option == "asis" and output.get("name") == "stdout":
            pieces.append((output, output["text"]))
        else:
            pieces.append((output, _mark("output", len(kept))))
            kept.append(output)
    return list(captioned(cell, pieces))


def _markdown_node(source: str) -> dict[str, Any]:
    return {"cell_type": "markdown", "metadata": {}, "source": source}


def _code_node(cell: Cell, content: list[Any], count: int) -> dict[str, Any]:
    outputs: list[dict[str, Any]] = []
    for item in content:
        if isinstance(item, str):
            outputs += [
                {"output_type": "display_data", "data": data, "metadata": metadata}
                for data, metadata in in_pieces(item)
            ]
        else:
            outputs.append(
                {**item, "execution_count": count} if "execution_count" in item else item
            )
    return {
        "cell_type": "code",
        "metadata": {"tags": cell.tags} if cell.tags else {},
        "source": cell.source,
        "execution_count": count,
        "outputs": outputs,
    }


def _notebook(nodes: list[dict[str, Any]]) -> dict[str, Any]:
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    language = {"name": "python", "version": sys.version.split()[0], "file_extension": ".py"}
    return {
        "nbformat": 4,
        "nbformat_minor": 5,
        "metadata": {"kernelspec": kernel, "language_info": language},
        "cells": [{"id": f"cell-{number}", **node} for number, node in enumerate(nodes, 1)],
    }
