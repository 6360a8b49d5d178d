"""The sections of the phylogeny report. Each takes the result of `phylogeny.bootstrap`."""

import math
import os
import re
from collections.abc import Mapping, Sequence
from typing import Any

from jackreport._render import Markdown, code, join, markdown
from jackreport._rounding import counted, percent, significant
from jackreport.genetics import letter_counts, locate
from jackreport.genetics.phylogeny import TreeSupport
from jackreport.plots import distance_map
from jackreport.reporting import _elements as blocks
from jackreport.reporting import _provenance
from jackreport.reporting._released import answer, methods
from jackreport.reporting._reproduce import call, literal
from jackreport.reporting._running import recorded
from jackreport.streams import RSeed

__all__ = ["answer", "branches", "consensus", "data", "methods", "newick", "reproduce", "tree"]
__all__ += ["record"]


def record(result: Any, labels: Any = None) -> TreeSupport:
    """Apply the labels and save the JSON."""
    return recorded(result, labels)


def tree(result: TreeSupport, outgroup: Sequence[str] = (), **style: Any) -> Markdown:
    """The figure of the tree with its support."""
    alt = f"A tree with a support value on each internal branch. {result.sentence()}"
    return blocks.figure(*result._figure(outgroup), alt=alt, label="fig-tree", **style)


def branches(result: TreeSupport, *, rows: int = 40) -> Markdown:
    """A table of so many `rows` of internal branches, the weakest first."""
    table = result.table().sort_values("support", kind="stable")
    shown = table.head(rows)
    rivals = zip(shown["rival"], shown["rival_support"], strict=True)
    columns = {
        "Group": [result._named(taxa) for taxa in shown["taxa"]],
        "Length": [significant(length, 2) for length in shown["length"]],
        "Support": [percent(share, 1) for share in shown["support"]],
        "Error": [percent(share, 1) for share in shown["mc_error"]],
        "Strongest rival": [
            f"{result._named(taxa)} ({percent(share, 1)})" if taxa else "none"
            for taxa, share in rivals
        ],
    }
    which = "The" if len(shown) == len(table) else f"The {len(shown)} weakest of the {len(table)}"
    caption = (
        f"{which} internal branches, from the least supported. Each separates its group from all "
        "the other sequences. The error is the Monte Carlo standard error of the support. The "
        "rival is the most frequent grouping that contradicts the branch."
    )
    return blocks.table(columns, caption, label="tbl-branches")


def consensus(result: TreeSupport, outgroup: Sequence[str] = (), **style: Any) -> Markdown:
    """The majority-rule consensus, drawn where it differs from the tree."""
    majority = result.consensus()
    kept, own = set(majority.splits), set(result.tree.splits)
    meaning = (
        "The majority-rule consensus keeps the branches found in more than half of the resampled "
        "trees."
    )
    if kept == own:
        return markdown(meaning + " Here it has exactly the branches of @fig-tree.")
    # Resampling may not have held the outgroup together, and then it cannot root the consensus.
    root = outgroup if outgroup and result.support(outgroup) > 0.5 else outgroup[:1]
    return join(
        markdown(
            meaning + " Here (@fig-consensus), it has {shared} of the {own} in @fig-tree{others}.",
            shared=len(kept & own),
            own=counted(len(own), "internal branch", "internal branches"),
            others=f", and {len(kept - own)} that the tree lacks" if kept - own else "",
        ),
        blocks.figure(
            result._draw(majority, root or None),
            "The majority-rule consensus. Where three or more branches meet, their order is "
            f"unresolved. Lengths are means over the trees that hold each branch. "
            f"{result._rooting(root)}",
            alt=f"A consensus tree with {len(kept)} internal branches, each with its support.",
            label="fig-consensus",
            **style,
        ),
    )


def data(
    result: TreeSupport, source: str | os.PathLike[str] | None = None, **style: Any
) -> Markdown:
    """What the alignment holds, and a picture of its distances."""
    source, alignment = source or result.alignment._source, result.alignment
    summary = markdown(
        "{name} holds {taxa} aligned {kind} sequences of {columns}. {informative_columns:,} of the "
        "columns are informative: they have two letters that each occur at least twice. Gaps and "
        "ambiguity codes make up {share_unknown:.1%} of the letters, and {complete_columns:,} "
        "columns have none. @fig-distances shows how far apart the sequences are.",
        name=locate(source).name if source else "The alignment",
        taxa=alignment.n_taxa,
        kind="DNA" if alignment.alphabet == "dna" else "protein",
        columns=counted(alignment.n_columns, "column"),
        **letter_counts(alignment),
    )
    simulated = str(source).startswith("example:")
    note = "These example sequences were simulated on a known tree." if simulated else None
    matrix, names = result._distances.to_numpy(), map(result._short_names.get, result._distances)
    undefined = "" if (matrix < math.inf).all() else " Orange marks an undefined distance."
    picture = blocks.figure(
        distance_map(matrix, list(map(str, names)), label=f"{result.distance or 'p'} distance"),
        f"Distances between the sequences, ordered by the tree. Pale squares along the diagonal "
        f"are groups of close relatives.{undefined}",
        alt=f"A heat map of the distances between {alignment.n_taxa} sequences.",
        label="fig-distances",
        **style,
    )
    return join(join(summary, note, separator=" "), picture)


def newick(result: TreeSupport) -> Markdown:
    """The tree and its consensus as Newick text."""
    return join(
        "Paste these into a tree viewer such as FigTree or iTOL. Internal labels are support in "
        "percent. The JSON file beside this report holds both as well. The tree:",
        code(_folded(result.tree.newick()), "text"),
        "The majority-rule consensus:",
        code(_folded(result.consensus().newick()), "text"),
    )


def reproduce(
    result: TreeSupport,
    source: str | os.PathLike[str] | None = None,
    options: Mapping[str, object] | None = None,
) -> Markdown:
    """The command and Python that repeat the analysis; `options` were given to the resampler."""
    seed = literal(result.seed)
    source = source or result.alignment._source
    if source is None or result.distance is None:  # made in Python, or by the user's own builder
        return _provenance.reproduce(seed=seed, packages=["dendropy"])
    settled = {**(options or result._options), "distance": result.distance, "seed": result.seed}
    reading = {"alphabet": result.alignment.alphabet, "exclude": result.alignment._excluded or None}
    lines = [
        *(["import jackreport as jr"] if isinstance(result.seed, RSeed) else []),
        "from jackreport.genetics import phylogeny\n",
        call("alignment = phylogeny.read", [literal(os.fspath(source))], reading),
        call(f"result = phylogeny.{result.method}", ["alignment"], settled),
        'result.tree.write("tree.nwk")',
    ]
    return _provenance.reproduce(
        seed=seed, files=[locate(source)], python="\n".join(lines), packages=["dendropy"]
    )


def _folded(text: str) -> str:
    """Break lines after commas outside quotes, where Newick allows white space."""
    lines = [""]
    for piece in re.findall(r"(?:'[^']*'|[^,;'])*[,;]", text):
        if lines[-1] and len(lines[-1]) + len(piece) > 72:
            lines.append("")
        lines[-1] += piece
    return "\n".join(lines)
