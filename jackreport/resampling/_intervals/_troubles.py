"""The signs, in the data or the design, that resampling rows will not give a good interval."""

import numpy as np

from jackreport.resampling._engine._run import Term
from jackreport.resampling._intervals._first_rule import jackknife_is_dear, moves_in_jumps
from jackreport.resampling._intervals._leave_out_intervals import (
    MOSTLY_UNSEEN,
    adjustment,
    corrected_estimate,
    error_of_z,
    gains,
)
from jackreport.resampling._intervals._recognised import known_as
from jackreport.stats import Custom, ModelEvaluator

_FEW_VALUES, _FEW_FOR_A_SPREAD, _FEW_PAIRS = 6, 9, 15
_FEW_DF, _MANY_DF = 7, 30
_DF_BY_ROW, _DF_BY_CLUSTER = 1 / 6, 1 / 2  # normal predictors give 1/3, and equal clusters 1
_MANY_BLOCKS = 100
_EVENTS_BY_TERM = 10  # Peduzzi et al. (1996)
_OFTEN = 0.01
_LARGE_BIAS = 0.4  # standard errors
_STRONG, _HEAVY_TAILED, _MOST_CORRELATED_ROWS = 0.9, 1.3, 100


def varies(term: Term) -> bool:
    return term.usable and not term.constant


def few_values(term: Term) -> bool:
    return _smallest_sample(term) <= _FEW_VALUES


def few_values_or_pairs(term: Term) -> bool:
    """Differences within pairs are seldom skewed, so resampling has little to correct."""
    problem = term.run.problem
    pairs = known_as(term.run).shape != "column" and problem.data.paired
    return _smallest_sample(term) <= (_FEW_PAIRS if pairs else _FEW_VALUES)


def few_values_or_logarithms(term: Term) -> bool:
    """Whoever asks for a geometric mean takes the logarithms to be roughly normal."""
    return known_as(term.run).log_scale or few_values(term)


def few_for_a_spread(term: Term) -> bool:
    return _smallest_sample(term) <= _FEW_FOR_A_SPREAD


def _smallest_sample(term: Term) -> int:
    data = term.run.problem.data
    if known_as(term.run).shape == "column":
        return data.sizes[data.cells.columns[term.number].sample]
    return min(data.sizes)


def fragile_correlation(term: Term) -> bool:
    """It lies near ±1, or the jackknife finds it much less certain than normal theory does."""
    run, n = term.run, term.run.problem.data.n
    if n > _MOST_CORRELATED_ROWS or jackknife_is_dear(run):
        return False
    near_bound = abs(term.estimate) > _STRONG
    return n <= _FEW_VALUES or near_bound or error_of_z(term) > _HEAVY_TAILED / np.sqrt(n - 3)


def short_series(term: Term) -> bool:
    """A block length that the user gives is respected."""
    sampler = term.run.sampler
    few = term.run.problem.units.count < _MANY_BLOCKS * (sampler.block_size or 1)
    return bool(sampler.options.get("automatic")) and few and varies(term)


def sparse_outcome(term: Term) -> bool:
    """A yes/no response has few events for each term, or its resamples are often separated."""
    model = term.run.evaluator
    if not (isinstance(model, ModelEvaluator) and model.statistic.binary):
        return False
    y = model.design.y
    if model.prior_weights is not None or not np.isin(y, (0, 1)).all():
        return False
    return min(y.sum(), len(y) - y.sum()) < _EVENTS_BY_TERM * len(model.terms) or _often_fails(term)


def large_bias(term: Term) -> bool:
    """Both resamplers see it in a user's function. A built-in would declare its own method."""
    if not isinstance(known_as(term.run), Custom) or jackknife_is_dear(term.run):
        return False
    if not abs(term.bias) > _LARGE_BIAS * term.se:
        return False
    is_extreme = np.count_nonzero(gains(term)) <= 2  # as a maximum or a range is
    return not is_extreme and (term.estimate - corrected_estimate(term)) * term.bias > 0


def bias_is_steady(term: Term) -> bool:
    """A quantile's jackknife has three values at most, and a bias unlike the bootstrap's."""
    distinct = len(np.unique(np.round(gains(term) / term.se, 7)))
    ratio = (term.estimate - corrected_estimate(term)) / term.bias
    return distinct > 3 * len(term.run.problem.units.sizes) and 1 / 2 < ratio < 2


def rests_on_few(term: Term) -> bool:
    """The design leaves few degrees of freedom: few or unequal clusters, or rows with leverage."""
    units, design = term.run.problem.units, adjustment(term)
    df, rare = round(design.df, 6), design.unseen > MOSTLY_UNSEEN or _often_fails(term)
    if units.clustered:
        few = rare or df < _FEW_DF or df < min(_MANY_DF, _DF_BY_CLUSTER * units.count)
        return few and not (jackknife_is_dear(term.run) or moves_in_jumps(term))
    if known_as(term.run).standardized:  # of pairs
        return df < _MANY_DF
    return rare or df < min(_FEW_DF, _DF_BY_ROW * units.count)


def _often_fails(term: Term) -> bool:
    """As when a resample lacks a rare level."""
    return len(term.ordered) < (1 - _OFTEN) * len(term.run.values)
