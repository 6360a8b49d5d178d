"""The bytes of a file, of standard input or of an example, within stated limits."""

import hashlib
import io
import os
import re
import sys
import zipfile
import zlib
from dataclasses import dataclass, replace
from difflib import get_close_matches
from importlib import import_module
from pathlib import Path
from typing import IO, Any

from jackreport._errors import InputError
from jackreport.io._examples import CREDITS, PREFIX, find_example

MOST_FILE_BYTES = 500_000_000
MOST_UNPACKED_BYTES = 1_000_000_000
MOST_CELLS = 100_000_000
SMALLER = "Save only the columns and rows that you need, and read that file."
ZIP_MAGIC = b"PK\x03\x04"
_ZIP_FAILURES = (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, OSError, ValueError)
_COMPRESSIONS = {rb"\x1f\x8b": "gzip", rb"BZh[1-9]1AY": "bz2", rb"\xfd7zXZ": "lzma"}


@dataclass(frozen=True)
class Source:
    """`content` is unpacked; `sha256` is of the bytes as they were given."""

    name: str
    content: bytes
    sha256: str
    credit: str = ""
    path: Path | None = None


def read_source(source: str | os.PathLike[str] | IO[Any]) -> Source:
    credit, path = "", None
    if hasattr(source, "read"):
        name, content = os.path.basename(str(getattr(source, "name", "the data"))), _read(source)
    elif not isinstance(source, str | os.PathLike):
        raise InputError(
            f"A {type(source).__name__} is not a file to read.",
            'Give a path, "-" for standard input, or an example such as "example:engel".',
        )
    elif source == "-":
        name, content = "standard input", _read(getattr(sys.stdin, "buffer", sys.stdin))
    elif isinstance(source, str) and source.lower().startswith(PREFIX):
        path, credit = find_example(source[len(PREFIX) :])
        name, content = PREFIX + path.stem, path.read_bytes()
    else:
        path = Path(os.path.expanduser(source))
        name, content = path.name, _read_file(path)
    _check_size(name, len(content))
    if not content:
        raise InputError(f"{quoted(name)} is empty.", "Check that it was saved or exported.")
    sha256 = hashlib.sha256(content).hexdigest()
    whole = Source(name, _unpacked(name, content), sha256, credit, path)
    members = zipped_files(whole)
    return unzipped(whole, members[0]) if len(members) == 1 else whole


def zipped_files(source: Source) -> list[str]:
    """The files in a zip archive; none if the source is anything else, such as a workbook."""
    if not source.content.startswith(ZIP_MAGIC):
        return []
    try:
        members = zipfile.ZipFile(io.BytesIO(source.content)).infolist()
    except _ZIP_FAILURES as error:
        raise damaged(source.name, "a workbook or zip archive", error) from None
    check_unpacked(source.name, sum(member.file_size for member in members))
    names = [member.filename for member in members if not member.is_dir()]
    if {"[Content_Types].xml", "content.xml", "xl/workbook.xml"} & set(names):
        return []
    return [name for name in names if not re.search(r"(^|/)(\.[^./]|__MACOSX/)", name)]


def unzipped(source: Source, member: str) -> Source:
    try:
        with zipfile.ZipFile(io.BytesIO(source.content)).open(member) as stream:
            content = _read(stream, MOST_UNPACKED_BYTES)
    except _ZIP_FAILURES as error:
        raise damaged(source.name, "a zip archive", error) from None
    return replace(source, content=_unpacked(source.name, content), path=None)


def not_a_table(name: str) -> InputError:
    return InputError(
        f"{quoted(name)} is not a kind of table that can be read.",
        "Save it as CSV, a workbook (xlsx, xls, ods), Parquet, R's rds or RData, or Prism's pzfx.",
    )


def quoted(name: str) -> str:
    """A source's name as the subject of a sentence."""
    return name.capitalize() if name in ("standard input", "the data") else f'"{name}"'


def check_cells(name: str, rows: int, columns: int) -> None:
    if rows * columns > MOST_CELLS:
        raise InputError(
            f"{quoted(name)} spans {rows:,} rows and {columns:,} columns, "
            f"past the limit of {MOST_CELLS:,} cells.",
            SMALLER,
        )


def check_unpacked(name: str, size: int) -> None:
    if size > MOST_UNPACKED_BYTES:
        limit = f"{MOST_UNPACKED_BYTES / 1e6:,.0f} MB"
        raise InputError(f"{quoted(name)} unpacks to more than the limit of {limit}.", SMALLER)


def damaged(name: str, kind: str, error: BaseException) -> InputError:
    cause = str(error).rstrip(".") or type(error).__name__
    return InputError(
        f"{quoted(name)} cannot be read as {kind}: {cause}.",
        "It may be damaged, cut short or locked with a password. Save it again, as CSV if need be.",
    )


def _check_size(name: str, size: int) -> None:
    if size > MOST_FILE_BYTES:
        limit = f"{MOST_FILE_BYTES / 1e6:,.0f} MB"
        raise InputError(f"{quoted(name)} is larger than the limit of {limit}.", SMALLER)


def _read(stream: Any, most: int | None = None) -> bytes:
    """Read to the end, or to just past the limit."""
    content = io.BytesIO()
    while content.tell() <= (most or MOST_FILE_BYTES) and (part := stream.read(1 << 22)):
        content.write(part.encode() if isinstance(part, str) else part)
    return content.getvalue()


def _read_file(path: Path) -> bytes:
    if os.path.isdir(path):
        raise InputError(f'"{path}" is a folder.', "Name the data file inside it.")
    try:
        _check_size(path.name, path.stat().st_size)
        with path.open("rb") as file:
            return _read(file)
    except (FileNotFoundError, NotADirectoryError):
        raise InputError(f'There is no file "{path}".', _nearest_file(path)) from None
    except OSError as error:
        raise InputError(
            f'"{path}" cannot be opened: {error.strerror}.',
            "Close it in any other program, and check that you may read it.",
        ) from None


def _nearest_file(path: Path) -> str:
    if str(path).lower().startswith(("http:", "https:")):
        return "Download the file first, then give its path."
    if path.name.lower() in CREDITS:
        return f'Did you mean "{PREFIX}{path.name.lower()}"?'
    try:
        beside = {name.casefold(): name for name in os.listdir(path.parent)}
    except OSError:
        return f'There is no folder "{path.parent}" either.'
    for nearest in get_close_matches(path.name.casefold(), beside, n=1, cutoff=0.7):
        return f'Did you mean "{path.parent / beside[nearest]}"?'
    return "Check its name, and which folder you are in."


def _unpacked(name: str, content: bytes) -> bytes:
    for magic, module in _COMPRESSIONS.items():
        if re.match(magic, content):
            library = import_module(module)
            failures = (OSError, EOFError, zlib.error, getattr(library, "LZMAError", OSError))
            try:
                with library.open(io.BytesIO(content)) as stream:
                    content = _read(stream, MOST_UNPACKED_BYTES)
            except failures as error:
                raise damaged(name, "a compressed file", error) from None
            check_unpacked(name, len(content))
            break
    return content
