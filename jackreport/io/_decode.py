"""Bytes to text, in whichever encoding the file was saved."""

import codecs
import re
import unicodedata

from jackreport._errors import InputError
from jackreport._options import spelled
from jackreport.io._source import Source, not_a_table, quoted

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = [
    "cp1250",
    "cp1251",
    "cp1253",
    "cp1255",
    "cp1256",
    "cp932",
    "gb18030",
    "cp949",
    "big5",
]
_ESCAPED_BYTE = re.compile("[\udc80-\udcff]")
# Western text has no long runs of accented letters, no ³ or ¿ inside a word, and no cell
# of just two such letters.
_NOT_WESTERN = re.compile(
    rb"[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]|[a-z][\xb3\xb9\xbe\xbf][a-z]"
    rb"|(?<![^\n,;\t])[\xb0-\xff][\xa1-\xff][\r\n,;\t]"
)
_BINARY = re.compile("[\x01-\x08\x0e-\x19]")
_INVISIBLE = re.compile("\x1b\\[[0-9;]*m|[\x00\x1a\ufeff\u200b\u200e\u200f\u202a-\u202e]")


def decode(
    source: Source, encoding: str | None, notes: list[str], cautions: list[str] | None = None
) -> str:
    """The text of a file, with accents composed and invisible marks removed.

    A guess among code pages that are easily mistaken for each other goes to `cautions` too.
    """
    encoding = encoding or _marked_encoding(source.content)
    text = _decode_as(source, encoding) if encoding else _guess(source.content, notes, cautions)
    if len(_BINARY.findall(text, 0, 4000)) > 0.02 * min(len(text), 4000) or text[:5] == "%PDF-":
        raise not_a_table(source.name)
    return clean(text)


def clean(text: str) -> str:
    if text.isascii() and not any(control in text for control in "\x00\x1a\x1b"):
        return text
    return unicodedata.normalize("NFC", _INVISIBLE.sub("", text))


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    # UTF-16 without a mark has a zero in every other byte.
    even, odd = (content[start:2000:2] for start in (0, 1))
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > 0.6 * len(zeros) and letters.count(0) < 0.05 * len(letters):
            return encoding
    return None


def _decode_as(source: Source, encoding: str) -> str:
    try:
        return source.content.decode(encoding)
    except LookupError:
        hint = 'Try "utf-8", "utf-16" or a Windows code page such as "cp1252".'
        raise InputError(f'Unknown encoding "{encoding}".', hint) from None
    except UnicodeDecodeError as error:
        line = source.content.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"{quoted(source.name)} is not {encoding} text at line {line}.",
            f"Give another encoding with {spelled('encoding')}, or save the file as UTF-8.",
        ) from None


def _guess(content: bytes, notes: list[str], cautions: list[str] | None) -> str:
    try:
        return content.decode()
    except UnicodeDecodeError:
        text = content.decode(errors="surrogateescape")
    strays = len(_ESCAPED_BYTE.findall(text))
    if len(text) - len(text.encode("ascii", "ignore")) >= 2 * strays:
        notes.append("The text is UTF-8 but for a few letters, which were read as cp1252.")
        return _ESCAPED_BYTE.sub(
            lambda stray: bytes([ord(stray[0]) & 0xFF]).decode("cp1252", "replace"), text
        )
    encoding = "cp1252"
    if _NOT_WESTERN.search(content):
        from charset_normalizer import from_bytes

        words = b" ".join(
            dict.fromkeys(re.findall(rb"[@-~]*[\x80-\xff][@-\xff]*", content[: 10**6]))
        )
        if best := from_bytes(words, cp_isolation=[encoding, *_CODE_PAGES]).best():
            encoding = best.encoding
        # Korean is seldom written with Chinese characters, but Chinese read as Korean has many.
        if encoding == "cp949" and re.search("[\u4e00-\u9fff]", words.decode(encoding, "replace")):
            encoding = "cp949" if "\ufffd" in words.decode("gb2312", "replace") else "gb18030"
    notes.append(
        f"The text was read as {encoding}, a guess; "
        f"if letters look wrong, give {spelled('encoding')}."
    )
    if cautions is not None and _NOT_WESTERN.search(content):
        cautions.append(notes[-1])
    return content.decode(encoding, "replace")
