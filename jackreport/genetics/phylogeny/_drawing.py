"""Root a tree for display, and place its nodes."""

from collections.abc import Iterable, Mapping

import numpy as np
from matplotlib.axes import Axes

from jackreport._errors import InputError
from jackreport.genetics.phylogeny._splits import (
    MODERATE_SUPPORT,
    STRONG_SUPPORT,
    Branches,
    canonical,
    has_lengths,
    members,
    nest,
    side_of,
)
from jackreport.plots import Node, draw_tree

Names = tuple[str, ...]
Outgroup = str | Iterable[str] | None


def draw(
    names: Names,
    branches: Branches,
    support: Mapping[int, float],
    outgroup: Outgroup,
    ax: Axes | None,
) -> Axes:
    nodes = lay_out(names, branches, support, outgroup)
    return draw_tree(
        nodes, (MODERATE_SUPPORT, STRONG_SUPPORT), to_scale=has_lengths(branches), ax=ax
    )


def lay_out(
    names: Names, branches: Branches, support: Mapping[int, float], outgroup: Outgroup
) -> list[Node]:
    """Nodes for drawing, the root first. The root is on the outgroup's branch, or the midpoint."""
    n_taxa = len(names)
    everything = (1 << n_taxa) - 1
    to_scale = has_lengths(branches)
    lengths = {split: max(size, 0.0) if to_scale else 1.0 for split, size in branches.items()}
    if outgroup is None:
        outer, share = _midpoint(lengths, n_taxa)
    else:
        outer, share = _outgroup_side(names, branches, outgroup), 0.5
    inner, root_split = everything - outer, canonical(outer, n_taxa)
    clades = {outer: share * lengths[root_split], inner: (1 - share) * lengths[root_split]}
    for split, length in lengths.items():
        if split != root_split:
            points_away = split & outer == split or split & inner == split
            clades[split if points_away else everything - split] = length
    parents = nest(clades, everything)
    x, y = {everything: 0.0}, _heights(parents, everything)
    nodes = [Node(0.0, y[everything], 0.0, y[everything])]
    for clade, parent in parents.items():
        x[clade] = x[parent] + clades[clade]
        name = names[clade.bit_length() - 1] if clade.bit_count() == 1 else None
        # The root's two branches are one split, so its support is written once.
        share_held = None if clade == outer else support.get(canonical(clade, n_taxa))
        nodes.append(Node(x[clade], y[clade], x[parent], y[parent], name, share_held))
    return nodes


def _outgroup_side(names: Names, branches: Branches, outgroup: str | Iterable[str]) -> int:
    side = side_of(outgroup, names)
    if canonical(side, len(names)) not in branches:
        listed = ", ".join(f'"{names[taxon]}"' for taxon in members(side))
        raise InputError(
            f"No branch of the tree separates the outgroup ({listed}) from the other sequences.",
            "Name just one of them as the outgroup, or none to root at the midpoint.",
        )
    return side


def _midpoint(lengths: Branches, n_taxa: int) -> tuple[int, float]:
    """A side of the branch halfway along the longest path, and that side's share of the branch."""
    splits, sizes = list(lengths), np.array(list(lengths.values()))
    inside = np.array([[split >> taxon & 1 for taxon in range(n_taxa)] for split in splits], bool)

    def farthest_from(taxon: int) -> int:
        return int(np.argmax(sizes @ (inside != inside[:, [taxon]])))

    start = farthest_from(0)
    path = np.flatnonzero(inside[:, start] != inside[:, farthest_from(start)])
    everything = (1 << n_taxa) - 1
    near = {splits[k] if inside[k, start] else everything - splits[k]: sizes[k] for k in path}
    sides = sorted(near, key=int.bit_count)
    walked = np.cumsum([near[side] for side in sides])
    step = int(np.searchsorted(walked, walked[-1] / 2))
    return sides[step], float(1 - (walked[step] - walked[-1] / 2) / near[sides[step]])


def _heights(parents: dict[int, int], everything: int) -> dict[int, float]:
    """Rows for the tips, larger clades first, with each node midway between its outer children."""
    top, children = {everything: 0}, dict[int, list[int]]()
    for clade, parent in parents.items():
        elder = children.setdefault(parent, [])
        top[clade] = top[elder[-1]] + elder[-1].bit_count() if elder else top[parent]
        elder.append(clade)
    y: dict[int, float] = {}
    for clade in reversed(top):
        below = children.get(clade)
        y[clade] = (y[below[0]] + y[below[-1]]) / 2 if below else top[clade]
    return y
