"""Doubts about the data's size and structure, whichever resampler is used."""

from collections.abc import Iterator

import numpy as np

from jackreport._results import Finding
from jackreport.resampling._engine._pairing_findings import forgotten_pairing
from jackreport.resampling._engine._problem import Problem

_FEW_ROWS = 15
_FEW_CLUSTERS = 20
VERY_FEW = 6
_NOTABLE_SHRINKAGE = 0.1


def diagnose_design(problem: Problem, *, shrinks: bool = False) -> Iterator[Finding]:
    """`shrinks` says that each stratum gives as many draws as it has units."""
    yield from problem.findings
    yield from problem.evaluator.findings
    yield from forgotten_pairing(problem)
    yield from (Finding("model_coding", "note", text) for text in problem.evaluator.notes)
    units, word = problem.units, problem.size_word
    several = len(units.sizes) > 1 and not units.stratified
    count = units.fewest
    if count < (_FEW_CLUSTERS if units.clustered else _FEW_ROWS):
        yield Finding(
            "few_clusters" if units.clustered else "few_rows",
            "severe" if count < VERY_FEW else "warning",
            f"{'The smallest sample has' if several else 'There are'} only {count} "
            f"{word}{'s' * (count > 1)}. Resampling can only reuse what was observed, so with so "
            "few, plain resampled intervals tend to be too short.",
            f"Treat the result as rough, show the raw values, and collect more {word}s if you can.",
        )
    for column in problem.data.cells.columns if problem.statistic.one_signed else []:
        if column.values.min() < 0 < column.values.max():
            yield Finding(
                "mixed_signs",
                "warning",
                f'"{column.name}" has values on both sides of 0, and "{problem.statistic.name}" '
                "only has a meaning for amounts measured from a true zero, such as mass or length.",
                "Report the standard deviation instead.",
            )
    if problem.clusters_span_strata:
        yield Finding(
            "clusters_span_strata",
            "warning",
            "Some cluster labels occur in several strata. They are treated as a different cluster "
            "in each, as when a survey numbers its clusters from 1 in every stratum.",
            "If they are the same clusters, leave out the strata.",
        )
    if not units.stratified:
        return
    single = np.flatnonzero(units.sizes == 1)
    if len(single):
        others = f" (and so have {len(single) - 1:,} more)" if len(single) > 1 else ""
        yield Finding(
            "stratum_of_one",
            "warning",
            f"The {problem.describe_stratum(single[0])} has a single {word}{others}. It is the "
            "same in every resample and adds nothing to the standard error, which is too small.",
            "Merge it with a similar stratum.",
        )
    shrinkage = len(units.sizes) / units.count
    if shrinks and shrinkage > _NOTABLE_SHRINKAGE:
        yield Finding(
            "small_strata",
            "warning",
            f"The strata are small ({1 / shrinkage:.1f} {word}s on average), which makes the "
            f"bootstrap's variance about {shrinkage:.0%} too small.",
            "Use the expanded interval, or draw one fewer from each stratum with the scheme "
            "iid(one_fewer=True).",
        )
