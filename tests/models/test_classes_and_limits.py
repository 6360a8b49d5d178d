"""statsmodels classes as models, very long formulas, and the cache of compiled loops."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

import jackreport as jr
from jackreport.stats import model
from tests.models.test_model import TABLE


@pytest.mark.parametrize("unit", [1e-9, 1e9])
@pytest.mark.parametrize(
    ("statistic", "power"),
    [
        (model("alive ~ x", sm.Logit), 0),
        (model("count ~ x", sm.NegativeBinomial), 0),
        (model("mass ~ x", sm.GLM, family=sm.families.Gaussian(sm.families.links.Log())), 0),
        (model("mass ~ x", sm.RLM), 1),
        (model("mass ~ x", sm.QuantReg), 1),
    ],
)
def test_a_change_of_units_only_rescales_a_class(statistic, power, unit):
    scaled = TABLE.assign(x=TABLE["x"] / unit, mass=TABLE["mass"] * unit)
    expected = statistic(TABLE)["x"] * unit ** (power + 1)
    np.testing.assert_allclose(statistic(scaled)["x"], expected, rtol=1e-6)


def test_classes_fail_on_the_separated_resamples_on_any_thread():
    table = TABLE[:40].assign(g=["z"] * 3 + ["a"] * 37, alive=[0, 1, 1, *TABLE["alive"][3:40]])

    def slopes(statistic):
        return jr.bootstrap(table, statistic, n_resamples=12, seed=1).replicates["x"]

    classes = [
        model("alive ~ x + g", sm.Logit),
        model("alive ~ x + g", sm.GLM, family=sm.families.Binomial()),
    ]
    expected = slopes(model("alive ~ x + g", "logit"))
    assert expected.isna().any()
    with ThreadPoolExecutor(2) as pool:
        for found in pool.map(slopes, classes):
            np.testing.assert_allclose(found, expected, rtol=1e-6)


def test_a_class_that_would_ignore_an_offset_is_refused():
    with pytest.raises(jr.InputError, match="takes no offset"):
        model("y ~ x + offset(hours)", sm.OLS)(TABLE)


def test_a_dot_may_stand_for_hundreds_of_predictors():
    values = np.random.default_rng(1).normal(size=(650, 601))
    table = pd.DataFrame(values, columns=["y", *(f"c{j}" for j in range(1, 601))])
    expected = np.linalg.lstsq(sm.add_constant(values[:, 1:]), values[:, 0])[0]
    np.testing.assert_allclose(jr.stats.ols("y ~ .")(table), expected, atol=1e-9)
    names = table.columns[1:25]
    for formula in (f"y ~ ({' + '.join(names)})^24", f"y ~ {' * '.join(names)}"):
        with pytest.raises(jr.InputError, match="more than 5,000 terms"):
            jr.stats.ols(formula)(table)


def test_a_loop_is_compiled_again_when_one_that_it_calls_changes(tmp_path):
    start = "from jackreport._compile import compiled\n"
    (tmp_path / "outer.py").write_text(f"{start}import inner\n@compiled\ndef f(): return inner.g()")
    for value in ("1", "22"):
        (tmp_path / "inner.py").write_text(f"{start}@compiled\ndef g(): return {value}")
        command = [sys.executable, "-c", "import outer; print(outer.f())"]
        assert subprocess.check_output(command, cwd=tmp_path, text=True).strip() == value
