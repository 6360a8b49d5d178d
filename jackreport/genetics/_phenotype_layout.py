"""Which columns of a phenotype or covariate file are ids, and whose conventions it follows."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from jackreport.genetics._phenotypes import find_column
from jackreport.io import read_table

IDS = ["iid", "id", "sample", "sampleid", "individual", "person"]
FAMILIES = ["fid", "family", "famid"]
_PLINK_SUFFIXES = (".fam", ".phen", ".pheno", ".phe", ".cov", ".covar", ".qcovar", ".eigenvec")
_ID_HEADINGS = {*IDS, *FAMILIES, "id1", "id2"}
NO_VALUE = {"", "na", "nan", "."}
_FAM_COLUMNS = 5


@dataclass(frozen=True)
class Layout:
    """`values` are the columns that may hold traits or covariates, and `reading` finds them."""

    table: pd.DataFrame
    reading: dict[str, Any]
    family: str | None
    id: str | None
    values: list[str]
    headed: bool
    plink: bool


def layout_of(
    path: str, id_column: str | None, known: Collection[str] | None, reading: Mapping[str, Any]
) -> Layout:
    """PLINK's and GCTA's files start with family and id; GEMMA's have only values.

    `known` are the ids of the genotypes or the pedigree, if those have any.
    """
    name = path.lower().removesuffix(".gz")
    by_name = name.endswith(_PLINK_SUFFIXES)
    if not reading.get("header") and Path(path).is_file():
        bare: dict[str, Any] = {**reading, "header": False}
        cells = read_table(path, text=True, **bare)
        told = reading.get("header") is not None
        if told or _starts_with_data(cells, id_column, known, by_name):
            family, own = _id_columns(cells, known, by_name)
            own = find_column(cells, [], id_column) if id_column else own
            first = _FAM_COLUMNS if name.endswith(".fam") else 0
            values = [column for column in cells.columns[first:] if column not in (family, own)]
            return Layout(cells, bare, family, own, values, False, by_name or family is not None)
    return headed_layout(path, id_column, reading)


def headed_layout(path: str, id_column: str | None, reading: Mapping[str, Any]) -> Layout:
    """A table whose columns go by their names."""
    table = read_table(path, **reading)
    family, own = find_column(table, FAMILIES), find_column(table, IDS, id_column)
    if own is None and list(table.columns[:2]) == ["ID1", "ID2"]:  # LDAK's headings
        family, own = table.columns[:2]
    plink = own is not None and own in (find_column(table, ["iid"]), "ID2")
    plink = plink or path.lower().removesuffix(".gz").endswith(_PLINK_SUFFIXES)
    pedigree = [find_column(table, [word]) for word in ("pat", "mat", "sid") if plink]
    values = [name for name in table.columns if name not in (family, own, *pedigree)]
    return Layout(table, dict(reading), family, own, values, True, plink)


def _starts_with_data(
    cells: pd.DataFrame, id_column: str | None, known: Collection[str] | None, by_name: bool
) -> bool:
    first = [str(cell).strip() for cell in cells.iloc[0]]
    names_someone = any(cell in (known or ()) for cell in [*first[:2], "_".join(first[:2])])
    numbers = _is_number(pd.Series(first))
    id_headings = {*_ID_HEADINGS, str(id_column).casefold()}
    # A family may be called "family".
    words = [] if len(first) > 2 and first[1] in (known or ()) else first
    names_ids = {word.lstrip("#").casefold() for word in words} & id_headings
    # Parquet and R files have names, whatever is asked for.
    if not str(cells.columns[0]).isdecimal() or names_ids:
        return False
    # An empty corner heads a column of row names.
    mostly_numbers = first[0] != "" and numbers.iloc[0] and numbers.mean() > 0.5
    return bool(mostly_numbers or names_someone or (by_name and numbers.iloc[-1]))


def _is_number(cells: pd.Series) -> pd.Series:
    numbers = pd.to_numeric(cells.str.replace(",", "."), errors="coerce")
    return numbers.notna() | cells.str.casefold().isin(NO_VALUE)


def _id_columns(
    cells: pd.DataFrame, known: Collection[str] | None, by_name: bool
) -> tuple[str | None, str | None]:
    """Family and id, an id alone, or neither."""
    first, wanted = cells.iloc[:, 0], set(known or ())

    def matches(column: pd.Series) -> bool:
        return len(wanted.intersection(column)) > min(len(cells), len(wanted)) / 2

    def could_be_ids(column: pd.Series) -> bool:
        return column.str.isdecimal().all() or _is_number(column).mean() < 0.5

    if cells.shape[1] > 2 and could_be_ids(first) and could_be_ids(second := cells.iloc[:, 1]):
        paired = first + "_" + second
        if matches(second) or matches(paired) or matches(first + ":" + second):
            return cells.columns[0], cells.columns[1]
        if not matches(first) and (by_name or paired.is_unique):
            return cells.columns[0], cells.columns[1]
    if cells.shape[1] > 1 and could_be_ids(first) and (matches(first) or first.is_unique):
        return None, cells.columns[0]
    return None, None
