"""A pedigree: who descends from whom, and the sharing that this leads one to expect."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from jackreport._results import warn
from jackreport._types import FloatArray, IntArray
from jackreport.genetics._phenotypes import line_up
from jackreport.genetics.linkage import _identity as identity
from jackreport.genetics.linkage._drop import GeneDrop, drop_genes
from jackreport.genetics.linkage._ped_columns import Described
from jackreport.genetics.linkage._structure import UNKNOWN, resolve


class Pedigree:
    """People and their parents, in any order.

    A cycle, a duplicate id and a parent of both sexes are refused by name. Identical twins are
    treated as ordinary siblings, so keep only one of each pair.

    Parameters
    ----------
    id : sequence
        Each person's id, which is kept as text.
    father, mother : sequence
        Their parents' ids. An unknown parent is 0, "", None or NaN. A parent who has no row is
        added as a founder.
    family : sequence, optional
        Each person's family. If ids repeat across families, they are written "family:id".
    sex : sequence, optional
        Each person's sex.
    data : DataFrame, optional
        Further columns with a row for each person, so that a trait can be given by name.

    Notes
    -----
    `relationship` and `fraternity` are exact under inbreeding. The latter then needs a recursion,
    which is refused if it would pass 30 million states.

    Examples
    --------
    Eve and Fay are the children of a brother and sister.

    >>> from jackreport.genetics import linkage
    >>> family = linkage.Pedigree(
    ...     id=["Eve", "Fay", "Cal", "Dee"],
    ...     father=["Cal", "Cal", "Abe", "Abe"],
    ...     mother=["Dee", "Dee", "Bea", "Bea"],
    ... )
    >>> print(family.inbreeding["Eve"], family.relationship.loc["Eve", "Fay"])
    0.25 0.75
    """

    # What a .fam or .ped file says of the columns in `data`.
    _described: Described | None = None

    def __init__(
        self,
        id: Any,
        father: Any,
        mother: Any,
        *,
        family: Any = None,
        sex: Any = None,
        data: Any = None,
    ) -> None:
        listed = list(id)
        structure = resolve(listed, father, mother, family, sex)
        self.ids = pd.Index(structure.labels, name="id")
        self.findings = tuple(structure.findings)
        self._keys, self._parents = structure.keys, structure.parents
        self._generation, self._n_listed = structure.generation, len(listed)
        groups = [group for group, _ in self._keys]
        named = groups if any(groups) else (self._lineages + 1).astype(str)
        self.family = pd.Series(named, index=self.ids, name="family")
        self.data = pd.DataFrame(index=self.ids)
        if data is not None:
            rows = line_up(data, None, len(listed), "table of data")
            self.data = rows.reindex(range(len(self))).set_axis(self.ids)
        warn(self.findings)

    def __len__(self) -> int:
        return len(self.ids)

    def __repr__(self) -> str:
        counts = ", ".join(f"{name}={count}" for name, count in self._counts().items())
        return f"Pedigree({counts})"

    def _counts(self) -> dict[str, int]:
        return {
            "people": len(self),
            "families": self.family.nunique(),
            "founders": int((self._generation == 0).sum()),
            "generations": int(self._generation.max()) + 1,
        }

    @property
    def relationship(self) -> pd.DataFrame:
        """A, twice the kinship coefficient of each pair, with 1 + F on the diagonal."""
        return pd.DataFrame(self._additive.toarray(), index=self.ids, columns=self.ids)

    @property
    def fraternity(self) -> pd.DataFrame:
        """Δ7, the chance that a pair shares both genes one to one, exact under inbreeding."""
        return pd.DataFrame(self._dominance.toarray(), index=self.ids, columns=self.ids)

    @property
    def inbreeding(self) -> pd.Series:
        """F, the chance that a person's two genes are identical by descent."""
        return pd.Series(self._additive.diagonal() - 1, index=self.ids, name="inbreeding")

    def table(self) -> pd.DataFrame:
        """One row a person: family, parents, generation (founders are 1) and inbreeding."""
        names = np.array([*self.ids, None], dtype=object)
        father, mother = names[self._parents.T]
        columns = {"father": father, "mother": mother, "generation": self._generation + 1}
        return self.family.to_frame().assign(**columns, inbreeding=self.inbreeding)

    def gene_drop(
        self, seed: Any = None, *, locus: float = 0.0, markers: Sequence[float] | None = None
    ) -> GeneDrop:
        """Simulate inheritance, by passing uniquely labelled founder genes down the pedigree.

        Parameters
        ----------
        seed : int, optional
            The same seed gives the same genes.
        locus : float
            The map position of the trait locus, in cM.
        markers : sequence of float, optional
            The positions of linked markers; by default one, at the locus itself. Crossovers follow
            Haldane's map function.

        Returns
        -------
        GeneDrop

        Examples
        --------
        >>> from jackreport.genetics import linkage
        >>> pedigree, _ = linkage.example("island")
        >>> drop = pedigree.gene_drop(seed=5, locus=0, markers=[2])
        >>> linkage.fit(pedigree, drop.trait(A=0.2, Q=0.5, E=1), ibd=drop.ibd).lod > 3
        True
        """
        return drop_genes(self, seed, locus, [locus] if markers is None else markers)

    @cached_property
    def _lineages(self) -> IntArray:
        """A number for each group of people joined by parenthood."""
        child, role = np.nonzero(self._parents != UNKNOWN)
        links = (np.ones(len(child)), (child, self._parents[child, role]))
        return connected_components(sparse.coo_array(links, shape=(len(self),) * 2))[1]

    @cached_property
    def _additive(self) -> sparse.csr_array:
        return self._by_lineage(identity.relationship)

    @cached_property
    def _dominance(self) -> sparse.csr_array:
        return self._by_lineage(identity.fraternity)

    def _by_lineage(self, build: Callable[[IntArray], FloatArray]) -> sparse.csr_array:
        """Build each lineage's block apart, so that cost follows family size, not head count."""
        order = np.lexsort([self._generation, self._lineages])
        local = np.full(len(self) + 1, UNKNOWN)
        entries = []
        for members in np.split(order, np.cumsum(np.bincount(self._lineages))[:-1]):
            local[members] = np.arange(len(members))
            block = build(local[self._parents[members]])
            rows, columns = np.nonzero(block)
            entries.append((block[rows, columns], members[rows], members[columns]))
        values, rows, columns = map(np.concatenate, zip(*entries, strict=True))
        return sparse.csr_array((values, (rows, columns)), shape=(len(self),) * 2)
