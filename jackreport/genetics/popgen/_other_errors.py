"""One statistic under other block lengths, and under other ways of resampling."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from jackreport._errors import InputError, require_count
from jackreport._results import unwarned
from jackreport.genetics.popgen._block_sums import BlockSums, sum_blocks
from jackreport.genetics.popgen._genome_blocks import BlockRule, require_positive
from jackreport.genetics.popgen._genotypes import Genotypes
from jackreport.genetics.popgen._jackknife import jackknife_of_sums
from jackreport.genetics.popgen._requests import Statistic
from jackreport.resampling import (
    BlockScan,
    BootstrapResult,
    JackknifeResult,
    Problem,
    jackknife_of,
    prepare,
    resample,
)
from jackreport.stats import from_means
from jackreport.streams import Seed

_SCAN_MULTIPLES = (0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 4)
_SCAN_UNITS = {"cm": ("cM", 1.0), "bp": ("Mb", 1e6), "sites": ("sites", 1.0)}
_SCAN_BP = 5e6
_ENOUGH_BLOCKS = 20
# Resampling single sites needs them all in memory, and time for every draw.
MOST_SINGLE_SITES = 1_500_000
_MOST_SITE_DRAWS = 200_000_000
_FEWEST_SITE_RESAMPLES = 499
_COLUMNS = ["resampling", "unit", "n_units", "method", "estimate", "se", "low", "high"]


def bootstrap_sums(
    statistic: Statistic, sums: BlockSums, n_resamples: int, seed: Seed
) -> BootstrapResult:
    """The core's bootstrap, with each block's two sums as a row of data."""
    return BootstrapResult(resample(_as_rows(statistic, sums), n_resamples, seed))


def _as_rows(statistic: Statistic, sums: BlockSums) -> Problem:
    numerators, denominators, sites = sums.sums[0]
    ratio = from_means(lambda top, bottom: (top, bottom), np.divide, name=str(statistic))
    return prepare((numerators[sites > 0], denominators[sites > 0]), ratio, paired=True)


def scan(
    genotypes: Genotypes, statistic: Statistic, rule: BlockRule, lengths: Sequence[float] | None
) -> BlockScan:
    """The core's scan, over each length that leaves at least two blocks."""
    if rule.unit == "chromosome":
        rule = BlockRule("bp", _SCAN_BP)
    unit, scale = _SCAN_UNITS[rule.unit]
    if lengths is None:
        lengths = [rule.length / scale * multiple for multiple in _SCAN_MULTIPLES]
    lengths = [require_positive("A block length", length) for length in lengths]
    lengths = sorted(set(np.ceil(lengths).tolist() if unit == "sites" else lengths))
    rules = [BlockRule(rule.unit, length * scale) for length in lengths]
    pairs = {
        length: (
            jackknife_of_sums(statistic, sums, 0, adjacent=False),
            jackknife_of_sums(statistic, sums, 0, adjacent=True),
        )
        for length, sums in zip(lengths, sum_blocks(genotypes, [statistic], rules)[0], strict=True)
        if np.count_nonzero(sums.sums[0, 2]) > 1
    }
    if not pairs:
        raise InputError(f"None of the lengths {lengths} gives 2 blocks.", "Try shorter ones.")
    return BlockScan(pairs, label=f"Block length ({unit})")


def compare(
    genotypes: Genotypes,
    statistic: Statistic,
    blocks: BlockSums,
    level: float,
    n_resamples: int,
    seed: Seed,
) -> pd.DataFrame:
    """A row for each kind of resampling and each of its intervals."""
    n_resamples = require_count("n_resamples", n_resamples, least=2)
    rows = []
    for resampling, unit, n_units, result in _results(
        genotypes, statistic, blocks, n_resamples, seed
    ):
        methods = ["normal", "percentile", "normal_bc"]
        if isinstance(result, JackknifeResult):
            methods = ["se"] if result.adjusted else ["se", "pseudovalue"]
        for method in methods:
            low, high, se = _interval(result, method, level)
            rows.append((resampling, unit, n_units, method, result.estimate, se, low, high))
    return pd.DataFrame(rows, columns=_COLUMNS)


def _results(
    genotypes: Genotypes, statistic: Statistic, blocks: BlockSums, n_resamples: int, seed: Seed
) -> Iterator[tuple[str, str, int, Any]]:
    sites = blocks.sums[0, 2]
    n_sites, n_blocks = int(sites.sum()), int(np.count_nonzero(sites))
    run = -(-n_sites // MOST_SINGLE_SITES)
    (fine,), _ = sum_blocks(genotypes, [statistic], [BlockRule("sites", run)])
    rows = _as_rows(statistic, fine)
    if run == 1:
        affordable = max(_MOST_SITE_DRAWS // n_sites, _FEWEST_SITE_RESAMPLES)
        draws = resample(rows, min(n_resamples, affordable), seed)
        yield "bootstrap", "sites", n_sites, BootstrapResult(draws)
        yield "delete-1 jackknife", "sites", n_sites, jackknife_of(rows)
    yield "bootstrap", "blocks", n_blocks, bootstrap_sums(statistic, blocks, n_resamples, seed)
    n_equal = min(n_blocks, rows.data.n)
    equal = jackknife_of(rows, n_blocks=n_equal, weights="equal")
    yield "delete-m jackknife", "equal blocks", n_equal, equal
    yield (
        "block jackknife",
        "blocks",
        n_blocks,
        jackknife_of_sums(statistic, blocks, 0, adjacent=False),
    )
    if (adjusted := jackknife_of_sums(statistic, blocks, 0, adjacent=True)).adjusted:
        yield "adjusted block jackknife", "blocks", n_blocks, adjusted


def _interval(result: Any, method: str, level: float) -> tuple[float, float, float]:
    """The two ends and the standard error behind them. Some are shown because they mislead."""
    with unwarned():
        low, high = result.interval(method, level=level)
    se = pd.Series(result.pseudovalues).sem() if method == "pseudovalue" else result.se
    return low, high, se


def error_growth(result: JackknifeResult, lengths: BlockScan) -> dict[str, Any] | None:
    """The error at the longest blocks that are still many, over the error as reported."""
    table = lengths.table()
    longer = table[table["n_blocks"].between(_ENOUGH_BLOCKS, len(result.values) - 1)]
    if longer.empty or not result.se > 0:
        return None
    ratio, count = longer["se"].iloc[-1] / result.se, longer["n_blocks"].iloc[-1]
    # A standard error from g blocks is itself uncertain by 1/√(2(g − 1)).
    return {"ratio": ratio, "beyond_chance": ratio > 1 + 2 / (2 * (count - 1)) ** 0.5}


def site_error_ratio(result: JackknifeResult, compared: pd.DataFrame) -> float | None:
    """The error from deleting single sites over that from blocks, unless the sites are too many."""
    single = compared.loc[compared["resampling"] == "delete-1 jackknife", "se"]
    return None if single.empty else single.iloc[0] / (result.se or np.nan)
