"""`jackreport new`."""

import shlex
import sys
from pathlib import Path
from typing import Annotated

import typer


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
    print(f"Edit it, then run: jackreport render {shlex.quote(str(copy))}", file=sys.stderr)
