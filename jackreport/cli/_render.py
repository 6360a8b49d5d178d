"""`jackreport render`, and the options that `jackreport report` shares with it."""

import contextlib
import json
import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from jackreport._options import Group
from jackreport.cli._outcome import check_in, conclude

if TYPE_CHECKING:
    from jackreport._render import Batch, Rendered

To = Annotated[
    list[str] | None,
    typer.Option(
        "--to",
        metavar="FORMATS",
        help="Any of html, pdf, docx, md and ipynb, with commas. [default: html]",
        rich_help_panel=Group.REPORT.value,
    ),
]
Output = Annotated[
    str | None,
    typer.Option(
        "--output",
        "-o",
        metavar="PATH",
        help="The first output, or a folder. Other formats and the JSON take its stem.",
        rich_help_panel=Group.REPORT.value,
    ),
]
Engine = Annotated[
    str,
    typer.Option(
        "--engine",
        metavar="NAME",
        help="quarto, builtin, or auto for Quarto if it is installed.",
        rich_help_panel=Group.REPORT.value,
    ),
]
AsJson = Annotated[
    bool, typer.Option("--json", help="Print the results as JSON, and write nothing.")
]


def render(
    template: Annotated[
        str, typer.Argument(metavar="TEMPLATE", help="A built-in name, or a .qmd or .ipynb file.")
    ],
    assignments: Annotated[
        list[str] | None,
        typer.Option("--param", "-P", metavar="NAME=VALUE", help="Set a parameter. Repeatable."),
    ] = None,
    params: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A YAML or JSON file of parameters.")
    ] = None,
    batch: Annotated[
        Path | None,
        typer.Option(
            metavar="TABLE",
            help="Render one report per row, into the folder -o. Columns are parameters.",
        ),
    ] = None,
    to: To = None,
    output: Output = None,
    engine: Engine = "auto",
    workers: Annotated[
        int | None,
        typer.Option(
            metavar="N", help="Reports of a batch to render at once. [default: all cores]"
        ),
    ] = None,
    data_only: Annotated[
        bool,
        typer.Option("--data-only", help="Refuse parameters that name code to run, or a cluster."),
    ] = False,
) -> None:
    """Render a report, or a batch of them, from a template and its parameters."""
    from jackreport._render import (
        open_template,
        parse_assignments,
        read_parameter_file,
        render_report,
    )

    opened = open_template(template, engine, data_only=data_only)
    given = read_parameter_file(opened.declared, params) if params else {}
    given |= parse_assignments(opened.declared, assignments or [])
    sources = [params] if params else []
    if batch is None:
        list_paths(render_report(opened, given, to=to, output=output, sources=sources))
        return
    from jackreport._render import render_batch

    _summarize(
        render_batch(opened, batch, given, to=to, output=output, workers=workers, sources=sources)
    )


def render_and_list(
    template: str,
    given: Mapping[str, Any],
    *,
    to: list[str] | str | None,
    output: str | Path | None,
    engine: str,
    name: str | None = None,
    analyse: Callable[[dict[str, Any]], Any] | None = None,
) -> None:
    """Render a report and print its paths. `name` is its stem unless `output` names a file."""
    from jackreport._render import open_template, render_report

    opened = open_template(template, engine)
    list_paths(render_report(opened, given, to=to, output=output, name=name, analyse=analyse))


def list_paths(rendered: "Rendered") -> None:
    _warn(rendered.notices)
    print(*rendered.paths, sep="\n")
    if rendered.paths[-1].suffix == ".json":
        conclude(json.loads(rendered.paths[-1].read_bytes()))


def _summarize(batch: "Batch") -> None:
    _warn(batch.notices)
    failed = [row for row in batch.rows if row.error]
    current = sum(row.was_current for row in batch.rows)
    rendered = len(batch.rows) - current - len(failed)
    print(f"{rendered} rendered, {current} up to date, {len(failed)} failed.", file=sys.stderr)
    for row in failed:
        print(f"Row {row.number} ({row.stem}): {row.error}", file=sys.stderr)
    for row in batch.rows:
        results = batch.index.with_name(f"{row.stem}.json")
        with contextlib.suppress(OSError, ValueError, AttributeError):
            if (check := check_in(json.loads(results.read_bytes()))).get("passed") is False:
                print(f"Row {row.number} ({row.stem}): {check['sentence']}", file=sys.stderr)
                failed.append(row)
    print(batch.index)
    if failed:
        raise typer.Exit(1)


def _warn(notices: list[str]) -> None:
    for notice in notices:
        print(f"Warning: {notice}", file=sys.stderr)
