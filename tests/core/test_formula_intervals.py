"""The intervals that need no resamples, against scipy, statsmodels, R and brute force."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import linalg, optimize, signal, stats

import jackreport as jr

pytestmark = pytest.mark.filterwarnings("ignore::jackreport.JackreportWarning")
TREATED, CONTROL = np.array([8.6, 7.0, 9.8]), np.array([1.0, 0.8, 1.2])


def ends(data, statistic, method, term=None, **options):
    found = jr.bootstrap(data, statistic, n_resamples=99, seed=1, **options).interval(method)
    return tuple(found) if term is None else (found.low[term], found.high[term])


def close(expected, rel=1e-9):
    return pytest.approx(tuple(expected), rel=rel)


def test_student_welch_and_paired_equal_scipy():
    a, b = np.random.default_rng(1).normal(size=(2, 9))
    assert ends(a, "mean", "student") == close(stats.ttest_1samp(a, 0).confidence_interval())
    welch = stats.ttest_ind(a, 3 * b[:4], equal_var=False).confidence_interval()
    assert ends((a, 3 * b[:4]), "mean_difference", "welch") == close(welch)
    paired = stats.ttest_rel(a, b).confidence_interval()
    assert ends((a, b), "mean_difference", "student", paired=True) == close(paired)


def test_log_t_of_a_fold_change_is_welch_on_the_logarithms():
    welch = stats.ttest_ind(np.log(TREATED), np.log(CONTROL), equal_var=False)
    assert ends((TREATED, CONTROL), "fold_change", "log_t") == close(
        np.exp(welch.confidence_interval())
    )


def test_log_t_of_a_ratio_of_means_is_the_delta_method():
    a, b = TREATED / TREATED.mean(), CONTROL / CONTROL.mean()
    ratio = TREATED.mean() / CONTROL.mean()
    apart = stats.ttest_ind(a, b, equal_var=False).confidence_interval()
    assert ends((TREATED, CONTROL), "mean_ratio", "log_t") == close(ratio * np.exp(apart))
    paired = stats.ttest_rel(a, b).confidence_interval()
    assert ends((TREATED, CONTROL), "ratio", "log_t", paired=True) == close(ratio * np.exp(paired))


@pytest.mark.parametrize("shift", [0, 0.3, -2, 8, 60])
def test_noncentral_t_inverts_the_test(shift):
    a, b = np.array([-1, 0.2, 0.8]) + shift, np.array([-1.0, 1, 0.5, -0.5])
    t = stats.ttest_ind(a, b).statistic
    for statistic in ("cohens_d", "hedges_g"):
        centres = np.array(ends((a, b), statistic, "noncentral_t")) / np.sqrt(1 / 3 + 1 / 4)
        assert tuple(stats.nct.cdf(t, 5, centres)) == close([0.975, 0.025], 1e-5)


@pytest.mark.parametrize("shift", [1e3, 1e9])
def test_a_huge_standardised_difference_has_the_error_of_its_denominator(shift):
    a, b = CONTROL + shift, CONTROL
    expected = shift / 0.2 * np.sqrt(stats.chi2.ppf([0.025, 0.975], 4) / 4)
    assert ends((a, b), "cohens_d", "noncentral_t") == close(expected, 1e-3)


@pytest.mark.parametrize("d", [-40, 5, 1e4])
def test_noncentral_t_in_large_groups_has_the_large_sample_error(d):
    b = stats.zscore(np.random.default_rng(8).normal(size=20_000), ddof=1)
    expected = stats.norm.interval(0.95, 0, np.sqrt((2 + d * d / 4) / 20_000))
    assert tuple(np.array(ends((b + d, b), "cohens_d", "noncentral_t")) - d) == close(
        expected, 0.01
    )


def test_fisher_z_is_the_longer_of_the_jackknife_and_normal_theory():
    x = np.arange(12.0)
    even, wild = x + np.resize([2, -2], 12), np.append(x[:-1] + np.resize([1, -1], 11), 40)
    normal = stats.pearsonr(x, even).confidence_interval()
    assert ends((x, even), "correlation", "fisher_z", paired=True) == close(normal)
    on_z = jr.jackknife((x, wild), lambda x, y: np.arctanh(np.corrcoef(x, y)[0, 1]), paired=True)
    assert ends((x, wild), "correlation", "fisher_z", paired=True) == close(
        np.tanh(tuple(on_z.interval("t")))
    )


def hansen(x, y, groups, j):
    """By refitting without each group, with the variance's quadratic form written out in full."""
    whole = np.linalg.pinv(x)[j]
    changes = []
    for group in np.unique(groups):
        without = np.zeros(len(y))
        without[groups != group] = np.linalg.pinv(x[groups != group])[j]
        changes.append(without - whole)
    form = np.transpose(changes) @ changes
    df, scale = np.trace(form) ** 2 / (form * form).sum(), np.trace(form) / (whole @ whole)
    return whole @ y + stats.t.ppf([0.025, 0.975], df) * np.sqrt(y @ form @ y / scale)


