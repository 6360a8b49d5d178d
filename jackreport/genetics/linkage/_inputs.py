"""From the names of files to a pedigree, a trait, covariates and sharing."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from jackreport._errors import InputError, some
from jackreport._results import Finding, unwarned
from jackreport.genetics._missing_codes import without_codes
from jackreport.genetics._phenotype_tables import (
    Phenotypes,
    read_phenotypes,
    with_covariate_file,
)
from jackreport.genetics._phenotypes import find_column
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
    call: Mapping[str, Any]  # the arguments of `load` that were not left empty
    findings: Sequence[Finding] = ()


def load(
    pedigree: str,
    trait: str | None = None,
    *,
    ibd: str | None = None,
    covariates: Sequence[str] = (),
    phenotypes: str | None = None,
    covariate_file: str | None = None,
    dat: str | None = None,
    id_column: str | None = None,
    unlisted: str = "expected",
    reading: Mapping[str, Any] | None = None,
) -> Inputs:
    """Read a pedigree, a trait, covariates and sharing from files, as the linkage report does.

    Parameters
    ----------
    pedigree : str
        A .fam file, a .ped file, a table, or an example such as "example:island".
    trait : str, optional
        The column to analyse, if there are several.
    ibd : str, optional
        A file of sharing, for `read_ibd`.
    unlisted : str
        As in `read_ibd`.
    covariates : sequence of str, optional
        Columns to adjust for.
    phenotypes : str, optional
        A file of ids and traits, if the pedigree lacks them.
    id_column : str, optional
        The column of that file that holds the ids.
    covariate_file : str, optional
        A separate file of covariates. All its columns are used, unless `covariates` names some.
    dat : str, optional
        Merlin's list of the .ped file's columns, if it has another name.
    reading : dict, optional
        Options of `read` for a pedigree table.

    Returns
    -------
    Inputs
        `pedigree`, `trait`, `covariates` and `sharing` for `fit`, and `findings` on the reading.

    Examples
    --------
    >>> from jackreport.genetics import linkage
    >>> data = linkage.load("example:island")
    >>> round(linkage.fit(data.pedigree, data.trait, ibd=data.sharing.at(40)).lod, 2)
    7.77
    """
    call = {name: value for name, value in locals().items() if value}
    files = [Path(path) for path in (phenotypes, covariate_file, ibd) if path]
    sharing, notes = None, []
    with unwarned():
        if (name := pedigree.removeprefix("example:")) != pedigree:
            people, sharing = example(name)
            notes = [_EXAMPLE_NOTES[name]]
        else:
            people = read(pedigree, **{"dat": dat, **(reading or {})})
            files.append(Path(pedigree))
            if people._described and people._described.dat:
                files.append(people._described.dat)
        if ibd:
            sharing = read_ibd(ibd, people, unlisted=unlisted)
    own_covariates, known = () if covariate_file else covariates, list(people.ids)
    if phenotypes:
        table = read_phenotypes(phenotypes, trait, own_covariates, id_column, known, {})
    else:
        table = _from_pedigree(people, trait, own_covariates)
    if covariate_file:
        table = with_covariate_file(table, covariate_file, covariates, id_column, known)
    notes += table.notes
    return Inputs(
        people, table.trait, table.covariates, sharing, files, notes, call, table.findings
    )


def _from_pedigree(pedigree: Pedigree, trait: str | None, covariates: Sequence[str]) -> Phenotypes:
    data, described = pedigree.data, pedigree._described
    if described and described.undescribed:
        raise InputError(
            "Nothing says which columns of the .ped file are markers and which are traits.",
            "Give Merlin's list of them as dat, put PLINK's .map beside it, or give phenotypes.",
        )
    if trait is None:
        trait = _only_trait(pedigree, covariates)
    elif described and described.titles and str(trait) == "6":
        trait = "phenotype"
    names = [find_column(data, [], str(name)) for name in (trait, *covariates)]
    columns: list[pd.Series] = []
    findings = []
    for name in names:
        if described:
            values = data[name].rename(described.titles.get(name, name))
            coded = described.codes.get(name, [])
        else:
            values, coded = without_codes(data[name], certain=False, zero_too=not columns)
        columns.append(values)
        findings += coded
    fixed = pd.concat(columns[1:], axis=1) if covariates else None
    return Phenotypes(columns[0], fixed, findings=findings)


def _only_trait(pedigree: Pedigree, covariates: Sequence[str]) -> str:
    data = pedigree.data
    taken = {find_column(data, [], str(name)) for name in covariates}
    taken |= {find_column(data, [name]) for name in ("sex", "family", "fid")}
    numeric = data.select_dtypes("number").columns
    traits = pedigree._described.traits if pedigree._described else numeric
    choices = [name for name in traits if name not in taken and data[name].notna().any()]
    if not choices:
        raise InputError("The pedigree holds no trait.", "Give a table of values as phenotypes.")
    if len(choices) > 1:
        raise InputError(
            "It is not clear which column is the trait.", f"Name one of {some(choices, 8)}."
        )
    return choices[0]
