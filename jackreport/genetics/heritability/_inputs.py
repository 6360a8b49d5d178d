"""From the names of files to a design, a response and covariates."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd

from jackreport._errors import InputError
from jackreport._results import Finding
from jackreport.genetics import popgen
from jackreport.genetics._phenotype_tables import (
    Phenotypes,
    call_of_load,
    read_columns_by_id,
    read_phenotypes,
)
from jackreport.genetics._phenotypes import some
from jackreport.genetics.heritability._design import Design
from jackreport.genetics.heritability._example import example
from jackreport.genetics.heritability._files import MATRIX_SUFFIXES, companions, read
from jackreport.genetics.popgen._read import SUFFIXES

EXAMPLE = "example:plants"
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
    call: str = ""


def load(
    data: str,
    response: str | None = None,
    *,
    columns: Sequence[str] = (),
    covariates: Sequence[str] = (),
    phenotypes: str | None = None,
    id_column: str | None = None,
    n_columns: int | None = None,
    reading: Mapping[str, Any] | None = None,
) -> Inputs:
    """Read one table of everything, or genotypes or a relationship matrix, with `phenotypes`."""
    call = call_of_load(**locals())
    if phenotypes is None and data.lower().endswith(".bed"):
        phenotypes = str(Path(data).with_suffix(".fam"))
    if data == EXAMPLE:
        if phenotypes or columns or covariates or response not in (None, "height"):
            raise InputError(
                "Columns or phenotypes were named, but no data file.", "Give it as data."
            )
        inputs = Inputs(*example(), notes=[_EXAMPLE_NOTE])
    elif phenotypes is not None:
        table = read_phenotypes(phenotypes, response, covariates, id_column, reading or {})
        X, files = _read_design(data, id_column, columns, n_columns)
        inputs = _matched(X, table, [*files, Path(phenotypes)])
    elif data.lower().endswith((*SUFFIXES, *MATRIX_SUFFIXES)):
        raise InputError(
            f'"{Path(data).name}" holds no response.',
            "Give a table of ids and values as phenotypes.",
        )
    else:
        inputs = _from_one_table(data, response, columns, covariates, id_column, reading or {})
    return replace(inputs, call=call)


def _matched(X: Any, table: Phenotypes, files: list[Path]) -> Inputs:
    known = X.ids if isinstance(X, Design) else list(X.index)
    y, fixed, ids = table.trait, table.covariates, pd.Index(table.trait.index)
    if table.source.labels[0] is None:
        if known is not None:
            raise InputError(
                f'"{table.source.name}" has no column of ids.', "Name it with id_column."
            )
    elif table.families is not None and known is not None and not ids.isin(known).any():
        ids = pd.Index(table.families + "_" + ids)  # as PLINK samples are named when ids repeat
    y = y.set_axis(ids)
    notes = list(table.source.notes)
    if known is None:
        notes.append("The matrix has no ids, so its rows were matched to the phenotypes in order.")
    fixed = None if fixed is None else fixed.set_axis(ids)
    return Inputs(X, y, fixed, files, notes, table.source.findings)


def _read_design(
    data: str, id_column: str | None, columns: Sequence[str], n_columns: int | None
) -> tuple[Any, Sequence[Path]]:
    if data.lower().endswith(SUFFIXES):
        genotypes = popgen.read(data)
        return read(genotypes), genotypes.files
    X = None if data.endswith(MATRIX_SUFFIXES) else read_columns_by_id(data, id_column, columns)
    return read(data, n_columns=n_columns) if X is None else X, companions(Path(data))


def _from_one_table(
    data: str,
    response: str | None,
    columns: Sequence[str],
    covariates: Sequence[str],
    id_column: str | None,
    reading: Mapping[str, Any],
) -> Inputs:
    table = read_phenotypes(data, response, covariates, id_column, reading, others=columns or None)
    X, source = table.others, table.source
    if table.trait.name in X.columns:
        raise InputError(
            f'"{table.trait.name}" is both the response and a column.', "Keep it as one."
        )
    complete = X.notna().all(axis=1).to_numpy() & table.trait.notna().to_numpy()
    constant = X.columns[X[complete].nunique() == 1]
    notes = [*source.notes, source.credit]
    if len(constant):
        notes.append(f"Constant columns were left out: {some(constant)}.")
    X = X.drop(columns=constant)
    notes.append(f"The columns are {some(X.columns, 8)}.")
    files = [Path(data)] if Path(data).is_file() else []
    return Inputs(
        X, table.trait, table.covariates, files, list(filter(None, notes)), source.findings
    )
