"""`jackreport peek`."""

import textwrap
from typing import TYPE_CHECKING, Any

from jackreport._options import SHARED, Report, command_words, declared_report
from jackreport._rounding import counted
from jackreport._shell import shell_command
from jackreport.cli._flags import takes_options_of

if TYPE_CHECKING:
    from jackreport.io import Peek

_PEEK = Report("peek", [SHARED[name] for name in ("data", "sheet", "reading")])
_MOST_SHOWN = 60
_WIDTH = 92
_WIDEST_NAME = 48


@takes_options_of(_PEEK, writes_report=False)
def peek(options: dict[str, Any]) -> None:
    """Show how a file is read: its tables, header and columns, and what to run next."""
    from jackreport.io import peek_at

    found = peek_at(options["data"], sheet=options.get("sheet"), **options.get("reading", {}))
    header = f"The column names are in row {found.header_row}." if found.header_row else ""
    blocks = [
        _tables(found),
        [_wrapped(note) for note in (header, *found.notes) if note],
        _columns(found),
        [_wrapped(f"Take care: {doubt}") for doubt in found.doubts],
        _commands(found, options),
    ]
    text = "\n\n".join("\n".join(lines) for lines in blocks if lines)
    # A control character in a user's file must not reach the terminal.
    print("".join(letter if letter.isprintable() or letter == "\n" else " " for letter in text))


def _wrapped(text: str) -> str:
    return textwrap.fill(text, _WIDTH, subsequent_indent="  ", break_on_hyphens=False)


def _tables(found: "Peek") -> list[str]:
    if len(found.tables) == 1:
        return [f"{found.name}: {found.tables[0][0]}."]
    lines = [
        f"{'*' if at == found.chosen else ' '} {described}  ({way})"
        for at, (described, way) in enumerate(found.tables)
    ]
    heading = f"{found.name} has {counted(len(lines), 'table')}. The one marked * is shown."
    return [heading, *_some(lines, "table")]


def _columns(found: "Peek") -> list[str]:
    rows = [("Column", "Kind", "Values", "Missing", "Range")]
    rows += [(c.name, c.kind, f"{c.count:,}", f"{c.missing:,}", c.range) for c in found.columns]
    width = min(max(len(row[0]) for row in rows), _WIDEST_NAME)
    heading, *lines = (
        f"  {_cut(name):<{width}}  {kind:<8}  {count:>9}  {missing:>7}  {span}".rstrip()
        for name, kind, count, missing, span in rows
    )
    return [heading, *_some(lines, "column")]


def _cut(name: str) -> str:
    return name if len(name) <= _WIDEST_NAME else f"{name[: _WIDEST_NAME - 3]}..."


def _some(lines: list[str], noun: str) -> list[str]:
    rest = lines[_MOST_SHOWN:]
    more = [f"  ... and {counted(len(rest), f'more {noun}')}"] if rest else []
    return lines[:_MOST_SHOWN] + more


def _commands(found: "Peek", options: dict[str, Any]) -> list[str]:
    lines = []
    for report, asked in found.commands:
        unset = dict.fromkeys(declared_report(report).options)
        reading = options.get("reading", {}) | asked.get("reading", {})
        words = command_words(report, unset, options | asked | {"reading": reading})
        lines += [f"  {line}" for line in shell_command(words)[0].splitlines()]
    return ["Try:", *lines] if lines else []
