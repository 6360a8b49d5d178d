"""`jackreport templates`."""

from typing import Annotated

import typer

from jackreport.cli._listing import hanging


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
            print(hanging(summary, known.ljust(width)))
        print("\nSee a template's parameters with: jackreport templates NAME")
        return
    document = read_document(find_template(name))
    if summary := document.metadata.get("summary"):
        print(hanging(summary, ""), end="\n\n")
    declared = declared_in(document)
    for parameter in declared.values():
        print(f"{parameter.name} ({parameter.type}; default {parameter.default_as_typed})")
        if parameter.help:
            print(hanging(parameter.help, "    "))
    if not declared:
        print("This template has no parameters.")
