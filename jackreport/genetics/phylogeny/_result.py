"""A tree with the support of its branches."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from jackreport._errors import InputError, require_count
from jackreport._results import Answer, Estimate, Finding, Prose, Result, listed, run_on
from jackreport._rounding import counted, percent
from jackreport._types import IntArray
from jackreport.analysis import software_used
from jackreport.genetics.phylogeny._distances import distances
from jackreport.genetics.phylogeny._draws import Draws
from jackreport.genetics.phylogeny._sequences import Alignment, letter_counts, select
from jackreport.genetics.phylogeny._splits import (
    MODERATE_SUPPORT,
    STRONG_SUPPORT,
    canonical,
    conflict,
    first_words,
    has_lengths,
    members,
    side_of,
    smaller_side,
)
from jackreport.genetics.phylogeny._tree import Tree, internal_splits

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_NAMES, _LONG_NAME = 6, 30
_MOST_STORED = 100  # sequences whose distances, which grow as their square, go in the JSON
_DISTANCES_CITED = {
    "p": "uncorrected (p) distances",
    "JC69": "Jukes–Cantor distances (@jukes1969)",
    "K80": "Kimura two-parameter distances (@kimura1980)",
    "Poisson": "Poisson-corrected distances",
}


@dataclass(frozen=True, repr=False, eq=False)
class TreeSupport(Result, Answer):
    """The tree of the whole alignment, and how often the resamples' trees hold each split.

    A split is the division of the taxa into the two sides of a branch.

    Attributes
    ----------
    alignment : Alignment
        The sequences that were resampled.
    tree : Tree
        The tree of the whole alignment, with the support of each internal branch.
    n_resamples, n_failed : int
        How many trees were asked for, and on how many resamples the builder failed.
    """

    _kind = "phylogeny"
    alignment: Alignment
    tree: Tree
    n_resamples: int
    n_failed: int
    distance: str | None  # None with a builder of the user's own, as is `deletion`
    deletion: str | None
    findings: tuple[Finding, ...]
    _draws: Draws
    _counts: Mapping[int, int]
    _mean_lengths: Mapping[int, float]

    @property
    def method(self) -> str:
        """Either "bootstrap" or "jackknife"."""
        return "bootstrap" if self._draws.keep is None else "jackknife"

    @property
    def seed(self) -> Any:
        """The seed that repeats this run."""
        return self._draws.stream.seed

    def support(self, taxa: Iterable[str]) -> float:
        """The share of trees in which a branch separates these taxa from the rest."""
        names = self.tree.names
        split = canonical(side_of(taxa, names), len(names))
        if not split:
            raise InputError(
                "A split needs taxa on both sides.", "Name some of the sequences, but not all."
            )
        return self._counts.get(split, 0) / self._n_built

    def table(self) -> pd.DataFrame:
        """A row for each internal branch, with the most frequent split that contradicts it.

        Returns
        -------
        DataFrame
            `taxa` on the branch's smaller side; its `length`; the `count` and share (`support`) of
            trees that hold it; that share's Monte Carlo error, `mc_error`; and the contradicting
            split, as `rival` and `rival_support`.
        """
        return self._table.copy()

    @cached_property
    def _table(self) -> pd.DataFrame:
        splits, names = internal_splits(self.tree), self.tree.names
        counts = np.array([self._counts.get(split, 0) for split in splits], dtype=np.int64)
        support = counts / self._n_built
        by_count = sorted(self._counts, key=lambda split: (-self._counts[split], split))
        rivals = [next((r for r in by_count if conflict(split, r)), 0) for split in splits]
        return pd.DataFrame(
            {
                "taxa": [smaller_side(split, names) for split in splits],
                "length": [self.tree._branches[split] for split in splits],
                "count": counts,
                "support": support,
                "mc_error": np.sqrt(support * (1 - support) / self._n_built),
                "rival": [smaller_side(rival, names) for rival in rivals],
                "rival_support": [self._counts.get(r, 0) / self._n_built for r in rivals],
            }
        )

    def consensus(self, threshold: float = 0.5) -> Tree:
        """The splits found in more than `threshold` of the trees, or at 1 in all of them.

        The default is the majority rule. A branch has its mean length over the trees that hold it.
        """
        if not isinstance(threshold, int | float) or not 0.5 <= threshold <= 1:
            raise InputError(
                f"The threshold of a consensus lies from 0.5 to 1, not {threshold!r}.",
                "Below one half, splits could contradict each other. For 70%, write 0.7.",
            )
        shares = {split: count / self._n_built for split, count in self._counts.items()}
        kept = {split: share for split, share in shares.items() if share > threshold or share == 1}
        bare = Tree(self.tree.names, {split: self._mean_lengths[split] for split in kept})
        support = {split: kept[split] for split in internal_splits(bare)}
        return Tree(bare.names, bare._branches, support)

    def indices(self, b: int) -> IntArray:
        """The columns of replicate b, counting from 0."""
        return self._drawn(b)[0].astype(np.int64)

    def resample(self, b: int) -> Alignment:
        """The alignment from which the tree of replicate b was built."""
        columns, taxa = self._drawn(b)
        return select(self.alignment, taxa, columns)

    def plot(
        self, *, outgroup: str | Iterable[str] | None = None, ax: "Axes | None" = None, **style: Any
    ) -> "Axes":
        """Draw the tree with its support; see `Tree.plot`."""
        from jackreport.plots import restyle

        return restyle(self._draw(self.tree, outgroup, ax), **style)

    def _draw(self, tree: Tree, outgroup: Any, ax: "Axes | None" = None) -> "Axes":
        """Under the author's names. `outgroup` goes by the alignment's."""
        names = tuple(map(self._names.group, tree.names))
        root = (
            None if outgroup is None else [names[k] for k in members(side_of(outgroup, tree.names))]
        )
        return replace(tree, names=names).plot(outgroup=root, ax=ax)

    def _figure(self, outgroup: Sequence[str] = ()) -> tuple[Any, str]:
        return self.plot(outgroup=outgroup or None), (
            f"The {'neighbour-joining ' if self.distance else ''}tree. Numbers give the percentage "
            f"of {self._n_built:,} {self.method} trees that hold each branch, rounded down. "
            f"{self._rooting(outgroup)}"
            f"{'' if has_lengths(self.tree._branches) else ' Branch lengths have no meaning.'}"
        )

    def _rooting(self, outgroup: Sequence[str]) -> str:
        if outgroup:
            return f"It is rooted on {self._named(outgroup)}."
        return "It is unrooted, and drawn from its midpoint."

    def _nameable(self) -> tuple[str, ...]:
        return self.alignment.names

    @cached_property
    def _estimates(self) -> list[Estimate]:
        """Each branch's support. A tree that resolves nothing still has a row, for its verdict."""
        shares = {", ".join(row.taxa): row.support for row in self._table.itertuples()}
        return [
            Estimate(
                term=taxa, quantity="support", estimate=share, method=self.method, n=self._n_built
            )
            for taxa, share in (shares or {"no internal branch": np.nan}).items()
        ]

    @property
    def _grades(self) -> dict[str, int]:
        support = self._table["support"]
        strong, weak = (support >= STRONG_SUPPORT).sum(), (support < MODERATE_SUPPORT).sum()
        return {"strong": strong, "moderate": len(support) - strong - weak, "weak": weak}

    def _heading(self) -> str:
        return f"A tree of {self.alignment.n_taxa} sequences and its support"

    def _opening(self) -> Prose:
        strong, moderate, weak = self._grades.values()
        total = counted(len(self._table), "internal branch", "internal branches")
        return Prose(
            f"In the tree of {self.alignment.n_taxa:,} sequences, **{strong} of {total} "
            f"{'has' if strong == 1 else 'have'} strong {self.method} support** (95% or more), "
            f"{moderate or 'none'} moderate support (70% to 95%) and {weak or 'none'} weak support."
        )

    def _remarks(self) -> list[Prose | str]:
        if self._grades["strong"] == len(self._table):
            return []
        weakest = self._table.loc[self._table["support"].idxmin()]
        return [
            f"The least certain branch separates {self._named(weakest['taxa'])} from the rest, and "
            f"appears in {percent(weakest['support'], 1)} of the resampled trees."
        ]

    def _methods(self) -> Prose:
        n, kept = self.alignment.n_columns, self._draws.keep
        built = "A tree was inferred with a function supplied by the authors."
        if self.distance:
            skipped = "either sequence of a pair" if self.deletion == "pairwise" else "any sequence"
            built = (
                "A tree was inferred by neighbour joining (@saitou1987) from "
                f"{_DISTANCES_CITED[self.distance]}, leaving out columns with a gap or an "
                f"ambiguity code in {skipped} ({self.deletion} deletion)."
            )
        drawn = f"{n:,} columns with" if kept is None else f"{kept:,} of the {n:,} columns without"
        shuffled = " and shuffling the order of the sequences" if self._draws.jumble else ""
        failed = f" {self.n_failed:,} replicates failed and were left out." if self.n_failed else ""
        assessed = (
            f"{built} Support was assessed with {self.n_resamples:,} {self.method} replicates "
            f"(@felsenstein1985), each drawing {drawn} replacement{shuffled}. The support of a "
            "branch is the percentage of replicate trees, taken as unrooted, that contain its "
            f"split.{failed}"
        )
        return run_on([Prose(assessed), software_used(self.seed)])

    def _stored(self) -> dict[str, Any]:
        return {
            "n_taxa": self.alignment.n_taxa,
            "n_columns": self.alignment.n_columns,
            "n_failed": self.n_failed,
            "seed": self._draws.stream.to_dict(),
            "settings": {
                "method": self.method,
                "alphabet": self.alignment.alphabet,
                "distance": self.distance,
                "deletion": self.deletion,
                "n_resamples": self.n_resamples,
                "columns_kept": self._draws.keep,
                "jumble": self._draws.jumble,
            },
            "tree": self.tree.newick(),
            "consensus": self.consensus().newick(),
            "splits": self._table.to_dict("records"),
            "branches": self._grades,
            "letters": letter_counts(self.alignment),
            "distances": self._distances.to_dict("list")
            if self.alignment.n_taxa <= _MOST_STORED
            else None,
        }

    @cached_property
    def _distances(self) -> pd.DataFrame:
        """In the order of the figure's tips."""
        from jackreport.genetics.phylogeny._drawing import lay_out

        nodes = lay_out(self.tree.names, self.tree._branches, {}, None)
        order = [node.name for node in sorted(nodes, key=lambda node: node.y) if node.name]
        model, deletion = self.distance or "p", self.deletion or "pairwise"
        return distances(self.alignment, model, deletion=deletion).loc[order, order]

    @cached_property
    def _short_names(self) -> dict[str, str]:
        """What to call each sequence in a list. Long database titles give way to a first word."""
        names = self.alignment.names
        long = np.median([len(name) for name in names]) > _LONG_NAME
        short = dict(zip(names, first_words(names) if long else names, strict=True))
        return {**short, **self._names.labels}

    def _named(self, taxa: Iterable[str]) -> str:
        names = [self._short_names.get(name, name) for name in taxa]
        if len(names) > _MOST_NAMES:
            names[_MOST_NAMES - 1 :] = [f"{len(names) - _MOST_NAMES + 1} more"]
        return listed(names)

    @property
    def _options(self) -> dict[str, object]:
        """The arguments that repeat this run, but for the seed."""
        options = {name: getattr(self, name) for name in ("distance", "deletion", "n_resamples")}
        if (keep := self._draws.keep) is not None:
            n = self.alignment.n_columns
            shares = (round(1 - keep / n, digits) for digits in range(1, 17))
            options["delete"] = next(share for share in shares if n - round(share * n) == keep)
        return options

    @property
    def _n_built(self) -> int:
        return self.n_resamples - self.n_failed

    def _drawn(self, b: int) -> tuple[IntArray, IntArray]:
        if require_count("b", b, least=0) >= self.n_resamples:
            raise InputError(
                f"There is no replicate {b}: they count from 0 to {self.n_resamples - 1}."
            )
        return self._draws.batches(int(b) + 1, 100)[-1].draw(self._draws.draw)[-1]

    def _title(self) -> str:
        how = f"neighbour joining on {self.distance} distances" if self.distance else "own builder"
        resamples = counted(self.n_resamples, "resample")
        return f"Phylogenetic {self.method}: {how}, {resamples}, seed {self.seed}"

    def _shown(self) -> pd.DataFrame:
        table = self._table
        taxa = [", ".join(names) for names in table["taxa"]]
        return pd.DataFrame(
            {
                "taxa": [text if len(text) <= 60 else f"{text[:57]}..." for text in taxa],
                "length": [f"{length:.4g}" for length in table["length"]],
                "support": [percent(share, 1) for share in table["support"]],
                "mc_error": [percent(share, 1) for share in table["mc_error"]],
            }
        )
