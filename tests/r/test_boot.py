"""R's boot package: its help pages and options against real R, then what R cannot check."""

import doctest
import json
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from hypothesis import given
from hypothesis import strategies as st

import jackreport as jr
from jackreport import r
from jackreport.intervals import regression_influence
from tests.r import boot_examples as examples
from tests.r.boot_examples import RECORDED, g, x


def mean(d, i):
    return d[i].mean()


def assert_equal(ours, theirs, name):
    np.testing.assert_allclose(ours, theirs, rtol=1e-9, atol=1e-12, err_msg=name)


@pytest.fixture(scope="module")
def ours():
    return {name: examples.run(name) for name in examples.CASES}


def test_every_example_equals_the_recorded_one(ours):
    assert set(RECORDED["results"]) == {*ours, "nlm"}
    for name, found in ours.items():
        assert_equal(found, RECORDED["results"][name], name)


@pytest.mark.needs_r
def test_every_example_equals_rs(ours):
    script = Path(__file__).with_name("boot_examples.R")
    said = subprocess.run(["Rscript", "--vanilla", script], capture_output=True, check=True)
    live = json.loads(said.stdout)["results"]
    for name, found in ours.items():
        assert_equal(found, live[name], name)


def test_the_example_that_uses_nlm_agrees_as_far_as_nlm_converges():
    r.set_seed(1)
    b = examples.gamma_boot()
    *shapes, more_extreme, _ = RECORDED["results"]["nlm"]
    np.testing.assert_allclose(b.t[:20, 1], shapes, rtol=1e-5)
    assert (abs(b.t[:, 1] - 1) > abs(b.t0[1] - 1)).sum() == more_extreme


@pytest.mark.parametrize("name", ["boot", "boot_ci", "empinf", "tsboot", "cv_glm", "sample"])
def test_docstring_examples_run(name):
    (test,) = doctest.DocTestFinder().find(getattr(r, name), globs={})
    assert doctest.DocTestRunner().run(test) == (0, len(test.examples))


@given(st.lists(st.integers(0, 2), min_size=4, max_size=12), st.integers(0, 99))
def test_the_core_draws_the_same_resamples(strata, seed):
    values, strata = np.sqrt(np.arange(2 * len(strata))), strata * 2
    r.set_seed(seed)
    core = jr.bootstrap(values, "mean", n_resamples=30, strata=strata, seed=jr.RSeed(seed))
    np.testing.assert_allclose(r.boot(values, mean, 30, strata=strata).t[:, 0], core.replicates)


@pytest.mark.parametrize(("scheme", "endcorr"), [("moving", False), ("circular", True)])
def test_the_core_draws_the_same_blocks(scheme, endcorr):
    r.set_seed(3)
    blocks = getattr(jr.schemes, scheme)(4)
    core = jr.bootstrap(x, "mean", n_resamples=30, scheme=blocks, seed=jr.RSeed(3))
    np.testing.assert_allclose(
        r.tsboot(x, np.mean, 30, 4, "fixed", endcorr).t[:, 0], core.replicates
    )


def test_groups_can_be_drawn_in_either_order():
    table = pd.DataFrame({"y": x, "g": list("babbabaab")})

    def replicates(rows, strata):
        is_b = (table.g == "b").to_numpy()
        r.set_seed(1)
        b = r.boot(x, lambda d, i: d[i][is_b].mean() - d[i][~is_b].mean(), 30, strata=strata)
        core = jr.analyze(rows, "mean_difference", between="g", n_resamples=30, seed=jr.RSeed(1))
        return b.t[:, 0], core.bootstrap.replicates

    np.testing.assert_allclose(*replicates(table, pd.Categorical(table.g, ["b", "a"])))
    b_minus_a, a_minus_b = replicates(table.sort_values("g", kind="stable"), table.g)
    np.testing.assert_allclose(b_minus_a, -a_minus_b)


def test_regression_finds_the_influence_of_a_linear_statistic():
    strata, rng = np.repeat([0, 1], [4, 5]), np.random.default_rng(1)
    counts = np.hstack([rng.multinomial(n, np.ones(n) / n, 40) for n in (4, 5)])
    differences = counts[:, :4] @ x[:4] / 4 - counts[:, 4:] @ x[4:] / 5
    wanted = np.r_[x[:4] - x[:4].mean(), x[4:].mean() - x[4:]]
    np.testing.assert_allclose(regression_influence(counts, differences, strata), wanted)
    assert regression_influence(counts[:7], differences[:7], strata) is None
    assert regression_influence(counts[[0, 1] * 20], differences[[0, 1] * 20], strata) is None


def test_weights_add_up_to_one_in_unequal_strata():
    with pytest.warns(jr.JackreportWarning, match="may differ from R's"):
        b = r.boot(x, lambda d, w: pd.Series(w).groupby(g).sum(), 9, stype="w", strata=g)
    np.testing.assert_allclose(b.t, 1)


