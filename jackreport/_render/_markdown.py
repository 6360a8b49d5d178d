"""Markup, kept apart from text: a plain string is always shown literally."""

import re
import string
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from jackreport._direction import LEFT_TO_RIGHT_MARK
from jackreport._render._labels import with_distinct_labels
from jackreport._render._session import in_render
from jackreport._results import Prose, escaped

_ESCAPED = re.compile(rf"\\([{re.escape(string.punctuation)}])")
_INSIDE_SHORTCODE_MARK = re.compile(r"(?<=\\\{)(?=\\<)|(?<=\\>)(?=\\\})")
_FIELD = re.compile(r"\{([A-Za-z_]\w*)(?::([^{}]*))?\}")
DATA_URI = re.compile(r"data:image/(png|jpeg|svg)(?:\+xml)?;base64,([A-Za-z0-9+/=]+)")
_FIGURE = re.compile(rf"^!\[((?:\\.|[^\]\\])*)\]\({DATA_URI.pattern}\)$", re.MULTILINE)
_SHOWN_WIDTH_PIXELS = 650


@dataclass(frozen=True, repr=False)
class Markdown:
    """A piece of a report, as Pandoc Markdown. It displays itself in reports and notebooks."""

    source: str

    @property
    def plain(self) -> str:
        """The source without escapes or image data, for reading."""
        unmarked = self.source.replace(LEFT_TO_RIGHT_MARK, "")
        return _ESCAPED.sub(r"\1", DATA_URI.sub("image", unmarked))

    def __repr__(self) -> str:
        return self.plain

    def __bool__(self) -> bool:
        return bool(self.source)

    @property
    def _ipython_display_(self) -> Callable[[], None]:
        """In a live notebook a figure is an output of its own, so that it keeps its size."""
        if in_render() or not DATA_URI.search(self.source):
            raise AttributeError("_ipython_display_")

        def show_in_pieces() -> None:
            from IPython.display import display

            for data, metadata in in_pieces(self._repr_mimebundle_()["text/markdown"]):
                display(data, metadata=metadata, raw=True)

        return show_in_pieces

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> dict[str, str]:
        if in_render():
            # Quarto prints the expression itself in place of an empty value.
            return {"text/markdown": with_distinct_labels(self.source) or "[]{}"}
        from jackreport._render._preview import preview

        return {"text/markdown": preview(self.source)}


def in_pieces(markdown: str) -> list[tuple[dict[str, str], dict[str, Any]]]:
    """The data and metadata of a notebook's outputs, each figure being an image of its own."""
    bundles: list[tuple[dict[str, str], dict[str, Any]]] = []
    end = 0
    for figure in _FIGURE.finditer(markdown):
        if figure[2] == "svg":
            continue
        kind, alt = f"image/{figure[2]}", re.sub(r"\\(.)", r"\1", figure[1])
        bundles.append(({"text/markdown": markdown[end : figure.start()].strip()}, {}))
        bundles.append(
            ({kind: figure[3], "text/plain": alt}, {kind: {"width": _SHOWN_WIDTH_PIXELS}})
        )
        end = figure.end()
    bundles.append(({"text/markdown": markdown[end:].strip()}, {}))
    return [(data, metadata) for data, metadata in bundles if any(data.values())]


def escape(value: object) -> str:
    """Markdown source that shows the value literally, on one line."""
    if isinstance(value, Markdown):
        return value.source
    if isinstance(value, Prose):
        return value.written(str, escape)
    return escaped(value)


def as_metadata(value: object) -> str:
    """Escaped text for a title, where Quarto would expand even an escaped shortcode."""
    return _INSIDE_SHORTCODE_MARK.sub("[]{}", escape(value).strip())


def fenced(source: str, attributes: str) -> str:
    """A fenced block that nothing inside it can close."""
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", source))])
    return f"{fence}{{{attributes}}}\n{source}\n{fence}"


def text(value: object) -> Markdown:
    """Show a value exactly as it is, whatever characters it holds."""
    return Markdown(escape(value))


def markdown(source: str, /, **values: object) -> Markdown:
    """Your own markup, with each `{name}` or `{name:.2f}` that is given filled in as text.

    Other braces are left alone, so LaTeX needs no doubling.
    """

    def fill(field: re.Match[str]) -> str:
        name, specification = field.groups()
        if name not in values:
            return field[0]
        value = values[name]
        # Emphasis does not open or close beside a space.
        return escape(format(value, specification) if specification else value).strip(" ")

    return Markdown(_FIELD.sub(fill, source))


def join(*blocks: object, separator: str = "\n\n") -> Markdown:
    """One block of many. Lists are flattened, None is skipped and a string is literal."""
    sources = (escape(block).strip("\n") for block in _flatten(blocks))
    return Markdown(separator.join(source for source in sources if source))


def show(*blocks: object) -> None:
    """Add blocks to the report, one after another."""
    from IPython.display import display

    if joined := join(*blocks):
        display(Markdown(f"\n\n{joined.source}\n\n"))


def _flatten(blocks: Iterable[object]) -> Iterator[object]:
    for block in blocks:
        if isinstance(block, list | tuple | Iterator):
            yield from _flatten(block)
        elif block is not None:
            yield block
