"""The Poisson bootstrap: its weights, and that streaming them gives what storing them does."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import jackreport as jr
from jackreport.streams import CounterStream, poisson_sums, poisson_weights

pytestmark = pytest.mark.filterwarnings("ignore::jackreport.JackreportWarning")

X = np.random.default_rng(1).exponential(size=400)


def run(data, statistic, **options):
    return jr.bootstrap(data, statistic, scheme="poisson", **{"seed": 1, **options})


def test_the_weights_are_independent_and_poisson():
    weights = poisson_weights(CounterStream(3), 0, 500, 2051).astype(int)
    chances = np.append(stats.poisson(1).pmf(range(7)), stats.poisson(1).sf(6))
    seen = np.bincount(np.minimum(weights, 7).ravel())
    assert stats.chisquare(seen, weights.size * chances).pvalue > 0.001
    centred = weights - 1
    neighbours = [centred[:, lag:] * centred[:, :-lag] for lag in (1, 2, 4, 1024)]
    for products in [*neighbours, centred[1:] * centred[:-1]]:
        assert abs(products.mean()) < 4 / np.sqrt(products.size)


@given(st.integers(1, 2500), st.integers(1, 3), st.integers(0, 10**6))
def test_streamed_sums_are_those_of_the_stored_weights(size, count, start):
    stream, features = CounterStream(1), np.sin(np.arange(count * size)).reshape(count, size)
    weights = poisson_weights(stream, start, start + 3, size)
    expected = weights @ np.vstack([features, np.ones(size)]).T
    assert np.allclose(poisson_sums(stream, start, start + 3, features), expected, rtol=1e-12)
    # More rows leave the weights of the earlier ones as they were.
    assert (poisson_weights(stream, start, start + 3, size + 7)[:, :size] == weights).all()


@pytest.mark.parametrize(
    ("name", "function", "options"),
    [
        ("sd", lambda x: x.std(ddof=1), {}),
        ("median", lambda x: np.median(x), {}),
        ("mean", lambda x: x.mean(), {"cluster": np.arange(400) // 7}),
    ],
)
def test_weights_give_what_repeated_rows_do(name, function, options):
    fast, plain = (run(X, s, n_resamples=40, **options).replicates for s in (name, function))
    assert np.allclose(fast, plain, rtol=1e-10)


def test_a_model_and_two_samples_are_weighted_too():
    table = pd.DataFrame({"x": X, "y": X + np.sin(np.arange(400))})
    fit = run(table, "y ~ x", n_resamples=3)
    slope = np.polyfit(table["x"], table["y"], 1, w=np.sqrt(fit.resample(2)))[0]
    assert fit.replicates["x"][2] == pytest.approx(slope)
    gap = run((X[:150], X[150:]), "mean_difference", n_resamples=3)
    a, b = gap.resample(2)
    assert gap.replicates[2] == pytest.approx(a @ X[:150] / a.sum() - b @ X[150:] / b.sum())


def test_its_interval_is_the_ordinary_one_within_monte_carlo_error():
    ordinary = stats.bootstrap((X,), np.mean, rng=1).confidence_interval
    result = run(X, "mean")
    assert tuple(result.interval("bca")) == pytest.approx(tuple(ordinary), abs=0.15 * result.se)
    assert result.se == pytest.approx(X.std() / 20, rel=0.03)


def test_strata_keep_their_sizes():
    strata = np.arange(400) % 2
    result = run(X + 100 * strata, "mean", strata=strata, n_resamples=2000)
    assert result.se == pytest.approx(X.std() / 20, rel=0.07)
    with pytest.raises(jr.InputError, match="takes no weights"):
        run(X, lambda x: x.mean(), strata=strata)


def test_an_empty_resample_is_counted_as_a_failure():
    result = run([1.0, 2.0], "mean", n_resamples=2000)
    assert np.isnan(result.replicates).mean() == pytest.approx(np.exp(-2), abs=0.03)
    assert "failed_replicates" in [finding.code for finding in result.findings]
