"""Proportions and their contrasts, against statsmodels, scipy and published intervals."""

import json
import math

import numpy as np
import pytest
from scipy import stats
from statsmodels.stats import proportion as sm

import jackreport as jr

pytestmark = pytest.mark.filterwarnings("ignore::jackreport.JackreportWarning")


def outcomes(yes, n):
    return (np.arange(n) < yes).astype(float)


def answer(statistic, *counts, **options):
    samples = tuple(outcomes(*pair) for pair in counts)
    result = jr.analyze(samples, statistic, seed=1, n_resamples=199, **options)
    json.dumps(result.to_dict(), allow_nan=False)
    return result.summary().iloc[0]


@pytest.mark.parametrize("counts", [(23, 30), (0, 20), (20, 20), (4, 200)])
def test_a_proportion_gets_wilsons_interval_and_is_sound(counts):
    row = answer("proportion", counts)
    assert [row.low, row.high] == pytest.approx(sm.proportion_confint(*counts, method="wilson"))
    assert (row.method, row.verdict) == ("wilson", "sound")


def test_the_rarest_counts_get_the_poisson_limit():
    assert answer("proportion", (1, 20)).low == pytest.approx(-math.log(0.95) / 20)
    assert answer("proportion", (57, 60)).high == pytest.approx(1 - stats.chi2.ppf(0.05, 6) / 120)


@pytest.mark.parametrize("counts", [(56, 70, 48, 80), (5, 56, 0, 29), (0, 10, 0, 20)])
def test_newcombes_interval(counts):
    row = answer("risk_difference", counts[:2], counts[2:])
    expected = sm.confint_proportions_2indep(*counts, method="newcomb")
    assert [row.low, row.high] == pytest.approx(expected)


def test_koopmans_own_example():
    row = answer("risk_ratio", (36, 40), (16, 80))
    assert [row.estimate, row.low, row.high] == pytest.approx([4.5, 2.94, 7.15], abs=0.005)


@pytest.mark.parametrize("counts", [(30, 74, 29, 115), (7, 34, 1, 34), (104, 1103, 189, 1100)])
def test_the_mid_p_limits_leave_the_right_tails(counts):
    a, m, b, n = counts
    row = answer("odds_ratio", (a, m), (b, n))
    for limit, tail in [(row.low, 0.025), (row.high, 0.975)]:
        first = stats.nchypergeom_fisher(m + n, m, a + b, limit)
        assert first.sf(a) + first.pmf(a) / 2 == pytest.approx(tail)


@pytest.mark.parametrize("statistic", ["risk_ratio", "odds_ratio"])
def test_a_zero_cell_leaves_one_end_open(statistic):
    none, all_ = answer(statistic, (0, 20), (6, 20)), answer(statistic, (6, 20), (0, 20))
    assert (none.estimate, none.low, all_.estimate, all_.high) == (0, 0, math.inf, math.inf)
    assert 1 < all_.low == pytest.approx(1 / none.high)
    assert none.verdict == all_.verdict == "sound"


def test_infinite_replicates_are_counted_and_not_dropped():
    result = jr.bootstrap((outcomes(8, 20), outcomes(2, 20)), "risk_ratio", seed=1)
    assert np.isinf(result.replicates).mean() == pytest.approx(0.9**20, abs=0.01)
    assert result.interval("percentile").high == math.inf
    with pytest.raises(jr.InputError, match="infinite"):
        result.interval("normal")


@pytest.mark.parametrize("design", ["cluster", "strata"])
def test_formulas_for_independent_rows_refuse_other_designs(design):
    labels = {design: np.arange(60) % 20}
    result = jr.bootstrap(outcomes(25, 60), "proportion", seed=1, n_resamples=199, **labels)
    assert result.interval().method != "wilson"
    with pytest.raises(jr.InputError, match="without strata or clusters"):
        result.interval("wilson")


def test_other_values_are_refused():
    with pytest.raises(jr.InputError, match=r"holds 2, .* yes/no"):
        jr.bootstrap([0, 1, 2], "proportion")
    with pytest.raises(jr.InputError, match="for a proportion only"):
        jr.bootstrap([0, 1, 2], "mean").interval("wilson")