def test_a_statistic_may_change_its_data_and_index_by_label():
    def overwrite(d, i):
        d["y"] = d.y[i].to_numpy()
        return d.y.mean()

    table = pd.DataFrame({"y": x}, index=np.arange(9)[::-1] + 3)
    r.set_seed(1)
    plain = r.boot(x, mean, 20)
    r.set_seed(1)
    np.testing.assert_allclose(r.boot(table, overwrite, 20).t, plain.t)
    assert table.y.tolist() == x.tolist()


def test_fewer_resamples_than_rows_fall_back_on_the_jackknife():
    r.set_seed(1)
    b = r.boot(np.arange(1.0, 61) ** 2, mean, 40)
    found = r.boot_ci(b, 0.8, "bca")
    assert [finding.code for finding in found.findings] == ["jackknife_influence"]
    np.testing.assert_allclose(found.bca, r.boot_ci(b, 0.8, "bca", L=b.data - b.data.mean()).bca)


@pytest.mark.parametrize(
    ("make", "kind", "reason"),
    [
        (lambda: r.boot(x, lambda d, i: d.mean(), 50), "all", "ignores its indices"),
        (lambda: r.boot(x, lambda d, i: d[i].min(), 50), "bca", "no replicate is below"),
        (lambda: r.boot(x, mean, 50), "stud", "needs variances"),
        (lambda: r.tsboot(x, np.mean, 50, 2, "geom"), "bca", "no influence values"),
    ],
)
def test_a_missing_interval_comes_with_its_reason(make, kind, reason):
    r.set_seed(1)
    with pytest.warns(jr.JackreportWarning, match=reason):
        found = r.boot_ci(make(), type=kind)
    assert list(found) == ["R", "t0", "call"] and reason in repr(found)


def test_bca_is_that_of_plain_boot_ci_on_the_patch_data():
    """The data are Efron & Tibshirani's (1993), table 10.1."""
    y = [-1200, 2601, -2705, 1982, -1290, 351, -638, -2719]
    z = [8406, 2342, 8187, 8459, 4795, 3516, 4796, 10238]
    r.set_seed(1)
    b = r.boot(np.column_stack([y, z]), lambda d, i: d[i, 0].mean() / d[i, 1].mean(), 2000)
    assert r.boot_ci(b).bca[0, 3:].round(6).tolist() == [-0.217126, 0.220936]


def test_results_print_as_tables():
    r.set_seed(1)
    b = r.boot([3, 1, 4, 1.5, 9, 2.6], mean, 99)
    assert repr(b).split()[-3:] == ["3.516667", "0.06616162", "1.010415"]  # as R prints them
    assert "normal 95% 1.470129 5.430882" in " ".join(repr(r.boot_ci(b)).split())
    assert "sd" in repr(r.tsboot(x, np.mean, 5, 2, "fixed", orig_t=False))


def test_a_binomial_that_r_draws_too_widely_says_so():
    with pytest.warns(jr.JackreportWarning, match="too widely"):
        r.rbinom(1, 1e9, 0.5)


TABLE = pd.DataFrame({"y": x, "g": g})


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: r.boot(x, "mean", 9), "must be a function"),
        (lambda: r.boot(x, np.mean, 9), "data, indices"),
        (lambda: r.boot(x, lambda d: d.mean(), 9), "data, indices"),
        (lambda: r.boot([], mean, 9), "with rows"),
        (lambda: r.boot(x, mean, 9, sim="antithetic"), "Unknown sim"),
        (lambda: r.boot(x, mean, 9, strata="g"), "a label for each of the 9"),
        (lambda: r.boot(x, mean, 9, strata=[None, *g[1:]]), "no label for 1"),
        (lambda: r.boot(x, mean, 9, parallel="snow"), "parallel work"),
        (lambda: r.boot(x, mean, 9, ran_gen=print), 'sim="parametric"'),
        (lambda: r.boot(x, lambda d, i: None, 9), "must return numbers"),
        (lambda: r.boot(x, lambda d, i: np.unique(i), 99), "first gave 9 numbers"),
        (lambda: r.boot_ci(r.boot(x, mean, 9), index=1), "count from 0"),
        (lambda: r.boot_ci(r.boot(x, mean, 9), 95), "write 0.95"),
        (lambda: r.boot_ci(r.boot(x, mean, 9), type="percentile"), '"perc"'),
        (lambda: r.boot_ci(r.boot(x, mean, 9), t0=1), "together"),
        (lambda: r.boot_ci(jr.bootstrap(x, "mean", n_resamples=9)), "what r.boot"),
        (lambda: r.empinf(r.boot(x, mean, 5), type="reg"), "do not determine"),
        (lambda: r.empinf(r.boot(x, mean, 5), type="inf"), "statistic of weights"),
        (lambda: r.tsboot(x, np.mean, 9, 3), "needs ran_gen"),
        (lambda: r.tsboot(x, np.mean, 9, 10, "fixed"), "from 1 to 9"),
        (lambda: r.cv_glm(TABLE, "y ~ g"), "fitted by statsmodels"),
        (lambda: r.cv_glm(TABLE[1:], smf.ols("y ~ g", TABLE).fit()), "data has 8 rows"),
        (lambda: r.cv_glm(TABLE, smf.ols("y ~ g", TABLE).fit()), "every row of some category"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(jr.InputError, match=message):
        call()
