"""Read an alignment from FASTA, PHYLIP or NEXUS, telling the format from the content."""

import os
import re
from collections.abc import Callable
from pathlib import Path

from jackreport._errors import InputError, suggest
from jackreport.genetics.phylogeny._alignment import Alignment, require_distinct
from jackreport.genetics.phylogeny._dendropy import exact_names, load_dendropy
from jackreport.io import decode, read_source

Records = list[tuple[str, str]]
_EXAMPLES = {"example:simulated_dna": Path(__file__).with_name("simulated_dna.fasta")}
_PHYLIP_HEADER = re.compile(r"\s*(\d+)\s+(\d+)(\s+[A-Za-z]+)*\s*")
# MrBayes calls a matrix of several genes "mixed", even when all are of one kind.
_PARTITIONED = re.compile(
    r"datatype\s*=\s*mixed\s*\(\s*(dna|rna|protein)\s*:[^,)]*(?:,\s*\1\s*:[^,)]*)*\)", re.IGNORECASE
)
_NEXUS_ALPHABETS = {"dna": "dna", "rna": "dna", "nucleotide": "dna", "protein": "protein"}


def read(source: str | os.PathLike[str], *, alphabet: str | None = None) -> Alignment:
    """Read a FASTA, PHYLIP or NEXUS file, plain or gzipped, or "example:simulated_dna"."""
    path = locate(source)
    text = _text_of(path).lstrip()
    lines = [line for line in text.splitlines() if line.strip()]
    if not lines:
        raise InputError(f'"{path.name}" is empty.')
    if text.startswith((">", ";")):
        records = _fasta(lines)
    elif text[:6].upper() == "#NEXUS":
        records, declared = _nexus("\n".join(lines), path.name)
        alphabet = alphabet or declared
    elif header := _PHYLIP_HEADER.fullmatch(lines[0]):
        records = _phylip(lines[1:], int(header[1]), int(header[2]), path.name)
    else:
        raise InputError(
            f'"{path.name}" is not FASTA, PHYLIP or NEXUS: it starts with {lines[0][:30]!r}.',
            "Export the alignment as FASTA.",
        )
    require_distinct(name for name, _ in records)
    return Alignment(dict(_fill_dots(records)), alphabet=alphabet)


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


def _nexus(text: str, file_name: str) -> tuple[Records, str]:
    dendropy = load_dendropy()
    text = _PARTITIONED.sub(r"datatype=\1", text)
    try:
        found = dendropy.DataSet.get(data=text, schema="nexus", exclude_trees=True, **exact_names())
    except Exception as error:  # the reader meets a damaged file with errors of many types
        raise InputError(
            f'"{file_name}" is not valid NEXUS: {str(getattr(error, "message", error))[:200]}.',
            "Check that the file is complete, or export the alignment as FASTA.",
        ) from error
    matrices = [matrix for matrix in found.char_matrices if matrix.data_type in _NEXUS_ALPHABETS]
    if len(matrices) != 1:
        raise InputError(
            f'"{file_name}" holds {len(matrices)} matrices of DNA or protein, where one is needed.',
            "Keep one DATA or CHARACTERS block, with DATATYPE=DNA or DATATYPE=PROTEIN.",
        )
    # A set of states, such as {AG}, may have no symbol of its own.
    records = [
        (taxon.label, "".join(state.symbol or "?" for state in row))
        for taxon, row in matrices[0].items()
    ]
    for key, count in (("ntax", len(records)), ("nchar", max(len(row) for _, row in records))):
        promised = re.search(rf"\bdimensions\b[^;]*\b{key}\s*=\s*(\d+)", text, re.IGNORECASE)
        if promised and int(promised[1]) != count:
            raise InputError(
                f'"{file_name}" declares {key.upper()}={promised[1]}, but its matrix has {count}.',
                "Check that the file is complete.",
            )
    return records, _NEXUS_ALPHABETS[matrices[0].data_type]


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
    return [
        (name, "".join(b if a == "." else a for a, b in zip(row, first, strict=True)))
        for name, row in records
    ]
