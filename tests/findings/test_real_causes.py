"""A finding names what is really wrong, and keeps quiet where nothing is."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import jackreport as jr
from jackreport.analysis import Request, analyze_file
from jackreport.analysis._repeated_ids import repeated_ids

pytestmark = pytest.mark.filterwarnings("ignore::jackreport.JackreportWarning")
HERE = Path(__file__).parent
PAIRS = pd.read_csv(HERE / "pairs.csv", index_col="id")
BEARINGS = pd.read_csv(HERE / "wrapping.csv")["bearing"].to_numpy()
QUICK = {"seed": 1, "n_resamples": 999}


def severities(result):
    return {finding.code: finding.severity for finding in result.findings}


def said(result, code):
    return next(str(finding) for finding in result.findings if finding.code == code)


def bearing(degrees):
    return np.degrees(np.angle(np.exp(1j * np.radians(degrees)).sum())) % 360


def test_angles_that_wrap_fall_in_two_heaps():
    result = jr.analyze(BEARINGS, bearing, **QUICK)
    assert result.estimate == pytest.approx(stats.circmean(BEARINGS, high=360))
    assert result.verdict == "untrusted"
    assert "two separate heaps" in result.sentence()
    assert "recommended" not in " ".join(map(str, result._remarks()))
    assert "near 359" in said(result, "two_heaps")
    assert not {"large_bias", "wild_replicates", "methods_disagree"} & set(severities(result))


def test_the_same_angles_away_from_north_are_sound():
    assert jr.analyze((BEARINGS + 90) % 360, bearing, **QUICK).verdict == "sound"


def test_loadings_that_flip_sign_fall_in_two_heaps():
    rng = np.random.default_rng(1)
    table = rng.normal(size=(60, 1)) * [1, -1] + 0.4 * rng.normal(size=(60, 2))

    def loadings(rows):
        first = np.linalg.eigh(np.cov(rows.T))[1][:, -1]
        return first * np.sign(first[np.abs(first).argmax()])

    found = jr.bootstrap(table, loadings, **QUICK).findings
    assert [f.severity for f in found if f.code == "two_heaps"] == ["severe", "severe"]


@pytest.mark.parametrize("function", [np.mean, np.std, np.max, lambda x: 1 / x.mean()])
@pytest.mark.parametrize("n", [3, 8, 40])
def test_skewed_lumpy_or_wild_replicates_are_not_two_heaps(function, n):
    rng = np.random.default_rng(n)
    for values in (rng.normal(size=n), rng.lognormal(size=n), np.arange(n) % 2 + 1.0):
        assert "two_heaps" not in severities(jr.bootstrap(values, function, **QUICK))


def test_a_median_between_two_modes_is_uncertain_and_not_broken():
    values = np.random.default_rng(1).normal(size=41) + 40 * (np.arange(41) % 2)
    assert (
        severities(jr.bootstrap(values, lambda x: np.median(x), **QUICK))["two_heaps"] == "warning"
    )


def test_a_function_of_pairs_given_independent_samples():
    def correlation(u, v):
        return np.corrcoef(u, v)[0, 1]

    samples = PAIRS["before"].to_numpy(), PAIRS["after"].to_numpy()
    result = jr.analyze(samples, correlation, **QUICK)
    assert result.verdict == "untrusted"
    assert "pairs" in result.sentence()
    assert "paired=True" in said(result, "probably_paired")
    assert "large_bias" not in severities(result)
    assert "only one of its kind" not in said(result, "failed_deletions")
    assert severities(jr.jackknife(samples, correlation))["probably_paired"] == "severe"
    assert "probably_paired" not in severities(
        jr.analyze(samples, correlation, paired=True, **QUICK)
    )


def test_a_function_that_needs_equal_lengths():
    samples = tuple(np.random.default_rng(1).normal(size=(2, 20)))
    result = jr.bootstrap(samples, lambda u, v: (u - v).mean(), **QUICK)
    assert severities(result)["probably_paired"] == "warning"


@pytest.mark.parametrize("run", [jr.bootstrap, jr.permutation_test])
def test_samples_that_rise_and_fall_together(run):
    result = run((PAIRS["after"], PAIRS["before"]), "mean_difference", **QUICK)
    assert "correlation 1.00" in said(result, "probably_paired")


@pytest.mark.parametrize("arrange", [np.asarray, np.sort, np.float32, lambda x: x - x.mean()])
def test_independent_samples_of_one_length_are_left_alone(arrange):
    rng = np.random.default_rng(2)
    for _ in range(20):
        samples = arrange(rng.normal(size=12)), arrange(rng.normal(size=12))
        result = jr.jackknife(samples, lambda u, v: u.mean() - v.mean())
        assert "probably_paired" not in severities(result)


def test_samples_that_are_both_listed_by_dose_are_not_pairs():
    teeth = jr.read_table("example:teeth")
    samples = tuple(rows["len"].to_numpy() for _, rows in teeth.groupby("supp"))
    assert np.corrcoef(samples)[0, 1] > 0.6
    assert "probably_paired" not in severities(jr.jackknife(samples, "mean_difference"))


def test_paired_series_whose_indexes_disagree():
    shuffled = PAIRS["before"].sort_values()
    result = jr.analyze((PAIRS["after"], shuffled), "mean_difference", paired=True, **QUICK)
    by_position = PAIRS["after"].to_numpy() - shuffled.to_numpy()
    assert result.jackknife.se == pytest.approx(stats.sem(by_position))
    assert result.verdict == "caution"
    assert f"index 1 of the one was put with index {shuffled.index[0]}" in said(
        result, "indexes_disagree"
    )


def test_labels_whose_index_disagrees_with_the_data():
    cages = pd.Series(PAIRS.index // 4, index=PAIRS.index)
    assert "indexes_disagree" in severities(
        jr.jackknife(PAIRS["after"], "mean", cluster=cages[::-1])
    )
    assert "indexes_disagree" not in severities(jr.jackknife(PAIRS["after"], "mean", cluster=cages))


def test_two_parts_of_one_long_table_do_not_disagree():
    long = pd.concat([PAIRS["before"], PAIRS["after"]], ignore_index=True)
    halves = long[: len(PAIRS)], long[len(PAIRS) :]
    assert not jr.jackknife(halves, "mean_difference", paired=True).findings


def test_a_test_that_cannot_reach_five_percent_says_so_beside_its_pvalue():
    samples = [1.0, 0.8, 1.2], [8.6, 7.0, 9.8]
    result = jr.analyze(samples, "mean_difference", permutation="independent", **QUICK)
    assert result.permutation.pvalue == pytest.approx(2 / 20)
    assert "cannot give less than 0.1," in str(result._remarks()[-1])
    assert [f.concerns for f in result.findings if f.code == "few_arrangements"] == [
        ("permutation",)
    ]


def test_a_test_can_be_put_out_of_reach_by_the_number_of_comparisons():
    test = jr.permutation_test(([1, 2, 3, 4.5], [9, 7, 8, 6.5]), "mean_difference")
    assert not test._out_of_reach()
    assert "0.086 after allowing for 3 comparisons" in test._out_of_reach(3)  # 3 × 2/70


def cells(seed=1, shared=1.0):
    """Ten cells from each of eight animals, four to a diet."""
    rng, animal = np.random.default_rng(seed), np.repeat(np.arange(8), 10)
    size = shared * rng.normal(size=8)[animal] + rng.normal(size=80)
    return pd.DataFrame({"size": size, "diet": np.where(animal < 4, "a", "b")}), animal


def suspected(table, **columns):
    found = repeated_ids(table["size"], table["diet"], pd.DataFrame(columns))
    return found[0] if found else None


def test_repeated_ids_suggest_clusters_whatever_their_column_is_called():
    table, animal = cells()
    for name, ids in {"mouse": animal, "Tier": animal, "x": [f"k{a}" for a in animal]}.items():
        finding = suspected(table, **{name: ids})
        assert (finding.severity, f'cluster="{name}"' in finding.advice) == ("warning", True)
    assert suspected(table, MouseID=animal % 4).severity == "warning"  # numbered within each diet


def test_an_id_that_occurs_once_in_each_group_suggests_pairs():
    long = PAIRS.reset_index().melt("id", var_name="diet", value_name="size")
    assert 'subject="id"' in suspected(long, id=long["id"]).advice


def test_other_columns_suggest_nothing():
    table, _ = cells(shared=0)
    others = {
        "id": np.arange(80),
        "sex": np.arange(80) % 2,
        "length": (3 * table["size"]).round(),
        "label": table["diet"].str.upper(),
        "observer": [f"o{row % 5}" for row in range(80)],
        "empty": [None] * 80,
    }
    assert suspected(table, **others) is None


def test_a_file_is_searched_for_repeated_ids(tmp_path):
    table, animal = cells()
    table.assign(mouse=animal).to_csv(tmp_path / "cells.csv", index=False)
    asked = {"data": str(tmp_path / "cells.csv"), "columns": ["size"], "between": "diet", "seed": 1}
    assert severities(analyze_file(Request(asked)))["repeated_ids"] == "warning"
    assert "repeated_ids" not in severities(analyze_file(Request(asked | {"cluster": "mouse"})))


def test_ids_that_repeat_only_across_separate_analyses_do_no_harm(tmp_path):
    PAIRS.reset_index().melt("id").to_csv(tmp_path / "long.csv", index=False)
    asked = {"data": str(tmp_path / "long.csv"), "columns": ["value"], "resamples": 999}
    assert "repeated_ids" in severities(analyze_file(Request(asked | {"between": "variable"})))
    assert "repeated_ids" not in severities(analyze_file(Request(asked | {"by": "variable"})))
