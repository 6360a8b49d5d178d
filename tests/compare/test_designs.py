"""Controls, clusters, factors, outcomes and counts, against brute force and closed forms."""

from itertools import combinations, product

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import jackreport as jr
from jackreport.resampling import permute, prepare
from jackreport.streams import as_stream

RNG = np.random.default_rng(20)
NOISE = RNG.normal(size=(240, 3))


def compared(table, columns="y", **options):
    return jr.compare(table, columns, **{"n_resamples": 499, "seed": 1} | options)


def grid(**factors):
    table = pd.DataFrame(product(*factors.values()), columns=list(factors))
    return table.assign(y=NOISE[: len(table), 0])


def doubled(null, observed):
    null = np.array(null)
    return min(1, 2 * min(np.mean(null <= observed + 1e-12), np.mean(null >= observed - 1e-12)))


def test_a_control_is_the_reference_however_it_is_spelled():
    table = grid(dose=[2.0, 0.0, 1.0], row=range(4))
    means = table.groupby("dose")["y"].mean()
    for control in (0, "0", 0.0, "None"):
        found = compared(table, between="dose", control=control, labels={0: "None"}).table()
        assert list(found["second"]) == ["None", "None"]
        assert list(found["difference"]) == approx([means[2] - means[0], means[1] - means[0]])


@pytest.mark.parametrize("centre", [np.mean, np.median])
def test_clusters_are_permuted_whole(centre):
    litter = np.repeat(range(7), [2, 5, 3, 1, 4, 6, 2])
    y = NOISE[: len(litter), 0] + NOISE[litter, 1]
    table = pd.DataFrame({"y": y, "litter": litter, "diet": np.where(litter < 3, "a", "b")})
    result = compared(table, between="diet", cluster="litter", statistic=centre.__name__)
    masks = [np.isin(litter, chosen) for chosen in combinations(range(7), 3)]
    null = [centre(y[mask]) - centre(y[~mask]) for mask in masks]
    assert np.sort(result._overall.null) == approx(np.sort(null))
    assert result.table()["pvalue"][0] == approx(doubled(null, null[0]))
    first, second = result._overall.resample(9)
    assert centre(first) - centre(second) == approx(result._overall.null[9])


def test_clusters_in_both_groups_exchange_their_blocks():
    table = grid(day=range(5), drug=["a", "b"], cell=range(3))
    result = compared(table, between="drug", cluster="day")
    changes = table.pivot_table("y", "day", "drug").eval("a - b").to_numpy()
    null = [np.mean(changes * signs) for signs in product([1, -1], repeat=5)]
    assert np.sort(result._overall.null) == approx(np.sort(null))
    # With equal clusters, their differences are all that matters.
    expected = stats.ttest_1samp(changes, 0).confidence_interval()
    assert result.summary()[["low", "high"]].iloc[0].tolist() == approx(list(expected))
    assert "clusters_span_groups" in {finding.code for finding in result.findings}


@pytest.mark.parametrize("statistic", ["mean", "fold_change"])
def test_an_interaction_of_few_values_has_welchs_interval(statistic):
    table = grid(sex=["f", "m"], drug=["a", "b"], row=range(4))
    cells = table.groupby(["sex", "drug"])["y"]
    estimate, shares = cells.mean() @ [-1, 1, 1, -1], cells.var() / 4
    df = shares.sum() ** 2 / (shares**2 / 3).sum()
    expected = [estimate, *stats.t.interval(0.95, df, estimate, np.sqrt(shares.sum()))]
    scale = np.exp if statistic == "fold_change" else np.asarray
    result = compared(
        table.assign(y=scale(table["y"])), between="drug", factor="sex", statistic=statistic
    )
    assert result.summary()[["estimate", "low", "high"]].iloc[-1].tolist() == approx(
        scale(expected)
    )


