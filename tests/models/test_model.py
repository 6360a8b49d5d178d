"""Models refitted by statsmodels, against its own formula interface."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf

import jackreport as jr
from jackreport.stats import _fits, model


def make_table(groups=30, size=4):
    rng = np.random.default_rng(4)
    n, plot = groups * size, np.repeat(np.arange(groups), size)
    x, effect, hours = rng.normal(size=n), rng.normal(size=groups)[plot], rng.integers(3, 9, n)
    chance = 1 / (1 + np.exp(-x - effect / 2))
    return pd.DataFrame(
        {
            "x": x,
            "g": np.resize(["a", "b", "c"], n),
            "plot": plot,
            "hours": hours,
            "y": 1 + x + effect + rng.standard_t(4, n),
            "alive": rng.binomial(1, chance),
            "share": rng.binomial(hours, chance) / hours,
            "count": rng.poisson(hours * np.exp(x / 2 + effect / 2)),
            "mass": rng.gamma(3, np.exp(x / 2)),
        }
    )


TABLE = make_table()
GAMMA = sm.families.Gamma(sm.families.links.Log())
CASES = {
    "logit": (model("alive ~ x + g", "logit"), lambda t: smf.logit("alive ~ x + g", t).fit(disp=0)),
    "probit": (model("alive ~ x", "probit"), lambda t: smf.probit("alive ~ x", t).fit(disp=0)),
    "trials": (
        model("share ~ x", "logit", weights="hours"),
        lambda t: smf.glm("share ~ x", t, family=sm.families.Binomial(), var_weights=t.hours).fit(),
    ),
    "poisson": (
        model("count ~ x + offset(log(hours))", "poisson"),
        lambda t: smf.poisson("count ~ x", t, exposure=t.hours).fit(disp=0),
    ),
    "gamma": (
        model("mass ~ x", "glm", family="gamma", link="log"),
        lambda t: smf.glm("mass ~ x", t, family=GAMMA).fit(tol=1e-12),
    ),
    "family object": (
        model("mass ~ x", "glm", family=GAMMA),
        lambda t: smf.glm("mass ~ x", t, family=GAMMA).fit(tol=1e-12),
    ),
    "robust": (model("y ~ x + g", "robust"), lambda t: smf.rlm("y ~ x + g", t).fit(conv="coefs")),
    "class": (
        model("count ~ x", smf.negativebinomial, fit={"method": "newton"}),
        lambda t: smf.negativebinomial("count ~ x", t).fit(disp=0, method="newton"),
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_estimates_and_replicates_equal_statsmodels(case):
    statistic, refit = CASES[case]
    result = jr.bootstrap(TABLE, statistic, n_resamples=3, seed=1)
    for found, table in [(result.estimate, TABLE), (result.replicates.loc[2], result.resample(2))]:
        expected = refit(table).params
        assert list(found.index) == list(expected.index)
        np.testing.assert_allclose(found, expected, rtol=1e-6)


def test_quantile_fits_have_no_greater_loss_than_statsmodels():
    result = jr.bootstrap(TABLE, model("y ~ x", "quantile", quantile=0.73), n_resamples=3, seed=1)
    for found, table in [(result.estimate, TABLE), (result.replicates.loc[2], result.resample(2))]:
        peer = smf.quantreg("y ~ x", table).fit(0.73, max_iter=9999)
        ours, theirs = (
            (residuals * (0.73 - (residuals < 0))).sum()
            for residuals in (table["y"] - peer.model.exog @ found, peer.resid)
        )
        assert theirs * (1 - 1e-3) < ours <= theirs


def test_a_quantile_fit_that_stalls_is_finished_exactly(monkeypatch):
    statistic = model("y ~ x", "quantile", quantile=0.73)
    expected = statistic(TABLE)
    monkeypatch.setattr(_fits._quantile_loops, "quantile", lambda *_: np.full((1, 2), np.nan))
    np.testing.assert_allclose(statistic(TABLE), expected, rtol=1e-7)


@pytest.mark.parametrize(("formula", "kind"), [("alive ~ x", "logit"), ("y ~ x", "robust")])
def test_a_large_offset_changes_no_slope(formula, kind):
    moved = TABLE.assign(x=TABLE["x"] + 1e8)
    before, after = (
        jr.bootstrap(t, model(formula, kind), n_resamples=3, seed=1) for t in (TABLE, moved)
    )
    np.testing.assert_allclose(after.replicates["x"], before.replicates["x"], rtol=1e-6)


def test_gee_counts_a_cluster_drawn_twice_as_two():
    result = jr.bootstrap(TABLE, model("y ~ x", "gee"), cluster="plot", n_resamples=2, seed=1)
    resample = result.resample(1).assign(plot=TABLE["plot"])
    expected = smf.gee("y ~ x", "plot", resample, cov_struct=sm.cov_struct.Exchangeable()).fit()
    np.testing.assert_allclose(result.replicates.loc[1], expected.params, rtol=1e-5)


def test_a_logistic_cluster_jackknife_nears_the_gee_sandwich():
    table = make_table(groups=200)
    sandwich = smf.gee("alive ~ x", "plot", table, family=sm.families.Binomial()).fit().bse
    result = jr.jackknife(table, model("alive ~ x", "logit"), cluster="plot")
    np.testing.assert_allclose(result.se, sandwich, rtol=0.03)


@pytest.mark.parametrize("kind", ["logit", "probit"])
def test_exactly_the_separated_resamples_fail_and_are_reported(kind):
    table = pd.DataFrame({"x": np.arange(12.0), "y": [0, 0, 0, 1, 0, 0, 1, 1, 0, 1, 1, 1]})
    result = jr.bootstrap(table, model("y ~ x", kind), n_resamples=80, seed=1)

    def separated(rows):
        low, high = (rows["x"][rows["y"] == outcome] for outcome in (0, 1))
        return not (low.max() > high.min() and high.max() > low.min())

    expected = [separated(result.resample(b)) for b in range(80)]
    assert sum(expected) > 3
    assert result.replicates["x"].isna().tolist() == expected
    message = next(f.message for f in result.findings if f.code == "failed_replicates")
    assert f"{sum(expected)} of the 80" in message
    assert "separate the outcomes" in message


@pytest.mark.parametrize("kind", ["poisson", sm.Poisson])
def test_a_vanished_level_loses_only_its_own_term(kind):
    table = TABLE[:30].assign(g=["z", *"ab" * 14, "a"], count=TABLE["count"][:30] + 1)
    values = jr.jackknife(table, model("count ~ x + g", kind)).values
    expected = smf.poisson("count ~ x + g", table[1:]).fit(disp=0).params
    assert np.isnan(values.loc[0, "g[T.z]"])
    np.testing.assert_allclose(values.loc[0].dropna(), expected, rtol=1e-6)


def test_two_categories_can_be_the_response():
    table = TABLE.assign(fate=np.where(TABLE["alive"], "lived", "died"))
    pd.testing.assert_series_equal(
        model("fate ~ x", "logit")(table), model("alive ~ x", "logit")(table)
    )
    findings = jr.bootstrap(table, model("fate ~ x", "logit"), n_resamples=2).findings
    assert any('the chance that fate is "lived"' in finding.message for finding in findings)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: model("y ~ x", "logistic"), 'Did you mean "logit"'),
        (lambda: model("y ~ x", "glm", famly="gamma"), 'Did you mean "family"'),
        (lambda: model("y ~ x", "glm", family="poisson", link="logit"), "cannot have a logit"),
        (lambda: model("y ~ x", "quantile", quantile=90), "between 0 and 1"),
        (lambda: model("y ~ x", sm.WLS, weights=np.ones(9)), "would not be resampled"),
        (lambda: model("count ~ x", "logit"), "needs 0 and 1"),
        (lambda: model("y ~ x", "poisson"), "counts of 0 or more"),
        (lambda: model("I(x > 0) ~ x", "logit"), "separate the outcomes"),
        (lambda: model("I(count * (g != 'a')) ~ g", "poisson"), "only zeros"),
        (lambda: model("y ~ x", "gee", groups="plot"), 'Pass cluster="plot"'),
        (lambda: model("share ~ x", "logit", weights="x"), "must be above 0"),
    ],
)
def test_refusals_name_the_cause(make, message):
    with pytest.raises(jr.InputError, match=message):
        jr.bootstrap(TABLE, make(), n_resamples=2)
