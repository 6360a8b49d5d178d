"""From columns of ids to who is whose parent, naming whatever makes that impossible."""

from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from typing import Any, Protocol

import numpy as np
import pandas as pd
from scipy import sparse

from jackreport._errors import InputError, some
from jackreport._results import Finding
from jackreport._types import IntArray
from jackreport.genetics._phenotypes import as_id

UNKNOWN = -1
_NO_PARENT = {"", "0", ".", "-", "-1", "-9", "na", "nan", "n/a", "none"}
_SEXES = {"1": 0, "m": 0, "male": 0, "2": 1, "f": 1, "female": 1}

Key = tuple[str, str]


@dataclass(frozen=True)
class Structure:
    """People as (family, id), the listed ones first; `parents` holds father and mother by row."""

    keys: list[Key]
    labels: list[str]
    parents: IntArray
    generation: IntArray
    findings: list[Finding]


class Genealogy(Protocol):
    """What gene dropping and sharing need of a `Pedigree`, which itself offers both."""

    ids: pd.Index
    _keys: list[Key]
    _parents: IntArray
    _generation: IntArray
    _n_listed: int

    @property
    def _additive(self) -> sparse.csr_array: ...

    def __len__(self) -> int: ...


def resolve(ids: Any, father: Any, mother: Any, family: Any, sex: Any) -> Structure:
    """Check the columns of a pedigree and link each person to their parents."""
    people = [as_id(value) for value in ids]
    if not people:
        raise InputError("The pedigree is empty.", "Give one row a person.")
    fathers, mothers, families, sexes = (
        _column(values, name, len(people))
        for name, values in {
            "father": father,
            "mother": mother,
            "family": family,
            "sex": sex,
        }.items()
    )
    row_of = _rows_by_key(list(zip(families, people, strict=True)))
    parents = np.array(
        [
            [_parent_row(row_of, (group, name)) for name in pair]
            for group, *pair in zip(families, fathers, mothers, strict=True)
        ]
    )
    keys = list(row_of)
    parents = np.vstack([parents, np.full((len(keys) - len(people), 2), UNKNOWN)])
    unique = len({name for _, name in keys}) == len(keys)
    labels = [name if unique else f"{group}:{name}" for group, name in keys]
    generation = _generations(parents, labels)
    _require_one_sex(parents, labels, sexes)
    return Structure(keys, labels, parents, generation, _added_parents(keys, labels, len(people)))


def _column(values: Any, name: str, n: int) -> list[str]:
    column = [""] * n if values is None else [as_id(value) for value in values]
    if len(column) != n:
        raise InputError(f"There are {n} ids but {len(column)} values of {name}.", "Give one each.")
    return column


def _rows_by_key(keys: list[Key]) -> dict[Key, int]:
    row_of: dict[Key, int] = {}
    for row, (family, name) in enumerate(keys):
        if not name:
            raise InputError(f"Person {row + 1} of the pedigree has no id.", "Give everyone an id.")
        if (family, name) in row_of:
            within = f' in family "{family}"' if family else ""
            raise InputError(
                f'The id "{name}" appears twice{within}, as persons {row_of[family, name] + 1} '
                f"and {row + 1} of the pedigree.",
                "Keep one row a person. Ids may repeat only across families.",
            )
        row_of[family, name] = row
    return row_of


def _parent_row(row_of: dict[Key, int], key: Key) -> int:
    """A parent without a row of their own is given one, as a founder."""
    if key not in row_of and key[1].casefold() in _NO_PARENT:
        return UNKNOWN
    return row_of.setdefault(key, len(row_of))


def _generations(parents: IntArray, labels: list[str]) -> IntArray:
    """0 for a founder; otherwise one more than the later parent."""
    known = {
        child: [p for p in pair if p != UNKNOWN] for child, pair in enumerate(parents.tolist())
    }
    generation = [0] * len(parents)
    try:
        for person in TopologicalSorter(known).static_order():
            generation[person] = max((generation[p] + 1 for p in known[person]), default=0)
    except CycleError as error:
        cycle = [f'"{labels[person]}"' for person in error.args[1]]
        raise InputError(
            f"The pedigree has a cycle: {cycle[0]} is a parent of "
            f"{', who is a parent of '.join(cycle[1:])}.",
            "Nobody can be their own ancestor; correct one of these links.",
        ) from None
    return np.array(generation)


def _require_one_sex(parents: IntArray, labels: list[str], sexes: list[str]) -> None:
    for person in np.intersect1d(parents[:, 0], parents[:, 1]):
        if person != UNKNOWN:
            first, second = (labels[np.argmax(parents[:, role] == person)] for role in (0, 1))
            raise InputError(
                f'"{labels[person]}" is both the father of "{first}" and the mother of "{second}".',
                "Check whether the two parents are swapped in one of those rows.",
            )
    for role, (title, other) in enumerate([("father", "female"), ("mother", "male")]):
        for child, person in enumerate(parents[:, role]):
            if 0 <= person < len(sexes) and _SEXES.get(sexes[person].casefold()) == 1 - role:
                raise InputError(
                    f'"{labels[person]}" is the {title} of "{labels[child]}", but is {other}.',
                    "Correct the sex (1 is male, 2 female), or the order of the parents.",
                )


def _bare(name: str) -> str:
    """An id without the case, punctuation and leading zeros that typing and spreadsheets alter."""
    return "".join(filter(str.isalnum, name.casefold())).lstrip("0")


def _added_parents(keys: list[Key], labels: list[str], n_listed: int) -> list[Finding]:
    if len(keys) == n_listed:
        return []
    message = (
        f"Parents without a row of their own were added as founders: {some(labels[n_listed:])}."
    )
    listed = pd.Index([name for _, name in keys[:n_listed]])
    elsewhere = [name for _, name in keys[n_listed:] if name in listed]
    if elsewhere and listed.is_unique:
        advice = (
            f"Other families list {some(elsewhere)}. If these are the same people, give all "
            "relatives one family id, or none."
        )
        return [Finding("parents_added", "warning", message, advice)]
    spelt = {(family, _bare(name)): name for family, name in keys[:n_listed]}
    for family, name in keys[n_listed:]:
        if similar := spelt.get((family, _bare(name))):
            advice = f'If "{name}" is "{similar}", spell them alike.'
            return [Finding("parents_added", "warning", message, advice)]
    return [Finding("parents_added", "note", message, "Check that none is a misspelt id.")]
