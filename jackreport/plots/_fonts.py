"""Fonts for the scripts that matplotlib's own font lacks, and which one to install."""

import functools
import unicodedata
from collections.abc import Iterable

from jackreport._relay import notify

# By the first word of a character's Unicode name.
_NOTO_SCRIPTS = (
    *("Arabic", "Armenian", "Bengali", "Devanagari", "Ethiopic", "Georgian", "Gujarati"),
    *("Gurmukhi", "Hebrew", "Kannada", "Khmer", "Lao", "Malayalam", "Myanmar", "Oriya"),
    *("Sinhala", "Tamil", "Telugu", "Thaana", "Thai"),
)
_FONT_OF_SCRIPT = {script.upper(): f"Noto Sans {script}" for script in _NOTO_SCRIPTS}
_FONT_OF_SCRIPT |= dict.fromkeys(
    ["CJK", "HIRAGANA", "KATAKANA", "KATAKANA-HIRAGANA", "HANGUL", "IDEOGRAPHIC", "FULLWIDTH"],
    "Noto Sans CJK JP",
)
_FALLBACKS = (
    *("Noto Sans CJK JP", "Noto Sans CJK SC", "WenQuanYi Zen Hei", "Droid Sans Fallback"),
    *("Arial Unicode MS", "Microsoft YaHei", "Yu Gothic", "Malgun Gothic", "Nirmala UI"),
    *("Leelawadee UI", "Noto Sans", "Noto Sans Symbols 2", "Noto Emoji"),
    *_FONT_OF_SCRIPT.values(),
)
_FIRST_EMOJI = 0x1F300


@functools.cache
def font_families() -> list[str]:
    from matplotlib.font_manager import fontManager

    installed = {font.name for font in fontManager.ttflist}
    return ["sans-serif", *(name for name in dict.fromkeys(_FALLBACKS) if name in installed)]


def warn_of_missing_glyphs(text: str) -> None:
    """Name a font to install if a figure would show part of the text as empty boxes."""
    if text.isascii():
        return
    import matplotlib
    from matplotlib.font_manager import FontProperties, findfont

    files = (findfont(FontProperties(family=[family])) for family in font_families())
    for font in _fonts_wanted(text, files):
        notify(
            f'Some characters in a figure show as empty boxes. Install the font "{font}", then '
            f'delete the list of fonts in "{matplotlib.get_cachedir()}" so that it is found.'
        )


def fonts_to_install(text: str) -> list[str]:
    """Fonts for those scripts in the text that no font on this computer has."""
    letters = [letter for letter in set(text) if _script(letter) in _FONT_OF_SCRIPT]
    if not letters:
        return []
    from matplotlib.font_manager import findSystemFonts

    return _fonts_wanted(letters, findSystemFonts())


def _fonts_wanted(letters: Iterable[str], font_files: Iterable[str]) -> list[str]:
    from matplotlib.font_manager import get_font

    missing = {letter for letter in letters if not letter.isascii()}
    for file in font_files:
        try:
            font = get_font(file)
        except (OSError, RuntimeError):
            continue
        missing = {letter for letter in missing if not font.get_char_index(ord(letter))}
        if not missing:
            break
    return sorted(set(map(_font_for, missing)))


def _font_for(letter: str) -> str:
    if font := _FONT_OF_SCRIPT.get(_script(letter)):
        return font
    if letter.isalpha():
        return "Noto Sans"
    return "Noto Emoji" if ord(letter) >= _FIRST_EMOJI else "Noto Sans Symbols 2"


def _script(letter: str) -> str:
    return unicodedata.name(letter, "").partition(" ")[0]
