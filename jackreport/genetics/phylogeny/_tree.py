"""An unrooted tree as its set of splits, with Newick in and out through DendroPy."""

import math
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from jackreport._errors import InputError
from jackreport.genetics.phylogeny._dendropy import exact_names, load_dendropy
from jackreport.genetics.phylogeny._splits import Branches, canonical, nest, smaller_side

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, repr=False)
class Tree:
    """An unrooted tree whose internal branches carry their support."""

    names: tuple[str, ...]
    _branches: Branches
    _support: Mapping[int, float] = field(default_factory=dict)

    @property
    def splits(self) -> dict[tuple[str, ...], float]:
        """The length of each internal branch, by the taxa on its smaller side."""
        return {
            smaller_side(split, self.names): self._branches[split]
            for split in internal_splits(self)
        }

    def to_dendropy(self) -> Any:
        """The tree as a `dendropy.Tree`. Internal nodes are labelled with support in percent."""
        dendropy = load_dendropy()
        taxa = dendropy.TaxonNamespace(self.names, is_case_sensitive=True)
        tree = dendropy.Tree(taxon_namespace=taxa, is_rooted=False)
        everything = (1 << len(self.names)) - 1
        clades = [1, *(split for split in self._branches if split != everything - 1)]
        nodes = {everything: tree.seed_node}
        for clade, parent in nest(clades, everything).items():
            split = canonical(clade, len(self.names))
            length = self._branches[split]
            node = nodes[parent].new_child(edge_length=None if math.isnan(length) else length)
            if clade.bit_count() == 1:
                node.taxon = taxa[clade.bit_length() - 1]
            elif split in self._support:
                node.label = f"{round(100 * self._support[split], 2):g}"
            nodes[clade] = node
        return tree

    def newick(self) -> str:
        """Newick text, with support in percent as the labels of internal nodes."""
        text = self.to_dendropy().as_string(
            "newick",
            suppress_rooting=True,
            preserve_spaces=True,
            unquoted_underscores=True,
            real_value_format_specifier=".10g",
        )
        return str(text).strip()

    def write(self, path: str | os.PathLike[str]) -> None:
        """Save as Newick."""
        Path(path).write_text(self.newick() + "\n", encoding="utf-8")

    def plot(
        self, *, outgroup: str | Iterable[str] | None = None, ax: "Axes | None" = None
    ) -> "Axes":
        """Draw the tree, rooted on the `outgroup`'s branch or else at its midpoint."""
        from jackreport.genetics.phylogeny._drawing import draw

        return draw(self.names, self._branches, self._support, outgroup, ax)

    def __repr__(self) -> str:
        return f"Tree({len(self.names)} taxa, {len(internal_splits(self))} internal branches)"


def internal_splits(tree: Tree) -> list[int]:
    """The splits with two or more taxa on each side, in a fixed order."""
    n_taxa = len(tree.names)
    inner = (split for split in tree._branches if 1 < split.bit_count() < n_taxa - 1)
    return sorted(inner, key=lambda split: (min(k := split.bit_count(), n_taxa - k), split))


def branches_of(built: object, names: tuple[str, ...]) -> Branches:
    """The branches of what a user's builder returned, whatever its root and order of tips."""
    tree = _as_dendropy(built)
    tips = [leaf.taxon.label if leaf.taxon else leaf.label for leaf in tree.leaf_node_iter()]
    place = _place_tips(tips, names)
    below: dict[Any, int] = dict(zip(tree.leaf_node_iter(), place, strict=True))
    branches: Branches = {}
    for node in tree.postorder_node_iter():
        if not node.is_leaf():
            below[node] = sum(below[child] for child in node.child_node_iter())
        if split := canonical(below[node], len(names)):
            length = math.nan if node.edge_length is None else node.edge_length
            # The two branches at a root are one branch of the unrooted tree.
            branches[split] = branches.get(split, 0.0) + length
    return branches


def _as_dendropy(built: object) -> Any:
    dendropy = load_dendropy()
    if isinstance(built, Tree):
        return built.to_dendropy()
    if isinstance(built, dendropy.Tree):
        return built
    if not isinstance(built, str):
        raise InputError(
            f"The builder returned a {type(built).__name__}, not a tree.",
            "Return Newick text or a dendropy.Tree.",
        )
    try:
        return dendropy.Tree.get(data=built, schema="newick", **exact_names())
    except (ValueError, dendropy.utility.error.DataParseError) as error:
        raise InputError(
            f"The builder returned text that is not one Newick tree: {built[:60]!r}.",
            str(getattr(error, "message", error)).split(". ")[0] + ".",
        ) from error


def _place_tips(tips: list[Any], names: tuple[str, ...]) -> list[int]:
    # Newick writers exchange spaces and underscores, so an exact name wins and either will do.
    bit_of = {name.replace("_", " "): 1 << taxon for taxon, name in enumerate(names)}
    bit_of |= {name.replace(" ", "_"): 1 << taxon for taxon, name in enumerate(names)}
    bit_of |= {name: 1 << taxon for taxon, name in enumerate(names)}
    hint = "The tree must have one tip for each sequence, under the same name."
    for tip in tips:
        if tip not in bit_of:
            raise InputError(f'The builder\'s tree has a tip "{tip}" that is no sequence.', hint)
    place = [bit_of[tip] for tip in tips]
    for taxon, name in enumerate(names):
        if (count := place.count(1 << taxon)) != 1:
            raise InputError(f'The builder\'s tree has {count} tips named "{name}".', hint)
    return place
