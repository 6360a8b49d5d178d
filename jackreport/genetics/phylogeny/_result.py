"""A tree with the support of its branches."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from jackreport._errors import InputError, require_count
from jackreport._results import Finding
from jackreport._rounding import counted, percent
from jackreport._types import IntArray
from jackreport.genetics.phylogeny._draws import Draws
from jackreport.genetics.phylogeny._sequences import Alignment, select
from jackreport.genetics.phylogeny._splits import canonical, conflict, side_of, smaller_side
from jackreport.genetics.phylogeny._tree import Tree, internal_splits

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, repr=False, eq=False)
class TreeSupport:
    """The tree of the whole alignment, and how often the resamples' trees hold each split."""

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
        """A row for each internal branch, with the most frequent split that contradicts it."""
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
        self, *, outgroup: str | Iterable[str] | None = None, ax: "Axes | None" = None
    ) -> "Axes":
        """Draw the tree with its support; see `Tree.plot`."""
        return self.tree.plot(outgroup=outgroup, ax=ax)

    def to_dict(self) -> dict[str, Any]:
        """The result as plain values, ready for JSON."""
        table = self.table()
        return {
            "schema": 1,
            "kind": "phylogeny",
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
            "findings": [finding.to_dict() for finding in self.findings],
            "tree": self.tree.newick(),
            "consensus": self.consensus().newick(),
            "splits": [
                row | {"taxa": list(row["taxa"]), "rival": list(row["rival"])}
                for row in table.astype(object).where(table.notna(), None).to_dict("records")
            ],
        }

    def __repr__(self) -> str:
        findings = [f"{finding.severity}: {finding}" for finding in self.findings]
        return "\n".join([self._heading(), self._tidy().to_string(index=False), *findings])

    def _repr_html_(self) -> str:
        from html import escape

        findings = "".join(f"<p>{f.severity}: {escape(str(f))}</p>" for f in self.findings)
        body = f"<p><b>{escape(self._heading())}</b></p>{self._tidy().to_html(index=False)}"
        return f'<div class="tex2jax_ignore mathjax_ignore">{body}{findings}</div>'

    @property
    def _n_built(self) -> int:
        return self.n_resamples - self.n_failed

    def _drawn(self, b: int) -> tuple[IntArray, IntArray]:
        if require_count("b", b, least=0) >= self.n_resamples:
            raise InputError(
                f"There is no replicate {b}: they count from 0 to {self.n_resamples - 1}."
            )
        return self._draws.batches(int(b) + 1, 100)[-1].draw(self._draws.draw)[-1]

    def _heading(self) -> str:
        how = f"neighbour joining on {self.distance} distances" if self.distance else "own builder"
        resamples = counted(self.n_resamples, "resample")
        return f"Phylogenetic {self.method}: {how}, {resamples}, seed {self.seed}"

    def _tidy(self) -> pd.DataFrame:
        table = self.table()
        taxa = [", ".join(names) for names in table["taxa"]]
        return pd.DataFrame(
            {
                "taxa": [text if len(text) <= 60 else f"{text[:57]}..." for text in taxa],
                "length": [f"{length:.4g}" for length in table["length"]],
                "support": [percent(share, 1) for share in table["support"]],
                "mc_error": [percent(share, 1) for share in table["mc_error"]],
            }
        )
