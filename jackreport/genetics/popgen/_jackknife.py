"""From block sums to the core's jackknife: deleting a block is a subtraction."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from jackreport._errors import InputError
from jackreport._results import Finding
from jackreport.genetics.popgen._block_sums import BlockSums
from jackreport.genetics.popgen._genome_blocks import single_block
from jackreport.genetics.popgen._requests import Statistic
from jackreport.resampling import JackknifeResult, jackknife_from_values

# AdmixTools' customary threshold, strict because many statistics are usually read at once.
CLEAR_Z = 3.0
_ON_INFLUENCE = (
    "Look there for selection, an inversion or mapping errors, and report the result both with "
    "and without that region."
)
_ON_FEW_BLOCKS = (
    "Normal intervals are then somewhat too short, and z too far from 0. Add data, or use shorter "
    "blocks if the block-length scan shows that the error has already levelled off."
)


def jackknife_of_sums(
    statistic: Statistic, sums: BlockSums, row: int, *, adjacent: bool
) -> JackknifeResult:
    """The jackknife of one row of `sums`, each block weighted by its usable sites."""
    numerators, denominators, sites = sums.sums[row]
    _require_data(statistic, sums, row)
    top, bottom = numerators.sum(), denominators.sum()
    remaining = bottom - denominators
    return jackknife_from_values(
        top / bottom,
        (top - numerators) / np.where(remaining == 0, np.nan, remaining),
        weights=sites,
        terms=[str(statistic)],
        labels=sums.labels,
        adjacent=adjacent,
        findings=_weak_denominator(statistic, sums, row),
    )


def in_genetic_terms(findings: Sequence[Finding]) -> list[Finding]:
    """An influential stretch of genome is no typing error."""
    return [
        replace(finding, advice=_ON_INFLUENCE) if "influential" in finding.code else finding
        for finding in findings
    ]


def for_normal_intervals(findings: Sequence[Finding]) -> list[Finding]:
    """The f-statistics are read by their z, so a t interval is no remedy for few blocks."""
    return [replace(f, advice=_ON_FEW_BLOCKS) if f.code == "few_blocks" else f for f in findings]


def _require_data(statistic: Statistic, sums: BlockSums, row: int) -> None:
    _, denominators, sites = sums.sums[row]
    if not sites.any():
        raise InputError(
            f"No site has enough calls for {statistic}.",
            "Each population needs a call there. Heterozygosity, f2, Fst and the target of f3 "
            "need two alleles, which a single haploid or pseudo-haploid sample never has.",
        )
    if np.count_nonzero(sites) == 1:
        raise single_block(str(statistic), sums.rule, sums.blocks[sites > 0])
    if denominators.sum() == 0:
        raise InputError(
            f"{statistic} is undefined: its denominator is 0.",
            "The populations do not vary at the sites that they share.",
        )


def _weak_denominator(statistic: Statistic, sums: BlockSums, row: int) -> list[Finding]:
    if statistic.kind != "f4_ratio":
        return []
    _, source, other, relative, outgroup = statistic.populations
    _, terms, sites = sums.sums[row]
    leave_out = (terms.sum() - terms) / (sites.sum() - sites)
    z = jackknife_from_values(terms.sum() / sites.sum(), leave_out, weights=sites).z
    if abs(z) >= CLEAR_Z:
        return []
    denominator = Statistic("f4", (relative, outgroup, source, other))
    return [
        Finding(
            "weak_denominator",
            "severe",
            f"The denominator, {denominator}, cannot be told from 0 (z = {z:.1f}), so neither "
            "the ratio nor its standard error means much.",
            f"Choose a relative that is clearly closer to {source} than to {other}.",
            str(statistic),
        )
    ]
