"""Aligned sequences, checked once and held as a matrix of letters."""

import os
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from jackreport._errors import InputError, require_choice
from jackreport._results import Finding
from jackreport._types import IntArray

Records = list[tuple[str, str]]
# Purines first: the high bit of a base's code then tells a transversion from a transition.
STATES = {"dna": "AGCT", "protein": "ACDEFGHIKLMNPQRSTVWY"}
_AMBIGUOUS = {"dna": "RYSWKMBDHVNX", "protein": "BJZXUO*"}
_GAPS = "-?.~"
UNKNOWN = 255
# By the type of data that a file declares.
ALPHABETS = {"dna": "dna", "rna": "dna", "nucleotide": "dna", "protein": "protein"}


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Alignment:
    """Sequences of one length, by name.

    Parameters
    ----------
    sequences : dict of str
        Each sequence, by its name. Gaps ("-", "?", "~") and ambiguity codes are kept, and distances
        treat them as unknown.
    alphabet : {"dna", "protein"}, optional
        By default a guess from the letters. RNA counts as DNA.
    """

    names: tuple[str, ...]
    alphabet: str
    _letters: NDArray[np.uint8]
    # The file that it was read from, and what reading left out.
    _source: str | None = None
    _excluded: tuple[str, ...] = ()
    _findings: tuple[Finding, ...] = ()

    def __init__(self, sequences: Mapping[str, str], *, alphabet: str | None = None) -> None:
        if not isinstance(sequences, Mapping):
            raise InputError(
                f"An alignment cannot be made from a {type(sequences).__name__}.",
                "Give a dict from names to sequences, or read a file with phylogeny.read(path).",
            )
        names = tuple(str(name) for name in sequences)
        require_distinct(names)
        rows = ["".join(str(sequence).split()) for sequence in sequences.values()]
        _require_one_length(names, rows)
        letters = np.array([_as_bytes(row) for row in rows])
        alphabet = _guess_alphabet(letters) if alphabet is None else str(alphabet).lower()
        require_choice("alphabet", alphabet, STATES)
        _require_known_letters(names, rows, letters, alphabet)
        self._fill(names, alphabet, letters)

    def _fill(self, names: tuple[str, ...], alphabet: str, letters: NDArray[np.uint8]) -> None:
        letters.flags.writeable = False
        vars(self).update(names=names, alphabet=alphabet, _letters=letters)

    @property
    def n_taxa(self) -> int:
        """The number of sequences."""
        return len(self.names)

    @property
    def n_columns(self) -> int:
        """The length of each sequence, gaps included."""
        return int(self._letters.shape[1])

    @property
    def sequences(self) -> dict[str, str]:
        """Each sequence in capitals, by name."""
        rows = zip(self.names, self._letters, strict=True)
        return {name: row.tobytes().decode() for name, row in rows}

    def write(self, path: str | os.PathLike[str]) -> None:
        """Save as FASTA."""
        records = (f">{name}\n{sequence}\n" for name, sequence in self.sequences.items())
        Path(path).write_text("".join(records), encoding="utf-8")

    def __repr__(self) -> str:
        return f"Alignment({self.n_taxa} taxa, {self.n_columns} columns, {self.alphabet})"


Sequences = Alignment | Mapping[str, str]


def as_alignment(given: Sequences) -> Alignment:
    return given if isinstance(given, Alignment) else Alignment(given)


def select(alignment: Alignment, taxa: IntArray, columns: IntArray) -> Alignment:
    """The given rows and columns, which need no second check."""
    part = object.__new__(Alignment)
    names = tuple(alignment.names[row] for row in taxa)
    part._fill(names, alignment.alphabet, alignment._letters[taxa][:, columns])
    return part


def state_codes(alignment: Alignment) -> NDArray[np.uint8]:
    """Each letter's place in `STATES`, or `UNKNOWN` for a gap or an ambiguity code."""
    states = STATES[alignment.alphabet]
    code_of = np.full(256, UNKNOWN, np.uint8)
    code_of[_as_bytes(states)] = np.arange(len(states))
    if alignment.alphabet == "dna":
        code_of[ord("U")] = states.index("T")
    return code_of[alignment._letters]


