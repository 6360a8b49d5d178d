"""The text files that list the samples and sites of a PLINK or EIGENSTRAT data set."""

import csv
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from jackreport._errors import InputError
from jackreport._types import FloatArray, IntArray
from jackreport.genetics.popgen._chunks import chromosome_name, open_bytes

CENTIMORGANS_PER = {"cM": 1.0, "Morgans": 100.0}
_LARGEST = 1e15


@dataclass(frozen=True)
class SiteLayout:
    """Where a site list keeps the chromosome, and the customary unit of its genetic map."""

    chromosome_column: int
    map_unit: str


BIM = SiteLayout(0, "cM")
SNP = SiteLayout(1, "Morgans")


def companion(path: Path, suffix: str) -> Path:
    """The file beside `path` with the same stem and the given suffix, plain or gzipped."""
    wanted = path.with_suffix("") if path.suffix.lower() == ".gz" else path
    wanted = wanted.with_suffix(suffix)
    for candidate in (wanted, wanted.with_suffix(suffix.upper()), Path(f"{wanted}.gz")):
        if candidate.is_file():
            return candidate
    raise InputError(
        f'"{path.name}" needs "{wanted.name}" beside it, and there is none.',
        "Keep the three files of a data set in one folder, under one name.",
    )


def sample_rows(path: Path, n_fields: int) -> list[list[str]]:
    """The fields of each line of a .fam or .ind file."""
    with open_bytes(path) as file:
        lines = file.read().decode("utf-8-sig", errors="replace").splitlines()
    rows = [(number, line.split()) for number, line in enumerate(lines, 1) if line.strip()]
    rows = [(number, fields) for number, fields in rows if not fields[0].startswith("#")]
    for number, fields in rows:
        if len(fields) < n_fields:
            raise InputError(
                f'Line {number} of "{path.name}" has {len(fields)} fields, not {n_fields}.',
                "The file may be truncated, or of another kind.",
            )
    if not rows:
        raise InputError(f'"{path.name}" lists no samples.')
    return [fields for _, fields in rows]


def count_sites(path: Path) -> int:
    """The number of lines that are not blank, below any comments."""
    with open_bytes(path) as file:
        _skip_comments(file)
        count = sum(not line.isspace() for line in file)
    if not count:
        raise InputError(f'"{path.name}" lists no sites.')
    return count


def _skip_comments(file: IO[bytes]) -> None:
    start = 0
    while file.readline().startswith(b"#"):
        start = file.tell()
    file.seek(start)


def unit_of(path: Path, layout: SiteLayout) -> str:
    """The customary unit, but cM wherever a genetic position passes 100, as in AdmixTools."""
    if layout.map_unit == "cM":
        return "cM"
    beyond = any((genetic > 100).any() for _, _, genetic in site_chunks(path, layout, 10**5, "cM"))
    return "cM" if beyond else layout.map_unit


def site_chunks(
    path: Path, layout: SiteLayout, size: int, map_unit: str | None = None
) -> Iterator[tuple[NDArray[Any], IntArray, FloatArray]]:
    """Chromosomes, positions and centimorgans from a .bim, .map or .snp file."""
    scale = CENTIMORGANS_PER[map_unit or layout.map_unit]
    for table in _tables(path, layout.chromosome_column, size):
        labels = table[layout.chromosome_column].cat
        names = np.array([chromosome_name(name) for name in labels.categories], dtype=object)
        genetic = _numbers(table[2], "genetic position", path)
        positions = _numbers(table[3], "position", path).astype(np.int64)
        yield names[labels.codes.to_numpy()], positions, genetic * scale


def _tables(path: Path, chromosome_column: int, size: int) -> Iterator[pd.DataFrame]:
    with open_bytes(path) as file:
        _skip_comments(file)
        try:
            yield from pd.read_csv(
                file,
                sep=r"\s+",
                header=None,
                usecols=[chromosome_column, 2, 3],
                dtype={chromosome_column: "category"},
                na_filter=False,
                quoting=csv.QUOTE_NONE,
                encoding_errors="replace",
                chunksize=size,
            )
        except ValueError as error:
            raise InputError(
                f'"{path.name}" is not a list of sites.',
                "Each line needs a chromosome and a name, a genetic position and a position.",
            ) from error


def _numbers(column: pd.Series, what: str, path: Path) -> FloatArray:
    numbers = pd.to_numeric(column, errors="coerce").to_numpy(np.float64)
    if (bad := np.flatnonzero(~(np.abs(numbers) < _LARGEST))).size:
        raise InputError(
            f'Site {column.index[bad[0]] + 1} of "{path.name}" has '
            f'"{column.iloc[bad[0]]}" for its {what}, which is not a usable number.',
            "The file may be truncated, or have a header line that it should not.",
        )
    return numbers
