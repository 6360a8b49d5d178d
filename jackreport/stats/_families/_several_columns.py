"""How three or more columns go together."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from jackreport._errors import InputError
from jackreport._options import spelled
from jackreport._results import Finding
from jackreport._types import FloatArray
from jackreport.stats._data import Column, Dataset
from jackreport.stats._moments import typical_value
from jackreport.stats._r_form import in_r
from jackreport.stats._subject import Subject
from jackreport.stats._weighted import OfWeights, WeightedEvaluator, WeightedStatistic

_CANCELLED = 1e-10  # what is left of a variance that is truly 0, as a share of the mean square
_LEAST_GAP = 3.0  # between the logarithms of the first two eigenvalues, in standard errors


def covariances(*columns: FloatArray) -> OfWeights:
    """From row weights, resamples × columns × columns, with NaN for a constant column."""
    centred = [values - typical_value(values) for values in columns]
    table = np.column_stack([np.ones(len(columns[0])), *centred])

    def of_weights(weights: FloatArray) -> FloatArray:
        sums = (table.T * weights[:, None]) @ table
        means = sums / sums[:, :1, :1]
        found = means[:, 1:, 1:] - means[:, 1:, :1] * means[:, :1, 1:]
        spread, size = (np.diagonal(each, axis1=1, axis2=2) for each in (found, means[:, 1:, 1:]))
        found[(spread <= _CANCELLED * size).any(axis=1)] = np.nan
        return found

    return of_weights


def _indirect_effect(*columns: FloatArray) -> OfWeights:
    covariances_of = covariances(*columns)

    def effect(weights: FloatArray) -> FloatArray:
        (xx, xm, xy), (_, mm, my), _ = covariances_of(weights).transpose(1, 2, 0)
        unexplained = mm - xm * xm / xx
        second_path = (my - xm * xy / xx) / unexplained
        return np.where(unexplained > _CANCELLED * mm, xm / xx * second_path, np.nan)

    return effect


def _paths(sample: WeightedEvaluator) -> dict[str, float]:
    v = covariances(*sample.values)(sample.row_weights[None])[0]
    direct, onward = np.linalg.solve(v[:2, :2], v[:2, 2])
    return {"to_mediator": v[0, 1] / v[0, 0], "from_mediator": onward, "direct": direct}


def _assumes_the_arrows(sample: WeightedEvaluator) -> Iterator[Finding]:
    cause, mediator, outcome = (column.name for column in sample.columns)
    yield Finding(
        "assumed_causes",
        "note",
        f'The analysis assumes that "{cause}" acts on "{mediator}", that "{mediator}" acts on '
        f'"{outcome}", and that nothing else moves any two of them. The data cannot show that.',
        "Call it an effect only if the design of the study supports it.",
    )


def components(covariance: FloatArray) -> tuple[FloatArray, FloatArray]:
    """By resample, the scaled columns' eigenvalues from the largest, and the first eigenvector."""
    failed = np.isnan(covariance[:, 0, 0])
    scale = np.sqrt(np.diagonal(covariance, axis1=1, axis2=2))
    correlation = np.nan_to_num(covariance / scale[:, None] / scale[:, :, None])
    sizes, vectors = np.linalg.eigh(correlation)
    first = np.where(failed[:, None], np.nan, vectors[:, :, -1])
    largest = np.take_along_axis(first, np.abs(first).argmax(axis=1)[:, None], axis=1)
    return sizes[:, ::-1], first * np.sign(largest)


def _loadings(*columns: FloatArray) -> OfWeights:
    covariances_of = covariances(*columns)
    return lambda weights: components(covariances_of(weights))[1]


def _same_sign(values: FloatArray, estimate: FloatArray) -> FloatArray:
    return np.where((values * estimate).sum(axis=-1, keepdims=True) < 0, -values, values)


