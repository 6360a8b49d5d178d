"""The compare report's numbers, against scipy and closed forms, and what it says."""

import json
import re

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import jackreport as jr
from jackreport.reporting import compare

A = np.array([31.0, 47, 22, 59, 44, 38])
B = np.array([20.0, 33, 16, 41, 29, 24])
C = np.array([52.0, 61, 48, 55, 43, 66])
LONG = {"columns": ["mass"], "between": "diet"}
ODD = "<b>x</b> | *a* $b$ @fig-x {{< env HOME >}}"


@pytest.fixture
def run(tmp_path):
    def compare_table(table, **parameters):
        table.to_csv(path := tmp_path / "data.csv", index=False)
        return compare.run({"data": str(path), "resamples": 999, "coverage_runs": 0, **parameters})

    yield compare_table
    plt.close("all")


def long(**groups):
    parts = [
        pd.DataFrame({"mass": values, "diet": name, "animal": range(len(values))})
        for name, values in groups.items()
    ]
    return pd.concat(parts, ignore_index=True)


def scipy_pvalue(samples, kind="independent", alternative="two-sided", statistic=None):
    statistic = statistic or (lambda a, b, axis: a.mean(axis) - b.mean(axis))
    options = {"permutation_type": kind, "alternative": alternative, "n_resamples": np.inf}
    return stats.permutation_test(samples, statistic, **options).pvalue


def codes(comparison):
    return {finding.code for finding in comparison.findings}


def test_two_groups_long_or_wide(run):
    comparison = run(long(rich=A, poor=B[:5]), **LONG)
    row = comparison.table().iloc[0]
    assert row["difference"] == pytest.approx(A.mean() - B[:5].mean())
    assert row["pvalue"] == pytest.approx(scipy_pvalue((A, B[:5])))
    assert row["cohens_d"] == pytest.approx(
        stats.ttest_ind(A, B[:5]).statistic * (1 / 6 + 1 / 5) ** 0.5
    )
    own = jr.bootstrap((A, B[:5]), "mean_difference", n_resamples=999, seed=1).interval()
    assert (row["low"], row["high"]) == pytest.approx(tuple(own))
    words = compare.answer(comparison).plain
    assert "difference in mean mass (rich minus poor) is **12.4**" in words
    assert "= 6 and 5)" in words
    wide = run(pd.DataFrame({"rich": A, "poor": [*B[:5], None]}), columns=["rich", "poor"])
    pd.testing.assert_frame_equal(wide.table(), comparison.table())


def test_groups_set_the_order_and_labels_the_names(run):
    table = long(**{"0": A, "1": B, "2": C})
    options = {"groups": ["1", "0"], "labels": {0: "rich", 1: "poor"}, "alternative": "less"}
    row = run(table, **LONG, **options).table().iloc[0]
    assert (row["first"], row["second"], row["low"]) == ("poor", "rich", -np.inf)
    assert row["pvalue"] == pytest.approx(scipy_pvalue((B, A), alternative="less"))


def test_pairs_by_row_or_by_subject(run):
    wide = run(pd.DataFrame({"after": A, "before": B}), columns=["after", "before"], paired=True)
    row = wide.table().iloc[0]
    assert row["pvalue"] == pytest.approx(scipy_pvalue((A, B), "samples"))
    own = jr.bootstrap(A - B, "mean", n_resamples=999, seed=1).interval(row["method"])
    assert (row["low"], row["high"]) == pytest.approx(tuple(own))
    assert "6 pairs" in compare.answer(wide).plain
    # The second group's rows are in another order, and the last animal has no partner.
    table = long(after=[*A, 99], before=B).iloc[[*range(7), *range(12, 6, -1)]]
    matched = run(table, **LONG, subject="animal")
    pd.testing.assert_frame_equal(matched.table(), wide.table())
    assert "unpaired_rows" in codes(matched)
    assert "12 of the 13 rows" in compare.data(matched).plain


