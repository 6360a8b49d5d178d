"""From the names of files to a pedigree, a trait, covariates and sharing."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from jackreport._errors import InputError, JackreportWarning
from jackreport._results import Finding
from jackreport.genetics._phenotype_tables import call_of_load, read_phenotypes
from jackreport.genetics._phenotypes import find_column, some
from jackreport.genetics.linkage._example import example
from jackreport.genetics.linkage._pedigree import Pedigree
from jackreport.genetics.linkage._pedigree_files import read
from jackreport.genetics.linkage._sharing import Sharing
from jackreport.genetics.linkage._sharing_files import read_ibd

_EXAMPLE_NOTES = {
    "island": "These data are simulated, with Q = 0.5 from a locus at 40 cM, E = 1 and A = 0.",
    "families": "These data are simulated, with Q = 0.7 from a locus at 40 cM, A = 0.3, E = 0.5.",
}


@dataclass(frozen=True)
class Inputs:
    """What `linkage.fit` takes, and where it came from."""

    pedigree: Pedigree
    trait: pd.Series
    covariates: pd.DataFrame | None
    sharing: Sharing | None
    files: list[Path]
    notes: list[str]
    call: str
    findings: Sequence[Finding] = ()


def load(
    pedigree: str,
    trait: str | None = None,
    *,
    ibd: str | None = None,
    covariates: Sequence[str] = (),
    phenotypes: str | None = None,
    id_column: str | None = None,
    unlisted: str = "expected",
    reading: Mapping[str, Any] | None = None,
) -> Inputs:
    """Read the pedigree, the trait from it or from `phenotypes`, and any sharing."""
    call = call_of_load(**locals())
    files = [Path(path) for path in (phenotypes, ibd) if path]
    sharing, notes = None, []
    with warnings.catch_warnings(action="ignore", category=JackreportWarning):
        if (name := pedigree.removeprefix("example:")) != pedigree:
            people, sharing = example(name)
            notes = [_EXAMPLE_NOTES[name]]
        else:
            people = read(pedigree, **(reading or {}))
            files.append(Path(pedigree))
            if pedigree.endswith(".ped") and Path(pedigree).with_suffix(".dat").is_file():
                files.append(Path(pedigree).with_suffix(".dat"))
        if ibd:
            sharing = read_ibd(ibd, people, unlisted=unlisted)
    if phenotypes:
        values, fixed = _from_table(people, phenotypes, trait, covariates, id_column)
    else:
        values = people.data[_trait_column(people, trait, covariates)]
        if values.name == "phenotype" and pedigree.lower().endswith((".fam", ".ped")):
            values = values.rename(f"phenotype (column 6 of {Path(pedigree).name})")
        names = [find_column(people.data, [], name) for name in covariates]
        fixed = people.data[names] if names else None
    return Inputs(people, values, fixed, sharing, files, notes, call)


def _trait_column(pedigree: Pedigree, trait: str | None, covariates: Sequence[str]) -> Any:
    if trait is not None:
        return find_column(pedigree.data, [], trait)
    labels = {find_column(pedigree.data, [name]) for name in ("sex", "family", "fid", *covariates)}
    numeric = pedigree.data.select_dtypes("number").dropna(axis=1, how="all").columns
    if len(choices := [name for name in numeric if name not in labels]) != 1:
        raise InputError(
            "It is not clear which column is the trait."
            if choices
            else "The pedigree holds no trait.",
            f"Name one of {some(choices, 8)}."
            if choices
            else "Give a table of values as phenotypes.",
        )
    return choices[0]


def _from_table(
    pedigree: Pedigree,
    path: str,
    trait: str | None,
    covariates: Sequence[str],
    id_column: str | None,
) -> tuple[pd.Series, pd.DataFrame | None]:
    table = read_phenotypes(path, trait, covariates, id_column, {})
    if table.source.labels[0] is None:
        raise InputError(f'"{table.source.name}" has no column of ids.', "Name it with id_column.")
    ids = pd.Index(table.trait.index)
    if table.families is not None and not ids.isin(pedigree.ids).any():
        ids = pd.Index(table.families + ":" + ids)
    fixed = None if table.covariates is None else table.covariates.set_axis(ids)
    return table.trait.set_axis(ids), fixed