@pytest.mark.parametrize(("between", "factor"), [("time", "drug"), ("drug", "time")])
def test_subjects_measured_twice_are_kept_together_in_an_interaction(between, factor):
    table = grid(drug=["a", "b"], who=range(6), time=["after", "before"])
    table["who"] += 6 * (table["drug"] == "b")
    table["y"] += 100 * NOISE[table["who"], 1]  # subjects differ far more than their changes
    changes = table.pivot_table("y", "who", "time").eval("after - before")
    last = compared(table, between=between, factor=factor, subject="who").summary().iloc[-1]
    welch = stats.ttest_ind(changes[6:], changes[:6], equal_var=False).confidence_interval()
    assert last["estimate"] == approx(changes[6:].mean() - changes[:6].mean())
    assert [last["low"], last["high"]] == approx(list(welch))


def test_an_interaction_within_subjects_is_a_paired_comparison():
    table = grid(who=range(6), drug=["a", "b"], time=[1, 2]).sample(frac=1, random_state=0)
    wide = table.pivot_table("y", "who", ["time", "drug"])
    each = (wide[2, "a"] - wide[2, "b"]) - (wide[1, "a"] - wide[1, "b"])
    options = {"between": "drug", "control": "b", "factor": "time", "subject": "who"}
    last = compared(table, **options).summary().iloc[-1]
    expected = stats.ttest_1samp(each, 0).confidence_interval()
    assert [last["low"], last["high"]] == approx(list(expected))


def test_an_interaction_of_medians_resamples_whole_subjects():
    table = grid(drug=["a", "b"], who=range(9), time=[1, 2])
    table["who"] += 9 * (table["drug"] == "b")
    options = {"between": "time", "factor": "drug", "subject": "who", "statistic": "median"}
    result = compared(table, **options)
    medians = table.groupby(["drug", "time"])["y"].median()
    assert result.summary()["estimate"].iloc[-1] == approx(medians @ [-1, 1, 1, -1])
    assert result._estimates[-1].part.bootstrap._run.problem.units.count == 18


def test_each_outcome_keeps_its_own_rows_and_kind():
    table = grid(drug=["a", "b"], row=range(8))
    table["cured"] = ["yes"] * 6 + ["no"] * 7 + ["yes"] * 3
    table.loc[0, "y"] = np.nan
    result = compared(table, ["y", "cured"], between="drug", missing="drop")
    assert list(result.summary()["n"]) == [15, 16]
    assert list(result.summary()["term"]) == ["mean_difference", "risk_difference"]
    assert result.summary()["estimate"][1] == approx(6 / 8 - 3 / 8)
    assert "38 percentage points" in result.sentence()


def test_ratios_with_no_events():
    table = grid(sex=["f", "m"], drug=["a", "b"], row=range(6)).assign(y=[1, 0] * 9 + [0] * 6)
    options = {"between": "drug", "factor": "sex", "statistic": "risk_ratio"}
    result = compared(table, **options)
    assert list(result.summary()["estimate"]) == [1, np.inf]
    assert "undefined_term" in {finding.code for finding in result.findings}
    with pytest.raises(jr.InputError, match="for sex m, none have y = 1, so the risk ratio is not"):
        compared(table.assign(y=[1, 0] * 6 + [0] * 12), **options)


def joint_level(result):
    return result.to_dict()["simultaneous"][0]["level"]


def test_simultaneous_intervals_follow_the_dependence_between_effects():
    table = grid(drug=["a", "b"], row=range(60)).assign(other=NOISE[:120, 1])
    table["twin"] = 2 * table["y"]
    options = {"between": "drug", "n_resamples": 3999}
    assert joint_level(compared(table, ["y", "twin"], **options)) == approx(0.95, abs=0.001)
    sidak = 0.95**0.5
    assert joint_level(compared(table, ["y", "other"], **options)) == approx(sidak, abs=0.002)
    # Dunnett's point for three treatments is 2.35, and Bonferroni's 2.39.
    table = grid(drug=list("abcd"), row=range(60))
    level = joint_level(compared(table, control="a", **options))
    assert stats.norm.ppf((1 + level) / 2) == approx(2.35, abs=0.03)


def counts(**groups):
    rows = [(g, y, n) for g, pair in groups.items() for y, n in zip((1, 0), pair, strict=True)]
    return pd.DataFrame(rows, columns=["group", "y", "n"])


