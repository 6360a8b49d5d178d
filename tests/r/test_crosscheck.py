"""The live cross-check. Each session starts R, so cases share one where they can."""

import json
import subprocess
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import jackreport as jr
from jackreport import r
from jackreport._r_process import _r_session, _rpy2_version
from jackreport.analysis import Request, analyze_blocks
from jackreport.cli import main
from jackreport.r import _comparisons
from jackreport.r._crosscheck import check, session_for_checks
from jackreport.reporting import crosscheck as sections
from jackreport.stats._catalog import BUILTINS
from tests.statistics.samples import design_for, sample_for

pytestmark = pytest.mark.needs_r

RNG = np.random.default_rng(1)
x, y = RNG.lognormal(size=24), RNG.normal(3, 1, 24)
STRATA = np.array(list("bca") * 8)
SHAPES = {"column": x, "pair": np.c_[x, y], "two": (x, y[:18]), "several": (x, y[:18], x[:9])}


@pytest.fixture(scope="module")
def session():
    with session_for_checks() as started:
        yield started


@pytest.fixture(autouse=True)
def short_nested_runs(monkeypatch):
    monkeypatch.setattr(_comparisons, "OUTER", 41)
    monkeypatch.setattr(_comparisons, "INNER", 6)


def checked(session, data, statistic, source=None, seed=jr.RSeed(1), n_resamples=99, **design):  # noqa: B008
    result = jr.analyze(data, statistic, seed=seed, n_resamples=n_resamples, **design)
    return check(session, result, source)


def r_values(result, quantity):
    table = result.table()
    return list(table["r"][table["quantity"].str.startswith(quantity)])


def statuses(result, quantity):
    table = result.table()
    return set(table["status"][table["quantity"].str.contains(quantity)])


@pytest.mark.parametrize("name", [*BUILTINS, "quantile(0.8)", "trimmed_mean(0.1)"])
def test_every_builtin_agrees_with_its_r_version(session, name):
    data = sample_for(name)
    strata = tuple(STRATA[: len(s)] for s in data) if isinstance(data, tuple) else STRATA
    result = checked(session, data, name, **design_for(name) or {"strata": strata})
    assert result.passed, result
    assert statuses(result, "estimate|replicates|influence|percentile|basic|normal") == {"pass"}


@pytest.mark.needs_r_bootstrap
@pytest.mark.parametrize("name", ["mean", "sd", "correlation"])
def test_the_bootstrap_package_agrees(session, name):
    result = checked(session, SHAPES[BUILTINS[name].shape], name)
    assert statuses(result, "") == {"pass"}
    for quantity in ("jackknife bias", "BCa acceleration", "bootstrap-t", "stabilized", "ABC"):
        assert statuses(result, quantity)


def test_clusters_models_and_the_old_sampler(session):
    frame = pd.DataFrame({"x": x, "y": y, "nest": np.arange(24) // 2})
    seed = jr.RSeed(3, sample_kind="rounding")
    result = checked(session, frame, jr.stats.ols("y ~ x"), seed=seed, cluster="nest")
    assert statuses(result, "") == {"pass"} and result.terms == ("Intercept", "x")


def test_bca_is_held_against_plain_boot_ci(session):
    """The data are Efron & Tibshirani's (1993), table 10.1."""
    y = [-1200, 2601, -2705, 1982, -1290, 351, -638, -2719]
    z = [8406, 2342, 8187, 8459, 4795, 3516, 4796, 10238]
    result = checked(session, np.c_[y, z], "ratio", n_resamples=2000)
    assert statuses(result, "") == {"pass"}
    assert np.round(r_values(result, "BCa interval")[:2], 6).tolist() == [-0.217126, 0.220936]
    assert np.round(r_values(result, "jackknife-based"), 6).tolist() == [-0.217783, 0.218556]


@pytest.mark.parametrize(
    "options",
    [
        {"alternative": "less", "n_blocks": 5},
        {"alternative": "greater", "convention": "boot", "level": 0.9},
        {"convention": "bootstrap", "block_size": 5, "center": "estimate"},
        {"scheme": "stationary"},
        {"scheme": "moving(3)"},
        {"scheme": "bayesian"},
        {"scheme": "m_out_of_n"},
        {"scheme": "iid(one_fewer=True)", "strata": STRATA},
        {"strata": STRATA, "cluster": np.arange(24) // 6},
    ],
    ids=str,
)
def test_r_recomputes_the_very_numbers_that_are_reported(session, options):
    analysis = jr.analyze(x, "mean", seed=5, n_resamples=99, **options)
    result = check(session, analysis)
    assert statuses(result, "") == {"pass"} and statuses(result, "all 99 replicates")
    shown = analysis.table().set_index("method")[["low", "high"]]
    for method, title in [("percentile", "percentile"), ("t", "jackknife t")]:
        ends = [end for end in shown.loc[method] if np.isfinite(end)]
        assert r_values(result, f"reported {title} ") == pytest.approx(ends, rel=1e-9)
    assert r_values(result, "jackknife standard") == pytest.approx([analysis.jackknife.se])


@pytest.mark.parametrize(
    ("data", "statistic", "options", "title"),
    [
        (x[:5], "mean", {}, "Student t"),
        ((x[:4], y[:5]), "mean_difference", {"alternative": "less"}, "Welch t"),
        ((x[:5], y[:5]), "mean_difference", {"paired": True}, "Student t"),
        ((x[:4], y[:5]), "fold_change", {}, "log-scale t"),
        (x > 1, "proportion", {}, "modified Wilson"),
        ((x, y[:9]), "sd", {}, "studentized"),
    ],
)
def test_base_r_gives_the_classical_intervals(session, data, statistic, options, title):
    assert statuses(checked(session, data, statistic, **options), f"reported {title}") == {"pass"}


def test_a_wrong_reported_interval_fails(session):
    analysis = jr.analyze(x, "mean", seed=5, n_resamples=99)
    part = analysis.groups[None]
    rows = [(*r[:4], r[4] + 1e-6 * (r[1] == "basic"), *r[5:]) for r in part._rows]
    result = check(session, analysis._replaced(_parts=(replace(part, _rows=tuple(rows)),)))
    assert list(result.table().query("status == 'fail'")["quantity"]) == [
        "reported basic interval, lower end"
    ]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"methods": ["stretched", "calibrated"]}, "stretched BCa"),
        ({"scheme": "smoothed"}, "99 of the replicates"),
        ({"n_blocks": 6, "adjacent": True}, "correlated neighbouring blocks"),
        ({"d": 3}, "The jackknife"),
        ({"coverage_runs": 5}, "simulation of coverage"),
    ],
    ids=str,
)
def test_what_was_not_checked_stands_beside_the_verdict(session, options, words):
    result = checked(session, np.sin(np.arange(24) / 1.9), "mean", seed=1, **options)
    assert result.passed and words in sections.answer(result).plain


