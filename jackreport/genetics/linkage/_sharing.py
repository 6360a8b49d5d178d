"""Identity-by-descent sharing between the people of a pedigree, at one or more map positions."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from jackreport._errors import InputError, some
from jackreport._results import Finding
from jackreport._types import BoolArray, IntArray
from jackreport.genetics._phenotypes import as_frame, as_id, as_numbers, has_labels
from jackreport.genetics.linkage._structure import Genealogy


class Sharing:
    """A matrix Π for each position: the share of a pair's genes that are identical by descent.

    Π is 0, ½ or 1 for outbred pairs with full information, and averages to the relationship matrix.
    A matrix is an array in the pedigree's order, or a DataFrame labelled by id on both edges.
    """

    def __init__(
        self, pedigree: Genealogy, matrices: Mapping[Any, Any], *, findings: Iterable[Finding] = ()
    ) -> None:
        if not matrices:
            raise InputError("There is no position to give sharing for.", "Give at least one.")
        self.pedigree, self.findings = pedigree, tuple(findings)
        self._matrices = {where: _checked(matrix, pedigree) for where, matrix in matrices.items()}

    @property
    def positions(self) -> list[Any]:
        """Map positions in cM; or marker names; or, on several chromosomes, like "chr7:12.5cM"."""
        return list(self._matrices)

    def __repr__(self) -> str:
        return f"Sharing(people={len(self.pedigree)}, positions={len(self._matrices)})"

    def at(self, position: Any) -> "Sharing":
        """The sharing at one position."""
        if position not in self._matrices:
            raise InputError(
                f"There is no sharing at position {position!r}.",
                f"The positions are {some(self.positions, 12)}.",
            )
        return Sharing(self.pedigree, {position: self._matrices[position]}, findings=self.findings)

    def matrix(self, position: Any = None) -> pd.DataFrame:
        """Π at a position, which need not be named when there is only one."""
        values = (self if position is None else self.at(position))._only()
        return pd.DataFrame(values.toarray(), index=self.pedigree.ids, columns=self.pedigree.ids)

    def table(self) -> pd.DataFrame:
        """Every related pair at every position, as a list that `read_ibd` reads back."""
        pattern = sum(map(abs, self._matrices.values()), self.pedigree._additive)
        first, second, _ = sparse.find(sparse.tril(pattern))
        family, name = np.array(self.pedigree._keys, dtype=object).T
        pairs = pd.DataFrame({"family": family[first], "id1": name[first], "id2": name[second]})
        parts = [
            pairs.assign(position=where, ibd=matrix[first, second])
            for where, matrix in self._matrices.items()
        ]
        table = pd.concat(parts, ignore_index=True)
        return table if any(family) else table.drop(columns="family")

    def _only(self) -> sparse.csr_array:
        if len(self._matrices) > 1:
            raise InputError(
                f"This sharing covers {len(self._matrices)} positions.",
                "Choose one with .at(position), or fit them all with linkage.scan.",
            )
        return next(iter(self._matrices.values()))


def _checked(matrix: Any, pedigree: Genealogy) -> sparse.csr_array:
    n = len(pedigree)
    frame = matrix if sparse.issparse(matrix) else as_frame(matrix, "IBD matrix")
    labelled = not sparse.issparse(frame) and has_labels(frame)
    size = frame.shape[0]
    if frame.shape[1] != size or not (labelled or size in (n, pedigree._n_listed)):
        raise InputError(
            f"The IBD matrix is {size} by {frame.shape[1]}, and the pedigree has {n} people.",
            "Give a row and a column for each person, or label both edges by id. "
            "Read a list of pairs with linkage.read_ibd.",
        )
    places = _places(frame, pedigree) if labelled else np.arange(size)
    rows, columns, values = sparse.find(
        frame if sparse.issparse(frame) else as_numbers(frame, "IBD matrix")
    )
    rows, columns = places[rows], places[columns]
    checked = sparse.csr_array((values, (rows, columns)), shape=(n, n), dtype=float)

    def refuse(faulty: BoolArray, fault: str, hint: str) -> None:
        if faulty.any():
            first = faulty.argmax()
            pair = f'"{pedigree.ids[rows[first]]}" and "{pedigree.ids[columns[first]]}"'
            raise InputError(f"The sharing of {pair} is {values[first]:g}, {fault}.", hint)

    in_range = (values >= -1e-6) & (values <= 2 + 1e-6)
    refuse(~in_range, "which is not between 0 and 2", "Give the share of genes, such as 0.5.")
    if len(values):
        uneven = np.abs(checked[columns, rows] - values) > 1e-4
        refuse(uneven, "but differs the other way round", "The matrix must be symmetric.")
    return (checked + checked.T) / 2


def _places(frame: pd.DataFrame, pedigree: Genealogy) -> IntArray:
    ids = pd.Index([as_id(label) for label in frame.index])
    columns = [as_id(label) for label in frame.columns]
    if ids.has_duplicates or (has_labels(frame.T) and columns != list(ids)):
        raise InputError(
            "The rows and columns of the IBD matrix do not carry the same distinct ids.",
            "Label both edges by id, in the same order.",
        )
    places = pedigree.ids.get_indexer(ids)
    if (places < 0).any():
        raise InputError(
            f"The IBD matrix names people who are not in the pedigree: {some(ids[places < 0])}.",
            f"The pedigree's ids look like {some(pedigree.ids[:3])}.",
        )
    return places
