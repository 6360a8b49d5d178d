"""Compiled refits against plain ones, and every model under a change of units."""

import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

import jackreport as jr
from jackreport.stats import _fits, model
from tests.models.test_model import make_table

TABLE = make_table(groups=15).assign(size=lambda t: np.exp(t["y"] / 15 + 1))
# Each model, and the power of the response's unit in its coefficients: 0 for a log link.
MODELS = {
    "logit": (model("share ~ x + g", "logit", weights="hours"), None),
    "probit": (model("alive ~ x", "probit"), None),
    "cloglog": (model("share ~ x", "glm", family="binomial", link="cloglog"), None),
    "poisson": (model("size ~ x + offset(log(hours))", "poisson"), 0),
    "root": (model("size ~ x", "glm", family="poisson", link="sqrt"), 0.5),
    "gaussian": (model("size ~ x", "glm"), 1),
    "gaussian log": (model("size ~ x", "glm", link="log"), 0),
    "gamma": (model("size ~ x", "glm", family="gamma"), -1),
    "inverse gaussian": (model("size ~ x", "glm", family="inverse_gaussian"), -2),
    "huber": (model("size ~ x + g", "robust"), 1),
    "bisquare": (model("size ~ x", "robust", norm="bisquare"), 1),
    "quantile": (model("size ~ x + g", "quantile", quantile=0.3), 1),
}
OTHERS = {
    "ols": (model("size ~ x", "ols"), 1),
    "gee": (model("size ~ x", "gee"), 1),
    "gamma gee": (model("size ~ x", "gee", family="gamma"), -1),
}


@pytest.mark.parametrize("name", MODELS)
def test_compiled_refits_equal_plain_ones(name, monkeypatch):
    statistic, _ = MODELS[name]
    fits, refit = [], type(statistic).refit
    monkeypatch.setattr(type(statistic), "refit", lambda *given: fits.append(1) or refit(*given))
    boot = jr.bootstrap(TABLE, statistic, n_resamples=4, seed=1, cluster="plot")
    jack = jr.jackknife(TABLE, statistic)
    assert len(fits) == 2  # the full fits alone
    expected = [statistic(boot.resample(b)) for b in range(4)]
    np.testing.assert_allclose(boot.replicates, expected, rtol=1e-6, atol=1e-8)
    np.testing.assert_allclose(jack.values.iloc[0], statistic(TABLE[1:]), rtol=1e-6, atol=1e-8)


@pytest.mark.parametrize("name", MODELS | OTHERS)
@settings(max_examples=3, deadline=None, derandomize=True)
@given(of_x=st.floats(-12, 12), of_y=st.floats(-12, 12))
@example(of_x=-9, of_y=9)
@example(of_x=9, of_y=-9)
def test_a_change_of_units_only_rescales(name, of_x, of_y):
    statistic, power = (MODELS | OTHERS)[name]
    scaled = TABLE.assign(x=TABLE["x"] * 10**of_x, size=TABLE["size"] * 10**of_y)
    before, after = (
        pd.DataFrame([result.estimate, *(result.replicates.loc[b] for b in range(2))])
        for table in (TABLE, scaled)
        for result in [jr.bootstrap(table, statistic, n_resamples=2, seed=1, cluster="plot")]
    )
    after /= 10 ** (of_y * (power or 0))
    after["x"] *= 10**of_x
    if power == 0:
        after["Intercept"] -= of_y * np.log(10)
    np.testing.assert_allclose(after, before, rtol=1e-6, atol=1e-8, equal_nan=False)


@pytest.mark.parametrize(("formula", "kind"), [("alive ~ x + g", "logit"), ("few ~ g", "poisson")])
def test_the_same_resamples_fail_as_in_statsmodels(formula, kind, monkeypatch):
    table = TABLE[:24].assign(few=TABLE["alive"][:24] * 2)
    fast = jr.bootstrap(table, model(formula, kind), n_resamples=60, seed=1).replicates
    monkeypatch.setattr(type(model(formula, kind)), "refits", lambda *_: None)
    plain = jr.bootstrap(table, model(formula, kind), n_resamples=60, seed=1).replicates
    assert plain.isna().any().any()
    np.testing.assert_allclose(fast, plain, rtol=1e-6, atol=1e-8)


@pytest.mark.parametrize("formula", ["y ~ x", "hours ~ alive"])
def test_quantile_refits_reach_the_least_loss(formula):
    response, predictor = formula.split(" ~ ")
    result = jr.bootstrap(TABLE, model(formula, "quantile"), n_resamples=15, seed=1)
    for b in range(15):
        rows = result.resample(b)
        x, y = np.column_stack([np.ones(len(rows)), rows[predictor]]), rows[response].to_numpy()
        least = -linprog(-y, A_eq=x.T, b_eq=[0, 0], bounds=(-1, 1)).fun
        assert np.abs(y - x @ result.replicates.loc[b]).sum() == pytest.approx(least, rel=1e-9)


def test_a_tie_between_quantile_fits_is_settled_as_for_a_median():
    assert model("y ~ 1", "quantile")(TABLE).item() == pytest.approx(TABLE["y"].median())


def test_warnings_return_when_the_last_fit_ends():
    before = list(warnings.filters)
    with _fits.QUIET, _fits.QUIET:
        assert warnings.filters[0][0] == "ignore"
    assert warnings.filters == before
