"""The sections of the phylogeny report. Each takes the result of `phylogeny.bootstrap`."""

import os
import textwrap
from collections.abc import Mapping, Sequence

import numpy as np

from jackreport._render import Markdown, code, join, markdown
from jackreport._results import listed
from jackreport._rounding import counted, percent, significant
from jackreport._version import __version__
from jackreport.genetics import (
    MODERATE_SUPPORT,
    STRONG_SUPPORT,
    UNKNOWN,
    canonical,
    first_words,
    has_lengths,
    informative_columns,
    lay_out,
    locate,
    phylogeny,
    side_of,
    state_codes,
)
from jackreport.genetics.phylogeny import TreeSupport
from jackreport.reporting import _elements as blocks
from jackreport.reporting import _provenance
from jackreport.reporting._references import references
from jackreport.streams import RSeed

__all__ = ["answer", "branches", "consensus", "data", "methods", "newick", "reproduce", "tree"]

_MOST_ROWS, _MOST_NAMES, _LONG_NAME = 40, 6, 30
_DISTANCE_NAMES = {
    "p": "uncorrected (p) distances",
    "JC69": "Jukes–Cantor distances (Jukes & Cantor 1969)",
    "K80": "Kimura two-parameter distances (Kimura 1980)",
    "Poisson": "Poisson-corrected distances",
}
# Each is listed when the methods paragraph cites it.
_REFERENCES = {
    "Felsenstein 1985": "Felsenstein, J. (1985). Confidence limits on phylogenies: an approach "
    "using the bootstrap. *Evolution* 39, 783–791.",
    "Cantor 1969": "Jukes, T. H. & Cantor, C. R. (1969). Evolution of protein molecules. In "
    "H. N. Munro (ed.), *Mammalian Protein Metabolism*, vol. 3, 21–132. Academic Press.",
    "Kimura 1980": "Kimura, M. (1980). A simple method for estimating evolutionary rates of base "
    "substitutions through comparative studies of nucleotide sequences. *Journal of Molecular "
    "Evolution* 16, 111–120.",
    "Nei 1987": "Saitou, N. & Nei, M. (1987). The neighbor-joining method: a new method for "
    "reconstructing phylogenetic trees. *Molecular Biology and Evolution* 4, 406–425.",
}


def answer(result: TreeSupport) -> Markdown:
    """How much of the tree can be trusted, and its weakest branch."""
    table = result.table()
    support = table["support"]
    strong, weak = (support >= STRONG_SUPPORT).sum(), (support < MODERATE_SUPPORT).sum()
    sentences = [
        markdown(
            "In the tree of {taxa}, **{strong} of {total} {have} strong {method} support** (95% "
            "or more), {moderate} moderate support (70% to 95%) and {weak} weak support.",
            taxa=counted(result.alignment.n_taxa, "sequence"),
            strong=strong,
            total=counted(len(table), "internal branch", "internal branches"),
            have="has" if strong == 1 else "have",
            method=result.method,
            moderate=len(table) - strong - weak or "none",
            weak=weak or "none",
        )
    ]
    if strong < len(table):
        weakest = table.loc[support.idxmin()]
        sentences.append(
            markdown(
                "The least certain branch separates {taxa} from the rest, and appears in {share} "
                "of the resampled trees.",
                taxa=_names(result, weakest["taxa"]),
                share=percent(weakest["support"], 1),
            )
        )
    if any(finding.severity == "severe" for finding in result.findings):
        sentences.append(markdown("**A serious problem was found: read the findings first.**"))
    return blocks.answer(join(sentences, separator=" "))


def tree(result: TreeSupport, outgroup: Sequence[str] = ()) -> Markdown:
    """The figure of the tree with its support."""
    caption = (
        f"The {'neighbour-joining ' if result.distance else ''}tree. Numbers give the percentage "
        f"of {result.n_resamples - result.n_failed:,} {result.method} trees that hold each branch, "
        f"rounded down. {_rooting(result, outgroup)}"
        f"{'' if has_lengths(result.tree._branches) else ' Branch lengths have no meaning.'}"
    )
    alt = (
        f"A tree of {result.alignment.n_taxa} sequences with a support value on each internal "
        "branch; the table of branches lists them."
    )
    return blocks.figure(result.plot(outgroup=outgroup or None), caption, alt=alt, label="fig-tree")