def _shares(sample: WeightedEvaluator) -> dict[str, float]:
    sizes = components(covariances(*sample.values)(sample.row_weights[None]))[0][0]
    return {"first_share": sizes[0] / sizes.sum(), "second_share": sizes[1] / sizes.sum()}


def _doubts_about_loadings(sample: WeightedEvaluator) -> Iterator[Finding]:
    first, second = sample.details.values()
    shares = f"The first component holds {first:.0%} of the variance, and the second {second:.0%}."
    if first < second * np.exp(_LEAST_GAP * 2 / np.sqrt(sample.row_weights.sum())):
        yield Finding(
            "close_components",
            "warning",
            f"{shares} For this many rows that is close: in another sample the two could mix, "
            "and the loadings change together.",
            "Interpret only the loadings whose intervals lie well away from 0.",
        )
    else:
        advice = "Its overall sign is arbitrary; here the largest loading is made positive."
        yield Finding("variance_explained", "note", shares, advice)


@dataclass(repr=False, eq=False, kw_only=True)
class _Loadings(WeightedStatistic):
    def phrase(self, subject: Subject, term: str | None = None) -> str:
        return self.noun

    def checked_columns(self, data: Dataset) -> list[Column]:
        columns = super().checked_columns(data)
        if len(columns) < 3:
            raise InputError(
                f'"{self.name}" needs three or more columns: two scaled ones always load ±0.707.',
                'For two columns, use "correlation".',
            )
        for column in columns:
            if not np.ptp(column.values):
                raise InputError(
                    f'"{column.name}" is constant, so it cannot be scaled.',
                    f"Name the other columns with {spelled('columns')}.",
                )
        return columns


_PATHS_IN_R = "v[1, 2] / v[1, 1] * solve(v[1:2, 1:2], v[1:2, 3], tol = 0)[[2]]"
_WEIGHTED_IN_R = "d <- sweep(d, 2, colSums(w * d) / sum(w)); v <- crossprod(d, w * d)"
_LARGEST_POSITIVE = "unname(first * sign(first[which.max(abs(first))]))"
HEADING = "Several columns"
DECLARED = [
    WeightedStatistic(
        "indirect_effect",
        _indirect_effect,
        aliases=("mediation",),
        shape="table",
        roles=("the cause", "the mediator", "the outcome"),
        of_columns="indirect effect of {0} on {2} through {1}",
        definition="the product of two least-squares slopes",
        null=0,
        cost=10,
        intervals=(("expanded", "it follows the skew of a product, with few false alarms"),),
        doubts=_assumes_the_arrows,
        details=_paths,
        unit="{2} per {0}",
        figure="paths",
        sources=("preacher2004",),
        in_r=in_r(
            "x, m, y",
            "coef(lm.fit(cbind(1, x), m))[[2]] * coef(lm.fit(cbind(1, x, m), y))[[3]]",
            f"d <- cbind(x, m, y); {_WEIGHTED_IN_R}; {_PATHS_IN_R}",
        ),
    ),
    _Loadings(
        "pca_loadings",
        _loadings,
        shape="table",
        takes="three or more columns",
        all_columns=True,
        noun="loading on the first principal component",
        definition="of the scaled columns, with each resample's sign aligned to the data's",
        bounds=(-1, 1),
        null=0,
        cost=10,
        align=_same_sign,
        intervals=(("expanded", "it keeps its level for loadings, where BCa falls short"),),
        doubts=_doubts_about_loadings,
        details=_shares,
        figure="loadings",
        sources=("peresneto2003",),
        in_r=replace(
            in_r(
                "...",
                f"first <- eigen(cor(cbind(...)))$vectors[, 1]; {_LARGEST_POSITIVE}",
                f"d <- cbind(...); {_WEIGHTED_IN_R}; first <- eigen(cov2cor(v))$vectors[, 1]; "
                + _LARGEST_POSITIVE,
            ),
            align="function(value, estimate) value * sign(sum(value * estimate))",
        ),
    ),
]
