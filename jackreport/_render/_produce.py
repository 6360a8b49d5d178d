"""From a template and its parameters to finished reports."""

import os
import tempfile
import threading
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from jackreport._errors import InputError, JackreportWarning, require_choice
from jackreport._options import Spelling, current_spelling
from jackreport._render import _builtin_engine
from jackreport._render._document import Document, read_document
from jackreport._render._earlier_files import place_results
from jackreport._render._given_data import is_data, saved_beside
from jackreport._render._given_result import ANALYSIS_TAG, save_result, with_given_result
from jackreport._render._injection import with_values, with_values_as_defaults
from jackreport._render._job import Job, run_stoppably
from jackreport._render._markdown import as_metadata
from jackreport._render._outputs import (
    Destination,
    choose_destination,
    parse_formats,
    protect,
    publish,
    require_writable,
)
from jackreport._render._parameters import (
    Declared,
    check_values,
    command_for,
    declared_in,
    named_files,
    read_parameter_file,
    with_paths,
)
from jackreport._render._permissions import announce, require_data_only
from jackreport._render._quarto import Quarto, QuartoError, find_quarto, render_quarto
from jackreport._render._session import Session
from jackreport._render._subset import is_in_subset, require_subset
from jackreport._render._templates import authors_headings, find_template, template_names

ENGINES = ("auto", "quarto", "builtin")


@dataclass(frozen=True)
class Template:
    """A template that has been read and checked, and the engine that will run it."""

    name: str
    document: Document
    declared: Declared
    quarto: Quarto | None
    data_only: bool = False
    #: Whether its parameters say all that is needed to make the report again.
    repeatable: bool = True
    #: Whether the built-in engine takes over if Quarto fails.
    falls_back: bool = False

    @property
    def engine(self) -> str:
        return f"Quarto {self.quarto.version}" if self.quarto else _builtin_engine.DESCRIPTION

    def inputs(self, values: Mapping[str, Any]) -> list[Path]:
        return [*self.document.files, *named_files(self.declared, values)]


@dataclass(frozen=True)
class Rendered:
    """The reports written, then the JSON if any; every file written; and what was left out."""

    paths: list[Path]
    files: list[Path]
    notices: list[str]


def render(
    template: str | os.PathLike[str],
    params: Mapping[str, Any] | str | os.PathLike[str] | None = None,
    *,
    to: str | Sequence[str] | None = None,
    output: str | os.PathLike[str] | None = None,
    engine: str = "auto",
    data_only: bool = False,
) -> Path:
    """Run a report's template with your parameters, and write the report.

    Parameters
    ----------
    template : str or path
        A built-in name, such as "estimate" or "blocks", or a .qmd or .ipynb file.
    params : dict or path, optional
        The template's parameters, or a YAML or JSON file of them. In a dict, a DataFrame can stand
        for a data file.
    to : str or list of str, optional
        Formats among "html", "pdf", "docx", "md" and "ipynb". By default it is the ending of
        `output`, or else "html".
    output : path, optional
        The first file to write, or a folder.
    engine : {"auto", "quarto", "builtin"}
        "auto" uses Quarto where it is installed.
    data_only : bool
        Refuse parameters that name code to run, or a cluster to send the data to.

    Returns
    -------
    Path
        That of the first output.

    Examples
    --------
    >>> import jackreport as jr
    >>> params = {"data": "example:nile", "resamples": 999, "brief": True}
    >>> jr.render("blocks", params, output="nile.md").name
    'nile.md'
    """
    opened = open_template(template, engine, data_only=data_only)
    sources = []
    if isinstance(params, str | os.PathLike):
        sources = [Path(params).expanduser()]
        params = read_parameter_file(opened.declared, sources[0])
    elif not isinstance(params, Mapping | None):
        raise InputError(
            f"params must be a dict or the path of a file, not a {type(params).__name__}.",
            'Pass data as {"data": table}.',
        )
    rendered = render_report(opened, params or {}, to=to, output=output, sources=sources)
    for notice in rendered.notices:
        warnings.warn(notice, JackreportWarning, stacklevel=2)
    return rendered.paths[0]


def open_template(
    template: str | os.PathLike[str], engine: str, *, data_only: bool = False
) -> Template:
    require_choice("engine", engine, ENGINES)
    document = read_document(find_template(template))
    quarto = None if engine == "builtin" else find_quarto(required=engine == "quarto")
    if quarto is None:
        require_subset(document)
    falls_back = engine == "auto" and is_in_subset(document)
    name, declared = os.fspath(template), declared_in(document)
    return Template(name, document, declared, quarto, data_only, falls_back=falls_back)


