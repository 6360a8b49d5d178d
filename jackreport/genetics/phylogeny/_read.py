"""Read an alignment, telling the format from the content."""

import io
import os
import re
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path

from jackreport._errors import DependencyError, InputError, some, suggest
from jackreport._results import Finding
from jackreport.genetics.phylogeny._mega import read_mega
from jackreport.genetics.phylogeny._nexus import read_nexus
from jackreport.genetics.phylogeny._sequences import (
    Alignment,
    Records,
    require_distinct,
    with_dots_filled,
)
from jackreport.io import decode, read_source

_EXAMPLES = {"example:simulated_dna": Path(__file__).with_name("simulated_dna.fasta")}
_PHYLIP_HEADER = re.compile(r"\s*(\d+)\s+(\d+)(\s+[A-Za-z]+)*\s*")
_READ_BY_BIOPYTHON = {
    "Clustal": "CLUSTAL|MUSCLE|PROBCONS|MSAPROBS|Kalign|Biopython",
    "Stockholm": "# STOCKHOLM",
    "MSF": "!![AN]A_MULTIPLE_ALIGNMENT|PileUp",
}


def read(
    source: str | os.PathLike[str], *, alphabet: str | None = None, exclude: Sequence[str] = ()
) -> Alignment:
    """Read an alignment, plain or gzipped, telling its format from its content.

    Parameters
    ----------
    source : str or path
        A FASTA, PHYLIP, NEXUS, Clustal, Stockholm, MSF or MEGA file, or "example:simulated_dna".
    alphabet : {"dna", "protein"}, optional
        By default what the file declares, or else a guess from the letters. RNA counts as DNA.
    exclude : sequence of str, optional
        Sequences to leave out, each by its name or the first word of it.

    Returns
    -------
    Alignment

    Notes
    -----
    - FASTA. The whole ">" line is the name.
    - PHYLIP, sequential or interleaved. A name ends at a space, or fills 10 characters.
    - NEXUS, with one DATA or CHARACTERS block. Character sets and exclusions are ignored. From
      MrBayes' mixed matrix the DNA or protein is used; `alphabet` chooses if it has both.
    - Clustal, Stockholm and MSF, with one alignment in the file. A dot is a gap.
    - MEGA, sequential or interleaved. Its genes are joined. A dot is the first sequence's letter.

    In FASTA and PHYLIP a dot is a gap if the first sequence has dots too, and otherwise stands for
    the first sequence's letter. A file in which it could be either is refused. So are unequal
    lengths, repeated names and unknown letters.

    Examples
    --------
    >>> from jackreport.genetics import phylogeny
    >>> phylogeny.read("example:simulated_dna", exclude=["Outgroup"])
    Alignment(11 taxa, 900 columns, dna)
    """
    path = locate(source)
    records, declared, findings = _parse(_text_of(path).lstrip(), path.name, alphabet)
    require_distinct(name for name, _ in records)
    sequences = dict(_fill_dots(records))
    excluded = _named(list(sequences), [exclude] if isinstance(exclude, str) else exclude)
    if excluded:
        message = f"As asked, these sequences were left out: {some(excluded, 20)}."
        findings.append(Finding("sequences_excluded", "note", message))
    kept = {name: row for name, row in sequences.items() if name not in excluded}
    alignment = Alignment(kept, alphabet=alphabet or declared)
    vars(alignment).update(_source=os.fspath(source), _excluded=excluded, _findings=tuple(findings))
    return alignment


def _parse(text: str, name: str, alphabet: str | None) -> tuple[Records, str | None, list[Finding]]:
    """The sequences, the alphabet if the file declares one, and what was left out of them."""
    lines = [line for line in text.splitlines() if line.strip()]
    if not lines:
        raise InputError(f'"{name}" is empty.')
    if text.startswith((">", ";")):
        return _fasta(lines), None, []
    if text[:6].upper() == "#NEXUS":
        return read_nexus("\n".join(lines), name, alphabet)
    if text[:5].upper() == "#MEGA":
        return *read_mega("\n".join(lines[1:]), name), []
    if header := _PHYLIP_HEADER.fullmatch(lines[0]):
        return _phylip(lines[1:], int(header[1]), int(header[2]), name), None, []
    for kind, opening in _READ_BY_BIOPYTHON.items():
        if re.match(opening, text):
            return _by_biopython(text, kind, name), None, []
    raise InputError(
        f'"{name}" is not FASTA, PHYLIP, NEXUS, Clustal, Stockholm, MSF or MEGA: it starts with '
        f"{lines[0][:30]!r}.",
        "Export the alignment as FASTA.",
    )


def _named(names: list[str], wanted: Sequence[str]) -> tuple[str, ...]:
    found = []
    for each in map(str, wanted):
        matches = [each] if each in names else [n for n in names if n.split()[0] == each]
        if len(matches) != 1:
            hint = f"It could be {some(matches)}." if matches else suggest(each, names)
            raise InputError(f'exclude names "{each}", which is not one sequence.', hint)
        found += matches
    return tuple(dict.fromkeys(found))


