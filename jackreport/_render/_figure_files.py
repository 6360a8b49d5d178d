"""Moves the images of a Markdown report into one folder that travels with it."""

import base64
import itertools
import os
import re
from pathlib import Path
from urllib.parse import quote, unquote

from jackreport._render._markdown import DATA_URI

# Blocks of code are matched only so that they are passed over.
_IMAGE = re.compile(
    r"^[> ]*(?P<fence>`{3,})[^`\n]*\n(?s:.*?)^[> ]*(?P=fence)$"
    r"""|(?P<opening>(?<!\\)!\[(?:\\.|[^\]\\])*\]\(|(?<!\\)<img\s+src=")(?P<target>[^\s")]+)""",
    re.MULTILINE,
)


def figure_folder(report: Path) -> Path:
    return report.with_name(f"{report.stem}_files")


def gather_figures(report: Path, source_folder: Path) -> None:
    """Save each embedded or local image as `<stem>_files/figure-N`, and point the report there."""
    folder, numbers = figure_folder(report), itertools.count(1)

    def relink(image: re.Match[str]) -> str:
        if not (found := image["target"] and _content(image["target"], source_folder)):
            return image[0]
        name = f"figure-{next(numbers)}{found[0]}"
        folder.mkdir(exist_ok=True)
        (folder / name).write_bytes(found[1])
        return f"{image['opening']}{quote(folder.name)}/{name}"

    relinked = _IMAGE.sub(relink, report.read_text(encoding="utf-8"))
    report.write_text(relinked, encoding="utf-8", newline="\n")


def _content(target: str, source_folder: Path) -> tuple[str, bytes] | None:
    if embedded := DATA_URI.fullmatch(target):
        return f".{embedded[1]}", base64.b64decode(embedded[2])
    path = source_folder / unquote(target)
    return (path.suffix, path.read_bytes()) if os.path.isfile(path) else None