@pytest.fixture
def litters():
    rng = np.random.default_rng(2)
    groups = rng.permutation(np.repeat(np.arange(9), [1, 2, 2, 3, 3, 5, 8, 8, 20]))
    x, treated = rng.lognormal(size=len(groups)), (groups % 3 == 0).astype(float)
    y = rng.normal(size=9)[groups] + x + rng.normal(size=len(groups))
    return pd.DataFrame({"y": y, "x": x, "treated": treated, "g": groups})


def test_satterthwaite_equals_brute_force(litters):
    y, x, treated, g = litters.to_numpy().T
    design, rows = np.column_stack([np.ones(len(y)), x, treated]), np.arange(len(y))
    for j, term in enumerate(["Intercept", "x", "treated"]):
        found = ends(litters, "y ~ x + treated", "satterthwaite", term, cluster="g")
        assert found == close(hansen(design, y, g, j))
        found = ends(litters, "y ~ x + treated", "satterthwaite", term)
        assert found == close(hansen(design, y, rows, j))
    slope = ends((x, y), "slope", "satterthwaite", paired=True, cluster=g)
    assert slope == close(hansen(design[:, :2], y, g, 1))
    mean = hansen(design[:, :1], y, g, 0)
    assert ends(y, "mean", "satterthwaite", cluster=g) == close(mean)
    assert ends(y, lambda values: 2 * values.mean(), "satterthwaite", cluster=g) == close(2 * mean)


def test_satterthwaite_for_a_difference_and_a_fold_change(litters):
    ordered = litters.sort_values("treated", ascending=False)
    y, _, treated, g = ordered.to_numpy().T
    expected = hansen(np.column_stack([np.ones(len(y)), treated]), y, g, 1)
    samples, labels = ((v[treated == 1], v[treated == 0]) for v in (y, g))
    assert ends(samples, "mean_difference", "satterthwaite", cluster=labels) == close(expected)
    fold = ends(tuple(map(np.exp, samples)), "fold_change", "satterthwaite", cluster=labels)
    assert fold == close(np.exp(expected))


def test_satterthwaite_with_an_effect_for_each_cluster(litters):
    y, x, _, g = litters.to_numpy().T
    design = np.column_stack([x, g[:, None] == np.arange(9)])
    found = ends(litters, "y ~ x + C(g)", "satterthwaite", "x", cluster=g)
    assert found == close(hansen(design, y, g, 0), 1e-7)


def test_satterthwaite_keeps_its_digits_beside_a_far_row():
    x, y = np.append(np.arange(9.0), 1e5), np.random.default_rng(3).normal(size=10)
    expected = hansen(np.column_stack([np.ones(10), x]), y, np.arange(10), 1)
    assert ends((x, y), "slope", "satterthwaite", paired=True) == close(expected, 1e-5)


def test_one_treated_cluster_is_named_as_the_trouble(litters):
    table = litters.assign(treated=(litters["g"] == 6).astype(float))
    found = jr.bootstrap(table, "y ~ treated", cluster="g", n_resamples=99, seed=1).interval()
    assert [f.term for f in found.findings if f.code == "rests_on_one_unit"] == ["treated"]


def shannon(labels):
    return stats.entropy(np.unique(labels, return_counts=True)[1])


def test_corrected_t_is_the_t_interval_of_the_pseudovalues():
    labels = np.random.default_rng(4).geometric(0.05, 40)
    pseudo = [40 * shannon(labels) - 39 * shannon(np.delete(labels, i)) for i in range(40)]
    (row,) = jr.analyze(labels, shannon, n_resamples=199, seed=1).summary().itertuples()
    assert (row.method, row.estimate) == ("corrected_t", pytest.approx(np.mean(pseudo)))
    assert (row.low, row.high) == close(stats.ttest_1samp(pseudo, 0).confidence_interval())


