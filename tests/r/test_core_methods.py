"""ABC, the stabilized interval, jackknife-after-bootstrap, prediction error, given replicates."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.nonparametric.smoothers_lowess import lowess as their_lowess

import jackreport as jr
from jackreport.intervals._lowess import lowess

RNG = np.random.default_rng(5)
x = RNG.lognormal(0, 0.6, 40)
y = 2 * x + RNG.normal(size=40)


def line(x, y):
    return np.polyfit(x, y, 1)


def codes(result):
    return [finding.code for finding in result.findings]


@pytest.mark.parametrize(
    ("data", "statistic", "options"),
    [((x, y[:25]), "mean_ratio", {}), (x, "mean", {"strata": np.arange(40) % 2})],
)
def test_abc_approximates_bca(data, statistic, options):
    result = jr.bootstrap(data, statistic, n_resamples=100_000, seed=1, **options)
    ends = [*result.interval("abc")]
    np.testing.assert_allclose(ends, [*result.interval("bca")], atol=0.06 * result.se)


def test_abc_respects_transformations():
    log_mean = jr.stats.custom(lambda x: np.log(x.mean()), weighted=lambda x, w: np.log(w @ x))
    plain, logged = (jr.bootstrap(x, s, n_resamples=20).interval("abc") for s in ("mean", log_mean))
    np.testing.assert_allclose(np.exp([*logged]), [*plain], rtol=1e-6)


@pytest.mark.parametrize(
    ("statistic", "reason"), [("trimmed_mean(0.1)", "ranks"), (np.std, "weighted form")]
)
def test_abc_says_why_it_does_not_apply(statistic, reason):
    with pytest.raises(jr.InputError, match=reason):
        jr.bootstrap(x, statistic, n_resamples=20).interval("abc")


def test_lowess_agrees_with_statsmodels():
    order = np.argsort(x)
    theirs = their_lowess(y, x, delta=0.01 * np.ptp(x), return_sorted=False)
    np.testing.assert_allclose(lowess(x[order], y[order]), theirs[order], rtol=1e-5)


def test_stabilizing_a_constant_error_gives_the_basic_interval():
    result = jr.bootstrap(x, jr.stats.custom(np.mean, se=lambda x: 1.0), n_resamples=999, seed=1)
    np.testing.assert_allclose([*result.interval("stabilized")], [*result.interval("basic")])


def test_an_error_proportional_to_the_value_is_stabilized_by_the_logarithm():
    result = jr.bootstrap(x, jr.stats.custom(np.mean, se=np.mean), n_resamples=999, seed=1)
    reflected = result.estimate**2 / np.quantile(result.replicates, [0.975, 0.025])
    np.testing.assert_allclose([*result.interval("stabilized")], reflected, rtol=1e-3)


def test_no_stabilizing_scale_is_a_finding():
    spreadless = jr.bootstrap(x, jr.stats.custom(np.mean, se=lambda x: 0.0), n_resamples=99)
    interval = spreadless.interval("stabilized")
    assert np.isnan(interval.low) and codes(interval) == ["no_stabilizing_scale"]


def test_jackknife_after_bootstrap_matches_brute_force_by_position():
    tied = pd.Series(x.round(1)[:12], index=list("abcdefghijkl"))
    result = jr.bootstrap(tied, "mean", n_resamples=301, seed=2, strata=[1, 0] * 6)
    drawn = np.array([result.indices(b) for b in range(301)])
    expected = [np.median(result.replicates[(drawn != i).all(axis=1)]) for i in range(12)]
    after = result.jackknife_after(np.median)
    np.testing.assert_allclose(after.values, expected)
    assert list(after.labels) == list(tied.index)
    assert len(after.plot().lines) == 10


def test_jackknife_after_bootstrap_tells_signal_from_noise():
    few, many = (jr.bootstrap(x, "mean", n_resamples=b, seed=1) for b in (100, 50_000))
    assert "noisy_after_bootstrap" in codes(few.jackknife_after())
    after = many.jackknife_after()
    ideal = jr.jackknife(x, lambda x: x.std() / np.sqrt(40))
    assert after.se == pytest.approx(ideal.se, rel=0.1) and not after.findings


def test_leave_one_out_error_is_the_press_statistic():
    design = np.c_[np.ones(40), x]
    hat = design @ np.linalg.pinv(design)
    press = ((y - hat @ y) / (1 - np.diag(hat))) ** 2
    result = jr.cross_validate(x, y, line, np.polyval)
    assert (result.error, result.se) == pytest.approx((press.mean(), stats.sem(press)))
    assert pickle.loads(pickle.dumps(result)).error == result.error


def test_folds_are_even_seeded_and_keep_clusters_whole():
    nests = np.arange(40) // 2
    one, again, other = (
        jr.cross_validate(x, y, line, np.polyval, n_folds=6, cluster=nests, seed=seed)
        for seed in (1, 1, 2)
    )
    assert one.error == again.error != other.error
    assert sorted(map(len, one.folds)) == [6, 6, 6, 6, 8, 8]
    assert all(len(fold) == 2 * len(set(nests[fold])) for fold in one.folds)


def test_optimism_of_a_mean_is_twice_its_variance():
    result = jr.prediction_error(
        x, y, lambda x, y: y.mean(), lambda m, x: m, n_resamples=4000, seed=1
    )
    monte_carlo = y.var() * np.sqrt((stats.kurtosis(y) + 2) / 40 / 4000)
    assert result.apparent == pytest.approx(y.var())
    assert result.optimism == pytest.approx(2 * y.var() / 40, abs=4 * monte_carlo)
    assert result.apparent < result.error_632 < result.out_of_bag


def test_failed_refits_are_counted():
    def needs_the_first_row(rows, y):
        return [1.0][int(x[0] not in rows)]

    result = jr.prediction_error(x, y, needs_the_first_row, lambda m, x: m, seed=1)
    assert codes(result) == ["failed_replicates", "never_left_out"]
    assert "IndexError" in result.findings[0].message


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"n_folds": 41}, "at most 40"),
        ({"loss": "square"}, 'Did you mean "squared"'),
        ({"loss": lambda y, p: np.mean((y - p) ** 2)}, "not their mean"),
        ({"y": y[1:]}, "one response"),
    ],
)
def test_cross_validation_refuses(options, message):
    with pytest.raises(jr.InputError, match=message):
        jr.cross_validate(**{"x": x, "y": y, "fit": line, "predict": np.polyval, **options})


def test_scipys_replicates_give_scipys_intervals():
    theirs = stats.bootstrap((x,), np.std, n_resamples=999, rng=1)
    left_out = [np.delete(x, i).std() for i in range(40)]
    result = jr.from_replicates(x.std(), theirs.bootstrap_distribution, jackknife_values=left_out)
    assert result.se == pytest.approx(theirs.standard_error)
    assert [*result.interval()] == pytest.approx(list(theirs.confidence_interval))
    assert (result.n, result.seed) == (40, None)


def test_given_errors_give_the_studentized_interval():
    own = jr.bootstrap(x, "mean", n_resamples=199, seed=1)
    errors = [stats.sem(own.resample(b)) for b in range(199)]
    given = jr.from_replicates(x.mean(), own.replicates, se=stats.sem(x), replicate_se=errors)
    for method in ("studentized", "stabilized"):
        assert [*given.interval(method)] == pytest.approx([*own.interval(method)])


def test_bare_replicates_offer_only_what_they_can():
    table = pd.DataFrame({"b": y, "a": np.append(x[1:], np.nan)})
    result = jr.from_replicates({"a": 1.0, "b": 2.0}, table)
    assert set(result.intervals()["method"]) == {"normal", "normal_bc", "percentile", "basic", "bc"}
    assert result.se["b"] == pytest.approx(y.std(ddof=1))
    assert "failed_replicates" in codes(result)
    assert result.plot("a").patches or result.plot("a").collections
    with pytest.raises(jr.InputError, match="needs jackknife_values"):
        result.interval("bca")
    with pytest.raises(jr.InputError, match="computed elsewhere"):
        result.indices(0)


def test_the_core_offers_the_bca_of_plain_boot_ci():
    """R: set.seed(1); boot.ci(boot(patch, ratio, 2000)), on Efron & Tibshirani's table 10.1."""
    y = [-1200, 2601, -2705, 1982, -1290, 351, -638, -2719]
    z = [8406, 2342, 8187, 8459, 4795, 3516, 4796, 10238]
    options = {"seed": jr.RSeed(1), "n_resamples": 2000, "convention": "boot"}
    result = jr.analyze(np.c_[y, z], "ratio", methods=["bca_regression"], **options)
    ends = result.table().set_index("method")[["low", "high"]].round(6)
    assert list(ends.loc["bca_regression"]) == [-0.217126, 0.220936]
    assert list(ends.loc["bca"]) == [-0.217783, 0.218556]
    assert "regression_influence" in [finding.code for finding in result.findings]
