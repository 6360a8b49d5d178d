"""Code shown in a report, safe from both engines."""

import re

from jackreport._errors import InputError
from jackreport._render._markdown import Markdown, fenced
from jackreport._render._session import under_quarto

_MALFORMED_SHORTCODE = re.compile(r"(?<=\{)\{\{<|\{\{<(?! \w[\w ]* >\}\})")
# An invisible word joiner keeps Quarto from seeing a shortcode where nothing else can.
BROKEN_OPENING = "{\u2060{<"


def code(source: str, language: str = "python") -> Markdown:
    """A block of code to read, which is never run or expanded."""
    if not re.fullmatch(r"[\w+-]+", language):
        raise InputError(f'"{language}" is not the name of a language.', 'Try "python" or "text".')
    body = source.strip("\n")
    if under_quarto():
        # Quarto drops the rest of the report at a shortcode that it cannot parse.
        body = _MALFORMED_SHORTCODE.sub(BROKEN_OPENING, body)
    return Markdown(fenced(body, f'.{language} shortcodes="false"'))
