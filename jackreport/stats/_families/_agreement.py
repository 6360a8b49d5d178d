"""How well repeated measurements, or two raters, agree."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from jackreport._errors import InputError
from jackreport._results import Finding
from jackreport._types import FloatArray, IntArray
from jackreport.stats import _loops, _rank_loops
from jackreport.stats._moments import typical_value
from jackreport.stats._r_form import in_r
from jackreport.stats._weighted import OfWeights, WeightedEvaluator, WeightedStatistic, codes_of

_UNLIKE_NORMAL = 2.5  # of Jarque and Bera's statistic, which few clusters keep small


def _icc(values: FloatArray, cluster: IntArray) -> OfWeights:
    sizes = np.bincount(cluster)[cluster]
    if sizes.max() < 2:
        raise InputError(
            "Every cluster has a single row, so nothing was measured twice.",
            "Name the column that says which individual each measurement belongs to.",
        )
    values = values - typical_value(values)
    means = np.bincount(cluster, values)[cluster] / sizes
    parts = np.array(
        [np.ones(len(sizes)), 1 / sizes, sizes, means, means**2, (values - means) ** 2]
    )

    def icc(weights: FloatArray) -> FloatArray:
        n, k, squared_sizes, total, squares, residual = _loops.weighted_sums(weights, parts).T
        between, within = (squares - total**2 / n) / (k - 1), residual / (n - k)
        typical_size = (n - squared_sizes / n) / (k - 1)
        return (between - within) / (between + (typical_size - 1) * within)

    return icc


def _doubts_about_icc(sample: WeightedEvaluator) -> Iterator[Finding]:
    cluster = sample.statistic.clusters_in(sample.data)
    for values, term in zip(sample.values, sample.terms, strict=True):
        means = np.bincount(cluster, values) / np.bincount(cluster)
        with np.errstate(all="ignore"):
            z, k = (means - means.mean()) / means.std(), len(means)
        if k * (np.mean(z**3) ** 2 / 6 + max(np.mean(z**4) - 3, 0) ** 2 / 24) > _UNLIKE_NORMAL:
            yield Finding(
                "clusters_not_normal",
                "warning",
                "The clusters' means are skewed, or have outliers. A repeatability then hangs on a "
                "few clusters, and every interval for it tends to be too short.",
                "If the values are sizes or times, analyse their logarithms.",
                term,
            )


def _kappa(first: FloatArray, second: FloatArray) -> OfWeights:
    categories, places = codes_of(np.concatenate([first, second]))
    alike = (first == second).astype(np.float64)[None]

    def kappa(weights: FloatArray) -> FloatArray:
        one, other = (_rank_loops.tallies(weights, p, len(categories)) for p in np.split(places, 2))
        n, by_chance = one.sum(axis=1), (one * other).sum(axis=1)
        return (n * _loops.weighted_sums(weights, alike)[:, 0] - by_chance) / (n * n - by_chance)

    return kappa


def _agreements(sample: WeightedEvaluator) -> dict[str, float]:
    alike, counts = np.equal(*sample.values), sample.row_weights
    return {"agreements": counts[alike].sum(), "disagreements": counts[~alike].sum()}


def _doubts_about_kappa(sample: WeightedEvaluator) -> Iterator[Finding]:
    first, second = sample.columns
    if not np.isin(first.values, second.values).any():
        yield Finding(
            "no_shared_category",
            "severe",
            f'No category occurs in both "{first.name}" and "{second.name}".',
            "Kappa compares two ratings on one scale. Spell the categories alike in both columns.",
        )


_ICC_IN_R = (
    "size <- ave(x, g, FUN = length); means <- ave(x, g); n <- sum(w); k <- sum(w / size); "
    "between <- n * moment(means, w, 2) / (k - 1); within <- sum(w * (x - means)^2) / (n - k); "
    "(between - within) / (between + ((n - sum(w * size) / n) / (k - 1) - 1) * within)"
)
_KAPPA_IN_R = (
    "share <- function(v) sapply(unique(x), function(kind) average(v == kind, w)); "
    "chance <- sum(share(x) * share(y)); (average(x == y, w) - chance) / (1 - chance)"
)
_UNWEIGHTED = "w <- rep(1, length(x)); "
HEADING = "Agreement"
DECLARED = [
    WeightedStatistic(
        "icc",
        _icc,
        aliases=("repeatability",),
        noun="repeatability (intraclass correlation)",
        definition="by one-way analysis of variance over the clusters",
        takes="a column, and its clusters",
        by_cluster=True,
        bounds=(-np.inf, 1),
        null=0,
        intervals=(("icc_f", "it keeps its level with few clusters, where resampling does not"),),
        doubts=_doubts_about_icc,
        figure="clusters",
        sources=("lessells1987",),
        in_r=replace(in_r("x, g", _UNWEIGHTED + _ICC_IN_R, _ICC_IN_R), by_cluster=True),
    ),
    WeightedStatistic(
        "kappa",
        _kappa,
        aliases=("cohens_kappa",),
        shape="pair",
        reads="labels",
        noun="Cohen's kappa",
        of_columns="agreement between {0} and {1} (Cohen's kappa)",
        bounds=(-1, 1),
        null=0,
        intervals=(("kappa_score", "it keeps its level even when disagreements are few"),),
        measured=False,
        details=_agreements,
        doubts=_doubts_about_kappa,
        figure="cross_table",
        sources=("cohen1960",),
        in_r=in_r("x, y", _UNWEIGHTED + _KAPPA_IN_R, _KAPPA_IN_R),
    ),
]
