"""A split is a bit mask of the taxa on one side of a branch: the side without the first taxon."""

import math
from collections import Counter
from collections.abc import Iterable
from typing import TypeAlias

from jackreport._errors import InputError, suggest

Branches: TypeAlias = dict[int, float]  # split -> length, NaN where the builder gave none
MODERATE_SUPPORT = 0.7
STRONG_SUPPORT = 0.95


def canonical(side: int, n_taxa: int) -> int:
    """The split that has this set of taxa on either side."""
    return side ^ ((1 << n_taxa) - 1) if side & 1 else side


def smaller_side(split: int, names: tuple[str, ...]) -> tuple[str, ...]:
    """The names on the side that has fewer."""
    inside = 2 * split.bit_count() <= len(names)
    return tuple(name for taxon, name in enumerate(names) if bool(split >> taxon & 1) == inside)


def side_of(taxa: str | Iterable[str], names: tuple[str, ...]) -> int:
    """The bit mask of the named taxa. A first word, such as an accession number, will do."""
    side, known = 0, dict(zip(first_words(names), names, strict=True))
    for name in [taxa] if isinstance(taxa, str) else taxa:
        if name not in names and name not in known:
            raise InputError(f'No sequence is named "{name}".', suggest(name, names))
        side |= 1 << names.index(name if name in names else known[name])
    return side


def first_words(names: tuple[str, ...]) -> list[str]:
    """Each name's first word, or the whole name where others begin with that word too."""
    words = [name.split()[0] for name in names]
    counts = Counter(words)
    return [word if counts[word] == 1 else name for word, name in zip(words, names, strict=True)]


def has_lengths(branches: Branches) -> bool:
    """Whether the branches can be drawn to scale."""
    return not any(map(math.isnan, branches.values())) and max(branches.values()) > 0


def conflict(split: int, other: int) -> bool:
    """Whether no tree can hold both splits."""
    return split & other not in (0, split, other)


def nest(clades: Iterable[int], everything: int) -> dict[int, int]:
    """The smallest clade around each clade, listing parents before their children."""
    innermost = dict.fromkeys(members(everything), everything)
    parents = {}
    for clade in sorted(clades, key=lambda clade: (-clade.bit_count(), clade)):
        taxa = members(clade)
        parents[clade] = innermost[taxa[0]]
        innermost.update(dict.fromkeys(taxa, clade))
    return parents


def members(side: int) -> list[int]:
    """The positions of the taxa in a bit mask."""
    return [taxon for taxon in range(side.bit_length()) if side >> taxon & 1]
