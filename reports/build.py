"""Rebuild the gallery: `python -m reports.build [ENTRY...]`, for every entry if none is named.

An entry is `<template>.yml` or `<template>-<what>.yml` in this folder.
"""

import contextlib
import re
import shutil
import sys
import tempfile
from pathlib import Path
from typing import Any

from PIL import Image

import jackreport as jr
from jackreport._errors import suggest
from jackreport._render._document import read_document
from jackreport._render._parameters import declared_in, read_parameter_file
from jackreport._render._templates import find_template

GALLERY = Path(__file__).resolve().parent
_FIGURE_WIDTH = 800
_FIGURE_COLOURS = 64
_INTRODUCTION = """\
# Gallery

Each report here is a template rendered as Markdown from one parameter file. To get one as HTML,
PDF, Word or a notebook, run this from the top of the repository:

```sh
jackreport render estimate --params reports/estimate.yml --to html,pdf,docx,ipynb
```

`make reports` rebuilds this folder, and `python -m reports.build ENTRY` rebuilds one entry.

| Report | Template | What the template does | Parameters |
|---|---|---|---|
"""


def entries() -> list[str]:
    names = (path.stem for path in GALLERY.glob("*.yml"))
    return sorted(names, key=lambda name: (template_of(name) != "estimate", name))


def template_of(entry: str) -> str:
    """A built-in name, or the path of a document that is an entry by itself."""
    own = GALLERY / f"{entry}.qmd"
    return str(own) if own.exists() else entry.partition("-")[0]


def quick_parameters(entry: str) -> dict[str, Any]:
    """An entry's parameters, with the overrides that make it affordable in a test."""
    declared = declared_in(read_document(find_template(template_of(entry))))
    values = read_parameter_file(declared, GALLERY / f"{entry}.yml")
    quick = GALLERY / "quick" / f"{entry}.yml"
    return values | (read_parameter_file(declared, quick) if quick.exists() else {})


def build(entry: str) -> None:
    # From the top of the repository, so that the commands in a report work from there.
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(GALLERY.parent):
        parameters, report = f"{GALLERY.name}/{entry}.yml", Path(scratch, f"{entry}.md")
        jr.render(template_of(entry), parameters, output=report, engine="builtin")
        if private := private_paths(report.read_text(encoding="utf-8")):
            raise jr.RenderError(f"{report.name} would show a path of this machine: {private[0]}")
        figures = GALLERY / f"{entry}_files"
        shutil.rmtree(figures, ignore_errors=True)
        for figure in Path(scratch, figures.name).glob("*.png"):
            figures.mkdir(exist_ok=True)
            _shrink(figure, figures / figure.name)
        shutil.copyfile(report, GALLERY / report.name)


def private_paths(text: str) -> list[str]:
    folders = [GALLERY.parent, Path.home(), Path(tempfile.gettempdir()), Path(sys.prefix)]
    return [f"{folder}/" for folder in folders if folder.name and f"{folder.as_posix()}/" in text]


def _shrink(source: Path, target: Path) -> None:
    with Image.open(source) as original:
        image = original.convert("RGB")
    image.thumbnail((_FIGURE_WIDTH, image.height), Image.Resampling.LANCZOS)
    image.quantize(_FIGURE_COLOURS, Image.Quantize.MAXCOVERAGE).save(target, optimize=True)


def index() -> str:
    rows = []
    for entry in entries():
        if (report := GALLERY / f"{entry}.md").exists():
            title = re.search("^# (.*)", report.read_text(encoding="utf-8"), re.MULTILINE)
            template = template_of(entry)
            summary = read_document(find_template(template)).metadata["summary"]
            link, parameters = f"[{title[1] if title else entry}]({entry}.md)", f"{entry}.yml"
            shown = f"[{entry}.qmd]({entry}.qmd)" if template.endswith(".qmd") else f"`{template}`"
            rows.append(f"| {link} | {shown} | {summary} | [{parameters}]({parameters}) |\n")
    return _INTRODUCTION + "".join(rows)


def main(names: list[str]) -> int:
    failed = False
    for entry in names or entries():
        try:
            if entry not in entries():
                raise jr.InputError("There is no such entry.", suggest(entry, entries()))
            build(entry)
            print(f"{GALLERY.name}/{entry}.md")
        except jr.JackreportError as error:
            failed = True
            print(f"{entry}: {error}", file=sys.stderr)
    (GALLERY / "README.md").write_text(index(), encoding="utf-8", newline="\n")
    return int(failed)


if __name__ == "__main__":
    raise SystemExit(main(sys.argv[1:]))
