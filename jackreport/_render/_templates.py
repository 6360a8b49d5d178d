"""Finds the built-in templates, and copies one for a user to edit."""

import os
import shutil
from pathlib import Path

from jackreport._errors import InputError, suggest
from jackreport._render._document import Document, read_document
from jackreport._render._locations import STYLE, TEMPLATES


def template_names() -> list[str]:
    return sorted(path.stem for path in TEMPLATES.glob("[!_]*.qmd"))


def authors_headings(document: Document) -> list[str]:
    """Which of the title and subtitle an author wrote. A built-in template's title is its name."""
    unedited = {"", *(name.casefold() for name in template_names())}
    written = {key: str(document.metadata.get(key) or "") for key in ("title", "subtitle")}
    return [key for key, text in written.items() if text.casefold() not in unedited]


def find_template(template: str | os.PathLike[str]) -> Path:
    """The file that a built-in name, or a path to a .qmd or .ipynb, stands for."""
    name = os.fspath(template)
    if name in template_names():
        return TEMPLATES / f"{name}.qmd"
    path = Path(os.path.expanduser(name))
    if path.suffix.lower() not in (".qmd", ".ipynb"):
        hint = f"{suggest(name, template_names())} A file of your own ends in .qmd or .ipynb."
        raise InputError(f'Unknown template "{name}".', hint)
    if not os.path.isfile(path):
        built_in = f'The built-in template is "{path.stem}", with no ending.'
        hint = built_in if path.stem in template_names() else "Check the path."
        raise InputError(f'There is no file "{name}".', hint)
    return path


def copy_template(name: str, destination: Path | None) -> Path:
    """Copy a built-in template with the files it needs, overwriting nothing."""
    if name not in template_names():
        raise InputError(f'Unknown template "{name}".', suggest(name, template_names()))
    source = find_template(name)
    target = destination or Path(source.name)
    if target.is_dir():
        target /= source.name
    elif target.suffix != ".qmd":
        target = target.with_name(f"{target.name}.qmd")
    if target.exists():
        raise InputError(f'"{target}" already exists.', "Choose another name with -o.")
    copies = {source: target}
    for part in [*read_document(source).files[1:], *STYLE.iterdir()]:
        copies[part] = target.parent / part.relative_to(TEMPLATES)
    for original, copy in copies.items():
        if not copy.exists():
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(original, copy)
    return target
