"""From the names of files to a design, a response and covariates."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from jackreport._errors import InputError, some
from jackreport._results import Finding
from jackreport.genetics import popgen
from jackreport.genetics._phenotype_tables import (
    Phenotypes,
    read_columns_by_id,
    read_one_table,
    read_phenotypes,
    with_covariate_file,
)
from jackreport.genetics._square_files import existing
from jackreport.genetics.heritability._example import example
from jackreport.genetics.heritability._files import MATRIX_SUFFIXES, companions, read
from jackreport.genetics.heritability._relationship import Design
from jackreport.genetics.popgen._companions import companion
from jackreport.genetics.popgen._read import SUFFIXES

EXAMPLE = "example:plants"
_IN_ORDER = "The matrix has no ids, so its rows were matched to the phenotypes in order."
_EXAMPLE_NOTE = (
    "These data are simulated: genotypes of unrelated plants at independent sites, half of which "
    "affect height. The true h² is 0.5, and the true signal and noise variances are both 8."
)


@dataclass(frozen=True)
class Inputs:
    """What the estimators take, and where it came from."""

    X: Any
    y: pd.Series
    covariates: pd.DataFrame | None = None
    files: Sequence[Path] = ()
    notes: Sequence[str] = ()
    findings: Sequence[Finding] = ()
    call: Mapping[str, Any] | None = None  # the arguments of `load` that were not left empty


def load(
    data: str,
    response: str | None = None,
    *,
    columns: Sequence[str] = (),
    covariates: Sequence[str] = (),
    phenotypes: str | None = None,
    covariate_file: str | None = None,
    id_column: str | None = None,
    n_columns: int | None = None,
    min_maf: float | None = None,
    reading: Mapping[str, Any] | None = None,
) -> Inputs:
    """Read a design, a response and covariates from files, as the heritability report does.

    Parameters
    ----------
    data : str
        One table of everything; or genotypes, a relationship matrix or columns by id.
    response : str, optional
        The column to explain. In PLINK's, GCTA's and GEMMA's files, by default the first trait.
    columns, covariates : sequence of str, optional
        The columns that explain the response, and those to adjust for.
    phenotypes : str, optional
        The file with the response, if `data` lacks it; by default, a .bed file's .fam.
    covariate_file : str, optional
        A separate file of covariates. All its columns are used, unless `covariates` names some.
    id_column : str, optional
        The column of ids, if it has no usual name.
    n_columns : int, optional
        How many columns a ready-made matrix came from.
    min_maf : float, optional
        Skip sites whose minor allele is rarer than this.
    reading : dict, optional
        Options of `read_table` for the table that holds the response.

    Returns
    -------
    Inputs
        `X`, `y` and `covariates` for the estimators, and `findings` on how they were read.

    Examples
    --------
    >>> from jackreport.genetics import heritability
    >>> data = heritability.load("example:plants")
    >>> round(heritability.reml(data.X, data.y, covariates=data.covariates).h2, 2)
    0.51
    """
    call = {name: value for name, value in locals().items() if value}
    holds_genotypes = data.lower().endswith(SUFFIXES)
    if min_maf is not None and not holds_genotypes:
        raise InputError(
            "min_maf applies to a genotype file.", "Give one as data, or leave it out."
        )
    if data == EXAMPLE:
        if (
            phenotypes
            or covariate_file
            or columns
            or covariates
            or response not in (None, "height")
        ):
            raise InputError(
                "Columns or phenotypes were named, but no data file.", "Give it as data."
            )
        return Inputs(*example(), notes=[_EXAMPLE_NOTE], call=call)
    if phenotypes is None and data.lower().endswith((".bed", ".bim", ".fam")):
        phenotypes = str(companion(existing(data, "genotype file"), ".fam"))
    own_covariates, reading = () if covariate_file else covariates, reading or {}
    if phenotypes is not None:
        X, files = _read_design(data, id_column, columns, n_columns, min_maf)
        known = X.ids if isinstance(X, Design) else list(X.index)
        table = read_phenotypes(phenotypes, response, own_covariates, id_column, known, reading)
        notes = [_IN_ORDER] if known is None else []
    elif holds_genotypes or data.lower().endswith(MATRIX_SUFFIXES):
        raise InputError(
            f'"{Path(data).name}" holds no response.',
            "Give a table of ids and values as phenotypes.",
        )
    else:
        table = read_one_table(data, response, own_covariates, columns, id_column, reading)
        X, notes = _varying_columns(table)
        files, known = [Path(data)] if Path(data).is_file() else [], None
    if covariate_file:
        table = with_covariate_file(table, covariate_file, covariates, id_column, known)
    files = [*files, *(Path(path) for path in (phenotypes, covariate_file) if path)]
    findings = [*table.findings, *_observed_scale(table.trait)]
    return Inputs(X, table.trait, table.covariates, files, [*table.notes, *notes], findings, call)


def _read_design(
    data: str,
    id_column: str | None,
    columns: Sequence[str],
    n_columns: int | None,
    min_maf: float | None,
) -> tuple[Any, Sequence[Path]]:
    if data.lower().endswith(SUFFIXES):
        genotypes = popgen.read(data, min_maf=min_maf)
        return read(genotypes), genotypes.files
    X = None if data.endswith(MATRIX_SUFFIXES) else read_columns_by_id(data, id_column, columns)
    return read(data, n_columns=n_columns) if X is None else X, companions(Path(data))


def _varying_columns(table: Phenotypes) -> tuple[pd.DataFrame, list[str]]:
    X = table.others
    if table.trait.name in X.columns:
        raise InputError(
            f'"{table.trait.name}" is both the response and a column.', "Keep it as one."
        )
    complete = X.notna().all(axis=1).to_numpy() & table.trait.notna().to_numpy()
    constant = X.columns[X[complete].nunique() == 1]
    notes = [f"Constant columns were left out: {some(constant)}."] if len(constant) else []
    X = X.drop(columns=constant)
    return X, [*notes, f"The columns are {some(X.columns, 8)}."]


def _observed_scale(trait: pd.Series) -> list[Finding]:
    if trait.nunique() != 2:
        return []
    message = "The trait has only two values, so h² is on the observed scale."
    advice = "To compare studies of a disease, convert it to the liability scale by its prevalence."
    return [Finding("observed_scale", "note", message, advice)]
