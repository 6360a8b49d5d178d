"""The verdict is about the interval in the first sentence. benchmarks/verdict.py has its rates."""

import numpy as np
import pandas as pd
import pytest
from scipy import signal, stats

import jackreport as jr
from jackreport.analysis import CoverageCheck

pytestmark = pytest.mark.filterwarnings("ignore::jackreport.JackreportWarning")
QUOTED = "such intervals held the truth"


def typical(distribution, n):
    return distribution.ppf((np.arange(n) + 0.5) / n)


def normal(n):
    return typical(stats.norm(10), n)


def analyze(data, statistic="mean", **options):
    return jr.analyze(data, statistic, n_resamples=999, seed=1, **options)


def doubts(result):
    return {f.code for f in result.findings if result._estimates[-1].is_doubted_by(f)}


def remarks(result):
    return " ".join(map(str, result._remarks()))


@pytest.mark.parametrize("n", [6, 8])
@pytest.mark.parametrize("statistic", ["mean", lambda x: x.sum() / len(x)])
def test_a_small_normal_mean_is_sound_and_the_doubts_stay_with_other_methods(statistic, n):
    result = analyze(normal(n), statistic)
    assert result.verdict == "sound"
    (few,) = (finding for finding in result.findings if finding.code == "few_rows")
    assert few.severity == "note"
    assert result.interval().method not in few.concerns
    assert "rough" not in str(few)
    assert "few_rows" in {f.code for f in result.bootstrap.findings if f.severity == "warning"}


@pytest.mark.parametrize("statistic", ["sd", lambda x: x.std()])
def test_a_small_sample_still_counts_against_a_spread(statistic):
    assert "few_rows" in doubts(analyze(normal(8), statistic))


def test_triplicates_rest_on_an_assumption():
    result = analyze(([1.0, 0.8, 1.2], [8.6, 7.0, 9.8]), "mean_difference")
    assert (result.verdict, doubts(result)) == ("caution", {"few_rows"})
    assert "cannot check" in result.findings[0].message


def test_an_outlier_counts_against_students_interval_too():
    result = analyze([4.1, 3.9, 4.4, 4.0, 3.7, 41.0])
    assert result.interval().method == "student"
    assert "influential_row" in doubts(result)


def test_a_long_tail_is_a_doubt_until_the_sample_is_large():
    assert "long_tail" in doubts(analyze(typical(stats.expon(), 10)))
    assert "long_tail" in doubts(analyze(-typical(stats.lognorm(1), 20)))
    assert "long_tail" in doubts(analyze((normal(9), 9 * typical(stats.expon(), 9)), "mean_ratio"))
    assert "long_tail" not in doubts(analyze(typical(stats.expon(), 200)))
    for statistic in ("median", "geometric_mean"):
        assert analyze(typical(stats.lognorm(1), 12), statistic).verdict == "sound"


def test_rare_successes_are_sound_but_a_column_of_zeros_may_not_be_yes_no_data():
    assert analyze([0] * 19 + [1], "proportion").verdict == "sound"
    assert analyze([0] * 20, "proportion").verdict == "sound"
    assert doubts(analyze([0] * 20)) == {"constant_replicates"}


def test_each_term_is_judged_by_its_own_method():
    table = pd.DataFrame({"mass": normal(12), "alive": [0] * 12})
    assert analyze(table).summary()["verdict"].tolist()[0] == "sound"


def test_a_short_series_is_in_doubt_only_if_its_rows_are_alike():
    noise = np.random.default_rng(1).normal(size=(2, 100))
    drifting = signal.lfilter([0.6], [1, -0.8], noise[0])
    assert "short_series" in doubts(analyze(drifting, scheme="stationary"))
    assert "short_series" not in doubts(analyze(noise[1], scheme="stationary"))


def checked(analysis, recommended, other=0.95):
    """The analysis with a check of 400 runs that found these coverages."""
    found = {analysis.interval().method: recommended, "basic": other}
    rows = [(None, "mean", m, p, np.sqrt(p * (1 - p) / 400), 0, 1 - p) for m, p in found.items()]
    return analysis._checked(CoverageCheck(analysis, rows, 400, ""))


def test_the_check_judges_the_recommended_interval_and_not_the_best():
    analysis = analyze(normal(40))
    verdicts = [checked(analysis, coverage).verdict for coverage in (0.93, 0.89, 0.8)]
    assert verdicts == ["sound", "caution", "untrusted"]
    assert checked(analysis, 0.95, other=0.5).verdict == "sound"
    assert "recommended interval covered only 80%" in checked(analysis, 0.8).sentence()
    assert list(checked(analysis, 0.8).coverage.untrusted) == [(None, "mean")]


def test_the_check_is_not_quoted_where_it_flatters():
    assert f"{QUOTED} 96%" in remarks(checked(analyze(normal(40)), 0.96))
    assert QUOTED not in remarks(checked(analyze(normal(20)), 0.96))
    assert QUOTED not in remarks(checked(analyze(typical(stats.lognorm(1), 40)), 0.96))


def test_a_handful_of_values_cannot_condemn_an_exact_interval():
    assert checked(analyze(normal(6)), 0.8, other=0.7).verdict == "sound"
    assert "cannot stand for a population" in jr.check_coverage(analyze(normal(3))).note


def test_the_check_of_a_comparison_agrees_with_a_plain_simulation():
    a, b = normal(6), 3 * typical(stats.expon(), 6)
    table = pd.DataFrame({"y": [*a, *b], "g": ["a"] * 6 + ["b"] * 6})
    check = jr.check_coverage(jr.compare(table, "y", between="g", n_resamples=999, seed=1), 100)
    found = check.table().set_index("method").loc["welch"]
    rng = np.random.default_rng(1)
    drawn = (rng.choice(values, (4000, 6)) for values in (a, b))
    low, high = stats.ttest_ind(*drawn, axis=1, equal_var=False).confidence_interval()
    expected = ((low <= a.mean() - b.mean()) & (a.mean() - b.mean() <= high)).mean()
    assert abs(found["coverage"] - expected) < 3 * np.sqrt(expected * (1 - expected) / 100)
