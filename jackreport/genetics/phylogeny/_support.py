"""Resample the columns of an alignment, rebuild the tree each time, and count its splits."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np

from jackreport._errors import InputError, JackreportError, require_count
from jackreport._progress import progress
from jackreport._results import gravest_first, warn
from jackreport.genetics.phylogeny import _checks
from jackreport.genetics.phylogeny._builders import Built, NeighbourJoining, UsersBuilder
from jackreport.genetics.phylogeny._draws import Draws
from jackreport.genetics.phylogeny._result import TreeSupport
from jackreport.genetics.phylogeny._sequences import Alignment, Sequences, as_alignment
from jackreport.genetics.phylogeny._tree import Tree, internal_splits
from jackreport.resampling import Workers, run_tasks, run_threads
from jackreport.streams import Batch, RStream, Seed, as_stream

Builder: TypeAlias = NeighbourJoining | UsersBuilder
_SLOW_BATCH = 5
_COMPARISONS_PER_BATCH = 3 * 10**8


def neighbour_joining(
    alignment: Sequences, distance: str | None = None, *, deletion: str = "pairwise"
) -> Tree:
    """The neighbour-joining tree of the whole alignment, without support.

    Parameters
    ----------
    alignment, distance, deletion
        As in `bootstrap`.

    Returns
    -------
    Tree
    """
    alignment = as_alignment(alignment)
    _require_taxa(alignment, 3, "A tree")
    joiner = NeighbourJoining.of(alignment, distance, deletion)
    warn(_checks.check_distances(alignment, joiner))
    return _whole_tree(alignment, joiner)


def bootstrap(
    alignment: Sequences,
    *,
    distance: str | None = None,
    deletion: str = "pairwise",
    builder: Callable[[Alignment], Any] | None = None,
    n_resamples: int = 1000,
    seed: Seed = None,
    jumble: bool | None = None,
    workers: Workers = None,
) -> TreeSupport:
    """Support for each branch, from columns drawn with replacement (Felsenstein 1985).

    Parameters
    ----------
    alignment : Alignment or dict
        At least four sequences.
    distance : {"p", "JC69", "K80", "Poisson"}, optional
        What neighbour joining works from; by default "K80" for DNA and "Poisson" for protein.
    deletion : {"pairwise", "complete"}
        Skip a column only for the pairs in which a letter is unknown, or for every pair.
    builder : callable, optional
        Used in place of neighbour joining. It takes an `Alignment`, and returns Newick text or a
        DendroPy tree, rooted or not. Resamples on which it fails are counted and left out.
    n_resamples : int
        The number of resampled trees. They are counted, and not kept.
    seed : int, Generator or RSeed, optional
        By default a fresh one, kept as the result's `seed`. Under `RSeed`, each replicate is R's
        `sample(n, replace = TRUE)`.
    jumble : bool, optional
        Shuffle the sequences for each replicate, so that their order cannot settle ties. It is on
        by default, except under `RSeed`.
    workers : int or Dask cluster, optional
        By default every core, or one for your own builder. It never changes the result.

    Returns
    -------
    TreeSupport

    Notes
    -----
    Where two sequences differ too much for their distance to be defined, it is set to 3
    substitutions per site, or to the largest defined distance if that is greater. A pair with no
    known column in common in some resample keeps its distance from the whole alignment. Findings
    report both, and warn of a distance above 1 for DNA or 1.5 for protein (for "p", 0.55 or 0.78).

    Examples
    --------
    >>> from jackreport.genetics import phylogeny
    >>> result = phylogeny.bootstrap(phylogeny.read("example:simulated_dna"), seed=1)
    >>> result.support(["South_1", "South_2"])
    0.821
    """
    alignment = as_alignment(alignment)
    draws = _plan(alignment, None, seed, jumble)
    return _run(
        alignment, _builder(alignment, distance, deletion, builder), draws, n_resamples, workers
    )


def jackknife(
    alignment: Sequences,
    *,
    delete: float = 0.5,
    distance: str | None = None,
    deletion: str = "pairwise",
    builder: Callable[[Alignment], Any] | None = None,
    n_resamples: int = 1000,
    seed: Seed = None,
    jumble: bool | None = None,
    workers: Workers = None,
) -> TreeSupport:
    """Support for each branch, leaving out a random share of the columns each time.

    Parameters
    ----------
    alignment : Alignment or dict
        At least four sequences.
    delete : float
        The share to leave out. Half varies the data about as much as the bootstrap does.
    distance, deletion, builder, n_resamples, seed, jumble, workers
        As in `bootstrap`. Under `RSeed`, each replicate is R's `sample(n, kept)`.

    Returns
    -------
    TreeSupport
    """
    alignment = as_alignment(alignment)
    n = alignment.n_columns
    if not isinstance(delete, float | np.floating) or not 0 < delete < 1:
        raise InputError(f"delete is a share between 0 and 1, not {delete!r}.", "Try 0.5.")
    keep = n - round(delete * n)
    if not 0 < keep < n:
        raise InputError(f"Deleting {delete:g} of {n} columns would keep {keep}.", "Try 0.5.")
    draws = _plan(alignment, keep, seed, jumble)
    return _run(
        alignment, _builder(alignment, distance, deletion, builder), draws, n_resamples, workers
    )


def _require_taxa(alignment: Alignment, least: int, what: str) -> None:
    if alignment.n_taxa < least:
        raise InputError(
            f"{what} needs at least {least} sequences, and the alignment has {alignment.n_taxa}.",
            "Add sequences, such as an outgroup.",
        )


def _plan(alignment: Alignment, keep: int | None, seed: Seed, jumble: bool | None) -> Draws:
    _require_taxa(alignment, 4, "An unrooted tree with an internal branch to support")
    stream = as_stream(seed)
    jumble = not isinstance(stream, RStream) if jumble is None else bool(jumble)
    return Draws(stream, alignment.n_taxa, alignment.n_columns, keep, jumble)


def _builder(alignment: Alignment, distance: str | None, deletion: str, function: Any) -> Builder:
    if function is None:
        return NeighbourJoining.of(alignment, distance, deletion)
    if not callable(function):
        raise InputError(
            f"builder must be a function, not {function!r:.60}.",
            "It takes an alignment and returns Newick text or a DendroPy tree.",
        )
    if distance is not None or deletion != "pairwise":
        raise InputError(
            "distance and deletion apply to neighbour joining, which your builder replaces.",
            "Leave them out, and call phylogeny.distances inside the builder if it needs them.",
        )
    return UsersBuilder(alignment, function)


def _whole_tree(alignment: Alignment, builder: Builder) -> Tree:
    try:
        built = builder.build(np.arange(alignment.n_columns), np.arange(alignment.n_taxa))
    except (JackreportError, MemoryError):
        raise
    except Exception as error:
        raise InputError(f"The builder fails on the alignment: {_describe(error)}") from error
    return Tree(alignment.names, built.branches)


def _describe(error: Exception) -> str:
    return f"{type(error).__name__}: {error}"


def _build_batch(job: tuple[Builder, Draws], batch: Batch) -> list[Built]:
    builder, draws = job
    trees = []
    for columns, taxa in batch.draw(draws.draw):
        try:
            trees.append(builder.build(columns, taxa))
        except MemoryError:
            raise
        except Exception as error:
            trees.append(Built({}, failure=_describe(error)))
    return trees


def _run(
    alignment: Alignment, builder: Builder, draws: Draws, n_resamples: int, workers: Workers
) -> TreeSupport:
    n_resamples = require_count("n_resamples", n_resamples)
    tree = _whole_tree(alignment, builder)
    findings = list(_checks.check_alignment(alignment, jumbled=draws.jumble))
    run, size = run_tasks, _SLOW_BATCH
    if isinstance(builder, NeighbourJoining):
        findings += _checks.check_distances(alignment, builder)
        comparisons = draws.n_taxa**2 * (draws.n_columns + 30 * draws.n_taxa)
        run, size = run_threads, min(50, _COMPARISONS_PER_BATCH // comparisons)

    counts, lengths = Counter[int](), dict[int, float]()
    n_patched, failures = 0, []
    with progress("Building trees", n_resamples) as advance:
        tasks = draws.batches(n_resamples, size)
        for trees in run(_build_batch, (builder, draws), tasks, workers=workers):
            for built in trees:
                counts.update(built.branches.keys())
                for split, length in built.branches.items():
                    lengths[split] = lengths.get(split, 0.0) + length
                n_patched += built.patched
                failures += [built.failure] if built.failure else []
            advance(len(trees))
    n_built = n_resamples - len(failures)
    if not n_built:
        raise InputError(f"The builder failed on every resample, first with {failures[0]}")

    tree = replace(
        tree, _support={split: counts[split] / n_built for split in internal_splits(tree)}
    )
    findings += _checks.check_replicates(n_resamples, n_patched, failures)
    findings += _checks.check_tree(tree)
    warn(findings)
    return TreeSupport(
        alignment=alignment,
        tree=tree,
        n_resamples=n_resamples,
        n_failed=len(failures),
        distance=builder.comparer.model if isinstance(builder, NeighbourJoining) else None,
        deletion=builder.comparer.deletion if isinstance(builder, NeighbourJoining) else None,
        findings=gravest_first(findings),
        _draws=draws,
        _counts=dict(counts),
        _mean_lengths={split: total / counts[split] for split, total in lengths.items()},
    )
