"""A table of counts gives what a file with a row for each individual would."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import jackreport as jr
from jackreport.resampling import prepare, resample
from jackreport.stats import BUILTINS

pytestmark = pytest.mark.filterwarnings("ignore::jackreport.JackreportWarning")

# The Physicians' Health Study (1988).
ASPIRIN = pd.DataFrame(
    {
        "group": ["aspirin", "aspirin", "placebo", "placebo"],
        "attack": ["yes", "no", "yes", "no"],
        "n": [104, 10933, 189, 10845],
    }
)
TABLE = pd.DataFrame(
    {
        "x": [1.0, 2, 3, 5, 8, 13, 2, 4, 6, 9],
        "y": [2.0, 1, 4, 3, 9, 8, 5, 5, 2, 7],
        "dead": [0.0, 1, 0, 1, 1, 0, 0, 1, 1, 0],
        "g": list("aaaaaabbbb"),
        "n": [300, 250, 120, 60, 9, 1, 400, 0, 200, 35],
    }
)
FEW = {"seed": 1, "n_resamples": 199}


def written_out(table):
    return table.loc[table.index.repeat(table["n"])].drop(columns="n").reset_index(drop=True)


def weighted_mean(table, weights=None):
    return np.average(table["x"], weights=weights)


CASES = [
    (["x"], "mean", {}),
    (["x"], "sd", {}),
    (["x"], "skewness", {}),
    (["x"], "trimmed_mean(0.3)", {}),
    (["x"], "shannon", {}),
    (["x", "y"], "correlation", {}),
    (["x", "y"], "spearman", {}),
    (["x", "g"], "cohens_d", {"between": "g"}),
    (["x", "g"], "auc", {"between": "g"}),
    (["dead", "g"], "odds_ratio", {"between": "g"}),
    (["x", "g"], "mean", {"strata": "g"}),
    (["x", "y"], "y ~ x", {}),
    (["x", "dead"], jr.stats.model("dead ~ x", "logit"), {}),
    (["x"], weighted_mean, {}),
]


@pytest.mark.parametrize(("columns", "statistic", "design"), CASES)
def test_cells_give_what_their_individuals_do(columns, statistic, design):
    table = TABLE[[*columns, "n"]]
    cells = jr.analyze(table, statistic, count="n", **design, **FEW)
    rows = jr.analyze(written_out(table), statistic, **design, **FEW)
    assert cells.bootstrap._run.problem.cells is not None
    assert cells.n == rows.n == cells.summary()["n"][0] == 1375
    assert np.allclose(cells.estimate, rows.estimate, rtol=1e-9)
    for name in ("se", "df"):
        assert np.allclose(getattr(cells.jackknife, name), getattr(rows.jackknife, name), rtol=1e-5)
    off = np.abs(cells.jackknife.bias - rows.jackknife.bias) / rows.jackknife.se
    assert np.all(off < 1e-3)
    ours, theirs = (result.bootstrap._run.acceleration(0).value for result in (cells, rows))
    assert ours == pytest.approx(theirs, rel=1e-4, abs=1e-8)
    # Each is within 5% or so of the ideal bootstrap's.
    assert np.allclose(cells.bootstrap.se, rows.bootstrap.se, rtol=0.3)
    assert cells.to_dict()["values"] == rows.to_dict()["values"]


@pytest.mark.parametrize(("columns", "statistic", "design"), [c for c in CASES if not c[2]])
def test_each_replicate_is_the_statistic_of_its_counts(columns, statistic, design):
    table = TABLE.query("n > 0")[[*columns, "n"]]
    boot = jr.analyze(table, statistic, count="n", seed=2, n_resamples=3).bootstrap
    again = prepare(written_out(table.assign(n=boot.resample(2))), statistic).evaluator.estimate
    assert np.allclose(np.asarray(boot.replicates)[2], again, rtol=1e-6)


@pytest.mark.parametrize(
    ("columns", "statistic", "design"), [c for c in CASES if "strata" not in c[2]]
)
def test_a_billion_individuals_are_never_written_out(columns, statistic, design):
    table = TABLE[[*columns, "n"]]
    small = jr.analyze(table, statistic, count="n", **design, **FEW)
    huge = jr.analyze(table.assign(n=table["n"] * 10**6), statistic, count="n", **design, **FEW)
    assert huge.n == 1375 * 10**6
    assert "expanded" not in set(huge.summary()["method"])  # the jackknife of cells is cheap
    assert "1,375,000,000" in huge.methods()
    assert np.allclose(1000 * huge.jackknife.se, small.jackknife.se, rtol=0.35)
    assert np.allclose(huge.bootstrap.se, huge.jackknife.se, rtol=0.2)
    assert np.all(np.abs(huge.jackknife.bias) < 0.01 * huge.jackknife.se)


@pytest.mark.parametrize("name", [name for name, s in BUILTINS.items() if not s.by_cluster])
def test_every_builtin_takes_a_billion(name):
    statistic, table = BUILTINS[name], TABLE.assign(n=TABLE["n"] * 10**6)
    column = "dead" if statistic.reads == "yes_no" else "x"
    columns = {"median_survival": ["x", "dead"], "indirect_effect": ["x", "y", "dead"]}.get(name)
    columns = ["x", "y", "dead"] if name == "pca_loadings" else columns
    columns = columns or {"pair": ["x", "y"], "table": ["x", "y"]}.get(statistic.shape, [column])
    between = "g" if statistic.shape in ("two", "several") else None
    table = table[[*columns, *filter(None, [between]), "n"]]
    result = jr.analyze(table, name, between=between, count="n", seed=1, n_resamples=19)
    assert result.to_dict()["n"] == 1375 * 10**6
    assert np.isfinite(result.summary()["estimate"]).all()


def test_the_summary_and_the_figure_of_a_billion_count_individuals():
    result = jr.analyze([1.0, 2, 7], count=[6 * 10**8, 4 * 10**8 - 3, 3], **FEW)
    (values,) = result.to_dict()["values"]
    assert (values["n"], values["median"], values["max"]) == (10**9, 1, 7)
    assert values["sd"] == pytest.approx(0.24**0.5, rel=1e-6)
    assert result.jackknife.se == pytest.approx(values["sd"] / 10**4.5, rel=1e-6)
    ax = result.plot(kind="data")
    assert "600,000,000" in ax.yaxis.get_major_formatter().format_ticks(ax.get_yticks())


def test_the_aspirin_trial():
    result = jr.analyze(ASPIRIN, "odds_ratio", between="group", count="n", **FEW)
    (row,) = result.summary().itertuples()
    assert (row.n, row.estimate) == (22071, pytest.approx(104 * 10845 / (189 * 10933)))
    assert (row.low, row.high) == pytest.approx((0.425, 0.698), abs=0.006)  # R's fisher.test
    assert result.verdict == "sound"
    bars = result.plot(kind="data")[0].patches
    assert [bar.get_width() for bar in bars] == pytest.approx([104 / 11037, 189 / 11034])


def test_a_rare_count_is_drawn_as_a_binomial():
    problem = prepare([1.0, 0.0], "proportion", count=[3, 10**9 - 3])
    drawn = np.round(resample(problem, 4000, seed=1).values[:, 0] * 10**9).astype(int)
    expected = stats.poisson(3).pmf(range(8))
    seen = np.bincount(np.minimum(drawn, 8))
    assert stats.chisquare(seen, 4000 * np.append(expected, 1 - expected.sum())).pvalue > 0.001


@given(st.integers(2, 700), st.integers(1, 2))
def test_a_replicate_depends_only_on_the_seed_and_its_number(total, workers):
    problem = prepare(TABLE[["x", "n"]], "mean", count="n")
    whole = resample(problem, 700, seed=5).values
    assert np.array_equal(resample(problem, total, 5, workers=workers).values, whole[:total])


@pytest.mark.parametrize(
    ("columns", "statistic", "options"),
    [
        (["x"], lambda table: table["x"].std(), {}),
        (["x", "y"], "y ~ center(x)", {}),  # the centre is that of the individuals
        (["x", "y"], "mean", {"cluster": "y"}),
        (["x"], "mean", {"scheme": "bayesian"}),
        (["x"], "mean", {"seed": jr.RSeed(1)}),
    ],
)
def test_what_needs_rows_gets_exactly_the_individuals(columns, statistic, options):
    table, options = TABLE[[*columns, "n"]], {"seed": 1, "n_resamples": 19, **options}
    cells = jr.analyze(table, statistic, count="n", **options)
    rows = jr.analyze(written_out(table), statistic, **options)
    assert np.array_equal(cells.bootstrap.replicates, rows.bootstrap.replicates)


def test_a_small_table_is_tested_as_its_individuals_are():
    table = ASPIRIN.assign(n=[1, 5, 4, 2])
    options = {"between": "group", "permutation": "independent", "alternative": "less"}
    result = jr.analyze(table, "risk_difference", count="n", **options)
    exact = stats.fisher_exact([[1, 5], [4, 2]], alternative="less").pvalue
    assert result.permutation.pvalue == pytest.approx(exact)
    assert "probably_paired" not in [finding.code for finding in result.findings]


@pytest.mark.parametrize(
    ("count", "message"),
    [
        ([3, -1, 2], "index 1, count is -1"),
        ([3, 1.5, 2], "whole numbers"),
        ([3, "few", 2], "count is few"),
        ([3, np.nan, 2], "missing value"),
        ([0, 0, 0], "no rows"),
        ([1, 2], "2 labels for 3 rows"),
        ([1e300, 1, 1], "too many"),
    ],
)
def test_counts_that_are_none_are_refused(count, message):
    with pytest.raises(jr.InputError, match=message):
        jr.analyze([1.0, 2, 3], "mean", count=count)


def test_too_many_individuals_for_a_plain_function_are_refused():
    with pytest.raises(jr.InputError, match="weights argument"):
        jr.analyze([1.0, 2], lambda x: x.mean(), count=[10**9, 10**9])
