"""Genetic positions for data that have none of their own."""

import os
import re
from collections import Counter
from dataclasses import dataclass, replace
from numbers import Real
from pathlib import Path
from typing import TypeAlias

import numpy as np
import pandas as pd

from jackreport._errors import InputError
from jackreport._types import FloatArray, IntArray
from jackreport.genetics.popgen._chunks import Chunk, chromosome_name
from jackreport.genetics.popgen._companions import BIM, SNP, site_chunks, unit_of
from jackreport.genetics.popgen._genome_blocks import require_positive
from jackreport.io import read_table

MapSource: TypeAlias = float | str | os.PathLike[str] | pd.DataFrame
_SITE_LISTS = {".map": BIM, ".bim": BIM, ".snp": SNP}
# Matched against a heading's letters alone; these cover HapMap, SHAPEIT and Eagle maps.
_HEADINGS = {
    "chromosome": "chr|chrom|chromosome",
    "position": "pos|position|bp|posbp|positionbp",
    "cM": "cm|centimorgans?|mapcm|geneticmapcm",
}


@dataclass(frozen=True)
class GeneticMap:
    """A constant rate in cM per Mb, or each chromosome's markers as (positions, centimorgans)."""

    rate: float | None
    markers: dict[str, tuple[FloatArray, FloatArray]]

    def place(self, chunk: Chunk, skipped: Counter[str]) -> Chunk:
        """The chunk with this map's positions, less any chromosome that the map lacks."""
        if self.rate is not None:
            return replace(chunk, centimorgans=chunk.positions * self.rate / 1e6)
        centimorgans = np.full(len(chunk), np.nan)
        for chromosome, sites in chunk.runs():
            if chromosome in self.markers:
                centimorgans[sites] = _interpolate(
                    chunk.positions[sites], *self.markers[chromosome]
                )
        mapped = ~np.isnan(centimorgans)
        skipped["on chromosomes that the genetic map lacks"] += int((~mapped).sum())
        return replace(chunk, centimorgans=centimorgans).select(mapped)


def _interpolate(wanted: IntArray, positions: FloatArray, centimorgans: FloatArray) -> FloatArray:
    """Linear between markers, and at the chromosome's average rate beyond them."""
    rate = (centimorgans[-1] - centimorgans[0]) / max(positions[-1] - positions[0], 1)
    beyond = wanted - np.clip(wanted, positions[0], positions[-1])
    return np.interp(wanted, positions, centimorgans) + rate * beyond


def load_map(source: MapSource, map_unit: str | None) -> GeneticMap:
    """A map from a rate, a PLINK or EIGENSTRAT site list, or a table with named columns."""
    if isinstance(source, Real) or not isinstance(source, str | os.PathLike | pd.DataFrame):
        return GeneticMap(require_positive("genetic_map", source), {})
    table = _marker_table(source, map_unit).sort_values(["position", "cM"])
    if not table["cM"].any():
        raise InputError("The genetic map gives every marker a position of 0 cM.")
    markers = {
        str(chromosome): (rows["position"].to_numpy(float), rows["cM"].to_numpy(float))
        for chromosome, rows in table.groupby("chromosome")
    }
    return GeneticMap(None, markers)


def _marker_table(source: str | os.PathLike[str] | pd.DataFrame, unit: str | None) -> pd.DataFrame:
    if isinstance(source, pd.DataFrame):
        return _named_columns(source)
    if layout := _SITE_LISTS.get(Path(os.fspath(source).removesuffix(".gz")).suffix.lower()):
        chunks = site_chunks(Path(source), layout, 500_000, unit or unit_of(Path(source), layout))
        return pd.concat(pd.DataFrame(dict(zip(_HEADINGS, c, strict=True))) for c in chunks)
    return _named_columns(read_table(source))


def _named_columns(table: pd.DataFrame) -> pd.DataFrame:
    letters = {re.sub("[^a-z]", "", str(name).lower()): name for name in table.columns}
    found = {}
    for wanted, pattern in _HEADINGS.items():
        names = [name for key, name in letters.items() if re.fullmatch(pattern, key)]
        if not names:
            raise InputError(
                f'The genetic map has no "{wanted}" column, only '
                f"{', '.join(map(str, table.columns))}.",
                'Head its columns "chromosome", "position" and "cM".',
            )
        column = table[names[0]]
        found[wanted] = _chromosomes(column) if wanted == "chromosome" else _numbers(column)
    return pd.DataFrame(found)


def _chromosomes(column: pd.Series) -> pd.Series:
    # A table reader makes floats of a column of whole numbers.
    return column.map(lambda name: chromosome_name(name).removesuffix(".0"))


def _numbers(column: pd.Series) -> pd.Series:
    numbers = pd.to_numeric(column, errors="coerce")
    if len(bad := column[~np.isfinite(numbers)]):
        raise InputError(
            f'Row {bad.index[0]} of the genetic map has "{bad.iloc[0]}" for "{column.name}", '
            "which is not a number."
        )
    return numbers
