"""Gene dropping: simulated inheritance along a chromosome, and a trait that depends on it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from jackreport._errors import InputError
from jackreport._types import FloatArray, IntArray
from jackreport.genetics.linkage._sharing import Sharing
from jackreport.genetics.linkage._structure import UNKNOWN, Genealogy
from jackreport.streams import as_stream


@dataclass(frozen=True, eq=False, repr=False)
class GeneDrop:
    """One simulated inheritance. Every founder gene has its own label, counted from 1."""

    pedigree: Genealogy
    locus: float
    markers: tuple[float, ...]
    seed: Any
    _labels: dict[float, IntArray] = field(compare=False)
    _stream: Any = field(compare=False)

    def __repr__(self) -> str:
        return (
            f"GeneDrop(people={len(self.pedigree)}, markers={len(self.markers)}, seed={self.seed})"
        )

    def alleles(self, position: float | None = None) -> pd.DataFrame:
        """Each person's paternal and maternal label at a marker, or else at the trait locus."""
        position = self.locus if position is None else position
        if position not in self._labels:
            raise InputError(
                f"No genes were dropped at {position} cM.", "Name that position in markers=."
            )
        labels = self._labels[position] + 1
        return pd.DataFrame(labels, index=self.pedigree.ids, columns=["paternal", "maternal"])

    @property
    def ibd(self) -> Sharing:
        """Sharing at the markers, as half the equal labels among a pair's four pairings."""
        matrices = {position: _shared(self._labels[position]) for position in self.markers}
        return Sharing(self.pedigree, matrices)

    def trait(
        self, *, A: float = 0.0, Q: float = 0.5, E: float = 1.0, mean: float = 5.0
    ) -> pd.Series:
        """A trait with these variances from polygenes, the trait locus and the environment.

        The locus has two additive alleles, and each founder gene is either with probability ½.
        """
        if not all(np.isfinite(variance) and variance >= 0 for variance in (A, Q, E)):
            raise InputError(
                f"A = {A}, Q = {Q} and E = {E} are variances.", "None can be negative."
            )
        rng, labels = self._stream.generator(1), self._labels[self.locus]
        copies = rng.integers(2, size=labels.max() + 1)[labels].sum(axis=1)
        environment, segregation = rng.standard_normal((2, len(labels)))
        values = mean + np.sqrt(2 * Q) * (copies - 1) + np.sqrt(E) * environment
        if A:
            values += np.sqrt(A) * _polygenes(self.pedigree, segregation)
        return pd.Series(values, index=self.pedigree.ids, name="trait")


def drop_genes(pedigree: Genealogy, seed: Any, locus: float, markers: Sequence[float]) -> GeneDrop:
    """Crossovers fall independently along the map (Haldane's map function)."""
    try:
        marked = np.unique(np.asarray(markers, dtype=float))
        positions = np.union1d(marked, [float(locus)])
    except (TypeError, ValueError):
        marked = positions = np.array([np.nan])
    if not len(marked) or not np.isfinite(positions).all():
        raise InputError(
            f"The locus ({locus!r}) and markers ({markers!r}) are not all map positions.",
            "Give numbers, in cM, and at least one marker.",
        )
    stream, parents = as_stream(seed), pedigree._parents
    recombination = np.append(0.5, (1 - np.exp(-np.diff(positions) / 50)) / 2)
    switches = stream.generator(0).random((*parents.shape, len(positions))) < recombination
    strands = switches.cumsum(axis=2) % 2
    labels = np.empty(strands.shape, dtype=np.int64)
    unknown = parents == UNKNOWN
    labels[unknown] = np.arange(unknown.sum())[:, None]
    for generation in range(1, pedigree._generation.max() + 1):
        child, role = np.nonzero((pedigree._generation == generation)[:, None] & ~unknown)
        source = parents[child, role][:, None]
        labels[child, role] = labels[source, strands[child, role], np.arange(len(positions))]
    by_position = {position: labels[:, :, k] for k, position in enumerate(positions.tolist())}
    return GeneDrop(
        pedigree, float(locus), tuple(marked.tolist()), stream.seed, by_position, stream
    )


def _shared(labels: IntArray) -> sparse.csr_array:
    people = np.repeat(np.arange(len(labels)), 2)
    copies = sparse.csr_array((np.ones(labels.size), (people, labels.ravel())))
    return copies @ copies.T / 2


def _polygenes(pedigree: Genealogy, normals: FloatArray) -> FloatArray:
    """Values with covariance A: the parents' average, plus Mendelian sampling."""
    # The spare last entries are 0, and are where an unknown parent points.
    values, own = np.zeros(len(normals) + 1), np.append(pedigree._additive.diagonal(), 0)
    for generation in range(pedigree._generation.max() + 1):
        people = np.flatnonzero(pedigree._generation == generation)
        parents = pedigree._parents[people]
        spread = np.sqrt(1 - own[parents].sum(axis=1) / 4)
        values[people] = values[parents].sum(axis=1) / 2 + spread * normals[people]
    return values[:-1]
