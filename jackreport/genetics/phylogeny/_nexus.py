"""The DNA or protein in a NEXUS file."""

import re
import string

from jackreport._errors import InputError
from jackreport._results import Finding
from jackreport.genetics.phylogeny._dendropy import exact_names, load_dendropy
from jackreport.genetics.phylogeny._sequences import ALPHABETS, Records

# MrBayes writes a matrix of several genes, or of genes and morphology, as mixed(DNA:1-40,...).
_MIXED = re.compile(r"datatype\s*=\s*mixed\s*\(([^)]*)\)", re.IGNORECASE)
_PART = re.compile(r"\s*(\w+)\s*:\s*(\d+)\s*(?:-\s*(\d+|\.))?\s*")
# MrBayes takes {0,1} for {01}.
_STATES_WITH_COMMAS = re.compile(r"[{(]\w(,\w)+[})]")
_ANY_SYMBOL = f'datatype=standard symbols="{string.digits}{string.ascii_uppercase}*"'


def read_nexus(text: str, file_name: str, wanted: str | None) -> tuple[Records, str, list[Finding]]:
    """The sequences and their alphabet. From a mixed matrix, the columns of one alphabet."""
    if not (mixed := _MIXED.search(text)):
        records, kind = _matrix(text, file_name, set(ALPHABETS))
        return records, ALPHABETS[kind], []
    kinds = {part.split(":")[0].strip().lower() for part in mixed[1].split(",")}
    if len(kinds) == 1:
        return read_nexus(_MIXED.sub(f"datatype={kinds.pop()}", text), file_name, wanted)
    present = {ALPHABETS[kind] for kind in kinds if kind in ALPHABETS}
    choices = present & {str(wanted).lower()} or present
    parts = [_PART.fullmatch(part) for part in mixed[1].split(",")]
    if len(choices) != 1 or not all(parts):
        raise InputError(
            f'"{file_name}" mixes kinds of data ({mixed[1].strip()}), and it is not clear which '
            "columns to use.",
            'Set alphabet to "dna" or "protein", or export one partition as FASTA.',
        )
    alphabet = choices.pop()
    spans = [
        slice(int(part[2]) - 1, None if part[3] == "." else int(part[3] or part[2]))
        for part in filter(None, parts)
        if ALPHABETS.get(part[1].lower()) == alphabet
    ]
    whole, _ = _matrix(_MIXED.sub(_ANY_SYMBOL, text), file_name, {"standard"})
    records = [(name, "".join(row[span] for span in spans)) for name, row in whole]
    message = (
        f"The file mixes kinds of data. Its {len(records[0][1]):,} columns of "
        f"{'DNA' if alphabet == 'dna' else 'protein'} were used, and the other "
        f"{len(whole[0][1]) - len(records[0][1]):,} left out."
    )
    return records, alphabet, [Finding("partition_used", "note", message)]


def _matrix(text: str, file_name: str, kinds: set[str]) -> tuple[Records, str]:
    dendropy = load_dendropy()
    text = _STATES_WITH_COMMAS.sub(lambda states: states[0].replace(",", ""), text)
    try:
        found = dendropy.DataSet.get(data=text, schema="nexus", exclude_trees=True, **exact_names())
    except Exception as error:  # the reader meets a damaged file with errors of many types
        raise InputError(
            f'"{file_name}" is not valid NEXUS: {str(getattr(error, "message", error))[:200]}.',
            "Check that the file is complete, or export the alignment as FASTA.",
        ) from error
    matrices = [matrix for matrix in found.char_matrices if matrix.data_type in kinds]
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
    return records, matrices[0].data_type
