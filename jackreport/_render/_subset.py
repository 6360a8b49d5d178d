"""The part of Quarto that the built-in engine covers. Anything else is named, not mangled."""

import re
from collections.abc import Iterator

from jackreport._errors import InputError
from jackreport._render._document import CODE_SPAN, EXECUTE_DEFAULTS, Cell, Document, runs

CALLOUT_KINDS = ("note", "tip", "warning", "important", "caution")
_CELL_OPTIONS = {*EXECUTE_DEFAULTS, "label", "tags", "fig-cap", "fig-alt", "tbl-cap"}
_FRONT_MATTER = {
    *EXECUTE_DEFAULTS,
    *("title", "subtitle", "author", "date", "abstract", "summary", "lang"),
    *("jupyter", "engine", "execute", "format", "toc", "toc-depth", "number-sections"),
    *("bibliography", "csl", "css", "papersize", "fontsize", "mainfont", "reference-doc"),
}
# Settings that ask for what the built-in engine does anyway.
_ALREADY_SO = {
    "embed-resources": True,
    "self-contained": True,
    "html-math-method": "mathml",
    "theme": "none",
    "minimal": True,
    "syntax-highlighting": "idiomatic",
    "filters": [{"at": "post-quarto", "path": "_style/quarto.lua"}],
    "margin": {"x": "2.2cm", "y": "2.3cm"},
}
_OTHER_REFERENCES = "eq|lst|thm|lem|cor|prp|cnj|def|exm|exr|sol|rem|alg|nte|tip|wrn|imp|cau"
_ESCAPE = re.compile(r"\\.")
_LACKING_IN_PROSE = {
    "the shortcode {}": re.compile(r"\{\{<\s*\S+.*?(>\}\}|$)"),
    "the kind of reference in {}": re.compile(rf"(?<!\w)[@#]({_OTHER_REFERENCES})-[\w-]+"),
    "the layout {}": re.compile(
        r"(?:(?<=[{\s]\.)|(?<=^::: ))(panel-\w+|column-[\w-]+|columns|aside|grid|landscape)\b"
        r"(?=[^{]*\}|$)|\blayout(-\w+)?(?==[^{]*\})"
    ),
    "the condition {}": re.compile(r"\b(when|unless)-(meta|profile)(?==)"),
    "the callout {}": re.compile(rf"(?<=\{{\.)callout-(?!{'|'.join(CALLOUT_KINDS)})\w+"),
}
_EXECUTABLE_FENCE = re.compile(r"\{[A-Za-z]+([ ,].*)?\}")


def require_subset(document: Document) -> None:
    """Refuse a document whose body needs the real Quarto, naming each construct."""
    lacking = [found for cell in document.cells for found in _lacking(cell)]
    if lacking:
        listed = "".join(f"\n  {place}: {construct}" for place, construct in lacking)
        raise InputError(
            f"The built-in engine lacks these Quarto features:{listed}",
            "Remove them, or install Quarto and use --engine quarto.",
        )


def is_in_subset(document: Document) -> bool:
    return not any(found for cell in document.cells for found in _lacking(cell))


def _lacking(cell: Cell) -> Iterator[tuple[str, str]]:
    if cell.kind == "code":
        unknown = [name for name in cell.options if name not in _CELL_OPTIONS]
        yield from ((cell.place, f'the cell option "{name}"') for name in unknown)
        return
    for fence, lines in runs(cell.lines):
        if fence and _EXECUTABLE_FENCE.fullmatch(fence):
            yield lines[0].place, f"a {fence} cell"
        for line in lines if fence is None else ():
            for span in CODE_SPAN.finditer(line.text):
                if span["language"] in ("r", "julia", "ojs"):
                    yield line.place, f"the inline code {span[0]}"
            markup = _ESCAPE.sub("", CODE_SPAN.sub("", line.text))
            for wording, pattern in _LACKING_IN_PROSE.items():
                if found := pattern.search(markup):
                    yield line.place, wording.format(found[0])


def ignored_settings(document: Document, format_name: str) -> list[str]:
    """The settings in the front matter that have no effect on this format."""
    settings = document.options_for(format_name)
    known = _FRONT_MATTER | ({"include-in-header"} if format_name == "typst" else set())
    execute = settings["execute"] if isinstance(settings.get("execute"), dict) else {}
    return [
        str(name)
        for name, value in {**execute, **settings}.items()
        if name not in known and _ALREADY_SO.get(name) != value
    ]