def test_a_formula_with_a_factor(session):
    frame = pd.DataFrame({"mpg": x, "wt": y, "cyl": [4.0, 6, 8] * 8})
    result = checked(session, frame, "mpg ~ wt + factor(cyl)")
    assert result.passed and len(result.terms) == 4


def test_every_way_of_the_blocks_report_is_checked(session):
    blocks = analyze_blocks(Request({"columns": ["volume"], "resamples": 99}, "blocks"))
    result = check(session, blocks)
    assert result.passed
    assert set(result.table()["group"]) == {way.title for way in blocks.ways.values()}


@pytest.mark.parametrize("options", [{"factor": "dose"}, {"statistic": "fold_change"}], ids=str)
def test_every_contrast_of_a_comparison_is_checked(session, options):
    frame = pd.DataFrame({"x": x, "site": STRATA, "dose": np.arange(24) // 12})
    comparison = jr.compare(
        frame, "x", between="site", control="b", n_resamples=99, seed=1, **options
    )
    result = check(session, comparison)
    assert result.passed, result
    assert set(result.table()["group"]) == set(comparison.summary()["group"])
    assert "tests" in " ".join(result.skipped)


@pytest.mark.parametrize(
    "model", [("seen ~ y", "logit"), ("eggs ~ y", "poisson"), ("x ~ y", "exponential")], ids=str
)
def test_iterative_fits_agree_and_a_wrong_one_fails(session, model):
    frame = pd.DataFrame({"x": x, "y": y, "seen": 1.0 * (x > 1), "eggs": (3 * x).round()})
    analysis = jr.analyze(frame, jr.stats.model(*model), seed=1, n_resamples=49)
    assert statuses(check(session, analysis), "estimate|replicates|percentile") == {"pass"}
    run = analysis.bootstrap._run
    run.values = run.values + 0.01 * run.values.std(where=np.isfinite(run.values))
    assert statuses(check(session, analysis), "replicates") == {"fail"}


def test_counted_individuals_are_checked(session):
    result = checked(session, [1.0, 2, 5], "mean", seed=1, count=np.array([700, 300, 100]))
    assert result.passed and statuses(result, "replicates") == {"pass"}


def test_a_wrong_statistic_fails(session):
    result = checked(session, x, np.std, "function(x) sd(x)")
    assert not result.passed and "FAILED" in repr(result)
    assert statuses(result, "estimate|replicates|percentile") == {"fail"}


def test_an_error_of_one_in_a_million_fails(session):
    assert not checked(session, x, "mean", "function(x) mean(x) * (1 + 1e-6)").passed


def test_names_and_values_cross_as_values(session):
    name = 'é"); stop("ran") #'
    frame = pd.DataFrame({name: np.arange(24) * 5_000_000_000, "site": [name, "b"] * 12})
    source = "function(d) mean(d[[1]][d$site == names(d)[1]])"
    result = checked(session, frame, lambda d: d[name][d["site"] == name].mean(), source)
    assert statuses(result, "estimate|replicates") == {"pass"}


def test_ties_that_rounding_splits_are_explained_with_their_count(session):
    values = np.array([0.1, 0.2, 0.2, 0.3, 0.4, 0.6])
    result = checked(session, values, "mean", 'function(x) Reduce("+", x) / length(x)')
    assert result.passed and "explained" in statuses(result, "BCa interval")
    assert "equal the estimate up to rounding" in repr(result)


def test_constant_data_are_explained(session):
    result = checked(session, [2.0, 2.0, 2.0], "mean")
    assert result.passed and statuses(result, "^percentile") == {"explained"}


def test_rounding_that_swamps_a_value_is_no_pass(session):
    result = checked(session, 1e14 + x, "mean")
    assert statuses(result, "bootstrap bias") == {"inconclusive"} and not result.passed


def test_a_missing_package_is_named(session, monkeypatch):
    versions = session.versions()
    monkeypatch.setattr(session, "versions", lambda: versions | {"bootstrap": None})
    result = checked(session, x, "mean")
    assert set(result.table()["package"]) == {"base", "boot"}
    assert 'install.packages("bootstrap")' in " ".join(result.skipped)
    monkeypatch.setattr(session, "versions", lambda: dict.fromkeys(versions))
    with pytest.raises(jr.DependencyError, match="Nothing could be compared"):
        checked(session, x, "mean")


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (None, "R has no version"),
        ("function(x", "unexpected end of input"),
        ("3", "not a function"),
        ("function(x) range(x)", "must give 1 number"),
        ("function(x) nowhere(x)", "could not find function"),
    ],
)
def test_bad_r_source_is_refused(session, source, message):
    with pytest.raises(jr.InputError, match=message):
        checked(session, x, np.std, source)


