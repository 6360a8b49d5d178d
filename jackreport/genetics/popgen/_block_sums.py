"""One pass over the genotypes, keeping only each statistic's sums in each block."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from jackreport._errors import InputError
from jackreport._types import FloatArray, IntArray
from jackreport.genetics.popgen._chunks import Chunk, count_calls
from jackreport.genetics.popgen._data_findings import DataSummary
from jackreport.genetics.popgen._formulas import FORMULAS, Alleles
from jackreport.genetics.popgen._genome_blocks import BlockCutter, BlockRule, block_names
from jackreport.genetics.popgen._genotypes import Genotypes, starting_over_if_unsorted
from jackreport.genetics.popgen._requests import Statistic

_MOST_SUMS = 10_000_000


@dataclass(frozen=True)
class BlockSums:
    """`sums[statistic, :, block]` holds the numerator, the denominator and the usable sites."""

    rule: BlockRule
    blocks: pd.DataFrame
    sums: FloatArray

    @cached_property
    def labels(self) -> pd.Index:
        return pd.Index(block_names(self.blocks), dtype=object)


@starting_over_if_unsorted
def sum_blocks(
    genotypes: Genotypes, statistics: Sequence[Statistic], rules: Sequence[BlockRule]
) -> tuple[list[BlockSums], DataSummary]:
    """The block sums of every statistic under every rule, and what the pass saw of the data."""
    names = dict.fromkeys(name for statistic in statistics for name in statistic.populations)
    members = {name: genotypes._members_of(name) for name in names}
    tallies = [_Tally(rule, len(statistics)) for rule in rules]
    by_map = any(rule.unit == "cm" for rule in rules)
    summary = DataSummary(genotypes, Counter(), by_map=by_map)
    for chunk in genotypes._genome(summary.skipped, by_map=by_map):
        summary.add(chunk)
        alleles = {name: count_alleles(chunk, samples) for name, samples in members.items()}
        for tally in tallies:
            tally.begin(chunk)
        for row, statistic in enumerate(statistics):
            terms = _usable_terms(statistic, alleles)
            for tally in tallies:
                tally.add(row, terms)
    return [tally.finish() for tally in tallies], summary


def count_alleles(chunk: Chunk, samples: IntArray) -> Alleles:
    """Allele counts among some of the samples."""
    return Alleles(*count_calls(chunk.calls, samples))


def _usable_terms(statistic: Statistic, alleles: dict[str, Alleles]) -> FloatArray:
    """Rows of numerators, denominators and ones, all zero where a term is undefined."""
    formula = FORMULAS[statistic.kind]
    numerator, denominator = formula.terms(*(alleles[name] for name in statistic.populations))
    terms = np.empty((3, len(numerator)))
    terms[0], terms[1], terms[2] = numerator, denominator, 1.0
    if (undefined := np.isnan(numerator + denominator)).any():
        terms[:, undefined] = 0.0
    return terms


class _Tally:
    """Sums under one rule, in an array that doubles as blocks arrive."""

    def __init__(self, rule: BlockRule, n_statistics: int) -> None:
        self._cutter = BlockCutter(rule)
        self._sums = np.zeros((n_statistics, 3, 16))

    def begin(self, chunk: Chunk) -> None:
        starts = self._cutter.cut(chunk)
        count, (n_statistics, _, room) = self._cutter.count, self._sums.shape
        if count * n_statistics > _MOST_SUMS:
            raise InputError(
                f"Blocks of {self._cutter.rule} make over {count:,} blocks, which for "
                f"{n_statistics:,} statistics is past the limit of {_MOST_SUMS:,} block sums.",
                "Use longer blocks, or ask for fewer statistics at a time.",
            )
        if count > room:
            self._sums = np.pad(self._sums, [(0, 0), (0, 0), (0, max(count - room, room))])
        # Sites before the chunk's first new block finish the block left open.
        self._edges = starts if len(starts) and starts[0] == 0 else np.append(0, starts)
        self._blocks = slice(count - len(self._edges), count)

    def add(self, row: int, terms: FloatArray) -> None:
        self._sums[row, :, self._blocks] += np.add.reduceat(terms, self._edges, axis=1)

    def finish(self) -> BlockSums:
        cutter = self._cutter
        return BlockSums(cutter.rule, cutter.table(), self._sums[:, :, : cutter.count])
