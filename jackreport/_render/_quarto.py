"""The Quarto engine: the real program, run on a private copy of the template."""

import importlib.util
import json
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from jackreport._errors import DependencyError, JackreportError, RenderError
from jackreport._render._assembly import ANSI_CODE, QUARTO_NAME
from jackreport._render._document import Cell, inline_expressions, merged, with_inline
from jackreport._render._figure_files import gather_figures
from jackreport._render._job import INLINE_FUNCTION, SETUP_CELL, Job, run_program
from jackreport._render._kernel import Ran
from jackreport._render._locations import STYLE
from jackreport._render._markdown import fenced
from jackreport._render._notebook import write_notebook
from jackreport._render._word import restyle_word

_OLDEST_VERSION = (1, 5)
_CELL_TAG = "jackreport-cell-"
_LINK_TARGET = re.compile(r"\]\(<?([^)\s>]+)|\{\{< *\w+ +([^\s#]+)")
_UNRESOLVED = re.compile(r"Unable to resolve crossref (@\S+)")
_WARNING = re.compile(r"^\[?WARN(?:ING)?\]?:? *(?:\(.*?\) *)?(.+)", re.MULTILINE)
_LEVELS_ABOVE = 6
_DEFAULT_SETTINGS: dict[str, dict[str, Any]] = {
    "html": {"embed-resources": True, "html-math-method": "mathml"},
    "typst": {
        "papersize": "a4",
        "include-in-header": f"{STYLE.name}/report.typ",
        "syntax-highlighting": "idiomatic",
    },
    "gfm": {"wrap": "none"},
    "ipynb": {"keep-ipynb": True},
}
# Not in the templates' own settings, where they would take a website's theme away.
_BARE_PAGE = {"theme": "none", "minimal": True}


class QuartoError(RenderError):
    """Quarto itself failed, and no cell of the report."""

    @property
    def cause(self) -> str:
        lines = self.problem.splitlines()[1:] or ["it gave no reason"]
        return next((line for line in lines if "error" in line.lower()), lines[-1]).strip()[:200]


@dataclass(frozen=True)
class Quarto:
    program: str
    version: str


def find_quarto(*, required: bool = False) -> Quarto | None:
    """The first Quarto that works and is recent enough: on the PATH, or from quarto-cli."""
    for program in _programs():
        try:
            reply = subprocess.run(
                [program, "--version"], capture_output=True, text=True, timeout=60
            )
        except (OSError, subprocess.TimeoutExpired):
            continue
        version = re.match(r"(\d+)\.(\d+)\S*", reply.stdout.strip())
        if version and (int(version[1]), int(version[2])) >= _OLDEST_VERSION:
            return Quarto(program, version[0])
    if required:
        raise DependencyError(
            "Quarto {}.{} or later was not found.".format(*_OLDEST_VERSION),
            "Install it from quarto.org or with pip install quarto-cli, or use --engine builtin.",
        )
    return None


def _programs() -> Iterator[str]:
    package = importlib.util.find_spec("quarto_cli")
    homes = (package and package.submodule_search_locations) or []
    for folder in [None, *(os.path.join(home, "bin") for home in homes)]:
        if program := shutil.which("quarto", path=folder):
            yield os.path.abspath(program)


def render_quarto(job: Job, quarto: Quarto) -> None:
    """Run Quarto once for each format, since it cannot share an execution between them."""
    # Deep enough that "../figure.png" still lies inside the scratch folder.
    stage = job.folder.joinpath("stage", *"d" * _LEVELS_ABOVE)
    stage.mkdir(parents=True)
    _copy_resources(job, stage)
    kernels, kernel_name = job.install_kernel()
    search_path = [str(kernels.parent), *filter(None, [os.environ.get("JUPYTER_PATH")])]
    environment = job.kernel_environment()
    environment |= {"QUARTO_PYTHON": sys.executable, "JUPYTER_PATH": os.pathsep.join(search_path)}
    for format_name in job.formats:
        (stage / "report.qmd").write_text(_source(job, format_name, kernel_name), encoding="utf-8")
        words = [quarto.program, "render", "report.qmd", "--to", QUARTO_NAME[format_name]]
        words += ["--execute-dir", os.getcwd(), "--no-execute-daemon"]
        with job.listening():
            status, messages = run_program(words, stage, job.stop, environment)
        messages = ANSI_CODE.sub("", messages)
        if status or _UNRESOLVED.search(messages):
            raise _explain(job, messages)
        job.notices.extend(f"Quarto: {warning}" for warning in _WARNING.findall(messages))
        try:
            _collect(job, stage, format_name)
        except (OSError, StopIteration) as error:
            raise QuartoError(f"Quarto could not render the report:\nno {format_name}") from error


