"""Keeps right-to-left labels in the order in which a left-to-right sentence puts them."""

import re
import unicodedata

LEFT_TO_RIGHT_MARK = "\u200e"
# Commas and hyphens are left alone: they may be those of a user's own right-to-left sentence.
_OPERATOR = re.compile(r"( *− *| [/÷×<>=≤≥→] )")


def in_order(text: str) -> str:
    """The text with invisible marks, without which "A − B" in Hebrew or Arabic shows as "B − A"."""
    if text.isascii() or not any(map(_is_right_to_left, text)):
        return text
    parts = _OPERATOR.split(text)
    opening = LEFT_TO_RIGHT_MARK if len(parts) > 1 else ""
    return opening + "".join(map(_closed, parts))


def _closed(part: str) -> str:
    """A part that cannot draw the words and numbers after it into its own direction."""
    strong = [c for c in part if _is_right_to_left(c) or unicodedata.bidirectional(c) == "L"]
    if not strong or not _is_right_to_left(strong[-1]):
        return part
    words = part.rstrip(" ")
    return words + LEFT_TO_RIGHT_MARK + part[len(words) :]


def _is_right_to_left(letter: str) -> bool:
    return unicodedata.bidirectional(letter) in ("R", "AL")
