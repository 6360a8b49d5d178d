"""Nonlinear least squares, against scipy and R."""

import pickle
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq, curve_fit
from scipy.stats import t as student

import jackreport as jr

pytestmark = pytest.mark.filterwarnings("ignore::jackreport.JackreportWarning")
DOSES, DAYS = np.repeat(np.geomspace(0.05, 20, 8), 3), np.repeat(np.linspace(0, 10, 8), 3)
# The function, its parameters, the predictor, and each parameter's powers of the units of x and y.
CURVES = {
    "michaelis_menten": (lambda x, v, k: v * x / (k + x), [100, 1], DOSES, [(0, 1), (1, 0)]),
    "logistic4": (
        lambda x, bottom, top, half, hill: bottom + (top - bottom) / (1 + (half / x) ** hill),
        [10, 100, 1, -1.3],
        DOSES,
        [(0, 1), (0, 1), (1, 0), (0, 0)],
    ),
    "exponential": (lambda x, a, r: a * np.exp(r * x), [100, -0.3], DAYS, [(0, 1), (-1, 0)]),
    "logistic_growth": (
        lambda x, k, r, middle: k / (1 + np.exp(-r * (x - middle))),
        [100, 0.9, 5],
        DAYS,
        [(0, 1), (-1, 0), (1, 0)],
    ),
    "power": (lambda x, a, b: a * x**b, [15, 0.6], DOSES, None),
}


def sample(kind, seed=1, noise=3):
    function, truth, x, _ = CURVES[kind]
    y = function(x, *truth) + np.random.default_rng(seed).normal(0, noise, len(x))
    return pd.DataFrame({"x": x, "y": y})


def by_scipy(function, table, start):
    return curve_fit(function, table["x"], table["y"], start, xtol=1e-14, ftol=1e-14)[0]


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.sampled_from(list(CURVES)), st.floats(-12, 12), st.floats(-12, 12), st.integers(0, 99))
def test_a_named_curve_starts_itself_at_any_scale(kind, across, up, seed):
    function, truth, _, powers = CURVES[kind]
    table, units = sample(kind, seed), 10.0 ** np.array([across, up])
    expected = by_scipy(function, table, truth)
    found = jr.stats.model("y ~ x", kind)(table * units).to_numpy()
    in_old_units = found / np.prod(units ** np.array(powers or [(-found[1], 1), (0, 0)]), axis=1)
    np.testing.assert_allclose(in_old_units, expected, rtol=1e-5)


@pytest.mark.parametrize("scheme", ["iid", "wild", "residual", "parametric"])
@pytest.mark.parametrize("kind", CURVES)
def test_each_replicate_is_the_fit_to_its_resample(kind, scheme):
    model = jr.stats.model("y ~ x", kind)
    result = jr.bootstrap(sample(kind), model, scheme=scheme, n_resamples=8, seed=1)
    for b, replicate in enumerate(result.replicates.to_numpy()):
        expected = by_scipy(CURVES[kind][0], result.resample(b), result.estimate)
        np.testing.assert_allclose(replicate, expected, rtol=1e-5)


def test_replicates_do_not_depend_on_the_batch_and_survive_pickling():
    table, model = sample("logistic4"), jr.stats.model("y ~ x", "logistic4")
    few = pickle.loads(pickle.dumps(jr.bootstrap(table, model, n_resamples=7, seed=1, workers=1)))
    many = jr.bootstrap(table, model, n_resamples=500, seed=1, workers=2)
    np.testing.assert_array_equal(few.extend(493).replicates, many.replicates)


def test_the_jackknife_refits_without_each_row():
    table, function = sample("power"), CURVES["power"][0]
    found = jr.jackknife(table, jr.stats.model("y ~ x", "power"))
    expected = [by_scipy(function, table.drop(row), found.estimate) for row in table.index]
    np.testing.assert_allclose(found.values, expected, rtol=1e-6)


@pytest.mark.parametrize(
    ("formula", "function"),
    [
        ("a * x^b / (1 + x^b)", lambda x, a, b: a * x**b / (1 + x**b)),
        ("a * sqrt(x + b) - log(b)", lambda x, a, b: a * np.sqrt(x + b) - np.log(b)),
        ("a * sin(x / b / pi) + cos(b)", lambda x, a, b: a * np.sin(x / b / np.pi) + np.cos(b)),
        ("-a * abs(x - b) + log10(a)", lambda x, a, b: -a * abs(x - b) + np.log10(a)),
        ("(a + b * (x > 4)) * log1p(x)", lambda x, a, b: (a + b * (x > 4)) * np.log1p(x)),
        ("a * 2^(-x / b)", lambda x, a, b: a * 2 ** (-x / b)),
    ],
)
def test_a_formula_of_ones_own(formula, function):
    y = function(DAYS, 8, 2) + np.random.default_rng(1).normal(0, 0.1, len(DAYS))
    table = pd.DataFrame({"x": DAYS, "y": y})
    found = jr.stats.model(f"y ~ {formula}", "nls", start={"a": 6, "b": 1.7})(table)
    np.testing.assert_allclose(found, by_scipy(function, table, [8, 2]), rtol=1e-6)


