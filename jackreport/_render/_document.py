"""Reads a .qmd or .ipynb into cells that remember where each line came from."""

import json
import re
from collections import ChainMap
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import groupby, takewhile
from pathlib import Path
from typing import Any, Literal

import yaml

from jackreport._errors import InputError
from jackreport._render._locations import locate

# Any other span of code is matched too, so that an expression quoted inside one is passed over.
CODE_SPAN = re.compile(r"`\{(?P<language>\w+)\}[ \t]+(?P<code>[^`]+)`|(?<!\\)(`+).+?\3(?!`)")
_FENCE = re.compile(r"(\s*)(`{3,}|~{3,})\s*([^`]*)")
_INCLUDE = re.compile(r"""\s*\{\{<\s+include\s+["']?(.+?)["']?\s+>\}\}\s*""")
_OPTION = re.compile(r"#\s?\| ?(.*)")
EXECUTE_DEFAULTS = dict.fromkeys(["echo", "eval", "include", "output", "warning"], True)
EXECUTE_DEFAULTS["error"] = False
_ADDED_UP = ("css", "include-in-header", "filters")  # files, all of which are used
_OPTION_OF_TAG = {
    "remove-cell": ("include", False),
    "hide-cell": ("include", False),
    "hide-code": ("echo", False),
    "remove-input": ("echo", False),
    "hide-output": ("output", False),
    "remove-output": ("output", False),
    "raises-exception": ("error", True),
}


@dataclass(frozen=True)
class Line:
    text: str
    place: str


@dataclass(frozen=True)
class Cell:
    """Prose or Python. `place` is where it opens, and `lines` leave out its `#|` options."""

    kind: Literal["markdown", "code"]
    lines: tuple[Line, ...]
    place: str
    options: dict[str, Any] = field(default_factory=dict)

    @property
    def source(self) -> str:
        return "\n".join(line.text for line in self.lines)

    @property
    def tags(self) -> list[str]:
        return [str(tag) for tag in as_list(self.options.get("tags"))]

    def place_of(self, line_number: int) -> str:
        within = 0 < line_number <= len(self.lines)
        return self.lines[line_number - 1].place if within else self.place


@dataclass(frozen=True)
class Document:
    """A template with its includes and metadata files merged in; `files` lists them all."""

    path: Path
    metadata: dict[str, Any]
    cells: tuple[Cell, ...]
    files: tuple[Path, ...]

    @property
    def dialect(self) -> str:
        """Pandoc's name for the Markdown; in Jupyter a list needs no blank line above it."""
        is_notebook = self.path.suffix.lower() == ".ipynb"
        return "markdown+lists_without_preceding_blankline" if is_notebook else "markdown"

    def options_for(self, format_name: str) -> dict[str, Any]:
        """The front matter, with what it says under `format:` for one format on top."""
        formats = self.metadata.get("format")
        specific = formats.get(format_name) if isinstance(formats, dict) else None
        return merged(self.metadata, specific if isinstance(specific, dict) else {})

    def option(self, cell: Cell, name: str, format_name: str = "") -> Any:
        """An execution option: the cell's own, else its tags', else the document's."""
        shared = self.options_for(format_name)
        execute = shared["execute"] if isinstance(shared.get("execute"), dict) else {}
        tagged = dict(_OPTION_OF_TAG[tag] for tag in cell.tags if tag in _OPTION_OF_TAG)
        return ChainMap(cell.options, tagged, shared, execute, EXECUTE_DEFAULTS)[name]


def read_document(path: Path) -> Document:
    files = [path]
    read = _read_notebook if path.suffix.lower() == ".ipynb" else _read_qmd
    metadata, cells = read(path, files)
    for name in as_list(metadata.pop("metadata-files", None)):
        # As in Quarto, a missing file is skipped, and one that exists beats the front matter.
        if (shared := locate(name, path)).is_file():
            files.append(shared)
            metadata = merged(metadata, _mapping(read_text(shared), shared.name))
    return Document(path, metadata, tuple(cells), tuple(files))


def code_cell(source: str, place: str, **options: Any) -> Cell:
    return Cell("code", tuple(Line(text, place) for text in source.split("\n")), place, options)


def as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [] if value is None else [value]


def merged(base: dict[str, Any], over: dict[str, Any]) -> dict[str, Any]:
    both = {**base, **over}
    for key in base.keys() & over.keys():
        if isinstance(base[key], dict) and isinstance(over[key], dict):
            both[key] = merged(base[key], over[key])
        elif key in _ADDED_UP:
            items = [*as_list(base[key]), *as_list(over[key])]
            both[key] = [item for at, item in enumerate(items) if item not in items[:at]]
    return both


def read_text(path: Path) -> str:
    try:
        content = path.read_bytes()
        encoding = "utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
        return re.sub(r"\r\n?", "\n", content.decode(encoding))
    except OSError as error:
        raise InputError(f'Cannot read "{path}": {error.strerror}.', "Check the path.") from None
    except UnicodeDecodeError:
        raise InputError(f'"{path}" is not UTF-8 text.', "Save it again as UTF-8.") from None


def runs(lines: tuple[Line, ...]) -> Iterator[tuple[str | None, list[Line]]]:
    """Runs of prose (None) and fenced blocks (what follows the opening fence), in order."""
    run: list[Line] = []
    opening = None
    for line in lines:
        fence = _FENCE.fullmatch(line.text)
        if fence and not opening:
            if run:
                yield None, run
            opening, run = fence, []
        run.append(line)
        if fence and opening and fence is not opening and _closes(opening, fence):
            yield opening[3].strip(), run
            opening, run = None, []
    if opening:
        raise InputError(f"{run[0].place}: this block never ends.", f"Close it with {opening[2]}.")
    if run:
        yield None, run