def _source(job: Job, format_name: str, kernel_name: str) -> str:
    name = QUARTO_NAME[format_name]
    formats = job.document.metadata.get("format")
    own = formats.get(name) if isinstance(formats, dict) else None
    wanted = _DEFAULT_SETTINGS.get(name, {})
    unset = {key: value for key, value in wanted.items() if key not in job.document.metadata}
    if name == "html" and "report.css" in str(job.document.options_for(name).get("css")):
        unset |= {
            key: value for key, value in _BARE_PAGE.items() if key not in job.document.metadata
        }
    settings = merged(unset, own if isinstance(own, dict) else {})
    metadata = job.document.metadata | {"format": {name: settings or "default"}}
    metadata = {"from": job.document.dialect, **metadata, "jupyter": kernel_name}
    # Tags find a notebook's outputs. Elsewhere they do harm: Quarto boxes a tagged cell's
    # output in a div, where a heading loses its spacing and its place in the contents.
    cells = [
        _cell_source(cell, [f"{_CELL_TAG}{number}"] if format_name == "ipynb" else [])
        for number, cell in enumerate(job.document.cells)
    ]
    front_matter = f"---\n{_yaml(metadata)}---"
    return "\n\n".join([front_matter, _cell_source(SETUP_CELL, []), *cells]) + "\n"


class _QuotingDumper(yaml.SafeDumper):
    """Quotes all text, because Quarto would read a bare 1e3 or 029 as a number."""

    def represent_text(self, text: str) -> yaml.ScalarNode:
        is_word = re.fullmatch(r"[A-Za-z][\w-]*", text)
        return self.represent_scalar("tag:yaml.org,2002:str", text, None if is_word else '"')


_QuotingDumper.add_representer(str, _QuotingDumper.represent_text)


def _yaml(mapping: dict[str, Any]) -> str:
    return yaml.dump(
        mapping, Dumper=_QuotingDumper, sort_keys=False, width=10**9, allow_unicode=True
    )


def _cell_source(cell: Cell, extra_tags: list[str]) -> str:
    if cell.kind == "markdown":
        return with_inline(cell, lambda code: f"`{{python}} {INLINE_FUNCTION}(({code}))`")
    options = cell.options | ({"tags": [*cell.tags, *extra_tags]} if extra_tags else {})
    lines = [f"#| {line}" for line in _yaml(options).splitlines()] if options else []
    return fenced("\n".join([*lines, cell.source]), "python")


def _copy_resources(job: Job, stage: Path) -> None:
    """Copy the style, extensions, and each file that the front matter or a link names."""
    home = job.document.path.parent
    prose = "\n".join(cell.source for cell in job.document.cells if cell.kind == "markdown")
    names = ["_brand.yml", *_strings(job.document.metadata)]
    names += [link or shortcode for link, shortcode in _LINK_TARGET.findall(prose)]
    for folder in (STYLE, home / STYLE.name, home / "_extensions"):
        if folder.is_dir():
            shutil.copytree(folder, stage / folder.name, dirs_exist_ok=True)
    for name in names:
        if os.path.isfile(home / name):
            copy = Path(os.path.normpath(stage / name))
            if copy.is_relative_to(job.folder / "stage"):
                copy.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(home / name, copy)


def _strings(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _strings(item)


def _explain(job: Job, messages: str) -> JackreportError:
    if unresolved := _UNRESOLVED.search(messages):
        return RenderError(f"{unresolved[1]} refers to a label that the report does not have.")
    if "An error occurred while executing" in messages and (failure := job.failure()):
        return failure
    lines = messages.split("\nStack trace:")[0].strip().splitlines()
    last_lines = [line for line in lines if not line.startswith(("\t", "stack traceback"))][-15:]
    return QuartoError("Quarto could not render the report:\n" + "\n".join(last_lines))


def _collect(job: Job, stage: Path, format_name: str) -> None:
    if format_name == "ipynb":
        # Quarto's own notebook has lost the hidden code, so it could not be run again.
        executed = json.loads(next(stage.glob("report.quarto_ipynb*")).read_text(encoding="utf-8"))
        write_notebook(job, list(_results(job, executed)), lenient=True)
        return
    (stage / f"report.{format_name}").replace(job.output(format_name))
    if format_name == "md":
        gather_figures(job.output("md"), stage)
    elif format_name == "docx" and "reference-doc" not in job.document.options_for("docx"):
        restyle_word(job.output("docx"))


def _results(job: Job, executed: dict[str, Any]) -> Iterator[Ran]:
    import nbformat

    nodes = nbformat.v4.to_notebook(executed).cells
    outputs = {tag: node.outputs for node in nodes for tag in node.metadata.get("tags", ())}
    values = (
        expression["result"]["data"]["text/markdown"]
        for node in nodes
        for expression in node.metadata.get("user_expressions", ())
    )
    for number, cell in enumerate(job.document.cells):
        if cell.kind == "code":
            yield Ran(outputs=outputs.get(f"{_CELL_TAG}{number}", []))
        else:
            yield Ran(inline=[next(values) for _ in inline_expressions(cell)])