def test_a_dose_of_zero_lies_on_the_plateau():
    table = pd.concat([pd.DataFrame({"x": 0.0, "y": [99.0, 103.0]}), sample("logistic4")])
    expected = by_scipy(CURVES["logistic4"][0], table.replace(0, 1e-200), [10, 100, 1, -1])
    own, start = "y ~ b + (t - b) / (1 + (E / x)^h)", {"b": 0, "t": 90, "E": 2, "h": -1}
    for model in jr.stats.model("y ~ x", "logistic4"), jr.stats.model(own, "nls", start=start):
        np.testing.assert_allclose(model(table), expected, rtol=1e-6)


def test_years_and_exact_data():
    table = pd.DataFrame({"x": 2000 + DAYS, "y": -5 * np.exp(0.1 * DAYS)})
    found = jr.stats.model("y ~ x", "exponential")(table)
    np.testing.assert_allclose(found, [-5 * np.exp(-200), 0.1], rtol=1e-8)


def test_the_profile_interval_against_brute_force():
    table, function = sample("michaelis_menten"), CURVES["michaelis_menten"][0]
    x, y = table["x"].to_numpy(), table["y"].to_numpy()
    result = jr.bootstrap(table, jr.stats.model("y ~ x", "michaelis_menten"), n_resamples=9, seed=1)
    v, k = result.estimate
    residuals, slopes = y - function(x, v, k), np.c_[x / (k + x), -v * x / (k + x) ** 2]
    along, least = np.linalg.pinv(slopes)[1], residuals @ residuals
    leverage = np.diag(slopes @ np.linalg.pinv(slopes))
    ratio = np.sum(along**2 * residuals**2 / (1 - leverage)) / (along @ along * least / 22)
    allowed = least * (1 + max(ratio, 1) * student.ppf(0.975, 22) ** 2 / 22)

    def excess(half):
        return np.linalg.lstsq((x / (half + x))[:, None], y)[1][0] - allowed

    found = result.interval("profile_t")
    assert found.low["Km"] == pytest.approx(brentq(excess, 0.1, k), rel=1e-6)
    assert found.high["Km"] == pytest.approx(brentq(excess, k, 10), rel=1e-6)


def test_without_a_plateau_the_interval_is_open_and_failed_fits_are_counted():
    x = np.repeat([1.0, 2, 3, 4], 2)
    table = pd.DataFrame({"x": x, "y": 100 * x / (30 + x) + np.tile([0.6, -0.6], 4)})
    result = jr.analyze(table, jr.stats.model("y ~ x", "michaelis_menten"), scheme="wild", seed=1)
    assert np.isposinf(result.summary()["high"]).all()
    assert result.verdict == "untrusted"
    failed = result.bootstrap.replicates["Km"].isna().sum()
    said = [f.message for f in result.findings if f.code == "failed_replicates"]
    assert failed > 100 and f"{failed:,} of the 9,999" in said[0] and "did not settle" in said[0]


@pytest.mark.parametrize(
    ("formula", "kind", "start", "said"),
    [
        ("y ~ a * x", "nls", None, "first guess at each"),
        ("y ~ a * x / (b + x)", "nls", {"a": 1}, '"b".*first guess'),
        ("y ~ a * x", "nls", {"a": 1, "b": 2}, "no such parameter"),
        ("y ~ a * x", "nls", {"a": "one"}, "must be a number"),
        ("y ~ a * b * x", "nls", {"a": 1, "b": 2}, "stand in for another"),
        ("y ~ log(a - x)", "nls", {"a": 1}, "undefined or infinite"),
        ("y ~ floor(a * x)", "nls", {"a": 1}, "Parameters can go into"),
        ("y ~ a * g", "nls", {"a": 1}, "categories"),
        ("y ~ x + I(x^2)", "power", None, "one predictor"),
        ("y ~ log10(x)", "logistic4", None, "logarithm of its predictor"),
        ("y ~ I(x - 1)", "michaelis_menten", None, "0 or more"),
        ("y ~ x", "michaelis_menten", {"KM": 1}, '"Km"'),
        ("I(x^2) ~ x", "michaelis_menten", None, "may not level off"),
        ("y ~ I(1 * (x > 1))", "logistic4", None, "4 different values"),
    ],
)
def test_a_curve_that_cannot_be_fitted_says_why(formula, kind, start, said):
    with pytest.raises(jr.InputError, match=f"(?s){said}"):
        jr.stats.model(formula, kind, start=start)(sample("power").assign(g=[*"ab"] * 12))


@pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed")
def test_each_curves_r_form_gives_our_replicate():
    models = {kind: jr.stats.model("y ~ x", kind) for kind in CURVES}
    own = jr.stats.model("y ~ a * (x > 0) * x^b", "nls", start={"a": 10, "b": 1})
    script, expected = [], []
    for kind, model in [*models.items(), ("power", own)]:
        result = jr.bootstrap(sample(kind), model, n_resamples=2, seed=1)
        curve, rows = result._run.evaluator, result.indices(0)
        columns = [curve.design.y[rows], *curve.design.x[rows].T]
        given = ", ".join(f"c({', '.join(map(str, column))})" for column in columns)
        script.append(f'cat(format(({curve.in_r.plain})({given}), digits = 15), "")\n')
        expected += list(result.replicates.iloc[0])
    printed = subprocess.check_output(["Rscript", "-"], input="".join(script), text=True)
    np.testing.assert_allclose(np.array(printed.split(), float), expected, rtol=1e-5)
