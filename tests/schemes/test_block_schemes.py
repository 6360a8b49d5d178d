"""Block bootstraps, against arch, R's boot::tsboot and closed forms."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal, stats
from statsmodels.datasets import nile

import jackreport as jr

NILE = nile.load().data["volume"].to_numpy()
TSBOOT = json.loads((Path(__file__).parent / "tsboot.json").read_text())  # made by tsboot.R


def autoregression(phi, n, seed=1):
    return signal.lfilter([1], [1, -phi], np.random.default_rng(seed).normal(size=n))


def draws(scheme, n, count, **options):
    result = jr.bootstrap(np.arange(n), "mean", scheme=scheme, n_resamples=count, seed=1, **options)
    return result._run.sampler.draw(0, count).astype(int)


@pytest.mark.parametrize(
    "series",
    [NILE, *(autoregression(phi, n) for phi in (-0.5, 0, 0.3, 0.7, 0.95) for n in (200, 5000))],
)
def test_block_lengths_equal_archs(series):
    from arch.bootstrap import optimal_block_length

    expected = optimal_block_length(series).iloc[0]
    np.testing.assert_allclose(jr.schemes.optimal_block_size(series), expected, rtol=1e-9)
    chosen = jr.analyze(series, "mean", scheme="stationary", n_resamples=9).settings
    assert chosen["scheme_options"]["block_size"] == max(1, round(expected["stationary"], 1))


@pytest.mark.parametrize("name", ["moving", "circular"])
def test_fixed_blocks_give_tsboots_own_replicates(name):
    result = jr.bootstrap(NILE, "mean", scheme=f"{name}(7)", n_resamples=20, seed=jr.RSeed(1))
    np.testing.assert_allclose(result.replicates, TSBOOT[f"{name} replicates"], rtol=1e-12)


@pytest.mark.parametrize("name", ["moving", "circular", "stationary"])
@pytest.mark.parametrize(("column", "statistic"), [(0, "mean"), (1, "median"), (2, "sd")])
def test_errors_equal_tsboots_within_monte_carlo_error(name, column, statistic):
    result = jr.bootstrap(NILE, statistic, scheme=f"{name}(7)", n_resamples=20_000, seed=1)
    relative_error = np.sqrt(2 * (stats.kurtosis(result.replicates) + 2) / (4 * 20_000))
    assert result.se == pytest.approx(TSBOOT[name][column], rel=3.5 * relative_error)


def test_the_stationary_variance_of_a_mean_has_its_closed_form():
    n, lags, centred = len(NILE), np.arange(1, len(NILE)), NILE - NILE.mean()
    circular = np.array([centred @ np.roll(centred, lag) for lag in lags]) / n
    variance = centred.var() + 2 * ((1 - lags / n) * (1 - 1 / 4.5) ** lags) @ circular
    result = jr.bootstrap(NILE, "mean", scheme="stationary(4.5)", n_resamples=200_000, seed=1)
    assert result.se == pytest.approx(np.sqrt(variance / n), rel=0.006)


def test_stationary_blocks_start_anywhere_and_end_at_a_constant_rate():
    drawn = draws("stationary(5)", 50, 4000)
    breaks = (np.diff(drawn, axis=1) % 50 != 1).ravel()
    assert stats.binomtest(int(breaks.sum()), breaks.size, 0.2 * 49 / 50).pvalue > 0.001
    assert abs(np.corrcoef(breaks[1:], breaks[:-1])[0, 1]) < 4 / np.sqrt(breaks.size)
    for position in (0, 49):
        assert stats.chisquare(np.bincount(drawn[:, position], minlength=50)).pvalue > 0.001


@given(st.integers(3, 90), st.data(), st.sampled_from(["moving", "circular"]))
def test_every_row_takes_part_and_no_block_is_thrown_away(n, data, name):
    size = data.draw(st.integers(1, n - 1))
    drawn = draws(f"{name}({size})", n, 2000)
    assert drawn.shape == (2000, n)
    assert set(drawn.ravel()) == set(range(n))
    inside = np.diff(drawn, axis=1)[:, np.arange(1, n) % size != 0]
    assert ((inside % n if name == "circular" else inside) == 1).all()


@pytest.mark.parametrize("name", ["moving", "circular", "stationary"])
def test_each_stratum_is_a_series_of_its_own(name):
    table = pd.DataFrame({"time": np.arange(60) // 2, "site": np.arange(60) % 2})
    result = jr.bootstrap(table, "mean", strata="site", scheme=f"{name}(6)", n_resamples=9, seed=1)
    for _, series in result.resample(8).groupby("site"):
        assert len(series) == 30
        assert (np.diff(series["time"]) % 30 == 1).mean() > 0.6


def test_clusters_in_order_make_the_blocks_of_a_panel():
    table = pd.DataFrame({"value": np.arange(60.0), "year": np.tile(np.arange(20), 3)})
    result = jr.bootstrap(table, "mean", cluster="year", scheme="moving(5)", n_resamples=9, seed=1)
    years = table["year"].to_numpy()[result.indices(0)].reshape(4, 5, 3)
    assert (np.diff(years, axis=1) == 1).all()
    assert (np.diff(years, axis=2) == 0).all()


def chosen_size(data, statistic):
    result = jr.bootstrap(data, statistic, scheme="circular", n_resamples=9)
    return result._run.sampler.length


def test_the_automatic_length_follows_what_drives_the_statistic():
    noise, time = autoregression(0, 2000), np.arange(2000.0)
    trend = jr.stats.ols("y ~ time")
    assert chosen_size({"time": time, "y": time + noise}, trend) < 5
    assert chosen_size({"time": time, "y": time + autoregression(0.8, 2000)}, trend) > 20
    calm_and_stormy = noise * np.exp(autoregression(0.98, 2000, seed=2) / 10)
    assert chosen_size(calm_and_stormy, "sd") > 3 * chosen_size(calm_and_stormy, "mean")


def test_bca_is_refused_and_a_trend_is_flagged():
    result = jr.bootstrap(np.sin(np.arange(400) / 3), "mean", scheme="moving", n_resamples=99)
    assert "block_size_capped" in {finding.code for finding in result.findings}
    with pytest.raises(jr.InputError, match="depend on their neighbours"):
        result.interval("bca")


@pytest.mark.parametrize(
    ("data", "scheme", "message"),
    [
        (NILE, "moving(100)", "too long for the 100 rows"),
        (NILE[:8], "stationary", "Give block_size yourself"),
        (np.array(list("ab" * 10)), "circular", "no complete series of numbers"),
    ],
)
def test_refusals(data, scheme, message):
    with pytest.raises(jr.InputError, match=message):
        jr.bootstrap(data, len, scheme=scheme)
