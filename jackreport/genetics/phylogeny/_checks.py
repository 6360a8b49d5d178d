"""What could mislead the reader of a tree, in plain words."""

import math
from collections.abc import Iterator

import numpy as np

from jackreport._errors import first_few
from jackreport._results import Finding
from jackreport._types import BoolArray
from jackreport.genetics.phylogeny._builders import SATURATED_DISTANCE, NeighbourJoining
from jackreport.genetics.phylogeny._sequences import (
    UNKNOWN,
    Alignment,
    informative_columns,
    state_codes,
)
from jackreport.genetics.phylogeny._splits import MODERATE_SUPPORT
from jackreport.genetics.phylogeny._tree import Tree, internal_splits

# The distances at which a site has changed about once (DNA) or one and a half times (protein).
_NEAR_SATURATION = {"dna": 1.0, "protein": 1.5}
_NEAR_SATURATION_P = {"dna": 0.55, "protein": 0.78}
_ENOUGH_RESAMPLES = 400
_MOST_NAMED = 6


def check_alignment(alignment: Alignment, *, jumbled: bool) -> Iterator[Finding]:
    """Doubts that hold whatever builds the tree."""
    yield from alignment._findings
    codes = state_codes(alignment)
    alike: dict[bytes, list[str]] = {}
    for name, row in zip(alignment.names, codes, strict=True):
        alike.setdefault(row.tobytes(), []).append(name)
    if groups := [
        first_few(names, _MOST_NAMED, " = ") for names in alike.values() if len(names) > 1
    ]:
        effect = "arbitrary" if jumbled else "set by their order in the file, even at 100% support"
        yield Finding(
            "identical_sequences",
            "warning",
            f"Some sequences are identical: {first_few(groups, _MOST_NAMED, '; ')}. Any branching "
            f"among identical sequences is {effect}.",
            "Read each set as one tip, or keep one sequence of each.",
        )
    sparse = (codes == UNKNOWN).mean(axis=1) > 0.5
    if sparse.any():
        yield Finding(
            "incomplete_sequences",
            "warning",
            "More than half of the columns are gaps or ambiguity codes in "
            f"{first_few(np.array(alignment.names)[sparse].tolist())}. An incomplete sequence can "
            "wander across the tree and lower the support of every branch that it crosses.",
            "Trim the alignment, or repeat the analysis without them and compare.",
        )
    informative, branches = informative_columns(alignment), alignment.n_taxa - 3
    if informative < branches:
        yield Finding(
            "few_informative_columns",
            "warning",
            f"The alignment has fewer informative columns ({informative}) than the tree has "
            f"internal branches ({branches}), so it cannot resolve them all.",
            "Use a longer or faster-evolving region.",
        )


def check_distances(alignment: Alignment, joiner: NeighbourJoining) -> Iterator[Finding]:
    """Saturation, in the distances of the whole alignment."""
    model, distances = joiner.comparer.model, joiner.full
    advice = (
        "Check that these sequences are homologous and well aligned"
        + (", and that none is a reverse complement" if alignment.alphabet == "dna" else "")
        + ". Otherwise remove the most distant, or use a more slowly evolving region"
        + (" or the translated proteins." if alignment.alphabet == "dna" else ".")
    )
    limit = (_NEAR_SATURATION_P if model == "p" else _NEAR_SATURATION)[alignment.alphabet]
    if np.isinf(distances).any():
        yield Finding(
            "saturated_distances",
            "severe",
            f"The {model} distance is undefined for {_pairs(np.isinf(distances), alignment)}: "
            "the sequences differ as much as unrelated ones would. It was set to "
            f"{SATURATED_DISTANCE:g} substitutions per site, or to the largest defined distance "
            "if greater, so their place in the tree and its support should not be used.",
            advice,
        )
    elif (distances > limit).any():
        yield Finding(
            "near_saturation",
            "warning",
            f"The {model} distance exceeds {limit:g} for {_pairs(distances > limit, alignment)}. "
            "So many sites have changed more than once that the distance is unreliable, and long "
            "branches can be drawn together with high support.",
            advice,
        )


def check_replicates(n_resamples: int, n_patched: int, failures: list[str]) -> Iterator[Finding]:
    """Trouble met while resampling."""
    if n_patched:
        yield Finding(
            "undefined_distances",
            "warning" if n_patched > 0.05 * n_resamples else "note",
            f"In {n_patched:,} of {n_resamples:,} resamples some distance was undefined. A "
            "saturated pair was given a large distance, and a pair with no column in common "
            "kept its distance from the whole alignment.",
            "Compare with the p distance, which cannot saturate to infinity.",
        )
    if failures:
        yield Finding(
            "failed_replicates",
            "severe" if len(failures) > 0.1 * n_resamples else "warning",
            f"The builder failed on {len(failures)} of {n_resamples} resamples, which were left "
            f"out of the support. The first failure was {failures[0]}",
            "Make the builder cope with these resamples; those that fail may favour another tree.",
        )
    if n_resamples < _ENOUGH_RESAMPLES:
        yield Finding(
            "few_resamples",
            "warning" if n_resamples < 100 else "note",
            f"With {n_resamples} resamples, a support near 70% has a Monte Carlo error of "
            f"{100 * math.sqrt(0.7 * 0.3 / n_resamples):.1f} percentage points.",
            "Use 1,000 resamples or more for a result that you will report.",
        )


def check_tree(tree: Tree) -> Iterator[Finding]:
    """Branches that should not be read at face value."""
    inner = internal_splits(tree)
    if weak := sum(tree._support[split] < MODERATE_SUPPORT for split in inner):
        yield Finding(
            "weak_support",
            "note",
            f"Support is below {MODERATE_SUPPORT:.0%} for {weak} of the {len(inner)} internal "
            "branches.",
            "Treat these groupings as unresolved, and draw no conclusion from them.",
        )
    if negative := sum(length < -1e-12 for length in tree._branches.values()):
        yield Finding(
            "negative_branches",
            "note",
            f"The length is negative for {negative} of the branches, as can happen when distances "
            "do not fit a tree exactly. Figures draw these at zero; tables and Newick keep them.",
        )


def _pairs(flagged: BoolArray, alignment: Alignment) -> str:
    count, worst = int(flagged.sum()) // 2, int(flagged.sum(axis=1).argmax())
    name, partner = alignment.names[worst], alignment.names[int(flagged[worst].argmax())]
    if count == 1:
        return f"{name} and {partner}"
    return f"{count} pairs of sequences ({name} is in {flagged[worst].sum()} of them)"