def render_report(
    template: Template,
    given: Mapping[str, Any],
    *,
    to: str | Sequence[str] | None,
    output: str | os.PathLike[str] | None,
    name: str | None = None,
    sources: Sequence[Path] = (),
    analyse: Callable[[dict[str, Any]], Any] | None = None,
) -> Rendered:
    """Check everything, then render. `name` is the default stem; `sources` are further inputs.

    `analyse` computes the result here, from the values, in place of the template's analysis cell.
    """
    data = {key: value for key, value in given.items() if is_data(template.declared, key, value)}
    values = checked(template, {key: value for key, value in given.items() if key not in data})
    inputs = [*sources, *template.inputs(values)]
    stem = name or template.document.path.stem
    destination = choose_destination(output, parse_formats(to), stem, inputs)
    check_destination(template, destination, inputs)
    if sources:
        announce(template.declared, [values])
    with saved_beside(destination, data) as paths:
        values = {**paths, **values}
        result = analyse(values) if analyse else None

        def work(_: object, stop: threading.Event) -> Rendered:
            return produce(template, values, destination, inputs, stop, result=result)

        [(_, finished)] = run_stoppably(work, [None])
        return finished.result()


def checked(template: Template, given: Mapping[str, Any]) -> dict[str, Any]:
    values = check_values(template.declared, given)
    if template.data_only:
        require_data_only(template.declared, values)
    return with_paths(template.declared, values, os.path.expanduser)


def check_destination(template: Template, destination: Destination, inputs: list[Path]) -> None:
    saves_results = any(
        "save_json" in cell.source or ANALYSIS_TAG in cell.tags for cell in template.document.cells
    )
    paths = destination.reports + [destination.path("json")] * saves_results
    protect(paths, inputs)
    require_writable(paths)


def produce(
    template: Template,
    values: Mapping[str, Any],
    destination: Destination,
    inputs: list[Path],
    stop: threading.Event,
    cores: int | None = None,
    result: Any = None,
) -> Rendered:
    """Render in a scratch folder, and publish only when every format has succeeded."""
    others = (values, destination, inputs, stop, cores, result)
    try:
        return _produce(template, *others)
    except QuartoError as error:
        if not template.falls_back:
            raise
        rendered = _produce(replace(template, quarto=None), *others)
        notice = (
            f"{template.engine} failed ({error.cause}), so the built-in engine made this report. "
            'Choose the engine "quarto" to see its whole message.'
        )
        return replace(rendered, notices=[notice, *rendered.notices])


def _produce(
    template: Template,
    values: Mapping[str, Any],
    destination: Destination,
    inputs: list[Path],
    stop: threading.Event,
    cores: int | None,
    result: Any,
) -> Rendered:
    with tempfile.TemporaryDirectory(prefix="jackreport-", ignore_cleanup_errors=True) as scratch:
        job = replace(_prepare(template, values, destination, Path(scratch), stop), cores=cores)
        if result is not None:
            save_result(result, job.folder)
            notebook = job.notebook if template.repeatable else with_given_result(job.notebook)
            job = replace(job, document=with_given_result(job.document), notebook=notebook)
        if template.quarto:
            render_quarto(job, template.quarto)
        else:
            _builtin_engine.render_builtin(job)
        paths = destination.reports + place_results(job, destination, inputs)
        job.raise_if_stopped()
        files = publish(job.out, destination.folder, inputs)
    return Rendered(paths, files, list(dict.fromkeys(job.notices)))


def _prepare(
    template: Template,
    values: Mapping[str, Any],
    destination: Destination,
    folder: Path,
    stop: threading.Event,
) -> Job:
    declared = template.declared
    headings = {
        key: as_metadata(values[key]) for key in ("title", "subtitle", "author") if values.get(key)
    }
    document = replace(template.document, metadata=template.document.metadata | headings)
    # A notebook saved elsewhere must be told where even the default files are.
    defaults = {name: p.default for name, p in declared.items() if p.type.includes("path")}
    found = {
        name: path
        for name, path in defaults.items()
        if isinstance(path, str) and os.path.isfile(path)
    }
    values = {**found, **values}
    from_notebook = with_paths(declared, values, lambda path: _seen_from(destination.folder, path))
    job = Job(
        document=with_values(document, declared, values),
        notebook=with_values_as_defaults(document, declared, from_notebook),
        formats=destination.formats,
        stem=destination.stem,
        folder=folder,
        stop=stop,
        data_only=template.data_only,
    )
    job.out.mkdir()
    spelling = current_spelling()
    if template.repeatable and spelling.flags is None:
        spelling = Spelling(parameters=list(declared))
    Session(
        engine=template.engine,
        command=command_for(template.name, declared, values) if template.repeatable else [],
        vector_figures="pdf" in job.formats and not template.quarto,
        template_folder=str(document.path.parent.resolve()),
        spelling=asdict(spelling),
        figure_folder=str(job.out / f"{destination.stem}_figures"),
        headings=authors_headings(template.document),
        is_built_in=template.name in template_names(),
    ).save(folder)
    return job


def _seen_from(folder: Path, path: str) -> str:
    """A path that a notebook in `folder` can open: relative if the two can move together."""
    target, home = Path(os.path.abspath(path)), Path(os.path.abspath(folder))
    return (target.relative_to(home) if target.is_relative_to(home) else target).as_posix()