def branches(result: TreeSupport) -> Markdown:
    """The table of internal branches, the weakest first."""
    table = result.table().sort_values("support", kind="stable")
    shown = table.head(_MOST_ROWS)
    rivals = zip(shown["rival"], shown["rival_support"], strict=True)
    columns = {
        "Group": [_names(result, taxa) for taxa in shown["taxa"]],
        "Length": [significant(length, 2) for length in shown["length"]],
        "Support": [percent(share, 1) for share in shown["support"]],
        "Error": [percent(share, 1) for share in shown["mc_error"]],
        "Strongest rival": [
            f"{_names(result, taxa)} ({percent(share, 1)})" if taxa else "none"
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


def consensus(result: TreeSupport, outgroup: Sequence[str] = ()) -> Markdown:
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
    split = canonical(side_of(outgroup, majority.names), len(majority.names))
    root = list(outgroup if split in majority._branches else outgroup[:1])
    return join(
        markdown(
            meaning + " Here (@fig-consensus), it has {shared} of the {own} in @fig-tree{others}.",
            shared=len(kept & own),
            own=counted(len(own), "internal branch", "internal branches"),
            others=f", and {len(kept - own)} that the tree lacks" if kept - own else "",
        ),
        blocks.figure(
            majority.plot(outgroup=root or None),
            "The majority-rule consensus. Where three or more branches meet, their order is "
            f"unresolved. Lengths are means over the trees that hold each branch. "
            f"{_rooting(result, root)}",
            alt=f"A consensus tree with {len(kept)} internal branches, each with its support.",
            label="fig-consensus",
        ),
    )


def data(result: TreeSupport, source: str | os.PathLike[str] | None = None) -> Markdown:
    """What the alignment holds, and a picture of its distances."""
    from jackreport.plots import distance_map

    source = source or result.alignment._source
    alignment, simulated = result.alignment, str(source).startswith("example:")
    unknown = state_codes(alignment) == UNKNOWN
    model = result.distance or "p"
    summary = markdown(
        "{name} holds {taxa} aligned {kind} sequences of {columns}. {informative:,} of the columns "
        "are informative: they have two letters that each occur at least twice. Gaps and ambiguity "
        "codes make up {unknown} of the letters, and {complete:,} columns have none. "
        "@fig-distances shows how far apart the sequences are. {simulated}",
        name=locate(source).name if source else "The alignment",
        taxa=alignment.n_taxa,
        kind="DNA" if alignment.alphabet == "dna" else "protein",
        columns=counted(alignment.n_columns, "column"),
        informative=informative_columns(alignment),
        unknown=percent(unknown.mean(), 1),
        complete=int((~unknown.any(axis=0)).sum()),
        simulated="These example sequences were simulated on a known tree." if simulated else "",
    )
    tips = sorted(
        (node.y, node.name)
        for node in lay_out(result.tree.names, result.tree._branches, {}, None)
        if node.name
    )
    order, brief = [name for _, name in tips], _brief(result)
    distances = phylogeny.distances(alignment, model, deletion=result.deletion or "pairwise")
    matrix = distances.loc[order, order].to_numpy()
    undefined = "" if np.isfinite(matrix).all() else " Orange marks an undefined distance."
    picture = blocks.figure(
        distance_map(matrix, [brief[name] for name in order], label=f"{model} distance"),
        f"Distances between the sequences, ordered by the tree. Pale squares along the diagonal "
        f"are groups of close relatives.{undefined}",
        alt=f"A heat map of distances up to {significant(matrix[np.isfinite(matrix)].max(), 2)}.",
        label="fig-distances",
    )
    return join(summary, picture)


def methods(result: TreeSupport) -> Markdown:
    """A paragraph for a paper, with its references."""
    n, kept = result.alignment.n_columns, result._draws.keep
    built = "A tree was inferred with a function supplied by the authors."
    if result.distance:
        skipped = "either sequence of a pair" if result.deletion == "pairwise" else "any sequence"
        built = (
            "A tree was inferred by neighbour joining (Saitou & Nei 1987) from "
            f"{_DISTANCE_NAMES[result.distance]}, leaving out columns with a gap or an ambiguity "
            f"code in {skipped} ({result.deletion} deletion)."
        )
    drawn = f"{n:,} columns with" if kept is None else f"{kept:,} of the {n:,} columns without"
    shuffled = " and shuffling the order of the sequences" if result._draws.jumble else ""
    failed = f" {result.n_failed:,} replicates failed and were left out." if result.n_failed else ""
    paragraph = (
        f"{built} Support was assessed with {result.n_resamples:,} {result.method} replicates "
        f"(Felsenstein 1985), each drawing {drawn} replacement{shuffled}. The support of a branch "
        f"is the percentage of replicate trees, taken as unrooted, that contain its split.{failed} "
        f"The analysis used jackreport {__version__}."
    )
    cited = [entry for key, entry in _REFERENCES.items() if key in paragraph]
    return join(paragraph, references(paragraph, cited))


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
    seed = f"jr.RSeed({result.seed.value})" if isinstance(result.seed, RSeed) else result.seed
    source = source or result.alignment._source
    if source is None or result.distance is None:  # made in Python, or by the user's own builder
        return _provenance.reproduce(seed=seed, packages=["dendropy"])
    settled = {**(options or _options_of(result)), "distance": result.distance}
    given = [f"{name}={value!r}" for name, value in settled.items() if name != "seed"]
    arguments = textwrap.fill(", ".join(["alignment", *given, f"seed={seed}"]), 72)
    reading = f"alphabet={result.alignment.alphabet!r}"
    if excluded := result.alignment._excluded:
        reading += f", exclude={list(excluded)!r}"
    lines = [
        *(["import jackreport as jr"] if isinstance(result.seed, RSeed) else []),
        "from jackreport.genetics import phylogeny\n",
        f"alignment = phylogeny.read({os.fspath(source)!r}, {reading})",
        f"result = phylogeny.{result.method}(\n{textwrap.indent(arguments, '    ')}\n)",
        'result.tree.write("tree.nwk")',
    ]
    return _provenance.reproduce(
        seed=seed, files=[locate(source)], python="\n".join(lines), packages=["dendropy"]
    )


def _options_of(result: TreeSupport) -> dict[str, object]:
    options: dict[str, object] = {"distance": result.distance, "deletion": result.deletion}
    options["n_resamples"] = result.n_resamples
    if (keep := result._draws.keep) is not None:
        n = result.alignment.n_columns
        shares = (round(1 - keep / n, digits) for digits in range(1, 17))
        options["delete"] = next(share for share in shares if n - round(share * n) == keep)
    return options


def _brief(result: TreeSupport) -> dict[str, str]:
    """What to call each sequence in a list. Long database titles give way to a first word."""
    names = result.alignment.names
    long = np.median([len(name) for name in names]) > _LONG_NAME
    return dict(zip(names, first_words(names) if long else names, strict=True))


def _names(result: TreeSupport, taxa: Sequence[str]) -> str:
    brief = _brief(result)
    taxa = [brief.get(name, name) for name in taxa]
    if len(taxa) > _MOST_NAMES:
        return f"{', '.join(taxa[: _MOST_NAMES - 1])} and {len(taxa) - _MOST_NAMES + 1} more"
    return listed(taxa)


def _rooting(result: TreeSupport, outgroup: Sequence[str]) -> str:
    if outgroup:
        return f"It is rooted on {_names(result, outgroup)}."
    return "It is unrooted, and drawn from its midpoint."


def _folded(text: str) -> str:
    """Break lines after commas outside quotes, where Newick allows white space."""
    lines, piece, quoted = [""], "", False
    for letter in text:
        piece += letter
        quoted ^= letter == "'"
        if letter in ",;" and not quoted:
            if lines[-1] and len(lines[-1]) + len(piece) > 72:
                lines.append("")
            lines[-1], piece = lines[-1] + piece, ""
    return "\n".join(lines)
