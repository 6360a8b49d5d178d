import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy import stats

import jackreport as jr

pytestmark = pytest.mark.filterwarnings("ignore::jackreport.JackreportWarning")
SKEWED = np.random.default_rng(1).exponential(size=24)
NOISE = np.random.default_rng(2).normal(size=24)
COUNTS = np.array([0, 0, 0, 1, 1, 2, 0, 3, 1, 0, 0, 5])


def boot(data, statistic, **options):
    return jr.bootstrap(data, statistic, **{"n_resamples": 999, "seed": 1} | options)


def resampled(result):
    return np.array([result.resample(b) for b in range(result.n_resamples)])


@pytest.mark.parametrize(
    ("data", "statistic", "options", "method"),
    [
        (SKEWED, "mean", {}, "stretched"),
        (COUNTS, "var", {}, "stretched"),
        (COUNTS, lambda x: x.mean(), {}, "stretched"),
        ((SKEWED, NOISE[:9]), "mean_difference", {}, "stretched"),
        (SKEWED, "mean", {"strata": np.arange(24) // 2}, "stretched"),
        (SKEWED, "mean", {"cluster": np.arange(24) // 3}, "stretched"),
        (SKEWED, "mean", {"cluster": np.arange(24) // 4}, "satterthwaite"),
        (SKEWED, "mean", {"cluster": np.minimum(np.arange(24), 11)}, "satterthwaite"),
        (SKEWED[:6], "mean", {}, "student"),
        (SKEWED[:7], "mean", {}, "stretched"),
        (np.full(3, 2.0), "mean", {}, "percentile"),
        (SKEWED[:6], "mean", {"scheme": "bayesian"}, "percentile"),
        ((SKEWED, NOISE[:6]), "mean_difference", {}, "welch"),
        ((SKEWED[:15], NOISE[:15]), "mean_difference", {"paired": True}, "student"),
        ((SKEWED, NOISE), "mean_difference", {"paired": True}, "stretched"),
        ((SKEWED[:3], SKEWED[3:6]), "mean_ratio", {}, "log_t"),
        ((SKEWED[:12], SKEWED[12:]), "fold_change", {}, "log_t"),
        ((SKEWED[:9], NOISE), "hedges_g", {}, "noncentral_t"),
        ((SKEWED[:5], NOISE[:5]), "cohens_d", {"paired": True}, "satterthwaite"),
        ((NOISE, NOISE + SKEWED / 4), "correlation", {"paired": True}, "fisher_z"),
        ((np.arange(24.0), NOISE), "correlation", {"paired": True}, "stretched"),
        ((np.arange(24.0), NOISE), "slope", {"paired": True}, "stretched"),
        ((1.0 * (np.arange(24) < 3), NOISE), "slope", {"paired": True}, "satterthwaite"),
        (
            (1.0 * (np.arange(24) < 2), NOISE),
            "slope",
            {"paired": True, "cluster": np.arange(24) // 2},
            "satterthwaite",
        ),
        (NOISE.cumsum(), "mean", {"scheme": "stationary"}, "autoregressive"),
        (NOISE.cumsum(), "mean", {"scheme": "stationary(3)"}, "studentized"),
        (SKEWED, lambda x: x.max() - x.min(), {}, "bca"),
        (SKEWED, "median", {}, "order_statistic"),
        (SKEWED, "quantile(0.3)", {}, "order_statistic"),
        (SKEWED, "median", {"cluster": np.arange(24) // 3}, "expanded"),
        (SKEWED, "median", {"strata": np.arange(24) // 12}, "bca"),
        (SKEWED, "iqr", {}, "bca"),
        (SKEWED[:23], lambda x: np.sort(x)[len(x) // 2], {}, "bca"),
        (SKEWED > 1, "mean", {}, "wilson"),
        ((SKEWED, NOISE), "cohens_d", {}, "bca"),
        (np.resize(SKEWED, 5001), "mean", {"n_resamples": 99}, "bca"),
        (SKEWED, "mean", {"scheme": "iid(one_fewer=True)"}, "bca"),
        (SKEWED, "mean", {"scheme": "subsampling"}, "basic"),
        (SKEWED, "max", {}, "percentile"),
    ],
)
def test_the_rule(data, statistic, options, method):
    result = boot(data, statistic, **options)
    interval = result.interval()
    assert interval.method == method
    assert tuple(interval) == tuple(result.interval(method))
    assert interval.low <= result.estimate <= interval.high
    assert result.interval(alternative="less").high <= interval.high


@pytest.mark.parametrize(("n", "most_calls"), [(24, 199 + 24 + 10), (1000, 199 + 3)])
def test_a_function_is_called_little_more_than_the_bootstrap_calls_it(n, most_calls):
    calls = []
    data = np.random.default_rng(3).normal(size=n)
    boot(data, lambda x: calls.append(1) or x.std(), n_resamples=199).interval()
    assert len(calls) <= most_calls


def test_for_a_mean_stretching_gives_the_bootstrap_t_at_a_widened_level():
    result, n = boot(SKEWED, "mean"), len(SKEWED)
    samples = resampled(result)
    pivots = (samples.mean(axis=1) - SKEWED.mean()) / stats.sem(samples, axis=1)
    widening = np.clip(2 * min(stats.kurtosis(SKEWED, bias=False), 4) / (n - 1), -0.05, 0.19)
    levels = stats.norm.cdf(stats.norm.ppf([0.95, 0.05]) * np.exp(widening))
    expected = SKEWED.mean() - stats.sem(SKEWED) * np.quantile(pivots, levels)
    assert tuple(result.interval("stretched", level=0.9)) == pytest.approx(expected)


def test_clusters_of_equal_size_are_stretched_as_their_means_are():
    clustered = boot(SKEWED, "mean", cluster=np.arange(24) // 2).interval("stretched")
    means = boot(SKEWED.reshape(12, 2).mean(axis=1), "mean").interval("stretched")
    assert tuple(clustered) == pytest.approx(tuple(means))


def test_each_term_is_treated_as_it_would_be_alone():
    table = pd.DataFrame({"skewed": SKEWED, "share": 100.0 * (NOISE > 0), "constant": 2.0})
    together = boot(table, "mean").interval()
    assert together.method.tolist() == ["stretched", "bca", "percentile"]
    for name in table:
        alone = boot(table[name], "mean").interval()
        assert (together.low[name], together.high[name]) == pytest.approx(tuple(alone))


@pytest.mark.parametrize(
    ("data", "name", "function"),
    [
        ((SKEWED[:10] ** 2,), "sd", lambda x: x.std(ddof=1)),
        ((NOISE[:9], NOISE[:9] + SKEWED[:9] / 4), "correlation", lambda *xy: np.corrcoef(xy)[0, 1]),
        ((SKEWED[:10], SKEWED[10:20]), "ratio", lambda x, y: x.mean() / y.mean()),
    ],
)
def test_a_function_gets_the_built_in_interval_and_so_keeps_its_range(data, name, function):
    expected = boot(data, name, paired=True).interval()
    assert tuple(boot(data, function, paired=True).interval()) == pytest.approx(tuple(expected))


@settings(max_examples=40, deadline=None)
@given(
    st.lists(st.integers(-3, 3) | st.integers(-(10**6), 10**6), min_size=2, max_size=12),
    st.sampled_from(["mean", "var", "sd", "median", "iqr", "quantile(0.9)"]),
)
def test_the_interval_is_finite_in_range_and_follows_the_scale(values, statistic):
    assume(not set(values) <= {0, 1})  # a proportion, which has no other scale
    data = np.array(values, dtype=float)
    low, high = boot(data, statistic, n_resamples=199).interval()
    assert -np.inf < low <= high < np.inf
    estimate = boot(data, statistic, n_resamples=2).estimate
    assert low - 1e-9 * abs(estimate) <= estimate <= high + 1e-9 * abs(estimate)
    assert low >= 0 or statistic not in ("var", "sd", "iqr")
    factor = 1024.0 ** (2 if statistic == "var" else 1)
    scaled = boot(1024 * data, statistic, n_resamples=199).interval()
    assert tuple(scaled) == pytest.approx((factor * low, factor * high))


@pytest.mark.parametrize(
    ("data", "statistic", "least"),
    [
        (np.split(NOISE, 8), "f_statistic", 0),
        ((SKEWED[:8] ** 3, SKEWED[8:16] ** 3), "mean_ratio", 0),
    ],
)
def test_a_first_choice_that_leaves_its_estimate_or_its_range_is_passed_over(
    data, statistic, least
):
    result = boot(tuple(data) if isinstance(data, list) else data, statistic)
    first, today = result.interval("auto_v1"), result.interval()
    assert not least <= first.low <= result.estimate <= first.high
    assert least <= today.low <= result.estimate <= today.high


@pytest.mark.parametrize(
    ("data", "function", "options", "method"),
    [
        (np.zeros(20), lambda x: x.sum() / len(x), {}, "wilson"),
        (pd.Series(np.arange(20) == 3), lambda x: x.mean(), {}, "wilson"),
        ((SKEWED[:9] + 9, NOISE), lambda a, b: (a[:, None] > b).mean(), {}, "auc_score"),
        ((SKEWED[:3], NOISE[:3]), lambda a, b: a.mean() - b.mean(), {}, "welch"),
        (NOISE.cumsum(), lambda x: x.mean(), {"scheme": "stationary"}, "autoregressive"),
        # These equal a mean on the data, by chance.
        (np.zeros(20), lambda x: x.var(), {}, "percentile"),
        (np.zeros(20), lambda x: np.median(x), {}, "percentile"),
        (np.array([1.0, 2, 4, 6, 7]), lambda x: (x.min() + x.max()) / 2, {}, "stretched"),
    ],
)
def test_a_function_that_equals_a_built_in_gets_its_formula(data, function, options, method):
    assert boot(data, function, n_resamples=199, **options).interval().method == method


def test_a_moderate_bias_is_corrected_though_the_function_has_few_leave_out_values():
    species = np.repeat(np.arange(12), [9, 9, 9, 5, 5, 3, 3, 2, 2, 1, 1, 1])
    result = boot(species, lambda x: stats.entropy(np.bincount(x)), n_resamples=299)
    assert 0.4 < -result.bias / result.se < 1.2
    assert result.interval().method == "corrected_t"


def test_a_sparse_logit_gets_the_profile_likelihood():
    x = np.arange(120) % 2
    methods = [
        boot(pd.DataFrame({"x": x, "y": np.arange(120) < events}), jr.stats.model("y ~ x", "logit"))
        .interval()
        .method
        for events in (7, 51)
    ]
    assert methods == ["profile_likelihood", "stretched"]


def test_the_methods_paragraph_leads_with_the_interval_that_is_reported():
    said = str(jr.analyze((SKEWED[:3], NOISE[:3]), "mean_difference", seed=1).methods())
    assert said.index("Welch t method (Welch 1947)") < said.index("For comparison")
    said = str(jr.analyze(SKEWED, lambda x: 2 * x.mean(), cluster=np.arange(24) ** 2 // 100, seed=1,
                          n_resamples=99).methods())  # fmt: skip
    assert "(Hansen 2025), which jackreport extends" in said


def test_an_end_that_is_held_back_is_explained():
    interval = boot([1.0, 1.1, 0.9, 1.05, 0.95, 1.02, 1.0, 0.98, 60], "mean").interval()
    assert "stretch_limited" in {finding.code for finding in interval.findings}
    assert np.isfinite(interval.high)


def test_stretching_repairs_the_coverage_of_a_small_skewed_variance():
    table = jr.study(
        "exponential", "var", grid={"n": 30}, methods=["auto", "bca"], runs=500, seed=11,
        n_resamples=499,
    ).table()  # fmt: skip
    auto, bca = table.coverage
    assert auto > 0.91 - 3 * table.coverage_mc_error[0] > bca


@pytest.mark.parametrize(("n", "share", "rank"), [(20, 0.5, 7), (50, 0.2, 7), (9, 0.5, 4)])
def test_order_statistics_are_exact_at_the_binomial_levels(n, share, rank):
    result = boot(np.arange(1.0, n + 1), f"quantile({share})", n_resamples=9)
    level = stats.binom.sf(rank - 1, n, share)
    assert result.interval(level=level, alternative="greater").low == pytest.approx(rank)
    level = stats.binom.cdf(2 * rank - 1, n, share)
    assert result.interval(level=level, alternative="less").high == pytest.approx(2 * rank)


def test_between_ranks_the_median_is_interpolated_as_hettmansperger_and_sheather_do():
    n, rank = 24, 7
    outer, inner = 1 - 2 * stats.binom.cdf([rank - 1, rank], n, 0.5)
    part = (outer - 0.95) / (outer - inner)
    weight = (n - rank) * part / (rank + (n - 2 * rank) * part)
    x = np.sort(SKEWED)
    expected = [(1 - weight) * v[rank - 1] + weight * v[rank] for v in (x, x[::-1])]
    assert tuple(boot(SKEWED, "median").interval()) == pytest.approx(expected)


def test_a_quantile_beyond_the_reach_of_the_sample_is_a_severe_finding():
    interval = boot(SKEWED, "quantile(0.95)").interval()
    assert interval.high == SKEWED.max()
    (finding,) = interval.findings
    assert finding.severity == "severe"
    assert f"{0.95**24:.0%}" in finding.message


@pytest.mark.parametrize(
    ("statistic", "options", "method", "reason"),
    [
        ("mean", {}, "order_statistic", "only"),
        ("median", {"cluster": np.arange(24) // 2}, "order_statistic", "independent rows"),
        ("median", {"scheme": "moving(3)"}, "order_statistic", "independent rows"),
        ("mean", {"scheme": "moving(3)"}, "stretched", "cannot be used here"),
    ],
)
def test_a_method_that_is_not_valid_is_refused(statistic, options, method, reason):
    with pytest.raises(jr.InputError, match=reason):
        boot(SKEWED, statistic, **options).interval(method)


def test_calibration_agrees_with_a_plain_double_bootstrap():
    result, rng = boot(SKEWED, "mean"), np.random.default_rng(4)
    levels = [
        (rng.choice(sample, (499, 24)).mean(axis=1) < SKEWED.mean()).mean()
        for sample in resampled(result)
    ]
    expected = np.quantile(result.replicates, np.quantile(levels, [0.1, 0.9]))
    calibrated = result.interval("calibrated", level=0.8)
    assert tuple(calibrated) == pytest.approx(expected, abs=0.1 * result.se)
    assert calibrated.high > result.interval("percentile", level=0.8).high + 0.2 * result.se


def test_calibration_says_when_it_runs_out_of_replicates():
    findings = boot(SKEWED[:8], "var", n_resamples=199).interval("calibrated").findings
    assert "calibration_exhausted" in {finding.code for finding in findings}
