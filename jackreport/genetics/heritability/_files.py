"""Genotype files and ready-made relationship matrices."""

import os
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from jackreport._errors import InputError
from jackreport._results import Finding
from jackreport.genetics import popgen
from jackreport.genetics._square_files import existing, read_square
from jackreport.genetics.heritability._relationship import Design, has_usual_scale
from jackreport.genetics.popgen._chunks import open_bytes
from jackreport.genetics.popgen._read import SUFFIXES

_GCTA, _PLINK_BINARY = ".grm.bin", ".rel.bin"
_GCTA_TEXT, _PLINK_TEXT = (".grm", ".grm.gz"), (".rel", ".rel.gz")
_WITH_IDS = (_GCTA, *_GCTA_TEXT, _PLINK_BINARY, *_PLINK_TEXT)
_GEMMA = (".cXX.txt", ".sXX.txt", ".cXX.txt.gz", ".sXX.txt.gz")
MATRIX_SUFFIXES = (*_WITH_IDS, *_GEMMA, ".npy")


def read(source: Any, *, n_columns: int | None = None) -> Design:
    """The design behind a genotype file, or a ready-made relationship matrix.

    Parameters
    ----------
    source : str or path
        Genotypes (.bed, .geno, .vcf or .vcf.gz), or a matrix. That is GCTA's .grm.bin or .grm.gz,
        or PLINK's .rel or .rel.bin, each with its .id file beside it; GEMMA's .cXX.txt; a .npy
        file; or a square table.
    n_columns : int, optional
        How many sites a matrix was made from, if the file does not say. `dicker` needs it.

    Returns
    -------
    Design

    Notes
    -----
    Genotypes are read a few thousand sites at a time. Every chromosome is used, sites need no
    positions, and a missing call gets the site's mean. GEMMA's matrix is divided by its mean
    diagonal, if that is far from 1. BIMBAM files must be converted first.
    """
    if hasattr(source, "dosage_chunks"):
        return Design._from_genotypes(source)
    if os.fspath(source).lower().endswith(SUFFIXES):
        return Design._from_genotypes(popgen.read(source))
    path = existing(source, "genotype file or relationship matrix")
    if path.name.endswith(_GEMMA):
        return _as_gemma(read_square(path), n_columns)
    if not path.name.endswith(_WITH_IDS):
        return Design.from_relationship(read_square(path), n_columns=n_columns)
    ids = _read_ids(existing(companions(path)[1], "list of ids"))
    try:
        entries, n_sites = _read_entries(path, len(ids))
    except (ValueError, OSError, EOFError, IndexError) as error:
        raise InputError(f'"{path.name}" cannot be read: {error}', "Write it again.") from None
    n = len(ids)
    if len(entries) not in (n * n, n * (n + 1) // 2):
        raise InputError(
            f'"{path.name}" has {len(entries):,} entries, which does not fit its {n:,} ids.',
            "The matrix and its .id file must come from the same run.",
        )
    lower = np.zeros((n, n))
    lower[np.tril_indices(n)] = (
        entries.reshape(n, n)[np.tril_indices(n)] if len(entries) == n * n else entries
    )
    matrix = lower + np.tril(lower, -1).T
    return Design.from_relationship(matrix, n_columns=n_columns or n_sites, ids=ids)


def _as_gemma(matrix: pd.DataFrame, n_columns: int | None) -> Design:
    """GEMMA leaves genotypes unscaled in its matrix, and allows for that when it reports h²."""
    design = Design.from_relationship(matrix, n_columns=n_columns)
    if has_usual_scale(diagonal := np.diag(design.relationship).mean()) or diagonal <= 0:
        return design
    design = Design.from_relationship(matrix / diagonal, n_columns=n_columns)
    message = (
        f"GEMMA's matrix was divided by the mean of its diagonal, {diagonal:.3g}, as for its PVE."
    )
    design.findings += (Finding("relationship_rescaled", "note", message),)
    return design


def companions(path: Path) -> list[Path]:
    """The matrix file, then the list of ids that GCTA and PLINK write beside it."""
    if not path.name.endswith(_WITH_IDS):
        return [path]
    return [path, Path(str(path).removesuffix(".gz").removesuffix(".bin") + ".id")]


def _read_ids(path: Path) -> list[str]:
    lines = path.read_text(encoding="utf-8-sig", errors="replace").splitlines()
    rows = [line.split() for line in lines if line.strip() and not line.startswith("#")]
    own = [row[-1] for row in rows]
    return own if len(set(own)) == len(own) else ["_".join(row) for row in rows]


def _read_entries(path: Path, n: int) -> tuple[Any, int | None]:
    """The entries row by row, and the number of sites where the format records it."""
    if path.name.endswith(_PLINK_TEXT):
        with open_bytes(path) as file:
            return np.array(file.read().split(), dtype=float), None
    if path.name.endswith(_PLINK_BINARY):
        single = path.stat().st_size in (4 * n * n, 2 * n * (n + 1))
        return np.fromfile(path, dtype="<f4" if single else "<f8").astype(float), None
    if path.name.endswith(_GCTA_TEXT):
        table = np.loadtxt(path, ndmin=2)
        return table[:, 3], int(table[:, 2].max())
    counts = path.with_suffix(".N.bin")
    n_sites = int(np.fromfile(counts, dtype="<f4").max()) if counts.is_file() else None
    return np.fromfile(path, dtype="<f4").astype(float), n_sites
