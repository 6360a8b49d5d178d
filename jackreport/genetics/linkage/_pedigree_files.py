"""Pedigrees as PLINK, Merlin and spreadsheets store them."""

import os
import re
from pathlib import Path
from typing import Any

import pandas as pd

from jackreport._errors import InputError, some
from jackreport._results import warn
from jackreport.genetics._phenotypes import find_column
from jackreport.genetics._square_files import existing
from jackreport.genetics.linkage._ped_columns import lines_of, read_data
from jackreport.genetics.linkage._pedigree import Pedigree
from jackreport.io import read_table

_NAMES = {
    "id": ["id", "iid", "individual", "individualid", "person", "personid", "animal", "ego"],
    "father": ["father", "fatherid", "pat", "patid", "fa", "dad", "dadid", "sire", "paternalid"],
    "mother": ["mother", "motherid", "mat", "matid", "mo", "mom", "momid", "dam", "maternalid"],
    "family": ["family", "familyid", "fid", "famid", "fam", "pedigree", "ped", "pedid"],
    "sex": ["sex", "gender"],
}
_LAYOUT = ["family", "id", "father", "mother", "sex"]


def read(
    path: str | os.PathLike[str],
    *,
    id: str | None = None,
    father: str | None = None,
    mother: str | None = None,
    family: str | None = None,
    sex: str | None = None,
    **reading: Any,
) -> Pedigree:
    """Read a pedigree, keeping its traits and all other columns in `data`.

    Parameters
    ----------
    path : str or path
        A .fam file, a .ped file (PLINK's or Merlin's) or a table.
    id, father, mother, family, sex : str, optional
        A table's columns, if they lack the usual names (id, IID, father, sire, mother, dam, family,
        FID, sex).
    **reading
        Options of `read_table`. For Merlin's .ped, `dat` names its list of columns. By default that
        is the .dat file of the same name, or else the only one in the folder that fits.

    Returns
    -------
    Pedigree

    Notes
    -----
    In a .fam or PLINK's .ped the sixth column is called "phenotype", and any more in a .fam go by
    their numbers. There −9, NA, and 0 in a trait coded 1/2 are missing. In Merlin's .ped, x,
    −99.999, and a −9 far from every other value are missing.

    If the sixth column of a .ped could be an allele, no trait is read until a .dat file, or
    PLINK's .map, says what the columns are.
    """
    found = existing(path, "pedigree file")
    dat = reading.pop("dat", None)
    listing = None if dat is None else existing(dat, ".dat file")
    fixed = listing or found.suffix.lower() in (".fam", ".ped")
    if fixed and (pedigree := _read_fixed(found, listing)) is not None:
        return pedigree
    cells = read_table(found, text=True, **reading)
    given = {"id": id, "father": father, "mother": mother, "family": family, "sex": sex}
    names = {role: find_column(cells, _NAMES[role], name) for role, name in given.items()}
    for role in ("id", "father", "mother"):
        if names[role] is None:
            raise InputError(
                f'"{found.name}" has no column named {role}; it has {some(cells.columns, 12)}.',
                f"Rename the column, or say which it is with {role}=.",
            )
    links = {role: cells[name] for role, name in names.items() if name is not None}
    structural = [names[role] for role in ("id", "father", "mother")]
    data = read_table(found, **reading).drop(columns=structural)
    return Pedigree(**links, data=data)


def _read_fixed(path: Path, dat: Path | None) -> Pedigree | None:
    """Family, id, father, mother and sex, then data. None if the file has a header after all."""
    rows: list[list[str]] = []
    rests = {}
    for number, line in lines_of(path):
        fields = line.split(maxsplit=5)
        if not rows and _is_header(line):
            return None
        if fields[0].lower() == "end" and len(fields) < 4:
            break
        if len(fields) < 4:
            raise InputError(
                f'Line {number} of "{path.name}" has {len(fields)} fields.',
                "Each line starts with family, id, father, mother and sex.",
            )
        rows.append([*fields, "0"][:5])
        rests[number] = "".join(fields[5:])
    links = pd.DataFrame(rows, columns=_LAYOUT)
    sexes = links["sex"].str.lower().map({"1": "male", "m": "male", "2": "female", "f": "female"})
    data, described = read_data(path, rests, dat)
    pedigree = Pedigree(**links, data=data.assign(sex=sexes))
    pedigree._described = described
    pedigree.findings += described.findings
    warn(described.findings)
    return pedigree


def _is_header(line: str) -> bool:
    """People may be called Dad and Mom, so a header must also name its column of ids."""
    words = {word.replace("_", "") for word in re.split(r"\W+", line[:200].lower())}
    return all(words.intersection(_NAMES[role]) for role in ("id", "father", "mother"))
