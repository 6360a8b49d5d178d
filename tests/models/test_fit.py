"""`jr.fit`: its bands, ratios, inverse readings and doubts."""

import json
import pickle

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from scipy import stats

import jackreport as jr
from jackreport.analysis._coverage import _affordable_runs

MOTHS, ENZYME = jr.read_table("example:moths"), jr.read_table("example:enzyme")
KILLS = {"model": "logit", "trials": "total"}
DOSES = np.repeat([1.0, 2, 4, 8, 16, 32], 3)


@pytest.fixture(autouse=True)
def closing_figures():
    yield
    plt.close("all")


def fit(table, formula, **options):
    return jr.fit(table, formula, **{"seed": 1, "n_resamples": 999} | options)


def noisy(means, sd=1.0, seed=1, x=DOSES):
    return pd.DataFrame({"x": x, "y": np.random.default_rng(seed).normal(means, sd)})


def last(result):
    return tuple(result.summary().iloc[-1][["estimate", "low", "high"]])


def codes(result):
    return {finding.code for finding in result.findings if finding.severity != "note"}


def fieller(target, line, covariance, multiple, noise=0.0):
    (a, b), t2 = line, multiple**2
    square, cross = b * b - t2 * covariance[1, 1], b * (a - target) - t2 * covariance[0, 1]
    constant = (a - target) ** 2 - t2 * (covariance[0, 0] + noise)
    return np.sort(np.roots([square, 2 * cross, constant]))


def test_an_unknowns_interval_is_fiellers_with_its_own_noise():
    table = noisy(2 + 0.5 * DOSES)
    table["y"] += np.where(DOSES == 8, [-2, 0, 2] * 6, 0)  # so that the classical error is larger
    plain = smf.ols("y ~ x", table).fit()
    covariance, multiple = plain.cov_params().to_numpy(), stats.t.ppf(0.95, 16)
    expected = fieller(15, plain.params, covariance, multiple, plain.scale)
    assert last(fit(table, "y ~ x", inverse=15, level=0.9))[1:] == pytest.approx(expected)


def test_an_ld90s_interval_is_fiellers_in_the_doses_own_units():
    x = sm.add_constant(np.log2(MOTHS["dose"].to_numpy()))
    counts = np.c_[MOTHS["dead"], MOTHS["total"] - MOTHS["dead"]]
    plain = sm.GLM(counts, x, sm.families.Binomial()).fit()
    expected = fieller(np.log(9), plain.params, plain.cov_params(), stats.norm.ppf(0.975))
    found = last(fit(MOTHS, "dead ~ log2(dose)", inverse=0.9, **KILLS))
    assert found[1:] == pytest.approx(2**expected, rel=1e-5)


def test_a_reading_is_given_in_the_responses_own_units():
    table = noisy(1 + 0.7 * np.log(DOSES), 0.05).assign(y=lambda t: np.exp(t["y"]))
    slope, intercept = np.polyfit(np.log(table["x"]), np.log(table["y"]), 1)
    found = last(fit(table, "log10(y) ~ log(x)", inverse=10))[0]
    assert found == pytest.approx(np.exp((np.log(10) - intercept) / slope))


def test_readings_that_cannot_be_believed_say_so():
    curve = {"table": noisy(100 * DOSES / (4 + DOSES)), "formula": "y ~ x"}
    far = fit(**curve, model="michaelis_menten", inverse=93)
    assert "by extrapolation" in far.sentence() and "extrapolated" in codes(far)
    above = fit(**curve, model="michaelis_menten", inverse=[50, 150])
    assert list(above.summary()["verdict"])[-2:] == ["sound", "untrusted"]
    assert "never reaches 150" in above.sentence()
    assert "open_interval" in codes(fit(noisy(0 * DOSES), "y ~ x", inverse=0))
    hump = fit(noisy(50 - 0.1 * (DOSES - 16) ** 2), "y ~ x + I(x^2)", inverse=40)
    assert "several_crossings" in codes(hump) and hump.verdict == "untrusted"