def test_several_groups_get_an_overall_test_and_holms_adjustment(run):
    samples = (A[:3], B[:3], C[:2])
    comparison = run(long(a=A[:3], b=B[:3], c=C[:2]), **LONG)
    assert comparison._overall.estimate == pytest.approx(stats.f_oneway(*samples).statistic)
    ranked = run(long(a=A[:3], b=B[:3], c=C[:2]), **LONG, statistic="median")
    kruskal = scipy_pvalue(
        samples, "independent", "greater", lambda *g, axis: stats.kruskal(*g, axis=axis)[0]
    )
    assert ranked._overall.pvalue == pytest.approx(kruskal)
    paired = run(long(a=A, b=B, c=C), **LONG, subject="animal")
    assert paired._overall.kind == "paired"
    table = run(long(a=A, b=B, c=C), **LONG).table().sort_values("pvalue")
    holm = np.maximum.accumulate(table["pvalue"] * [3, 2, 1])
    np.testing.assert_allclose(table["adjusted_pvalue"], holm)


def test_many_groups_are_each_compared_with_the_first(run):
    table = run(long(**{name: A + k for k, name in enumerate("abcdef")}), **LONG).table()
    assert set(table["second"]) == {"a"}
    np.testing.assert_allclose(table["difference"], [1, 2, 3, 4, 5])


def test_strata_reach_the_test_and_uneven_ones_get_a_finding(run):
    table = long(rich=A, poor=B).assign(site=list("eeeeew" + "ewwwww"))
    comparison = run(table, **LONG, strata="site")
    assert comparison._overall.n_arrangements == 6 * 6
    assert "uneven_strata" in codes(comparison)


@pytest.mark.parametrize(
    ("table", "parameters"),
    [
        (long(**{ODD: A, "b": [*B, None]}), LONG),
        (long(**{ODD: A, "b": B, "c": C}), LONG | {"subject": "animal", "statistic": "median"}),
        (pd.DataFrame({ODD: [3] * 4, "b": [5] * 4}), {"columns": [ODD, "b"]}),
    ],
)
def test_every_section_shows_names_as_text(run, table, parameters):
    comparison = run(table, **parameters)
    naming = [compare.answer, compare.data, compare.intervals, compare.effect_table]
    for section in [*naming, compare.effect_size, compare.test, compare.findings, compare.methods]:
        block = section(comparison)
        assert "{{<" not in block.source
        assert section not in naming or ODD in block.plain
    assert json.loads(json.dumps(comparison.to_dict(), allow_nan=False))["groups"][0]["name"] == ODD


def test_the_printed_python_gives_the_same_table(capsys):
    parameters = {"data": "example:anes96", "resamples": 199, "seed": 0, "coverage_runs": 0}
    comparison = compare.run(parameters)
    assert [group["name"] for group in comparison.to_dict()["groups"]] == ["Dole", "Clinton"]
    source = compare.reproduce(comparison, parameters).source
    exec(re.search(r"```{\.python[^\n]*\n(.*?)\n```", source, re.DOTALL)[1], {})
    assert capsys.readouterr().out.strip() == str(comparison.table()).strip()


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"columns": ["mass"]}, "are not clear"),
        (LONG | {"paired": True}, "Give subject="),
        ({"columns": ["mass", "animal"], "subject": "diet"}, "Give between= too"),
        (LONG | {"subject": "site"}, r'site "e" has 3 values for "a"'),
        (LONG | {"subject": "animal", "strata": "site"}, "already a stratum"),
        (LONG | {"groups": ["a"]}, "holds 1 group"),
        (LONG | {"labels": {"z": "Z"}}, 'label for "z"'),
        (LONG | {"alternative": "less"}, "needs two groups"),
        ({"columns": ["animal"], "between": "mass"}, "has 1 value, too few"),
    ],
)
def test_an_unclear_design_is_refused(run, parameters, message):
    with pytest.raises(jr.InputError, match=message):
        run(long(a=A, b=B, c=C).assign(site=list("ew" * 9)), **parameters)
