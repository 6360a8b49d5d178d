"""Cutting the genome into blocks, as its sites stream past."""

from dataclasses import dataclass
from numbers import Real
from typing import Literal

import numpy as np
import pandas as pd

from jackreport._errors import InputError, require_count
from jackreport._results import Finding
from jackreport._types import IntArray
from jackreport.genetics.popgen._chunks import Chunk, Source

Unit = Literal["cm", "bp", "sites", "chromosome"]
_DEFAULT_CM = 5.0
_BP_PER_CM = 1e6
_BLOCKS_WITHOUT_POSITIONS = 50
_SHORTEST_CHROMOSOME = 1e6
# Maps are written in decimals, so a gap of exactly one block can round to just below it.
_ROUNDING = 1e-12


@dataclass(frozen=True)
class BlockRule:
    """How long a block is."""

    unit: Unit
    length: float = np.inf

    def __str__(self) -> str:
        match self.unit:
            case "chromosome":
                return "one chromosome"
            case "cm":
                return f"{self.length:g} cM"
            case "sites":
                return f"{self.length:,.0f} site{'s' if self.length > 1 else ''}"
        return describe_bp(self.length)


def describe_bp(length: float) -> str:
    """A physical length in its natural unit."""
    scale, unit = (1e6, "Mb") if length >= 1e6 else (1e3, "kb") if length >= 1e3 else (1, "bp")
    return f"{length / scale:.4g} {unit}"


def choose_rule(
    has_map: bool,
    block_cm: float | None = None,
    block_bp: float | None = None,
    block_sites: int | None = None,
    by_chromosome: bool = False,
) -> tuple[BlockRule, tuple[Finding, ...]]:
    """The rule that the options ask for, and a finding if a missing map changed it."""
    options = {"block_cm": block_cm, "block_bp": block_bp, "block_sites": block_sites}
    given = [name for name, value in options.items() if value is not None]
    given += ["by_chromosome"] * bool(by_chromosome)
    if len(given) > 1:
        raise InputError(f"{' and '.join(given)} each set the blocks.", "Give only one of them.")
    if by_chromosome:
        return BlockRule("chromosome"), ()
    if block_sites is not None:
        return BlockRule("sites", require_count("block_sites", block_sites)), ()
    if block_bp is not None:
        return BlockRule("bp", require_positive("block_bp", block_bp)), ()
    length = _DEFAULT_CM if block_cm is None else require_positive("block_cm", block_cm)
    if has_map:
        return BlockRule("cm", length), ()
    rule = BlockRule("bp", length * _BP_PER_CM)
    no_map = Finding(
        "no_genetic_map",
        "note" if block_cm is None else "warning",
        f"The data have no genetic map, so blocks are up to {rule} long in place of {length:g} cM.",
        "That suits about 1 cM per Mb, as in humans. Otherwise set genetic_map or block_bp.",
    )
    return rule, (no_map,)


def sites_in_place_of_lengths(
    source: Source, block_cm: float | None, block_bp: float | None
) -> int:
    """The default length of a block, in sites, for data that have no positions."""
    if block_cm is not None or block_bp is not None:
        raise InputError(
            f'The sites of "{source.name}" have no positions to measure blocks by.',
            "Give block_sites instead.",
        )
    return -(-(source.n_sites or 1) // _BLOCKS_WITHOUT_POSITIONS)


def require_positive(name: str, value: object) -> float:
    """Return a finite number above zero, or refuse it."""
    if isinstance(value, Real) and not isinstance(value, bool) and 0 < float(value) < np.inf:
        return float(value)
    raise InputError(f"{name} must be a number above 0, not {value!r}.")


class BlockCutter:
    """Starts a block at each new chromosome, and a block length past the last block's start."""

    def __init__(self, rule: BlockRule) -> None:
        self.rule = rule
        self.count = 0
        self._chromosome: str | None = None
        self._next_start = -np.inf
        self._sites_seen = 0
        self._chromosomes: list[np.ndarray] = []
        self._starts: list[IntArray] = []
        self._ends: list[IntArray] = []

    def cut(self, chunk: Chunk) -> IntArray:
        """The indices of the sites in this chunk that start a block."""
        found = []
        for chromosome, sites in chunk.runs():
            if chromosome != self._chromosome:
                self._chromosome, self._next_start = chromosome, -np.inf
            found.append(sites.start + self._starts_in(chunk, sites))
        starts = np.concatenate(found)
        self._record(chunk, starts)
        return starts

    def _starts_in(self, chunk: Chunk, sites: slice) -> IntArray:
        if self.rule.unit == "sites":
            offset, step = self._sites_seen + sites.start, int(self.rule.length)
            first = int(max(self._next_start - offset, 0))
            starts = np.arange(first, sites.stop - sites.start, step)
            self._next_start = offset + first + step * len(starts)
            return starts
        places = (chunk.centimorgans if self.rule.unit == "cm" else chunk.positions)[sites]
        places = places.astype(np.float64, copy=False)
        found = []
        while (start := int(places.searchsorted(self._next_start))) < len(places):
            found.append(start)
            step_end = places[start] + self.rule.length * (1 - _ROUNDING)
            self._next_start = max(step_end, np.nextafter(places[start], np.inf))
        return np.array(found, np.int64)

    def _record(self, chunk: Chunk, starts: IntArray) -> None:
        last_sites = np.append(starts, len(chunk)) - 1
        if last_sites[0] >= 0:
            self._ends[-1][-1] = chunk.positions[last_sites[0]]
        if len(starts):
            self._chromosomes.append(chunk.chromosomes[starts])
            self._starts.append(chunk.positions[starts])
            self._ends.append(chunk.positions[last_sites[1:]])
        self._sites_seen += len(chunk)
        self.count += len(starts)

    def table(self) -> pd.DataFrame:
        """Each block's chromosome, and the positions of its first and last site."""
        columns = {"chromosome": self._chromosomes, "start": self._starts, "end": self._ends}
        return pd.DataFrame({name: np.concatenate(parts) for name, parts in columns.items()})


def block_names(blocks: pd.DataFrame) -> np.ndarray:
    """Each block as genome browsers write it, chromosome:start-end."""
    places = zip(*(blocks[name].tolist() for name in ("chromosome", "start", "end")), strict=True)
    return np.array([f"{name}:{start}-{end}" for name, start, end in places], object)


def describe_blocks(rule: BlockRule, blocks: pd.DataFrame) -> str:
    """Such as "46 blocks of 5 cM". Scaffolds shorter than a block are called what they are."""
    whole = ~blocks["chromosome"].duplicated(keep=False)
    if rule.unit not in ("cm", "bp") or whole.mean() <= 0.5:
        return f"{len(blocks):,} blocks of {rule}"
    span = (blocks["end"] - blocks["start"]).median()
    kind = "chromosomes" if span >= _SHORTEST_CHROMOSOME else "scaffolds"
    kind = kind if whole.all() else f"blocks of up to {rule}, mostly whole {kind}"
    return f"{len(blocks):,} {kind} (median span {describe_bp(span)})"


def single_block(what: str, rule: BlockRule, blocks: pd.DataFrame) -> InputError:
    """The error for sites that all lie in one block."""
    chromosome, start, end = blocks.iloc[0][["chromosome", "start", "end"]]
    return InputError(
        f"Blocks of {rule} give {what} only 1 block, and a jackknife needs at least 2: its sites "
        f"span {describe_bp(end - start)} of chromosome {chromosome} ({start:,} to {end:,}).",
        "Choose shorter blocks (block_cm, block_bp or block_sites), or add data.",
    )
