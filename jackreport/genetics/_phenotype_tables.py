"""A table of traits and covariates by id, for the heritability and linkage reports."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from jackreport._errors import InputError
from jackreport.genetics._phenotypes import find_column, some
from jackreport.io import Columns, load_columns, read_table

_IDS = ["iid", "id", "sample", "sampleid", "individual", "person"]
_FAMILIES = ["fid", "family", "famid"]
# PLINK and GCTA write these with no header: family, id, ..., phenotype, and −9 for missing.
_BARE_SUFFIXES = (".fam", ".phen", ".pheno")


@dataclass(frozen=True)
class Phenotypes:
    """`others` holds the further numeric columns that were asked for."""

    trait: pd.Series
    covariates: pd.DataFrame | None
    others: pd.DataFrame
    families: pd.Series | None
    source: Columns


def read_phenotypes(
    path: str,
    trait: str | None,
    covariates: Sequence[str],
    id_column: str | None,
    reading: Mapping[str, Any],
    *,
    others: Sequence[str] | None = (),
) -> Phenotypes:
    """Index the table by id, or else by row. `others=None` takes every unused numeric column."""
    bare = _is_bare(path)
    reading = {"header": False, "na": ["-9"], **reading} if bare else dict(reading)
    table = read_table(path, **reading)
    if bare and table.shape[1] >= 3:
        family, id_column, trait = table.columns[0], table.columns[1], trait or table.columns[-1]
    else:
        family, id_column = find_column(table, _FAMILIES), find_column(table, _IDS, id_column)
    used = {family, id_column, *(find_column(table, [], name) for name in covariates)}
    numeric = [name for name in table.columns if name not in used and _mostly_numbers(table[name])]
    if trait is None and len(numeric) != 1:
        raise InputError(
            f'It is not clear which column of "{Path(path).name}" to analyse.',
            f"Name one of {some(numeric or table.columns, 8)}.",
        )
    trait = numeric[0] if trait is None else find_column(table, [], trait)
    others = [name for name in numeric if name != trait] if others is None else others
    labels = [id_column, family]
    source = load_columns(path, [trait, *others], labels, either=covariates, drop=False, **reading)
    frame = (
        source.frame if id_column is None else source.frame.set_index(source.labels[0], drop=False)
    )
    name = f"phenotype (column {trait} of {Path(path).name})" if bare else source.numbers[0]
    return Phenotypes(
        frame[source.numbers[0]].rename(name),
        frame[list(source.either)] if covariates else None,
        frame[list(source.numbers[1:])],
        None if family is None else frame[source.labels[1]],
        source,
    )


def read_columns_by_id(path: str, id_column: str | None, columns: Sequence[str]) -> Any:
    """The numeric columns of a table with ids; None if it has no ids or is a matrix of pairs."""
    table = read_table(path, text=True)
    ids = find_column(table, [*filter(None, [id_column and id_column.casefold()]), *_IDS])
    if ids is None or table[ids].isin(table.columns).all():
        return None
    others = table.columns.drop([ids, find_column(table, _FAMILIES)], errors="ignore")
    chosen = columns or [name for name in others if _mostly_numbers(table[name])]
    source = load_columns(path, chosen, [ids], drop=False)
    return source.frame.set_index(source.labels[0])


def call_of_load(**arguments: Any) -> str:
    """Python that repeats a report's `load`, with the arguments that were not left empty."""
    given = [f"{name}={value!r}" for name, value in arguments.items() if value]
    if len(one_line := ", ".join(given)) <= 64:
        return f"load({one_line})"
    return "load(\n" + "".join(f"    {each},\n" for each in given) + ")"


def _is_bare(path: str) -> bool:
    if not path.lower().endswith(_BARE_SUFFIXES) or not Path(path).is_file():
        return False
    with open(path, encoding="utf-8-sig", errors="replace") as lines:
        return not {"fid", "iid", "id"} & set(lines.readline().lower().replace("#", " ").split())


def _mostly_numbers(column: pd.Series) -> bool:
    """A column with one mistyped cell still counts, so that the cell is named and not skipped."""
    if pd.api.types.is_numeric_dtype(column):
        return bool(column.notna().any())
    typed = column.dropna().astype(str).str.replace(",", ".")
    return bool(pd.to_numeric(typed, errors="coerce").count() > len(typed) / 2)