def test_a_few_counts_give_what_their_rows_give():
    table = counts(a=(7, 13), b=(0, 15), c=(9, 4))
    rows = table.loc[table.index.repeat(table["n"])].drop(columns="n")
    by_count, by_row = compared(table, between="group", count="n"), compared(rows, between="group")
    pd.testing.assert_frame_equal(by_count.summary(), by_row.summary())
    assert list(by_count.table()["pvalue"]) == list(by_row.table()["pvalue"])


@pytest.mark.parametrize("others", [3000, 4 * 10**9])
def test_many_counts_are_permuted_as_fishers_test_does(others):
    table = counts(a=(30, others), b=(45, others))
    result = compared(table, between="group", count="n", statistic="risk_ratio", n_resamples=9999)
    fisher = 2 * stats.hypergeom.cdf(30, 2 * others + 75, 75, others + 30)
    assert result.table()["pvalue"][0] == approx(fisher, abs=3 * result._overall.mc_error)
    assert [cell["successes"] for cell in result.to_dict()["values"]] == [30, 45]


def test_counted_pairs_are_permuted_as_mcnemars_test_does():
    table = pd.DataFrame({"after": [1, 1, 0, 0], "before": [1, 0, 1, 0], "n": [900, 40, 25, 700]})
    result = compared(table, ["after", "before"], paired=True, count="n", n_resamples=9999)
    exact = stats.binomtest(25, 65).pvalue
    assert result.table()["pvalue"][0] == approx(exact, abs=3 * result._overall.mc_error)
    assert "1,665 subjects" in result.methods()


def test_several_groups_of_very_many_counts():
    table = counts(a=(300, 10**8), b=(450, 10**8), c=(310, 10**8))
    result = compared(table, between="group", count="n", control="a")
    assert result._overall.pvalue == 1 / 500
    assert 0.965 < joint_level(result) <= 0.975


def test_counted_arrangements_do_not_depend_on_how_many_are_drawn():
    problem = prepare(([1, 0], [1, 0]), "risk_difference", count=([30, 3000], [45, 3000]))
    short, long = (
        permute(problem, "independent", "less", "double", count, None, as_stream(1), None)
        for count in (300, 700)
    )
    assert list(short.null) == list(long.null[:300])
    first, second = long.resample(601)
    assert first.mean() - second.mean() == approx(long.null[601])


def test_labels_and_units_can_come_before_or_after():
    table = grid(dose=[1, 2], drug=["a", "b"], row=range(4))
    labels = {"y": "Mass (g)", "dose": "Dose (mg)", "a": "Drug", "b": "Placebo"}
    options = {"between": "drug", "factor": "dose"}
    before, after = compared(table, labels=labels, **options), compared(table, **options)
    assert before.sentence() == after._labelled(labels).sentence()
    assert "mean Mass (Drug minus Placebo)" in before.sentence()
    assert " g for Dose 1 mg" in before.sentence()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"control": "z"}, 'No row has "z" in "drug"'),
        ({"statistic": "sd"}, "does not compare two groups"),
        ({"statistic": "odds_ratio"}, "is for yes/no data"),
        ({"columns": "sex"}, 'holds "f", which is not a number.*success='),
        ({"cluster": "arm"}, "has 1 cluster"),
        ({"factor": "arm"}, "has 0 values where arm is"),
        ({"factor": "drug"}, "one job"),
        ({"count": "half"}, "half"),
        ({"subject": "sex"}, "For repeats, give cluster="),
    ],
)
def test_a_design_that_cannot_be_analysed_is_refused(options, message):
    table = grid(drug=["a", "b"], sex=["f", "m"], row=range(3)).assign(half=0.5)
    with pytest.raises(jr.InputError, match=f"(?s){message}"):
        compared(table.assign(arm=table["drug"].str.upper()), between="drug", **options)


def test_the_coverage_check_reaches_every_effect_and_interaction():
    table = grid(sex=["f", "m"], drug=["a", "b"], row=range(12))
    result = compared(table, between="drug", factor="sex", coverage_runs=5)
    assert set(result.coverage.table()["group"]) == set(result.summary()["group"])
    assert "checked on 5 samples" in result.methods()
