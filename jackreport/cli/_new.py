"""`jackreport new`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from jackreport._shell import shell_command


def new(
    name: Annotated[str, typer.Argument(metavar="NAME", help="A built-in template.")],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="PATH", help="The copy. [default: NAME.qmd]"),
    ] = None,
) -> None:
    """Copy a template, and its style, for you to edit."""
    from jackreport._render import copy_template

    copy = copy_template(name, output)
    print(copy)
    command, _ = shell_command(["jackreport", "render", copy])
    print(f"Edit it, then run: {command}", file=sys.stderr)