def _by_biopython(text: str, kind: str, file_name: str) -> Records:
    try:
        from Bio import AlignIO
    except ImportError as error:
        raise DependencyError(
            f"{kind} files need Biopython, which is not installed.", "Run: pip install biopython"
        ) from error
    if kind == "Stockholm" and not text.rstrip().endswith("//"):
        raise InputError(
            f'"{file_name}" lacks the "//" that ends a Stockholm file.',
            "Check that it is complete.",
        )
    try:
        with warnings.catch_warnings(action="ignore"):
            found = list(AlignIO.parse(io.StringIO(text, newline=None), kind.lower()))
    except Exception as error:  # the reader meets a damaged file with errors of many types
        raise InputError(
            f'"{file_name}" is not valid {kind}: {str(error)[:200].strip().rstrip(".")}.',
            "Check that the file is complete, or export the alignment as FASTA.",
        ) from error
    if len(found) != 1:
        raise InputError(
            f'"{file_name}" holds {len(found)} alignments, where one is needed.',
            "Keep one in each file.",
        )
    # In these formats a dot is always a gap.
    return [(record.id, str(record.seq).replace(".", "-")) for record in found[0]]


def locate(source: str | os.PathLike[str]) -> Path:
    """The file that a path or an example's name stands for."""
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"Expected the path of an alignment, not a {type(source).__name__}.")
    if str(source).startswith("example:"):
        if source not in _EXAMPLES:
            raise InputError(f'"{source}" is not an example alignment.', suggest("", _EXAMPLES))
        return _EXAMPLES[str(source)]
    return Path(source).expanduser()


def _text_of(path: Path) -> str:
    source = read_source(path)
    try:
        return decode(source, None, [])
    except InputError:  # its advice is about tables
        raise InputError(f'"{path.name}" is not text.', "Export the alignment as FASTA.") from None


def _squeeze(text: str) -> str:
    return "".join(text.split())


def _fasta(lines: list[str]) -> Records:
    records: list[tuple[str, list[str]]] = []
    for line in map(str.strip, lines):
        if line.startswith(">"):
            records.append((line[1:].strip(), []))
        elif not line.startswith(";"):
            if not records:
                raise InputError(f'The line {line[:30]!r} comes before any ">name" line.')
            records[-1][1].append(line)
    return [(name, _squeeze("".join(parts))) for name, parts in records]


def _name_ends_at_space(line: str) -> tuple[str, str]:
    name, *rest = line.split()
    return name, "".join(rest)


def _name_fills_ten_columns(line: str) -> tuple[str, str]:
    return line[:10].strip(), _squeeze(line[10:])


def _phylip(lines: list[str], n_taxa: int, n_columns: int, file_name: str) -> Records:
    """The file does not say which of its four layouts it has: take one that fits the header."""
    fitting = []
    for split_name in (_name_ends_at_space, _name_fills_ten_columns):
        for records in (
            _interleaved(lines, split_name, n_taxa),
            _sequential(lines, split_name, n_columns),
        ):
            if len(records) == n_taxa and all(len(row) == n_columns for _, row in records):
                fitting.append(records)
    if not fitting:
        raise InputError(
            f'The first line of "{file_name}" promises {n_taxa} sequences of {n_columns} letters, '
            "but the lines after it do not hold that, in sequential or interleaved order.",
            "Check that the file is complete and holds one alignment, and that names with spaces "
            "fill exactly 10 characters.",
        )
    # Should two layouts fit, the wrong one has read names as sequence.
    return min(fitting, key=lambda records: len({c for _, row in records for c in row.upper()}))


def _interleaved(
    lines: list[str], split_name: Callable[[str], tuple[str, str]], n_taxa: int
) -> Records:
    return [
        (name, start + _squeeze("".join(lines[n_taxa + row :: n_taxa])))
        for row, (name, start) in enumerate(map(split_name, lines[:n_taxa]))
    ]


def _sequential(
    lines: list[str], split_name: Callable[[str], tuple[str, str]], n_columns: int
) -> Records:
    records, remaining = [], iter(lines)
    for line in remaining:
        name, row = split_name(line)
        while len(row) < n_columns and (more := next(remaining, "")):
            row += _squeeze(more)
        records.append((name, row))
    return records


def _fill_dots(records: Records) -> Records:
    """Programs write a dot for "as in the first sequence", or for a gap."""
    if len(records) < 2 or "." in records[0][1] or len({len(row) for _, row in records}) > 1:
        return records
    first = records[0][1]
    dotted = [(name, row) for name, row in records if "." in row]
    if not dotted:
        return records
    # Where dots stand for the first sequence's letters, those letters are never written out.
    pairs = (pair for _, row in records[1:] for pair in zip(row, first, strict=True))
    if any(a == b and a.isalpha() for a, b in pairs):
        raise InputError(
            f'"{dotted[0][0]}" has dots, which could be gaps or the first sequence\'s letters.',
            'Write gaps as "-" and the letters in full.',
        )
    return with_dots_filled(records)
