"""The regression report's numbers, against statsmodels, and its sections on awkward models."""

import re

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from scipy import stats

import jackreport as jr
from jackreport.reporting import estimate, regression
from jackreport.reporting.fit._run import python_source

GRUNFELD = jr.read_table("example:grunfeld").reset_index(drop=True)
FORMULA = "invest ~ value + capital"
PLAIN = smf.ols(FORMULA, GRUNFELD).fit()


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield
    plt.close("all")


def run(**parameters):
    defaults = {"data": "example:grunfeld", "formula": FORMULA, "resamples": 99, "coverage_runs": 0}
    return regression.run(defaults | parameters)


def test_the_errors_of_independent_rows():
    results = run()
    np.testing.assert_allclose(results.fit._errors["classical"], PLAIN.bse)
    np.testing.assert_allclose(results.fit._errors["sandwich"], PLAIN.HC1_se)
    np.testing.assert_allclose(results.fit._errors["jackknife"], PLAIN.HC3_se * np.sqrt(219 / 220))
    press = PLAIN.get_influence().resid_press
    assert results.fit._prediction.cross_validated == pytest.approx(np.mean(press**2))
    assert results.fit._prediction.apparent == pytest.approx(PLAIN.ssr / 220)
    assert results.fit._prediction.mean_only == pytest.approx(GRUNFELD["invest"].var() * 220 / 219)


def test_the_errors_of_clusters():
    results, firms = run(cluster="firm"), pd.factorize(GRUNFELD["firm"])[0]
    expected = PLAIN.model.fit(cov_type="cluster", cov_kwds={"groups": firms}).bse
    np.testing.assert_allclose(results.fit._errors["sandwich"], expected)
    misses = [
        own["invest"] - smf.ols(FORMULA, GRUNFELD.drop(own.index)).fit().predict(own)
        for _, own in GRUNFELD.groupby("firm")
    ]
    assert results.fit._prediction.cross_validated == pytest.approx(np.mean(np.square(misses)))


def test_the_sandwich_of_a_series_is_newey_and_wests():
    options = {"maxlags": 5, "use_correction": True}
    expected = PLAIN.model.fit(cov_type="HAC", cov_kwds=options).bse
    np.testing.assert_allclose(run(scheme="moving(6)").fit._errors["sandwich"], expected)


def test_the_band_follows_the_resampled_fits_with_other_predictors_at_their_median():
    results = run(formula="log(invest) ~ log(value) + capital", resamples=999)
    drawn, b = results.fit._traces[0], results.analysis.bootstrap.replicates
    held = GRUNFELD["capital"].quantile(0.5, "lower")
    at_the_start = b["Intercept"] + b["log(value)"] * np.log(drawn.grid[0]) + b["capital"] * held
    reach = np.diff(np.log(drawn.band[1:, 0]))[0] / 2
    assert reach == pytest.approx(stats.t.ppf(0.975, 217) * at_the_start.std())
    moved = results.analysis.estimate["capital"] * (held - GRUNFELD["capital"])
    np.testing.assert_allclose(drawn.points.y, GRUNFELD["invest"] * np.exp(moved))


def test_the_answer_reads_a_slope_only_where_that_is_its_meaning():
    said = regression.answer(run(data="example:engel", formula=None)).plain
    assert re.search(r"foodexp changes by \*\*0.485\*\* \(.*\) for each unit more of income", said)
    assert "textbook interval would be too short" in said
    assert "one row, 139: without it, the coefficient of income is 0.547" in said
    curved = regression.answer(run(formula="invest ~ value + I(value^2)")).plain
    assert "each unit" not in curved


@pytest.mark.parametrize(
    "parameters",
    [
        {"formula": "*mass* (g) ~ $x$ <b> + site", "scheme": "wild"},
        {"formula": "*mass* (g) ~ C(dose) + offset($x$ <b>)", "cluster": "tank"},
        {"formula": "*mass* (g) ~ 1", "strata": "tank"},
    ],
)
def test_every_section_copes_with_odd_names_rare_levels_and_missing_values(parameters, capsys):
    rng = np.random.default_rng(1)
    table = pd.DataFrame({"*mass* (g)": rng.normal(size=36), "$x$ <b>": rng.normal(size=36)})
    table = table.assign(site=["rare", *"ab" * 17, "a"], dose=np.arange(36) % 3)
    table["tank"] = np.arange(36) // 4
    table.loc[7, "*mass* (g)"] = np.nan
    table.to_csv("data.csv", index=False)
    results = run(data="data.csv", **parameters)
    names = ["answer", "data", "fan", "errors", "influence", "prediction", "methods"]
    sections = [getattr(regression, name)(results) for name in names] + [estimate.findings(results)]
    assert "35 of the 36 rows" in sections[1].plain
    assert parameters["formula"] in sections[6].plain
    assert not any("nan" in section.plain.lower().split() for section in sections)
    assert not any("*mass*" in section.source for section in sections)
    exec(python_source(results.inputs), {})
    assert repr(results.fit).splitlines()[2] in capsys.readouterr().out


def test_ones_own_data_need_a_formula():
    with pytest.raises(jr.InputError, match="needs a formula"):
        run(formula=None)