@pytest.mark.parametrize("kind", ["logit", "probit", "poisson"])
def test_the_profile_ends_where_the_deviance_has_risen_by_chi_squared(kind):
    import statsmodels.api as sm

    rng = np.random.default_rng(5)
    table = pd.DataFrame({"x": 1000 + rng.normal(size=40), "z": np.arange(40) % 2})
    table["y"] = (rng.random(40) < 0.15 + 0.2 * table["z"]).astype(float)
    model = jr.stats.model("y ~ x + z", kind)
    design = sm.add_constant(table[["x", "z"]]).rename(columns={"const": "Intercept"})
    least = sm.GLM(table["y"], design, model.family).fit().deviance
    found = jr.bootstrap(table, model, n_resamples=19, seed=1).interval("profile_likelihood")
    for term in design:
        for end in (found.low[term], found.high[term]):
            held = sm.GLM(
                table["y"], design.drop(columns=term), model.family, offset=end * design[term]
            )
            assert held.fit().deviance - least == pytest.approx(stats.chi2.ppf(0.95, 1), rel=1e-4)


@pytest.fixture
def trend():
    noise = signal.lfilter([1], [1, -0.6], np.random.default_rng(6).normal(size=40))
    return pd.DataFrame({"x": np.arange(40.0), "y": 0.1 * np.arange(40) + noise})


def test_cosine_equals_its_definition(trend):
    y, count = trend["y"].to_numpy(), 4
    waves = np.cos(np.pi * np.outer(np.arange(1, count + 1), np.arange(40) + 0.5) / 40)
    se = np.sqrt(np.mean((np.sqrt(2 / 40) * waves @ y) ** 2) / 40)
    expected = stats.t.interval(0.95, count, y.mean(), se)
    assert ends(y, "mean", "cosine", scheme="stationary") == close(expected)


def test_autoregressive_equals_full_matrices_on_another_grid(trend):
    x, y = np.column_stack([np.ones(40), trend["x"]]), trend["y"].to_numpy()
    weights, chances, errors = np.linalg.pinv(x)[1], [], []
    for phi in (np.arange(600) + 0.5) / 600 * 1.95 - 0.975:
        covariance = linalg.toeplitz(phi ** np.arange(40))
        inverse = np.linalg.inv(covariance)
        gram = x.T @ inverse @ x
        residuals = y - x @ np.linalg.solve(gram, x.T @ inverse @ y)
        misfit = residuals @ inverse @ residuals
        chances.append((np.linalg.det(covariance) * np.linalg.det(gram) * misfit**38) ** -0.5)
        errors.append(np.sqrt(misfit / 38 * weights @ covariance @ weights))
    half = optimize.brentq(
        lambda at: np.average(stats.t.cdf(at, 38, scale=errors), weights=chances) - 0.975, 0, 9
    )
    expected = weights @ y + np.array([-half, half])
    assert ends(trend, "y ~ x", "autoregressive", "x", scheme="stationary") == close(expected, 5e-3)


@pytest.mark.parametrize(
    ("data", "statistic", "method", "options", "reason"),
    [
        (TREATED, "median", "student", {}, "for a mean"),
        ((TREATED, CONTROL), "mean_difference", "student", {}, "paired values"),
        ((TREATED, CONTROL), "mean_difference", "welch", {"paired": True}, "are paired"),
        ((TREATED, CONTROL - 0.9), "mean_ratio", "log_t", {}, "above 0"),
        ((TREATED, CONTROL), "correlation", "fisher_z", {"paired": True}, "four rows"),
        (TREATED, "median", "satterthwaite", {}, "moves in jumps"),
        (TREATED, "mean", "profile_likelihood", {}, "binomial and Poisson"),
        (TREATED, "mean", "cosine", {}, "rows in order"),
        (np.arange(30.0), "mean", "student", {"scheme": "stationary"}, "independent rows"),
    ],
)
def test_a_formula_is_refused_where_it_does_not_hold(data, statistic, method, options, reason):
    with pytest.raises(jr.InputError, match=reason):
        ends(data, statistic, method, **options)


@settings(max_examples=10, deadline=None, derandomize=True)
@given(power=st.integers(-150, 150), shift=st.floats(-1e3, 1e3))
def test_formulas_follow_a_change_of_unit(power, shift):
    y, scale = np.random.default_rng(7).normal(size=24), 10.0**power
    for method, options in {
        "student": {},
        "satterthwaite": {"cluster": np.arange(24) ** 2 // 100},
        "corrected_t": {},
        "cosine": {"scheme": "stationary"},
        "autoregressive": {"scheme": "stationary"},
    }.items():
        moved = np.array(ends((y + shift) * scale, "mean", method, **options)) / scale - shift
        assert tuple(moved) == close(ends(y, "mean", method, **options), 1e-6)
