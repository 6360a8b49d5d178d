"""Unequal and correlated blocks."""

import json
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.signal import lfilter

import jackreport as jr
from jackreport.resampling._jackknife._adjacent import filter_coefficients
from jackreport.resampling._jackknife._weightjack import jackknife_from_values

CASES = json.loads(Path(__file__).with_name("blocks.json").read_text())["cases"]


def severities(result):
    return {finding.code: finding.severity for finding in result.findings}


def moving_average(n, slope, seed=0):
    """Neighbours correlate at slope/(1 + slope²)."""
    return lfilter([1, slope], 1, np.random.default_rng(seed).normal(size=n))


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("name", ["weightjack", "weightjackr"])
def test_recorded_values(case, name):
    arguments = case["mean"], case["jmean"], case["jwt"]
    if isinstance(case[name], str):
        with pytest.raises(jr.InputError, match=r"0\.9781.*longer blocks"):
            jr.weightjackr(*arguments)
        return
    result = getattr(jr, name)(*arguments)
    assert result.estimate == case["mean"]
    for field, value in case[name].items():
        assert getattr(result, field) == pytest.approx(value, rel=1e-9)


@pytest.mark.parametrize("blocks", [7, 24])
@pytest.mark.parametrize("rho", [0.05, 0.3, 0.49])
def test_the_filter_sums_to_its_closed_form(rho, blocks):
    assert filter_coefficients(rho, blocks).sum() == pytest.approx((1 + 2 * rho) ** -0.5)


def test_simple_weights_by_dense_matrices():
    case = CASES[1]
    result = jr.weightjackr(case["mean"], case["jmean"], case["jwt"], weights="simple")
    shift = np.roll(np.eye(len(case["jwt"])), 1, axis=1)
    roots, vectors = np.linalg.eigh(np.eye(len(shift)) + result.rho * (shift + shift.T))
    filtered = (vectors / np.sqrt(roots)) @ vectors.T @ case["jmean"] * np.sqrt(1 + 2 * result.rho)
    assert result.se == pytest.approx(jr.weightjack(case["mean"], filtered, case["jwt"]).se)


def test_an_empty_block_is_left_out_with_a_note():
    tops, bottoms = np.array([1, 0, 3, 2]), np.array([4, 0, 5, 6])
    values = np.where(bottoms > 0, (6 - tops) / (15 - bottoms), np.nan)
    result = jr.weightjack(0.4, values, bottoms)
    assert result.se == jr.weightjack(0.4, values[bottoms > 0], bottoms[bottoms > 0]).se > 0
    assert result.labels.tolist() == [1, 3, 4]
    assert {"empty_blocks", "few_blocks"} <= set(severities(result))


def test_a_missing_estimate_is_never_taken_as_zero():
    result = jr.weightjack(5, [5.1, np.nan, 4.9, 5.0], [1, 1, 1, 1])
    assert result.se == pytest.approx(jr.weightjack(5, [5.1, 4.9, 5.0], [1, 1, 1]).se)
    assert severities(result)["failed_deletions"] == "severe"


@pytest.mark.parametrize(
    ("weights", "message"),
    [([1, 2], "2 weights for 3"), ([1, -2, 1], "block 2 is -2"), ([0, 0, 4], "at least 2 blocks")],
)
def test_bad_weights(weights, message):
    with pytest.raises(jr.InputError, match=message):
        jr.weightjack(1, [1, 2, 3], weights)


def test_a_plain_jackknife_points_to_the_correction():
    x = moving_average(2000, 1 / 3)
    plain = jr.jackknife(x, "mean", block_size=1)
    adjusted = jr.jackknife(x, "mean", block_size=1, adjacent=True)
    assert "correlated_blocks" in severities(plain)
    assert (plain.adjusted, adjusted.adjusted, adjusted.findings) == (False, True, ())
    assert adjusted.se == pytest.approx((1 + 1 / 3) / np.sqrt(2000), rel=0.06)


def test_too_strong_a_correlation_gives_the_unadjusted_result():
    x = np.cumsum(moving_average(200, 0))
    result = jr.jackknife(x, "mean", block_size=2, adjacent=True)
    assert not result.adjusted
    assert result.se == jr.jackknife(x, "mean", block_size=2).se
    assert severities(result)["adjacent_not_applicable"] == "severe"


def test_a_correlation_near_the_limit_is_unstable():
    result = jr.jackknife(moving_average(20_000, 0.6), "mean", adjacent=True)
    assert "adjacent_unstable" in severities(result)


def test_the_scan_repeats_the_single_jackknives():
    x = moving_average(400, 1 / 3)
    scan = jr.block_scan(x, "mean")
    table = scan.table()
    assert (table["block_size"].min(), table["n_blocks"].min()) == (1, 8)
    for column, adjacent in [("se", False), ("adjusted_se", True)]:
        sizes = table["block_size"]
        expected = [jr.jackknife(x, "mean", block_size=s, adjacent=adjacent).se for s in sizes]
        assert_allclose(table[column], expected)
    assert_allclose(scan.plot().lines[0].get_ydata(), table["se"])


def test_the_correction_restores_coverage():
    rng = np.random.default_rng(0)
    sizes = rng.integers(50, 400, 200)
    covered = []
    for _ in range(4000):
        noise = rng.normal(size=201)
        totals = np.sqrt(sizes) * (noise[1:] + noise[:-1] / 3)  # neighbours correlate at 0.3
        values = (totals.sum() - totals) / (sizes.sum() - sizes)
        arguments = totals.sum() / sizes.sum(), values
        results = [
            jackknife_from_values(*arguments, weights=sizes, adjacent=adjacent)
            for adjacent in (False, True)
        ]
        covered.append([low < 0 < high for low, high in (r.interval() for r in results)])
    plain, adjusted = np.mean(covered, axis=0)
    assert plain < 0.90
    assert 0.935 <= adjusted <= 0.965
