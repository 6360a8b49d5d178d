"""Weighted linkage disequilibrium between pairs of sites, summed by distance and by block.

The weighted correlation of two sites is the dot product of two vectors, one for each site. So sites
in one cell of the genetic map can be added up first, and only pairs of cells need be visited.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

import numpy as np
import pandas as pd

from jackreport._compile import compiled
from jackreport._errors import InputError
from jackreport._types import FloatArray, IntArray
from jackreport.genetics.popgen._block_sums import count_alleles
from jackreport.genetics.popgen._chunks import Chunk
from jackreport.genetics.popgen._data_findings import DataSummary
from jackreport.genetics.popgen._genome_blocks import BlockCutter, BlockRule
from jackreport.genetics.popgen._genotypes import Genotypes, as_dosages, starting_over_if_unsorted

_MOST_SUMS = 5_000_000


@dataclass(frozen=True)
class PairSums:
    """Sums over pairs, as (unit, lag, [weight × correlation, weight², pairs]).

    `by_block` counts a pair under each block that holds one of its sites, once.
    """

    by_chromosome: FloatArray
    by_block: FloatArray
    blocks: pd.DataFrame
    summary: DataSummary


@dataclass(frozen=True)
class _Cells:
    """Sites added up within cells of the map, a cell being split where a block ends."""

    chromosome: str
    cell: IntArray
    block: IntArray
    vectors: FloatArray
    squared_weights: FloatArray
    sites: FloatArray


@starting_over_if_unsorted
def sum_pairs(
    genotypes: Genotypes,
    populations: tuple[str, str, str],
    rule: BlockRule,
    bin_cm: float,
    n_lags: int,
) -> PairSums:
    """One pass, holding one chromosome's cells at a time. The admixed population comes first."""
    members = [genotypes._members_of(name) for name in populations]
    cutter = BlockCutter(rule)
    summary = DataSummary(genotypes, Counter(), by_map=True)

    def pieces() -> Iterator[_Cells]:
        for chunk in genotypes._genome(summary.skipped, by_map=True):
            summary.add(chunk)
            yield from _cells(chunk, members, cutter, bin_cm)
            if cutter.count * n_lags > _MOST_SUMS:
                raise InputError(
                    f"Blocks of {rule} and bins of {bin_cm:g} cM need over {_MOST_SUMS:,} sums.",
                    "Use longer blocks or wider bins.",
                )

    by_chromosome, by_block, sites = [], [], []
    for _, group in groupby(pieces(), key=lambda piece: piece.chromosome):
        parts = [(p.cell, p.block, p.vectors, p.squared_weights, p.sites) for p in group]
        cell, block, vectors, squares, counts = map(np.concatenate, zip(*parts, strict=True))
        total, touching = _add_pairs(cell, block - block[0], vectors, squares, counts, n_lags)
        by_chromosome.append(total)
        by_block.append(touching)
        sites.append(np.bincount(block - block[0], counts))
    blocks = cutter.table().assign(n_sites=np.concatenate(sites).astype(np.int64))
    return PairSums(np.array(by_chromosome), np.concatenate(by_block), blocks, summary)


def _cells(
    chunk: Chunk, members: list[IntArray], cutter: BlockCutter, bin_cm: float
) -> Iterator[_Cells]:
    admixed, first_source, second_source = members
    difference = count_alleles(chunk, first_source).p - count_alleles(chunk, second_source).p
    standardized, varies = _standardize(as_dosages(chunk.calls[:, admixed]).astype(np.float64))
    usable = varies & ~np.isnan(difference)
    weights = np.where(usable, difference, 0.0)
    open_block = cutter.count - 1
    block = open_block + cutter.cut(chunk).searchsorted(np.arange(len(chunk)), side="right")
    cell = np.floor(chunk.centimorgans / bin_cm + 1e-7).astype(np.int64)
    for chromosome, run in chunk.runs():
        edges = np.append(0, 1 + np.flatnonzero(np.diff(cell[run]) | np.diff(block[run])))
        yield _Cells(
            chromosome,
            cell[run][edges],
            block[run][edges],
            np.add.reduceat(standardized[run] * weights[run, None], edges),
            np.add.reduceat(weights[run] ** 2, edges),
            np.add.reduceat(usable[run].astype(np.float64), edges),
        )


def _standardize(dosages: FloatArray) -> tuple[FloatArray, np.ndarray]:
    """Rows centred and of length 1, so that dot products are correlations; missing calls are 0."""
    called = ~np.isnan(dosages)
    means = np.nansum(dosages, axis=1) / np.maximum(called.sum(axis=1), 1)
    centred = np.where(called, dosages - means[:, None], 0.0)
    lengths = np.linalg.norm(centred, axis=1)
    varies = lengths > 1e-6
    return centred / np.where(varies, lengths, np.inf)[:, None], varies


@compiled(fastmath=True)
def _add_pairs(
    cell: IntArray,
    block: IntArray,
    vectors: FloatArray,
    squared_weights: FloatArray,
    sites: FloatArray,
    n_lags: int,
) -> tuple[FloatArray, FloatArray]:
    total = np.zeros((n_lags, 3))
    touching = np.zeros((block[-1] + 1, n_lags, 3))
    for i in range(len(cell)):
        for j in range(i + 1, len(cell)):
            lag = cell[j] - cell[i]
            if lag >= n_lags:
                break
            product = 0.0
            for sample in range(vectors.shape[1]):
                product += vectors[i, sample] * vectors[j, sample]
            terms = (product, squared_weights[i] * squared_weights[j], sites[i] * sites[j])
            for k in range(3):
                total[lag, k] += terms[k]
                touching[block[i], lag, k] += terms[k]
                if block[j] != block[i]:
                    touching[block[j], lag, k] += terms[k]
    return total, touching
