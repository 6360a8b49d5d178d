"""How the ranks of two columns go together."""

from typing import Any

import numpy as np

from jackreport._types import FloatArray, IntArray
from jackreport.stats import _rank_loops
from jackreport.stats._r_form import in_r
from jackreport.stats._weighted import OfWeights, WeightedStatistic, codes_of


def _spearman(x: FloatArray, y: FloatArray) -> OfWeights:
    places = codes_of(x)[1], codes_of(y)[1]
    return lambda weights: _rank_loops.rank_correlations(weights, *places).clip(-1, 1)


def _kendall(x: FloatArray, y: FloatArray) -> OfWeights:
    across, up = codes_of(x)[1], codes_of(y)[1]
    rows = np.argsort(across).astype(np.uint32)
    ordered = rows, across[rows], up[rows]

    def tau(weights: FloatArray) -> FloatArray:
        pairs = np.sqrt(_untied_pairs(weights, across) * _untied_pairs(weights, up))
        return (_rank_loops.concordances(weights, *ordered) / pairs).clip(-1, 1)

    return tau


def _untied_pairs(weights: FloatArray, places: IntArray) -> FloatArray:
    ties = _rank_loops.tallies(weights, places, int(places.max()) + 1)
    return (ties.sum(axis=1) ** 2 - (ties**2).sum(axis=1)) / 2


_SHARED: dict[str, Any] = {"shape": "pair", "bounds": (-1, 1), "null": 0, "figure": "ranks"}
_SIGNS_IN_R = "a <- sign(outer(x, x, `-`)); b <- sign(outer(y, y, `-`))"
HEADING = "Association of ranks"
DECLARED = [
    WeightedStatistic(
        "spearman",
        _spearman,
        noun="Spearman rank correlation",
        of_columns="Spearman rank correlation between {0} and {1}",
        sources=("spearman1904",),
        in_r=in_r(
            "x, y",
            'cor(x, y, method = "spearman")',
            f"{_SIGNS_IN_R}; x <- c(a %*% w); y <- c(b %*% w); "
            "sum(w * x * y) / sqrt(sum(w * x^2) * sum(w * y^2))",
        ),
        **_SHARED,
    ),
    WeightedStatistic(
        "kendall",
        _kendall,
        noun="Kendall rank correlation",
        of_columns="Kendall rank correlation between {0} and {1}",
        definition="tau-b, which allows for ties",
        cost=10,
        sources=("kendall1945",),
        in_r=in_r(
            "x, y",
            'cor(x, y, method = "kendall")',
            f"{_SIGNS_IN_R}; w <- outer(w, w); sum(w * a * b) / sqrt(sum(w * a^2) * sum(w * b^2))",
        ),
        **_SHARED,
    ),
]
