"""The author's own sections, such as an introduction."""

import base64
import mimetypes
import re
from pathlib import Path
from urllib.parse import unquote

from jackreport._errors import InputError
from jackreport._render import Markdown, join, names_markdown_file, read_text
from jackreport.reporting._elements import heading

_IMAGE = re.compile(r"(!\[(?:\\.|[^\]\\])*\]\()<?([^)<>\"]+?)>?(?=\)| +\")")
_HEADING = re.compile(r"^(#{1,6}) +(.*)$|^(`{3,}|~{3,})(?s:.*?)^\3", re.MULTILINE)
_FRONT_MATTER = re.compile(r"\A\s*---\n(?s:.*?)\n(---|\.\.\.)\n")


def section(title: object, words: object) -> Markdown:
    """A heading and the author's words under it, or nothing if there are none.

    Parameters
    ----------
    title : str
        The heading.
    words : str or Markdown
        Text, shown literally, with a blank line between paragraphs; or the path of a .md file,
        which is read as Markdown.

    Examples
    --------
    >>> import jackreport.reporting as rp
    >>> print(rp.section("Introduction", "Do *big* birds lay big eggs?").source)
    ## Introduction
    <BLANKLINE>
    Do \\*big\\* birds lay big eggs\\?
    """
    if isinstance(words, Markdown):
        body: object = words
    elif isinstance(words, Path) or names_markdown_file(str(words or "")):
        body = _from_file(Path(str(words)).expanduser(), str(title))
    else:
        body = [paragraph.strip() for paragraph in re.split(r"\n\s*\n", str(words or ""))]
    return join(heading(title), body) if join(body) else Markdown("")


def _from_file(path: Path, title: str) -> Markdown:
    source = _FRONT_MATTER.sub("", read_text(path)).strip()
    source = re.sub(rf"\A#+ +{re.escape(title)}\s*$", "", source, flags=re.I | re.M)
    levels = [len(found[1]) for found in _HEADING.finditer(source) if found[1]]
    deeper = "#" * max(3 - min(levels, default=3), 0)  # so that they stand under ours
    source = _HEADING.sub(lambda found: deeper + found[0] if found[1] else found[0], source)
    return Markdown(_IMAGE.sub(lambda found: found[1] + _embedded(found[2], path), source))


def _embedded(target: str, document: Path) -> str:
    """A picture travels inside the report, which is built in another folder."""
    if re.match(r"\w\w+:", target):
        return target
    picture, kind = document.parent / unquote(target), mimetypes.guess_type(target)[0] or ""
    if not (picture.is_file() and kind.startswith("image/")):
        raise InputError(
            f'"{document.name}" shows "{target}", and there is no such picture.',
            "Its path starts from the folder of that file.",
        )
    return f"data:{kind};base64,{base64.b64encode(picture.read_bytes()).decode()}"