def test_trials_are_the_individuals_that_they_count():
    rows = [(d, i < k) for d, k, n in MOTHS.to_numpy() for i in range(int(n))]
    singly = fit(pd.DataFrame(rows, columns=["dose", "dead"]), "dead ~ log2(dose)", model="logit")
    counted = fit(MOTHS, "dead ~ log2(dose)", **KILLS)
    pd.testing.assert_frame_equal(counted.summary().iloc[:, :-1], singly.summary().iloc[:, :-1])
    assert list(counted._traces[0].points.y) == pytest.approx(list(MOTHS["dead"] / 20))


def test_millions_of_trials_cost_no_more_than_their_rows():
    total = 10**7
    table = pd.DataFrame({"dose": [1.0, 2, 4, 8], "total": total})
    table["dead"] = np.round(total / (1 + (3 / table["dose"]) ** 2))
    result = fit(table, "dead ~ log(dose)", inverse=0.5, **KILLS)
    assert last(result) == pytest.approx((3, 3, 3), abs=0.002) and last(result)[1] < 3
    assert result.summary()["n"][0] == 4 * total
    assert result.plot().get_xscale() == "log"


def test_a_missing_count_leaves_out_one_row():
    table = MOTHS.assign(dead=[1, 4, None, 13, 18, 20])
    result = fit(table, "dead ~ dose", missing="drop", **KILLS)
    assert "100 individuals, after excluding 1 incomplete row" in result.methods()


@pytest.mark.parametrize("model", ["ols", "michaelis_menten", "poisson", "glm(gamma, log)"])
def test_no_fixed_dose_can_vanish(model):
    table = noisy(100 * DOSES / (4 + DOSES)).round()
    boot = fit(table, "y ~ x", model=model, n_resamples=50)._together.bootstrap
    assert all(list(boot.resample(b)["x"]) == list(DOSES) for b in range(50))


def test_observed_predictors_are_resampled_with_their_rows():
    engel = jr.read_table("example:engel")
    ours = fit(engel, "foodexp ~ income")._together.bootstrap.replicates
    plain = jr.bootstrap(engel, jr.stats.ols("foodexp ~ income"), seed=1, n_resamples=999)
    pd.testing.assert_frame_equal(ours, plain.replicates)


def test_a_logit_of_200_rows_can_afford_the_coverage_check():
    rng = np.random.default_rng(1)
    table = pd.DataFrame(rng.normal(size=(200, 4)), columns=[*"abcd"])
    result = fit(table.assign(y=rng.binomial(1, 0.5, 200)), "y ~ .", model="logit")
    assert _affordable_runs(result._together._parts) >= 100


def test_ratios_are_given_for_logit_and_poisson():
    table = pd.DataFrame({"fed": ["no", "yes"], "dead": [5, 12], "total": 20})
    odds = fit(table, "dead ~ fed", **KILLS)
    assert last(odds)[0] == pytest.approx((12 / 8) / (5 / 15))
    assert odds.summary()["term"].iloc[-1] == "Odds ratio for fed yes against no"
    counts = pd.DataFrame({"fed": [*"aaabbb"], "n": [3, 5, 4, 9, 14, 7], "hours": [1, 2] * 3})
    rate = fit(counts, "n ~ fed + offset(log(hours))", model="poisson")
    assert last(rate)[0] == pytest.approx((30 / 5) / (12 / 4))


def test_the_figure_has_the_axes_that_the_formula_implies():
    table = noisy(1 + 0.7 * np.log(DOSES), 0.05).assign(y=lambda t: np.exp(t["y"]))
    scales = {"log(y) ~ log(x)": "log log", "log(y) ~ x": "linear log", "y ~ x": "linear linear"}
    for formula, expected in scales.items():
        ax = fit(table, formula).plot()
        assert f"{ax.get_xscale()} {ax.get_yscale()}" == expected
        dots = next(line for line in ax.lines if line.get_linestyle() == "None")
        assert sorted(dots.get_ydata()) == pytest.approx(sorted(table["y"]))
        assert ax.figure.axes[1].get_ylabel() == "Residual"
    _, own = plt.subplots()
    assert fit(table, "y ~ x").plot(ax=own, xlabel="Dose") is own and own.get_xlabel() == "Dose"


