"""MEGA's .meg format, which neither Biopython nor DendroPy reads."""

import re

from jackreport._errors import InputError
from jackreport.genetics.phylogeny._sequences import ALPHABETS, Records, with_dots_filled

_SYMBOLS = {"identical": ".", "matchchar": ".", "indel": "-", "missing": "?"}
_COMMENT = re.compile(r"\[[^\[\]]*\]")
_STATEMENT = re.compile(r"!(\w+)([^;]*);")
# A name may end in the taxon's group and other facts, in braces.
_SEQUENCE = re.compile(r"#[ \t]*([^\s{]+?)(?:_?\{[^}]*\}|(?=\s|$))([^#]*)")


def read_mega(text: str, file_name: str) -> tuple[Records, str | None]:
    """The sequences, whole or interleaved, and the alphabet if declared, from below "#MEGA"."""
    n_comments = 1
    while n_comments:  # they may be nested
        text, n_comments = _COMMENT.subn("", text)
    declared = " ".join(body for name, body in _STATEMENT.findall(text) if name.lower() == "format")
    settings = {key.lower(): value for key, value in re.findall(r"(\w+)\s*=\s*(\S+)", declared)}
    kind = settings.get("datatype", "").lower()
    if kind and kind not in ALPHABETS:
        raise InputError(
            f'"{file_name}" holds data of the type "{kind}", not sequences.',
            "Export the alignment itself from MEGA.",
        )
    # The first version has a TITLE line and free text before the data, and comments in quotes.
    text = "\n" + _STATEMENT.sub("", text)
    start = re.search(r"\n\s*#", text)
    body = re.sub(r'"[^"]*"', "", text[start.start() :] if start else "")
    usual = {ord(settings[key][0]): symbol for key, symbol in _SYMBOLS.items() if key in settings}
    pieces = [
        (name, "".join(letters.split()).translate(usual))
        for name, letters in _SEQUENCE.findall(body)
    ]
    records = with_dots_filled(_joined(pieces))
    n_sites = max((len(row) for _, row in records), default=0)
    for key, count in (("nseqs", len(records)), ("ntaxa", len(records)), ("nsites", n_sites)):
        if settings.get(key, str(count)) != str(count):
            raise InputError(
                f'"{file_name}" declares {key.upper()}={settings[key]}, but has {count}.',
                "Check that the file is complete.",
            )
    return records, ALPHABETS.get(kind)


def _joined(pieces: Records) -> Records:
    """Interleaved blocks repeat every name in turn. Any other repeat is left to be refused."""
    names = [name for name, _ in pieces]
    n_taxa = len(set(names))
    if not pieces or names != names[:n_taxa] * (len(names) // n_taxa):
        return pieces
    return [(names[at], "".join(row for _, row in pieces[at::n_taxa])) for at in range(n_taxa)]
