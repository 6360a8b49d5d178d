"""A permutation test beside an estimate: in Python, the terminal and the report."""

import json

import numpy as np
import pytest
from scipy import stats

import jackreport as jr
from jackreport.cli import main
from jackreport.reporting import estimate

A, B = [3.1, 4.7, 2.2, 5.9, 4.4, -3.8], [2.0, 3.3, 1.6, 4.1, 4.9, 2.5]


def difference(a, b):
    return np.mean(a) - np.mean(b)


@pytest.fixture
def pairs(tmp_path):
    rows = "".join(f"{a},{b}\n" for a, b in zip(A, B, strict=True))
    (tmp_path / "pairs.csv").write_text("a,b\n" + rows)
    return str(tmp_path / "pairs.csv")


@pytest.mark.parametrize(
    ("options", "data", "function", "kind"),
    [
        ("--column b --independent --permutation independent", (A, B), difference, "independent"),
        (
            "--column b --statistic mean_difference --permutation paired",
            (A, B),
            difference,
            "samples",
        ),
        ("--permutation paired", (A,), np.mean, "samples"),
        (
            "--column b --statistic correlation --permutation association",
            (B,),
            lambda b: np.corrcoef(A, b)[0, 1],
            "pairings",
        ),
    ],
)
def test_exact_pvalues_equal_scipys(pairs, capsys, options, data, function, kind):
    command = ["estimate", pairs, "--resamples", "999", "--column", "a", *options.split()]
    assert main([*command, "--json"]) == 0
    stored = json.loads(capsys.readouterr().out)["terms"][0]["permutation"]
    expected = stats.permutation_test(data, function, permutation_type=kind).pvalue
    assert (stored["pvalue"], stored["exact"]) == (pytest.approx(expected), True)
    assert main(command) == 0
    assert f"p = {expected:.2g} (exact)" in " ".join(capsys.readouterr().out.split())


@pytest.mark.parametrize("seed", [4, jr.RSeed(4)])
def test_the_test_and_the_bootstrap_leave_each_other_alone(birds, seed):
    table, options = birds[["wing", "mass", "sex"]].dropna(), {"n_resamples": 199, "seed": seed}
    both = jr.analyze(table, "correlation", strata="sex", permutation="association", **options)
    test = jr.permutation_test(table, "correlation", strata="sex", kind="association", **options)
    boot = jr.bootstrap(table, "correlation", strata="sex", **options)
    assert (both.permutation.null == test.null).all()
    assert (both.bootstrap.replicates == boot.replicates).all()
    assert "pvalue" in repr(both)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--between sex --permutation paired", "no matched rows"),
        ("--permutation independent", "--between"),
        ("--between sex --cluster nest --permutation independent", "cluster"),
        ("--scheme stationary --permutation paired", "moves single rows"),
        ("--block-size 5 --permutation paired", "moves single rows"),
        ("--permutation association", "two variables"),
        ("--permutation pared", '"paired"'),
    ],
)
def test_a_test_that_does_not_fit_the_design_is_refused(in_birds_folder, capsys, options, cause):
    assert main(["estimate", "birds.csv", "--column", "wing", *options.split()]) == 2
    assert cause in capsys.readouterr().err


@pytest.mark.parametrize("by", [None, "site"])
def test_the_report_explains_the_test(in_birds_folder, by):
    parameters = {"data": "birds.csv", "columns": ["wing", "mass"], "statistic": "slope", "by": by}
    parameters |= {"permutation": "association", "resamples": 199, "coverage_runs": 0}
    results = estimate.run(parameters)
    section = estimate.test(results).source.replace("\\", "")
    assert "the values of mass were shuffled" in section
    assert all(f"{case.part.permutation.pvalue:.2g}" in section for case in results._estimates)
    assert "Pitman, E." in estimate.methods(results).source
    assert "--permutation association" in estimate.reproduce(results).source
