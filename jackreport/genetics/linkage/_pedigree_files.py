"""Pedigrees as PLINK, Merlin and spreadsheets store them."""

import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from jackreport._errors import InputError
from jackreport._results import Finding, warn
from jackreport.genetics._phenotypes import find_column, some
from jackreport.genetics._square_files import existing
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
_MISSING = {"x", "na", "nan", ".", "-", "?"}
_MISSING_NUMBERS = {-9.0, -99.999}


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
    """Read a .fam file, a .ped file (with Merlin's .dat, if one lies beside it) or a table.

    A table's columns are found by their usual names unless given; `reading` goes to `read_table`.
    Traits and all other columns are kept in `.data`.
    """
    found = existing(path, "pedigree file")
    if found.suffix.lower() in (".fam", ".ped") and (pedigree := _read_fixed(found)) is not None:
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


def _read_fixed(path: Path) -> Pedigree | None:
    """Family, id, father, mother and sex, then data. None if the file has a header after all."""
    items = _read_dat(path.with_suffix(".dat")) if path.suffix.lower() == ".ped" else None
    rows: list[list[str]] = []
    values = []
    for number, line in _lines(path):
        fields = line.split(maxsplit=5)
        if not rows and _is_header(line):
            return None
        if fields == ["end"]:
            break
        if len(fields) < 4:
            raise InputError(
                f'Line {number} of "{path.name}" has {len(fields)} fields.',
                "Each line starts with family, id, father, mother and sex.",
            )
        rows.append([*fields, "0"][:5])
        values.append(_data_fields("".join(fields[5:]), items, f'Line {number} of "{path.name}"'))
    links = pd.DataFrame(rows, columns=_LAYOUT)
    sexes = links["sex"].str.lower().map({"1": "male", "m": "male", "2": "female", "f": "female"})
    pedigree = Pedigree(**links, data=pd.DataFrame(values).assign(sex=sexes))
    if any(kind == "Z" for kind, _ in items or []):
        message = "The file records zygosity, but identical twins are treated as ordinary siblings."
        finding = Finding(
            "twins_ignored", "warning", message, "Keep the trait of one of each pair."
        )
        pedigree.findings += (finding,)
        warn([finding])
    return pedigree


def _is_header(line: str) -> bool:
    """People may be called Dad and Mom, so a header must also name its column of ids."""
    words = {word.replace("_", "") for word in re.split(r"\W+", line[:200].lower())}
    return all(words.intersection(_NAMES[role]) for role in ("id", "father", "mother"))


def _lines(path: Path) -> Iterable[tuple[int, str]]:
    with path.open("rb") as raw:
        wide = raw.read(2) in (b"\xff\xfe", b"\xfe\xff")
    with path.open(encoding="utf-16" if wide else "utf-8-sig", errors="replace") as lines:
        for number, line in enumerate(lines, 1):
            if line.strip() and not line.lstrip().startswith("#"):
                yield number, line.strip()


def _read_dat(path: Path) -> list[tuple[str, str]] | None:
    """Merlin's list of what follows the sex, as (kind, name), with an entry for each field."""
    if not path.is_file():
        return None
    items = []
    for _, line in _lines(path):
        code, name = [*line.split(maxsplit=1), ""][:2]
        kind, count = code[0].upper(), code[1:]
        if kind == "E":
            break
        width = 2 if kind == "M" else int(count) if kind == "S" and count.isdigit() else 1
        items += [(kind, name)] * width
    return items


def _data_fields(rest: str, items: list[tuple[str, str]] | None, place: str) -> dict[str, Any]:
    if items is None:
        return {"phenotype": _number(rest.split(maxsplit=1)[0])} if rest else {}
    fields = rest.replace("/", " ").split()
    if len(fields) != len(items):
        raise InputError(
            f"{place} has {len(fields)} fields after the sex; the .dat file lists {len(items)}.",
            "The two files must describe the same columns; a marker counts as two.",
        )
    pairs = zip(items, fields, strict=True)
    return {name: _number(field) for (kind, name), field in pairs if kind in "TC"}


def _number(field: str) -> float | str:
    """Text that is no number is kept, so that it can be named if that column is used."""
    try:
        value = np.nan if field.lower() in _MISSING else float(field)
    except ValueError:
        return field
    return np.nan if value in _MISSING_NUMBERS else value
