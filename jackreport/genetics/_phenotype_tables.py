"""Tables of traits and covariates, matched by id to genotypes or a pedigree."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import pandas as pd

from jackreport._errors import InputError, some
from jackreport._results import Finding
from jackreport.genetics._missing_codes import without_codes
from jackreport.genetics._phenotype_layout import (
    FAMILIES,
    IDS,
    NO_VALUE,
    Layout,
    headed_layout,
    layout_of,
)
from jackreport.genetics._phenotypes import find_column, line_up
from jackreport.io import load_columns, read_table

_FEW_LEVELS = range(3, 21)


@dataclass(frozen=True)
class Phenotypes:
    """A trait and its covariates, by id or else in order. `others` holds further columns."""

    trait: pd.Series
    covariates: pd.DataFrame | None = None
    notes: Sequence[str] = ()
    findings: Sequence[Finding] = ()
    others: pd.DataFrame = field(default_factory=pd.DataFrame)
    has_ids: bool = True


def read_phenotypes(
    path: str,
    trait: str | None,
    covariates: Sequence[str],
    id_column: str | None,
    known: Sequence[str] | None,
    reading: Mapping[str, Any],
) -> Phenotypes:
    """A file of traits for the people in `known`, which is None if they have no ids."""
    layout = layout_of(path, id_column, known, reading)
    choices = _numeric(layout, covariates)
    notes = []
    if trait is None and (layout.plink or not layout.headed):
        choices = [name for name in choices if name != find_column(layout.table, ["sex"])]
        # A first trait with no values is not passed over for the second.
        trait = next(iter(choices if layout.headed else _unused(layout, covariates)), None)
        if others := [name for name in choices if name != trait]:
            notes = [f"The first trait was taken; the other columns are {some(others, 8)}."]
    table = _read(path, layout, _one_of(choices, trait, layout, path), covariates, (), known)
    return replace(table, notes=[*notes, *table.notes])


def read_one_table(
    path: str,
    trait: str | None,
    covariates: Sequence[str],
    columns: Sequence[str],
    id_column: str | None,
    reading: Mapping[str, Any],
) -> Phenotypes:
    """A table with the trait and `columns`, which are by default all its other numbers."""
    layout = headed_layout(path, id_column, reading)
    choices = _numeric(layout, covariates)
    if layout.plink and find_column(layout.table, ["pat"]):  # as `plink --recode A` writes it
        choices = [name for name in choices if name != find_column(layout.table, ["sex"])]
        trait = trait or find_column(layout.table, ["phenotype"])
    trait = _one_of(choices, trait, layout, path)
    others = columns or [name for name in choices if name != trait]
    return _read(path, layout, trait, covariates, others, None)


def with_covariate_file(
    table: Phenotypes,
    path: str,
    names: Sequence[str],
    id_column: str | None,
    known: Sequence[str] | None,
) -> Phenotypes:
    """Add the named columns of a second file, or all of them, as covariates."""
    layout = layout_of(path, None, known, {})
    if layout.headed and layout.id is None and id_column:
        layout = headed_layout(path, id_column, {})
    labels = [layout.id, layout.family]
    source = load_columns(
        path, [], labels, either=names or layout.values, drop=False, **layout.reading
    )
    frame = _by_id(source.frame, layout, known, path)
    columns, findings = {}, [*table.findings, *source.findings]
    for name in source.either:
        shown = name if layout.headed else f"column {name} of {Path(path).name}"
        values, coded = without_codes(frame[name].rename(shown), certain=layout.plink)
        # GEMMA's files hold the intercept, which is always fitted here.
        if not (values == 1).all():
            columns[shown] = values
            findings += coded + _perhaps_groups(values, path)
    covariates = pd.DataFrame(columns) if columns else None
    by_id = layout.id is not None and (known is not None or table.has_ids)
    notes = [] if by_id else [f'The rows of "{Path(path).name}" were taken in order.']
    if covariates is not None and known is None:
        # The rows go by the order of the phenotypes, so the covariates must follow it.
        ids = list(table.trait.index) if by_id else None
        covariates = line_up(covariates, ids, len(table.trait), "covariate file")
        covariates = covariates.set_axis(table.trait.index)
    return replace(table, covariates=covariates, notes=[*table.notes, *notes], findings=findings)


def _perhaps_groups(values: pd.Series, path: str) -> list[Finding]:
    """A .covar file holds categories for GCTA, and quantities for PLINK."""
    if not path.lower().endswith(".covar") or values.dtype.kind != "f":
        return []
    if (values.dropna() % 1).any() or values.nunique() not in _FEW_LEVELS:
        return []
    message = (
        f'The covariate "{values.name}" was fitted as a quantity, though it may number groups.'
    )
    advice = "If it does, as with GCTA's --covar, write its values as words, such as batch1."
    return [Finding("covariate_may_be_groups", "warning", message, advice)]


def _unused(layout: Layout, covariates: Sequence[str]) -> list[str]:
    used = {find_column(layout.table, [], name) for name in covariates}
    return [name for name in layout.values if name not in used]


def _numeric(layout: Layout, covariates: Sequence[str]) -> list[str]:
    return [name for name in _unused(layout, covariates) if _mostly_numbers(layout.table[name])]


def _one_of(choices: list[str], trait: str | None, layout: Layout, path: str) -> str:
    if trait is not None:
        return find_column(layout.table, [], str(trait))
    if len(choices) != 1:
        raise InputError(
            f'It is not clear which column of "{Path(path).name}" to analyse.',
            f"Name one of {some(choices or layout.table.columns, 8)}.",
        )
    return choices[0]


def _read(
    path: str,
    layout: Layout,
    trait: str,
    covariates: Sequence[str],
    others: Sequence[str],
    known: Sequence[str] | None,
) -> Phenotypes:
    labels = [layout.id, layout.family]
    source = load_columns(
        path, [trait, *others], labels, either=covariates, drop=False, **layout.reading
    )
    frame = _by_id(source.frame, layout, known, path)
    # Whoever says how missing values are written has the last word.
    certain = layout.plink and "na" not in layout.reading
    shown = trait if layout.headed else f"phenotype (column {trait} of {Path(path).name})"
    values, findings = without_codes(frame[trait].rename(shown), certain=certain, zero_too=True)
    if values.isna().all():
        raise InputError(
            f'Column "{trait}" of "{Path(path).name}" has only missing values.',
            "Name another column, or give a file of phenotypes.",
        )
    fixed = {}
    for name in source.either:
        fixed[name], coded = without_codes(frame[name], certain=certain)
        findings += coded
    notes = [*source.notes, source.credit]
    if layout.id is None and known is not None:
        notes.append(f'"{Path(path).name}" has no ids, so its rows were taken in order.')
    return Phenotypes(
        values,
        pd.DataFrame(fixed) if fixed else None,
        list(filter(None, notes)),
        [*source.findings, *findings],
        frame[list(source.numbers[1:])],
        layout.id is not None,
    )


def _by_id(
    frame: pd.DataFrame, layout: Layout, known: Sequence[str] | None, path: str
) -> pd.DataFrame:
    """Index the rows as `known` spells its ids: alone, or with the family where they repeat."""
    if layout.id is not None:
        spellings = [frame[layout.id]]
        if layout.family is not None:
            spellings += [frame[layout.family] + mark + frame[layout.id] for mark in "_:"]
        best = max(spellings, key=lambda ids: (ids.isin(known or ()).sum(), ids.is_unique))
        return frame.set_axis(pd.Index(best))
    if known is None:
        return frame
    if layout.headed:
        raise InputError(f'"{Path(path).name}" has no column of ids.', "Name it with id_column.")
    if len(frame) != len(known):
        raise InputError(
            f'"{Path(path).name}" has no ids, and {len(frame):,} rows for {len(known):,} samples.',
            "Start each line with family and id, or give one line a sample, in their order.",
        )
    return frame.set_axis(pd.Index(known))


def read_columns_by_id(path: str, id_column: str | None, columns: Sequence[str]) -> Any:
    """The numeric columns of a table with ids; None if it has no ids or is a matrix of pairs."""
    table = read_table(path, text=True)
    ids = find_column(table, [*filter(None, [id_column and id_column.casefold()]), *IDS])
    if ids is None or table[ids].isin(table.columns).all():
        return None
    others = table.columns.drop([ids, find_column(table, FAMILIES)], errors="ignore")
    chosen = columns or [name for name in others if _mostly_numbers(table[name])]
    source = load_columns(path, chosen, [ids], drop=False)
    return source.frame.set_index(source.labels[0])


def _mostly_numbers(column: pd.Series) -> bool:
    """A column with one mistyped cell still counts, so that the cell is named and not skipped."""
    if pd.api.types.is_numeric_dtype(column):
        return bool(column.notna().any())
    typed = column.dropna().astype(str).str.replace(",", ".")
    typed = typed[~typed.str.casefold().isin(NO_VALUE)]
    return bool(pd.to_numeric(typed, errors="coerce").count() > len(typed) / 2)
