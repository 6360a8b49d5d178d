import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import jackreport as jr

pytestmark = pytest.mark.filterwarnings("ignore::jackreport.JackreportWarning")
NORMAL = stats.norm.ppf((np.arange(20) + 0.5) / 20)


def analyze(data, statistic, **options):
    return jr.analyze(data, statistic, n_resamples=199, seed=1, **options)


def plain_jackknife_coverage(values, function, truth, runs=4000):
    samples = np.random.default_rng(1).choice(values, (runs, len(values)))
    n = len(values)
    left_out = np.array([function(np.delete(samples, i, axis=1)) for i in range(n)])
    errors = np.sqrt((n - 1) * left_out.var(axis=0))
    return (np.abs(function(samples) - truth) <= 1.96 * errors).mean()


def test_the_check_agrees_with_a_plain_simulation():
    data = NORMAL[::3]
    analysis = analyze(data, "var")
    check = jr.check_coverage(analysis)
    table = check.table().set_index("method")
    # The variance of the population that the sample stands for divides by n.
    expected = plain_jackknife_coverage(data, lambda x: x.var(axis=1, ddof=1), data.var())
    assert abs(table.coverage["se"] - expected) < 3 * table.mc_error["se"]
    assert table.index.tolist() == analysis.table().method.tolist()
    assert check.runs == 400
    assert "optimistic" in check.note
    assert json.loads(json.dumps(check.to_dict(), allow_nan=False))["runs"] == 400


def test_clusters_are_simulated_whole():
    clustered = analyze(np.repeat(NORMAL, 5), "mean", cluster=np.repeat(np.arange(20), 5))
    tables = [jr.check_coverage(a, 30).table() for a in (clustered, analyze(NORMAL, "mean"))]
    # For equal clusters, Satterthwaite's interval is Student's on their means.
    tables[0]["method"] = tables[0]["method"].replace("satterthwaite", "student")
    pd.testing.assert_frame_equal(*tables)


def test_groups_samples_strata_and_terms_each_get_their_rows():
    frame = pd.DataFrame({"a": NORMAL, "b": np.exp(NORMAL), "g": ["x", "y"] * 10})
    for analysis in (
        analyze(frame, "mean", by="g"),
        analyze(frame, "mean", strata="g"),
        analyze(frame[["a", "g"]], "mean_difference", between="g", alternative="less"),
    ):
        table, keys = jr.check_coverage(analysis, 12).table(), ["group", "term", "method"]
        assert table[keys].to_numpy().tolist() == analysis.table()[keys].to_numpy().tolist()
        assert table.coverage.min() > 0.5


def test_an_outlier_leaves_no_interval_to_trust_and_plain_data_do():
    assert not jr.check_coverage(analyze(NORMAL, "mean"), 100).untrusted
    check = jr.check_coverage(analyze(np.append(NORMAL, 200), "mean"), 100)
    # A third of the samples miss the outlier, and then every interval misses the mean.
    assert check.table().coverage.max() < 0.8
    assert "even the best method" in check.untrusted[None, "mean"]
    assert check.findings[0].severity == "severe"


@pytest.mark.parametrize(
    ("data", "statistic", "reason"),
    [
        (NORMAL, "max", "most extreme value"),
        (NORMAL, "quantile(0.99)", "extreme"),
        ([4.0] * 9, "mean", "vary too little"),
        ([1, 2, 4], "sd", "3 rows are too few"),
    ],
)
def test_some_cases_need_no_simulation(data, statistic, reason):
    assert reason in jr.check_coverage(analyze(data, statistic), 0).untrusted[None, statistic]


@pytest.mark.parametrize(
    ("data", "statistic", "options", "note"),
    [
        (np.resize(NORMAL, 20_000), "mean", {}, "this much data.*coverage_runs=400"),
        (NORMAL, lambda x: x.mean(), {}, "hundred thousand times.*coverage_runs=400"),
        (NORMAL, "mean", {"scheme": "moving(3)"}, "only to the ordinary bootstrap"),
        (NORMAL, "mean", {"n_blocks": 5}, "depend on their neighbours"),
    ],
)
def test_a_check_that_is_left_out_says_why(data, statistic, options, note):
    check = jr.check_coverage(analyze(data, statistic, **options))
    assert check.runs == 0
    assert check.table().empty
    assert pd.Series(check.note).str.contains(note).all()


def test_a_total_is_checked_against_the_total_when_asked():
    analysis = analyze(NORMAL + 5, lambda x: x.sum())
    table = jr.check_coverage(analysis, 10).table()
    assert table.set_index("method").coverage["percentile"] > 0.6
