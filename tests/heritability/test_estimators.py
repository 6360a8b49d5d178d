"""The estimators against dense algebra and general solvers, and their shortcuts against refits."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import linalg, optimize, stats

import jackreport as jr
from jackreport.genetics import heritability
from jackreport.genetics.heritability._eigenprism import NOISE, SIGNAL, optimal_weights

ESTIMATORS = [heritability.reml, heritability.eigenprism, heritability.dicker]


def simulate(seed, n=30, p=45, h2=0.5):
    rng = np.random.default_rng(seed)
    X = rng.standard_normal((n, p))
    Z = (X - X.mean(axis=0)) / X.std(axis=0, ddof=1)
    y = 3 + Z @ rng.standard_normal(p) * np.sqrt(h2 / p) + np.sqrt(1 - h2) * rng.standard_normal(n)
    return Z, y, rng.standard_normal((n, 2))


def on_rows(estimator, Z, y, covariates, rows, **options):
    design = heritability.Design(Z[rows], standardize=False)
    fit = estimator(
        design, y[rows], covariates=None if covariates is None else covariates[rows], **options
    )
    return [fit.signal, fit.h2]


def codes(result):
    return [finding.code for finding in result.findings]


@given(st.integers(0, 10**6), st.sampled_from([5, 27, 45]), st.floats(0, 0.99))
def test_reml_is_the_top_of_the_dense_likelihood(seed, p, h2):
    Z, y, covariates = simulate(seed, p=p, h2=h2)
    fit = heritability.reml(Z, y, covariates=covariates)
    contrasts = linalg.null_space(np.column_stack([np.ones(30), covariates]).T)
    V = contrasts.T @ (fit.signal * Z @ Z.T / p + fit.noise * np.eye(30)) @ contrasts
    assert fit.loglik == approx(stats.multivariate_normal(cov=V).logpdf(y @ contrasts))
    assert fit.likelihood(np.linspace(0, 1, 1001)).max() <= fit.loglik + 1e-9


def test_reml_takes_the_higher_of_two_peaks():
    eigenvalues = np.repeat([0.001, 1, 300], [6, 20, 1])
    contrasts = linalg.null_space(np.ones((1, 28)))
    design = heritability.Design.from_relationship(contrasts * eigenvalues @ contrasts.T)
    found = []
    for small in (0.001, 0.3):
        fit = heritability.reml(
            design, contrasts @ np.sqrt(np.repeat([small, 1, 0.01], [6, 20, 1]))
        )
        curve = np.concatenate([[-np.inf], fit.likelihood(np.linspace(0, 1, 4001)), [-np.inf]])
        assert ((curve[1:-1] > curve[:-2]) & (curve[1:-1] > curve[2:])).sum() == 2
        assert fit.loglik >= curve.max() - 1e-9
        found.append(fit.h2)
    assert found[0] > 0.9 and found[1] == 0


@pytest.mark.parametrize("target", [SIGNAL, NOISE])
@pytest.mark.parametrize("scale", [0.2, 1, 8])
def test_eigenprism_weights_solve_the_primal_problem(target, scale):
    values = scale * np.random.default_rng(1).uniform(0.2, 2, 8)
    constraints = [
        {"type": "eq", "fun": lambda x: np.array([x[1:].sum(), x[1:] @ values]) - target},
        {"type": "ineq", "fun": lambda x: x[0] - np.array([x[1:] @ x[1:], x[1:] ** 2 @ values**2])},
    ]
    best = optimize.minimize(lambda x: x[0], np.ones(9), constraints=constraints, tol=1e-13)
    assert optimal_weights(values, target)[0] == approx(best.x[1:], abs=1e-5)


def test_dicker_is_exactly_unbiased_for_normal_columns_with_covariates():
    rng, estimates = np.random.default_rng(2), []
    covariates = rng.standard_normal((12, 3))
    for _ in range(500):
        X = rng.standard_normal((12, 12))
        y = 5 + 9 * covariates[:, 0] + X.sum(axis=1) / np.sqrt(6) + rng.standard_normal(12)
        fit = heritability.dicker(
            heritability.Design(X, standardize=False), y, covariates=covariates
        )
        estimates.append([fit.signal, fit.noise])
    assert (np.abs(np.mean(estimates, axis=0) - [2, 1]) < 3.5 * stats.sem(estimates)).all()


@pytest.mark.parametrize(
    ("estimator", "p", "options"),
    [
        (heritability.reml, 45, {}),
        (heritability.reml, 25, {}),
        (heritability.reml, 6, {}),
        (heritability.eigenprism, 30, {}),
        (heritability.eigenprism, 400, {}),
        (heritability.eigenprism, 45, {"form": "published"}),
        (heritability.dicker, 45, {}),
    ],
)
@pytest.mark.parametrize("lone_level", [False, True])
def test_deleting_equals_refitting(estimator, p, options, lone_level):
    Z, y, covariates = simulate(3, p=p)
    if lone_level:  # deleting row 0 deletes a covariate with it
        covariates = np.column_stack([covariates, np.arange(30) == 0])
    fit, rows = estimator(Z, y, covariates=covariates, **options), np.arange(30)

    def refit(kept):
        return on_rows(estimator, Z, y, covariates, kept, **options)

    assert fit.jackknife().values.to_numpy() == approx(
        jr.jackknife(rows, refit).values.to_numpy(), abs=1e-6
    )
    for d in (3, 12):
        found = fit.delete_d_jackknife(d, n_subsets=6, seed=1)
        plain = jr.delete_d_jackknife(rows, refit, d, n_subsets=6, seed=1)
        assert found.values.to_numpy() == approx(plain.values.to_numpy(), abs=1e-6)


@pytest.mark.parametrize("estimator", ESTIMATORS)
def test_deleting_a_wild_outlier_keeps_its_digits(estimator):
    Z, y, _ = simulate(3)
    y[0] = 1e9
    expected = on_rows(estimator, Z, y, None, np.arange(1, 30))
    assert estimator(Z, y).jackknife().values.iloc[0].tolist() == approx(expected, rel=1e-6)


@pytest.mark.parametrize("estimator", ESTIMATORS)
def test_delete_12_follows_its_definition(estimator):
    n, (Z, y, _) = 12, simulate(4, n=12, p=20)
    fit = estimator(Z, y)
    ones, variance = fit.jackknife().values["signal"], fit.jackknife().variance["signal"]
    q = [
        (n - 2) * on_rows(estimator, Z, y, None, np.delete(np.arange(n), [i, j]))[0]
        - (n - 1) * (ones[i] + ones[j])
        for i, j in itertools.combinations(range(n), 2)
    ]
    expected = variance - len(q) * np.var(q) / (n * (n + 1))
    assert fit.delete_12_jackknife().variance["signal"] == approx(expected, rel=1e-6)


@pytest.mark.parametrize("estimator", ESTIMATORS)
def test_jackknives_make_no_new_decomposition(estimator, monkeypatch):
    fit = estimator(*simulate(5, n=60, p=120)[:2])
    monkeypatch.setattr("jackreport.genetics.heritability._sample.decompose", None)
    assert np.isfinite(fit.jackknife().se).all()
    assert np.isfinite(fit.delete_12_jackknife().variance).all()


@pytest.mark.parametrize("estimator", ESTIMATORS)
@pytest.mark.parametrize("scale", [1e-8, 1e7])
def test_units_and_offsets_do_not_matter(estimator, scale):
    Z, y, covariates = simulate(6)
    plain = estimator(Z, y, covariates=covariates)
    moved = estimator(Z * scale + scale, (y + 1e6) * scale, covariates=(covariates + 1e5) * scale)
    assert [moved.h2, moved.signal / scale**2] == approx([plain.h2, plain.signal], rel=1e-7)


@pytest.mark.parametrize("estimator", ESTIMATORS)
def test_the_row_bootstrap_fails_and_says_why(estimator):
    Z, y, _ = simulate(7, n=50, p=100, h2=0.1)
    fit = estimator(Z, y)
    with pytest.warns(jr.JackreportWarning, match="identical twins"):
        boot = fit.bootstrap(n_resamples=20, seed=1)
    assert boot.bias["h2"] > 0.3
    assert boot.replicates.iloc[3].tolist() == approx(
        on_rows(estimator, Z, y, None, boot.indices(3))
    )


def test_the_row_bootstrap_is_only_noted_when_columns_are_few():
    boot = heritability.dicker(*simulate(7, n=300, p=3)[:2]).bootstrap(seed=1)
    assert [finding.severity for finding in boot.findings] == ["note"]


def test_findings_on_correlated_columns_and_inflation():
    Z, y, _ = simulate(8, n=80, p=400)
    independent = heritability.dicker(Z, y)
    assert "correlated_columns" not in codes(independent)
    with pytest.warns(jr.JackreportWarning, match="400 columns behave like about (19|20)[0-9] "):
        heritability.dicker(np.repeat(Z[:, :200], 2, axis=1), y)
    with pytest.warns(
        jr.JackreportWarning, match="n = 80 and p = 400, .* roughly (1.[89]|2.0) times"
    ):
        independent.jackknife()
    narrow = heritability.dicker(*simulate(8, n=200, p=10)[:2]).jackknife()
    assert [f.severity for f in narrow.findings if f.code == "jackknife_inflated"] == ["note"]


def test_delete_12_is_doubted_unless_the_estimator_is_nearly_quadratic():
    doubted = [
        [
            "overcorrected" in codes(each(*simulate(1, n=20, p=p)[:2]).delete_12_jackknife())
            for each in ESTIMATORS
        ]
        for p in (20, 400)
    ]
    assert doubted == [[True, True, False], [True, False, False]]


def test_a_jackknife_stuck_on_the_boundary_is_called_that():
    Z, _, _ = simulate(9)
    y = np.linalg.svd(Z)[0][:, -6:-1].sum(axis=1)  # along K's smallest eigenvalues
    assert codes(heritability.reml(Z, y).jackknife()) == ["refits_on_boundary"]
    assert "estimator_failed" in codes(heritability.eigenprism(Z, y))


def test_an_estimate_a_little_below_zero_has_not_failed():
    Z, _, _ = simulate(9)
    fits = [heritability.dicker(Z, y) for y in np.random.default_rng(0).normal(size=(20, len(Z)))]
    below = [fit for fit in fits if fit.h2 < 0]
    assert below and all("out_of_range" in codes(fit) for fit in below)


def test_dicker_repairs_a_negative_variance():
    Z, y, _ = simulate(10, n=100, p=4)
    fit = heritability.dicker(Z, y - Z @ np.linalg.lstsq(Z, y)[0])
    assert "negative_formula_variance" in codes(fit)
    assert fit.se["h2"] == approx(np.sqrt(2 * 4) / 99)
