"""Gives a Word report the styles of the other formats."""

import re
import zipfile
from pathlib import Path

_STYLES_PART = "word/styles.xml"
_STYLES = Path(__file__).parent / "resources" / "word-styles.xml"
_STYLE = re.compile(r'<w:style\b[^>]*w:styleId="([^"]+)"[^>]*(?<!/)>.*?</w:style>', re.DOTALL)


def restyle_word(path: Path) -> None:
    """Put our definition of each style in place of Pandoc's."""
    with zipfile.ZipFile(path) as archive:
        parts = {entry: archive.read(entry) for entry in archive.infolist()}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for entry, content in parts.items():
            is_styles = entry.filename == _STYLES_PART
            archive.writestr(entry, _restyled(content.decode()) if is_styles else content)


def _restyled(styles: str) -> str:
    ours = {style[1]: style[0] for style in _STYLE.finditer(_STYLES.read_text(encoding="utf-8"))}
    others = _STYLE.sub(lambda style: "" if style[1] in ours else style[0], styles)
    return others.replace("</w:styles>", f"{''.join(ours.values())}</w:styles>")