def inline_expressions(cell: Cell) -> Iterator[tuple[Line, str]]:
    for fence, lines in runs(cell.lines):
        for line in lines if fence is None else ():
            spans = CODE_SPAN.finditer(line.text)
            yield from ((line, span["code"]) for span in spans if span["language"] == "python")


def with_inline(cell: Cell, replacement: Callable[[str], str]) -> str:
    """The prose of a cell, with each inline expression replaced, in order."""

    def replaced(span: re.Match[str]) -> str:
        return replacement(span["code"]) if span["language"] == "python" else span[0]

    return "\n".join(
        CODE_SPAN.sub(replaced, line.text) if fence is None else line.text
        for fence, lines in runs(cell.lines)
        for line in lines
    )


def _closes(opening: re.Match[str], fence: re.Match[str]) -> bool:
    near = len(fence[1]) < len(opening[1]) + 4
    return near and fence[2].startswith(opening[2]) and not fence[3].strip()


def _read_qmd(path: Path, files: list[Path]) -> tuple[dict[str, Any], list[Cell]]:
    metadata, body = _split_front_matter(_lines(read_text(path), path.name))
    cells = []
    pieces = runs(tuple(_with_includes(body, path.parent, files, (path,))))
    for is_code, group in groupby(pieces, key=lambda piece: piece[0] == "{python}"):
        if is_code:
            cells += [_code(_dedented(lines), lines[0].place, {}) for _, lines in group]
        else:
            prose = tuple(line for _, lines in group for line in lines)
            cells.append(Cell("markdown", prose, prose[0].place))
    return metadata, [cell for cell in cells if cell.source.strip() or cell.options]


def _dedented(fenced: list[Line]) -> list[Line]:
    indent = fenced[0].text[: fenced[0].text.index("{")].rstrip().rstrip("`~")
    return [Line(line.text.removeprefix(indent), line.place) for line in fenced[1:-1]]


def _read_notebook(path: Path, files: list[Path]) -> tuple[dict[str, Any], list[Cell]]:
    try:
        notebook = json.loads(read_text(path))
        language = notebook["metadata"].get("kernelspec", {}).get("language", "python")
        stored = [
            (cell["cell_type"], _with_attachments(cell), cell.get("metadata", {}).get("tags", []))
            for cell in notebook["cells"]
        ]
    except (json.JSONDecodeError, KeyError, TypeError, AttributeError):
        raise InputError(
            f'"{path}" is not a Jupyter notebook.', "Open it in Jupyter and save it again."
        ) from None
    if language != "python":
        raise InputError(f'"{path}" is a notebook in {language}.', "Only Python can be run.")
    metadata: dict[str, Any] = {}
    cells = []
    for number, (kind, source, tags) in enumerate(stored, 1):
        place = f"{path.name}, cell {number}"
        lines = _lines(source, place)
        if kind == "code":
            cells.append(_code(lines, place, {"tags": tags} if tags else {}))
            continue
        if number == 1:
            metadata, lines = _split_front_matter(lines)
        cells.append(Cell("markdown", tuple(_with_includes(lines, path.parent, files, ())), place))
    return metadata, [cell for cell in cells if cell.source.strip() or cell.options]


def _with_attachments(cell: dict[str, Any]) -> str:
    source = "".join(cell["source"])
    for name, bundle in cell.get("attachments", {}).items():
        for kind, content in bundle.items():
            encoded = "".join("".join(content).split())
            source = source.replace(f"attachment:{name}", f"data:{kind};base64,{encoded}")
    return source


def _lines(text: str, origin: str) -> list[Line]:
    return [Line(line, f"{origin}, line {n}") for n, line in enumerate(text.split("\n"), 1)]


def _split_front_matter(lines: list[Line]) -> tuple[dict[str, Any], list[Line]]:
    marks = [(n, line.text.rstrip()) for n, line in enumerate(lines) if line.text.strip()]
    end = next((n for n, text in marks[1:] if text in ("---", "...")), None)
    if end is None or marks[0][1] != "---":
        return {}, lines
    start = marks[0][0]
    source = "\n".join(line.text for line in lines[start + 1 : end])
    return _mapping(source, lines[start].place), lines[end + 1 :]


def _with_includes(
    lines: list[Line], folder: Path, files: list[Path], open_files: tuple[Path, ...]
) -> Iterator[Line]:
    for line in lines:
        if not (include := _INCLUDE.fullmatch(line.text)):
            yield line
            continue
        part = folder / include[1].lstrip("/")
        if not part.is_file():
            raise InputError(
                f'{line.place}: there is no file "{include[1]}" to include.',
                "Its path starts from the folder of the main template.",
            )
        if any(part.samefile(other) for other in open_files):
            raise InputError(f'{line.place}: "{include[1]}" includes itself.', "Remove this line.")
        files.append(part)
        included = _lines(read_text(part), include[1])
        yield from _with_includes(included, folder, files, (*open_files, part))


def _code(lines: list[Line], place: str, stored: dict[str, Any]) -> Cell:
    matches = list(takewhile(bool, (_OPTION.fullmatch(line.text) for line in lines)))
    options = _mapping("\n".join(match[1] for match in matches if match), place)
    return Cell("code", tuple(lines[len(matches) :]), place, {**stored, **options})


def _mapping(source: str, place: str) -> dict[str, Any]:
    try:
        value = yaml.safe_load(source) or {}
    except (yaml.YAMLError, ValueError) as error:
        problem = getattr(error, "problem", error)
        raise InputError(
            f"{place}: these options are not valid YAML ({problem}).",
            "Put quotes around a value that holds a colon.",
        ) from None
    if not isinstance(value, dict):
        raise InputError(f"{place}: these options are not valid.", 'Write each as "name: value".')
    return value
