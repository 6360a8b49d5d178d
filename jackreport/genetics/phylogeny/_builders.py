"""From chosen columns to a tree: by neighbour joining, or by the user's own function."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from jackreport._errors import InputError, some
from jackreport._types import FloatArray, IntArray
from jackreport.genetics.phylogeny._distances import Comparer
from jackreport.genetics.phylogeny._neighbour_joining import join_neighbours
from jackreport.genetics.phylogeny._sequences import Alignment, select
from jackreport.genetics.phylogeny._splits import Branches
from jackreport.genetics.phylogeny._tree import branches_of

# Substitutions per site given to a saturated pair, unless some defined distance is larger.
SATURATED_DISTANCE = 3.0


class Built(NamedTuple):
    """One tree, and what went wrong on the way to it."""

    branches: Branches
    patched: bool = False  # an undefined distance was replaced
    failure: str = ""


@dataclass(frozen=True)
class NeighbourJoining:
    """Builds on distances; `full` holds those of the whole alignment, inf where saturated."""

    comparer: Comparer
    full: FloatArray
    n_columns: int

    @classmethod
    def of(cls, alignment: Alignment, distance: str | None, deletion: str) -> "NeighbourJoining":
        comparer = Comparer.of(alignment, distance, deletion)
        full = comparer.distances(np.ones(alignment.n_columns, np.int32))
        _require_overlap(full, alignment.names)
        return cls(comparer, full, alignment.n_columns)

    def build(self, columns: IntArray, taxa: IntArray) -> Built:
        distances = self.comparer.distances(np.bincount(columns, minlength=self.n_columns))
        patched = not np.isfinite(distances).all()
        if patched:
            distances = np.where(np.isnan(distances), self.full, distances)
            cap = max(SATURATED_DISTANCE, distances[np.isfinite(distances)].max())
            distances = np.minimum(distances, cap)
        return Built(join_neighbours(distances, taxa), patched)


@dataclass(frozen=True)
class UsersBuilder:
    """Hands each resampled alignment to the user's function."""

    alignment: Alignment
    function: Callable[[Alignment], object]

    def build(self, columns: IntArray, taxa: IntArray) -> Built:
        built = self.function(select(self.alignment, taxa, columns))
        return Built(branches_of(built, self.alignment.names))


def _require_overlap(distances: FloatArray, names: tuple[str, ...]) -> None:
    apart = np.isnan(distances)
    if not apart.any():
        return
    worst = int(apart.sum(axis=1).argmax())
    pair = f'"{names[worst]}" and "{names[int(apart[worst].argmax())]}"'
    to_drop = []
    while apart.any():
        worst = int(apart.sum(axis=1).argmax())
        to_drop.append(names[worst])
        apart[worst] = apart[:, worst] = False
    raise InputError(
        f"{pair} have no column in which both are known, so there is no distance between them.",
        f"Leave out {some(to_drop, len(to_drop))} with exclude, or use a region that all the "
        "sequences cover.",
    )
