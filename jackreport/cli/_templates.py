"""`jackreport templates`."""

import shutil
import textwrap
from typing import Annotated

import typer


def templates(
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME]", help="A built-in name, or your own file.")
    ] = None,
) -> None:
    """List the templates, or the parameters of one."""
    from jackreport._render import declared_in, find_template, read_document, template_names

    if name is None:
        width = max(map(len, template_names())) + 2
        for known in template_names():
            summary = read_document(find_template(known)).metadata.get("summary", "")
            print(_wrapped(summary, known.ljust(width)))
        print("\nSee a template's parameters with: jackreport templates NAME")
        return
    document = read_document(find_template(name))
    if summary := document.metadata.get("summary"):
        print(_wrapped(summary, ""), end="\n\n")
    declared = declared_in(document)
    for parameter in declared.values():
        print(f"{parameter.name} ({parameter.type}; default {parameter.default_as_typed})")
        if parameter.help:
            print(_wrapped(parameter.help, "    "))
    if not declared:
        print("This template has no parameters.")


def _wrapped(text: object, lead: str) -> str:
    width = max(min(shutil.get_terminal_size().columns, 100), 50)
    indent = " " * len(lead)
    return textwrap.fill(str(text), width, initial_indent=lead, subsequent_indent=indent) or lead