def informative_columns(alignment: Alignment) -> int:
    """Columns in which two states each occur twice or more: only these can favour a split."""
    codes = state_codes(alignment)
    states = range(len(STATES[alignment.alphabet]))
    repeated = np.sum([(codes == state).sum(axis=0) >= 2 for state in states], axis=0)
    return int((repeated >= 2).sum())


def letter_counts(alignment: Alignment) -> dict[str, Any]:
    """How much of the alignment can tell trees apart."""
    unknown = state_codes(alignment) == UNKNOWN
    return {
        "informative_columns": informative_columns(alignment),
        "complete_columns": int((~unknown.any(axis=0)).sum()),
        "share_unknown": unknown.mean(),
    }


def with_dots_filled(records: Records) -> Records:
    """With the first sequence's letter in place of each dot."""
    if len({len(row) for _, row in records}) != 1:
        return records
    first = records[0][1]
    return [
        (name, "".join(b if a == "." else a for a, b in zip(row, first, strict=True)))
        for name, row in records
    ]


def require_distinct(names: Iterable[str]) -> None:
    """Refuse names that would not identify one tip each."""
    for name, count in Counter(names).items():
        if not name.strip():
            raise InputError("A sequence has no name.", "Give every sequence a name of its own.")
        if count > 1:
            raise InputError(
                f'{count} sequences are named "{name}".', "Give every sequence a name of its own."
            )


def _as_bytes(text: str) -> NDArray[np.uint8]:
    # Anything beyond Latin-1 is pinned to one invalid byte, so positions stay as they were.
    points = np.frombuffer(text.encode("utf-32-le", "replace"), np.uint32)
    return np.frombuffer(np.minimum(points, 255).astype(np.uint8).tobytes().upper(), np.uint8)


def _require_one_length(names: tuple[str, ...], rows: list[str]) -> None:
    if not any(rows):
        raise InputError("The alignment holds no sequence.")
    usual = Counter(map(len, rows)).most_common(1)[0][0]
    typical = next(name for name, row in zip(names, rows, strict=True) if len(row) == usual)
    for name, row in zip(names, rows, strict=True):
        if len(row) != usual:
            raise InputError(
                f'"{name}" has {len(row)} letters, but "{typical}" has {usual}.',
                "Align the sequences first (with MAFFT or MUSCLE, say), or check that the file "
                "is complete.",
            )


def _guess_alphabet(letters: NDArray[np.uint8]) -> str:
    counts = np.bincount(letters.ravel(), minlength=256)
    stated = counts.sum() - counts[_as_bytes(_GAPS + "NX")].sum()
    bases = counts[_as_bytes("ACGTU")].sum()
    # A protein of any length has letters that are no nucleotide code; DNA with a typo has few.
    if not counts[_as_bytes("EFILPQ")].any():
        return "dna" if bases >= 0.5 * stated else "protein"
    return "dna" if bases >= 0.8 * stated else "protein"


def _require_known_letters(
    names: tuple[str, ...], rows: list[str], letters: NDArray[np.uint8], alphabet: str
) -> None:
    allowed = np.zeros(256, bool)
    allowed[_as_bytes(STATES[alphabet] + _AMBIGUOUS[alphabet] + _GAPS + "U")] = True
    strange = np.argwhere(~allowed[letters])
    if len(strange):
        row, column = strange[0]
        kind = "DNA" if alphabet == "dna" else "protein"
        hint = ', or set alphabet="protein" if these are proteins' if alphabet == "dna" else ""
        raise InputError(
            f'"{names[row]}" has "{rows[row][column]}" in column {column + 1}, '
            f"which is not a {kind} letter, an ambiguity code or a gap.",
            f"Correct it{hint}.",
        )