def test_a_crash_leaves_python_standing():
    with pytest.raises(jr.DependencyError, match=r"R stopped.*pip install"):
        jr.crosscheck(x, "mean", r_statistic="function(x) tools::pskill(Sys.getpid(), 9)")


def test_a_hang_is_stopped():
    with pytest.raises(jr.DependencyError, match="no answer within 1 seconds"):
        jr.crosscheck(x, "mean", r_statistic="function(x) Sys.sleep(600)", timeout=1)


def test_a_mismatched_rpy2_is_never_loaded(monkeypatch):
    monkeypatch.setattr(_rpy2_version, "r_version", lambda: (4, 2, 2))
    monkeypatch.setattr(_r_session, "installed_rpy2", lambda: "3.6.9")
    with pytest.raises(jr.DependencyError, match=r'3.6.9 does not work.*"rpy2==3.5.17"'):
        jr.crosscheck(x, "mean")


def test_command_line(capsys):
    words = ["crosscheck", "example:stackloss", "--column", "STACKLOSS", "--resamples", "99"]
    assert main([*words, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["passed"] is True
    assert main([*words, "--r-statistic", "function(x) median(x)"]) == 1
    assert "FAILED" in capsys.readouterr().out
    assert main([*words, "--scheme", "stationary", "--alternative", "less"]) == 0
    assert "lower end" not in capsys.readouterr().out


def test_a_report_shows_a_disagreement(tmp_path):
    (tmp_path / "wrong.R").write_text("function(x) median(x)")
    options = {"data": "example:stackloss", "columns": ["STACKLOSS"], "resamples": 99}
    found = sections.run(options | {"r_statistic": str(tmp_path / "wrong.R")})
    assert "disagree" in sections.answer(found).plain
    assert "DIFFERS" in sections.comparison(found).source


def test_a_failure_reaches_the_box_the_json_the_terminal_and_the_exit_code(tmp_path, capsys):
    (tmp_path / "wrong.R").write_text("function(x) mean(x) + 1")
    words = ["example:stackloss", "--column", "STACKLOSS", "--resamples", "99", "--crosscheck"]
    words += ["--r-statistic", str(tmp_path / "wrong.R")]
    assert main(["report", *words, "-o", str(tmp_path / "r.md"), "--engine", "builtin"]) == 1
    assert "disagree" in capsys.readouterr().err
    opening = " ".join((tmp_path / "r.md").read_text(encoding="utf-8").split("\n## ")[0].split())
    assert "Do not rely on the result" in opening and "R and jackreport disagree" in opening
    stored = jr.read_result(tmp_path / "r.json")
    assert (stored["verdict"], stored["crosscheck"]["passed"]) == ("untrusted", False)
    assert "crosscheck_failed" in [finding["code"] for finding in stored["findings"]]
    assert main(["estimate", *words]) == 1
    assert capsys.readouterr().out.startswith("Serious problem: Do not rely")


def test_boot_ci_accepts_a_saved_result(tmp_path):
    result = jr.bootstrap((x, y), "mean_difference", n_resamples=999, seed=1)
    path = r.save_boot(result, tmp_path / "result.rds")
    script = (
        "found <- boot::boot.ci(readRDS(commandArgs(TRUE)));"
        'cat(sprintf("%.15g", sapply(found[4:8], function(row) tail(c(row), 2))))'
    )
    said = subprocess.run(["Rscript", "-e", script, path], capture_output=True, check=True)
    methods = ["normal_bc", "basic", "studentized", "percentile", "bca"]
    ours = result.intervals(methods, convention="boot")[["low", "high"]].to_numpy().ravel()
    np.testing.assert_allclose([*map(float, said.stdout.split())], ours, rtol=1e-9)
