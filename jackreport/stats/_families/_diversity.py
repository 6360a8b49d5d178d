"""The diversity of a community."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import entr

from jackreport._errors import InputError
from jackreport._options import spelled
from jackreport._results import Finding
from jackreport._types import FloatArray
from jackreport.stats import _loops, _rank_loops
from jackreport.stats._data import Column, Dataset
from jackreport.stats._r_form import RForm, in_r
from jackreport.stats._statistic import POSITIVE
from jackreport.stats._units import Units
from jackreport.stats._weighted import OfWeights, WeightedEvaluator, WeightedStatistic, codes_of

_MOST_SEEN_ONCE = 0.15  # of the individuals; beyond it the jackknife leaves too much of the bias
_CORRECTED = (("corrected_t", "a sample misses rare species, so its own diversity is too low"),)


@dataclass(repr=False, eq=False, kw_only=True)
class Diversity(WeightedStatistic):
    """One column names each individual's species. Of several, each is a species' abundance."""

    def columns_of(self, data: Dataset) -> list[Column]:
        columns = super().columns_of(data)
        for column in columns if len(columns) > 1 and data.paired else ():
            if column.levels:
                raise InputError(
                    f'"{column.name}" holds text, but of several columns "{self.name}" takes each '
                    "as the abundance of a species.",
                    f"For a list of species with their counts, give {spelled('columns')} for the "
                    f"species and {spelled('count')} for the counts.",
                )
            if (column.values < 0).any():
                raise InputError(f'"{column.name}" holds a negative number, which is no abundance.')
        return columns


def abundances(*columns: FloatArray) -> OfWeights:
    """From row weights, resamples × species."""
    if len(columns) > 1:
        table = np.array(columns)
        return lambda weights: _loops.weighted_sums(weights, table)
    species, places = codes_of(columns[0])
    return lambda weights: _rank_loops.tallies(weights, places, len(species))


def occurrences(data: Dataset, units: Units) -> FloatArray:
    """For each species seen, how many of the units (individuals, quadrats or clusters) hold it."""
    values = [c.values for c in (data if units.clustered else data.cells).coded_columns]
    if not units.clustered:
        present = [np.sign(each) for each in values] if len(values) > 1 else values
        holding = abundances(*present)(data.counts[None].astype(np.float64))[0]
    elif len(values) > 1:
        holding = np.sign(units.total(np.array(values))).sum(axis=1)
    else:
        pairs = np.unique([values[0], units.unit_of_row], axis=1)
        holding = np.unique(pairs[0], return_counts=True)[1]
    return holding[holding > 0].astype(np.float64)


def sample_abundances(sample: WeightedEvaluator) -> FloatArray:
    """How much of each species the whole sample holds."""
    return abundances(*sample.values)(sample.row_weights[None])[0]


def _of_shares(index: Callable[[FloatArray], FloatArray]) -> Callable[..., OfWeights]:
    def formula(*columns: FloatArray) -> OfWeights:
        count = abundances(*columns)

        def of_weights(weights: FloatArray) -> FloatArray:
            counts = count(weights)
            return index(counts / counts.sum(axis=1, keepdims=True))

        return of_weights

    return formula


def _in_r(index: str) -> RForm:
    counts = "x <- list(...); n <- if (length(x) > 1) {} else {}; p <- n[n != 0] / sum(n); "
    return in_r(
        "...",
        counts.format("sapply(x, sum)", "table(x[[1]])") + index,
        counts.format("colSums(w * cbind(...))", "tapply(w, x[[1]], sum)") + index,
    )


def _details(sample: WeightedEvaluator) -> dict[str, float]:
    counts = sample_abundances(sample)
    found = {"total_abundance": counts.sum(), "species_seen": (counts > 0).sum()}
    if len(sample.columns) > 1:
        holding = abundances(*map(np.sign, sample.values))(sample.row_weights[None])[0]
        return found | {"in_one_quadrat": (holding == 1).sum(), "in_two": (holding == 2).sum()}
    return found | {"seen_once": (counts == 1).sum(), "seen_twice": (counts == 2).sum()}


def _doubts_about_the_list(sample: WeightedEvaluator) -> Iterator[Finding]:
    column, *others = sample.columns
    if others:
        return
    counts = sample_abundances(sample)
    if counts.max() == 1:
        yield Finding(
            "species_or_counts",
            "severe",
            f'No value of "{column.name}" occurs twice, so every individual counts as a species.',
            f"If each row is a species, name the column of its counts with {spelled('count')}.",
        )
    elif not column.levels and _looks_like_counts(column.values):
        yield Finding(
            "species_or_counts",
            "warning",
            f'Each number in "{column.name}" was taken as the name of one individual\'s species, '
            "but the numbers could be counts.",
            f"If they are, give {spelled('columns')} for the species and {spelled('count')} for "
            "the counts.",
        )


def _looks_like_counts(values: FloatArray) -> bool:
    """Codes fill their range. Counts crowd at the bottom of theirs, or leave most of it empty."""
    distinct = np.unique(values)
    crowded = np.median(values) - distinct[0] < np.ptp(distinct) / 4
    return bool(crowded or np.ptp(distinct) > 3 * len(distinct))


def _doubts_about_an_index(sample: WeightedEvaluator) -> Iterator[Finding]:
    yield from _doubts_about_the_list(sample)
    counts = sample_abundances(sample)
    once = (counts == 1).sum() / counts.sum()
    if _MOST_SEEN_ONCE < once < 1:
        yield Finding(
            "many_unseen_species",
            "warning",
            f"{once:.0%} of the individuals are the only one of their species, so many species "
            "were missed. Even the corrected index is probably too low.",
            "Count more individuals, and compare only samples of the same size.",
        )


def _doubts_about_richness(sample: WeightedEvaluator) -> Iterator[Finding]:
    yield Finding(
        "lower_bound",
        "warning",
        "The estimate is a lower bound, and the interval is for that bound. No sample can show how "
        "many very rare species there are, so the true number may lie above the interval.",
        "Report it as “at least”, with the number of species seen and the sampling effort.",
    )
    yield from _doubts_about_the_list(sample)


_SHARED: dict[str, Any] = {"shape": "table", "reads": "labels", "all_columns": True}
_SHARED |= {"measured": False, "details": _details}
_SHARED["takes"] = "a column of species, or a column for each species and a row for each quadrat"
HEADING = "Diversity"
DECLARED = [
    Diversity(
        "shannon",
        _of_shares(lambda shares: entr(shares).sum(axis=1)),
        noun="Shannon diversity",
        of_table="Shannon diversity of all quadrats together",
        definition="−Σ p ln p",
        bounds=POSITIVE,
        intervals=_CORRECTED,
        doubts=_doubts_about_an_index,
        figure="rank_abundance",
        sources=("shannon1948",),
        in_r=_in_r("-sum(p * log(p))"),
        **_SHARED,
    ),
    Diversity(
        "simpson",
        _of_shares(lambda shares: 1 - (shares**2).sum(axis=1)),
        noun="Simpson diversity",
        of_table="Simpson diversity of all quadrats together",
        definition="1 − Σ p²",
        bounds=(0, 1),
        intervals=_CORRECTED,
        doubts=_doubts_about_the_list,
        figure="rank_abundance",
        sources=("simpson1949",),
        in_r=_in_r("1 - sum(p^2)"),
        **_SHARED,
    ),
    Diversity(
        "richness",
        _of_shares(lambda shares: (shares > 0).sum(axis=1).astype(np.float64)),
        noun="lower bound on species richness",
        of_table="lower bound on species richness",
        of_column="lower bound on species richness",
        aliases=("species_richness",),
        bounds=POSITIVE,
        differentiable=False,
        intervals=(
            ("chao", "the species seen once or twice show how many were missed"),
            ("species_jackknife", "the species found only once show how many were missed"),
        ),
        doubts=_doubts_about_richness,
        figure="accumulation",
        in_r=_in_r("length(p)"),
        **_SHARED,
    ),
]