def test_labels_and_units_reach_the_terms_the_sentence_and_the_axes():
    result = fit(ENZYME, "rate ~ conc", model="michaelis_menten", by="state")
    named = result._labelled({"conc": "Substrate (ppm)", "treated": "puromycin"})
    assert named.sentence().startswith("For puromycin, Vmax is 212.7")
    assert "Km is 0.0641 ppm" in named.sentence()
    assert named.plot().figure.axes[1].get_xlabel() == "Substrate (ppm)"
    lines = fit(ENZYME, "rate ~ conc + state")._labelled({"conc": "S (mM)", "treated": "drug"})
    assert list(lines.summary()["term"]) == ["Intercept", "state untreated vs drug", "S"]
    assert "for each mM more of S" in lines.sentence()


def test_a_wrong_shape_and_batch_effects_are_noticed():
    assert "lack_of_fit" in codes(fit(noisy(100 * DOSES / (4 + DOSES)), "y ~ x"))
    assert "lack_of_fit" not in codes(fit(noisy(DOSES), "y ~ x"))
    batches = pd.DataFrame({"dose": DOSES, "total": 30, "dead": [2, 15, 28] * 6})
    assert "overdispersed" in codes(fit(batches, "dead ~ dose", **KILLS))
    assert "overdispersed" not in codes(fit(MOTHS, "dead ~ log(dose)", **KILLS))


def test_scatter_in_proportion_to_the_response_is_noticed():
    means = 100 * np.exp(-0.12 * DOSES)
    assert "uneven_scatter" in codes(fit(noisy(means, 0.1 * means), "y ~ x", model="exponential"))
    assert "uneven_scatter" not in codes(fit(noisy(means, 3), "y ~ x", model="exponential"))


def test_a_group_with_no_curve_is_named_and_the_others_are_kept():
    table = pd.concat([noisy(100 * DOSES / (4 + DOSES)), noisy(DOSES**2)], keys=["good", "bad"])
    result = fit(table.reset_index(names=["g", "i"]), "y ~ x", model="michaelis_menten", by="g")
    assert set(result.summary()["group"]) == {"good"}
    assert [f.group for f in result.findings if f.code == "group_skipped"] == ["bad"]


def test_the_json_holds_the_band_and_the_result_pickles():
    result = fit(MOTHS, "dead ~ log2(dose)", inverse=0.5, **KILLS)
    stored = json.loads(json.dumps(result.to_dict(), allow_nan=False))
    (curve,), (_, low, _) = stored["curves"], last(result)
    assert np.interp(np.log(low), np.log(curve["x"]), curve["high"]) == pytest.approx(0.5, abs=1e-3)
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()


@pytest.mark.parametrize(
    ("formula", "options", "said"),
    [
        ("dead ~ dose", {"trials": "total"}, "yes/no response"),
        ("total ~ dose", {"model": "logit", "trials": "dead"}, "row 2.*no larger"),
        ("I(dead / total) ~ dose", KILLS, "counts the successes"),
        ("dead ~ dose", {"model": "logit", "trials": "totl"}, '"total"'),
        ("dead ~ dose", {**KILLS, "inverse": 50}, "between 0 and 1"),
        ("dead ~ 1", {**KILLS, "inverse": 0.5}, "is a measurement"),
        ("log(dead) ~ dose", {"inverse": -1}, "cannot give a response"),
        ("dead ~ dose", {"inverse": "half"}, "values of the response"),
        ("dead ~ a * dose", {"start": {"a": 1}}, "nls"),
        ("dead ~ dose", {"by": "dose"}, "is in the formula"),
    ],
)
def test_a_slip_is_named(formula, options, said):
    with pytest.raises(jr.InputError, match=f"(?s){said}"):
        fit(MOTHS, formula, **options)
