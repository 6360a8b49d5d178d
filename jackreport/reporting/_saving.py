"""Saves a report's figures and tables as files of their own, if its author asks."""

import csv
import itertools
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from jackreport._errors import require_choice

KINDS = ("svg", "pdf", "png")
_PLAIN_NUMBER = re.compile(r"[-+]?(\d{1,3}(,\d{3})+|\d*)(\.\d+)?(e[-+]?\d+)?")
_NUMBERS_ONLY = re.compile(r"([-+\d.,%∞ ]|e(?=[-+]?\d)|to)+")


@dataclass
class Saving:
    kind: str | None = None
    folder: Path = Path()
    names: set[str] = field(default_factory=set)

    def start(self, kind: str | None, folder: Path) -> None:
        if kind:
            require_choice("kind of figure file", kind, KINDS)
        self.kind, self.folder, self.names = kind, folder, set()

    def path_for(self, label: str, ending: str) -> Path:
        """A file is named by its label, numbered if the label has been used."""
        numbered = (f"{label}-{number}" for number in itertools.count(2))
        name = next(name for name in itertools.chain([label], numbered) if name not in self.names)
        self.names.add(name)
        self.folder.mkdir(parents=True, exist_ok=True)
        return self.folder / f"{name}.{ending}"

    def table(self, label: str, rows: Iterable[Sequence[str]]) -> None:
        # Excel reads UTF-8 only after its mark.
        with self.path_for(label, "csv").open("w", encoding="utf-8-sig", newline="") as file:
            csv.writer(file).writerows(map(_cell, row) for row in rows)


def _cell(shown: str) -> str:
    """Numbers as programs read them, and text that no spreadsheet takes for a formula."""
    text = shown.strip()
    if _NUMBERS_ONLY.fullmatch(plain := text.replace("−", "-")) and _PLAIN_NUMBER.fullmatch(plain):
        return plain.replace(",", "")
    return f"'{text}" if text.startswith(("=", "+", "-", "@")) else text


saving = Saving()
