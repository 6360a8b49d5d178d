"""From R to a report: a statistic that is written only in R, and a saved boot object."""

import json
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.stats import median_abs_deviation

import jackreport as jr
from jackreport import r
from jackreport.cli import main
from jackreport.stats import _written_in_r

RNG = np.random.default_rng(2)
TABLE = pd.DataFrame({"x": RNG.lognormal(size=30), "y": RNG.normal(size=30)})
TABLE = TABLE.assign(site=list("bac") * 10, nest=np.arange(30) // 2)
SAVING = """library(boot)
d <- read.csv("d.csv")
keep <- function(name, b, ...) {
  saveRDS(b, paste0(name, ".rds"))
  found <- boot.ci(b, index = length(b$t0), ...)[-(1:3)]
  cat(name, sprintf("%.15g", sapply(found, function(row) tail(c(row), 2))), "\\n")
}
all <- c("norm", "basic", "perc", "bca")
set.seed(1)
keep("ratio", boot(d, function(d, i) mean(d$y[i]) / mean(d$x[i]), 499), type = all)
unequal <- c(1, 1, 0)[factor(d$site)]
keep("strata", boot(d, function(d, i) coef(lm(y ~ x, d[i, ])), 199, strata = unequal), type = all)
keep("series", tsboot(d$x, mean, 199, l = 4, sim = "geom"), type = all[1:3])
keep("simple", boot(d$x, function(x, i) mean(x[i]), 199, simple = TRUE), type = all[1:3])
suppressWarnings(RNGkind(sample.kind = "Rounding"))
keep("old", boot(d$x, function(x, i) sd(x[i]), 199), type = all)
saveRDS(boot(d$x, function(x, i) x[i][1], 9, sim = "permutation"), "permuted.rds")
saveRDS(boot(d$x, function(x, i) mean(x[i]), 9, weights = d$x), "weighted.rds")
"""


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    TABLE.to_csv("d.csv", index=False)
    Path("mad.R").write_text("spread <- function(x) mad(x, constant = 1)")


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    """The folder of the objects, and by name the ends that boot.ci gives for the last term."""
    folder = tmp_path_factory.mktemp("saved")
    TABLE.to_csv(folder / "d.csv", index=False)
    said = subprocess.run(
        ["Rscript", "-"], input=SAVING, cwd=folder, capture_output=True, text=True, check=True
    )
    rows = (line.split() for line in said.stdout.splitlines())
    return folder, {name: [*map(float, ends)] for name, *ends in rows}


def estimated(capsys, *words):
    assert main(["estimate", *map(str, words), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


@pytest.mark.needs_r
@pytest.mark.parametrize(
    "design",
    [{}, {"strata": TABLE["site"]}, {"cluster": TABLE["nest"]}, {"scheme": "smoothed"}],
    ids=lambda design: "".join(design),
)
def test_a_statistic_in_r_equals_its_twin_in_python(design):
    both = [
        jr.analyze(TABLE["x"], statistic, n_resamples=49, seed=1, **design)
        for statistic in ("mad.R", median_abs_deviation)
    ]
    for field in (lambda a: a.bootstrap.replicates, lambda a: a.jackknife.values):
        np.testing.assert_allclose(*map(field, both), rtol=1e-12)


@pytest.mark.needs_r
@pytest.mark.parametrize(
    "source",
    [
        "function(x, y) c(r = cor(x, y), top = max(x))",
        "function(d) list(r = cor(d$x, d$y), top = max(d$x))",
        "function(d, i) c(r = cor(d$x[i], d$y[i]), top = max(d$x[i]))",
    ],
)
def test_the_function_takes_columns_a_table_or_boots_indices(source):
    Path("own.R").write_text(source)
    result = jr.bootstrap(TABLE[["x", "y"]], "own.R", n_resamples=5, seed=1)
    rows = result.resample(3)
    expected = {"r": rows["x"].corr(rows["y"]), "top": rows["x"].max()}
    assert dict(result.replicates.iloc[3]) == pytest.approx(expected)


@pytest.mark.needs_r
def test_resamples_go_to_r_in_batches(monkeypatch):
    calls, ask = [], _written_in_r._ask
    monkeypatch.setattr(_written_in_r, "_ask", lambda job: calls.append(1) or ask(job))
    jr.bootstrap(TABLE["x"], "mad.R", n_resamples=3000, seed=1)
    assert len(calls) < 150


@pytest.mark.needs_r
def test_rs_own_words_say_why_a_statistic_fails():
    Path("own.R").write_text('function(x) if (max(x) < 4) stop("no giants") else max(x)')
    result = jr.bootstrap([1, 2, 3, 4], "own.R", n_resamples=49, seed=1)
    assert any("no giants" in finding.message for finding in result.findings)
    with pytest.raises(jr.InputError, match="no giants"):
        jr.bootstrap([1, 2, 3], "own.R")


def test_an_r_file_alone_never_reports_the_mean(capsys):
    assert main(["report", "d.csv", "--column", "x", "--r-statistic", "mad.R"]) == 2
    assert "--statistic mad.R" in capsys.readouterr().err


def test_data_only_refuses_a_statistic_in_r():
    with pytest.raises(jr.InputError, match="would run the R code"):
        jr.render("estimate", {"data": "d.csv", "statistic": "mad.R"}, data_only=True)


@pytest.mark.needs_r
@pytest.mark.parametrize("name", ["ratio", "strata", "series", "simple", "old"])
def test_a_saved_object_gives_boot_cis_intervals_without_r(name, saved, capsys, monkeypatch):
    monkeypatch.setenv("PATH", "")
    stored = estimated(capsys, saved[0] / f"{name}.rds")
    ours = {row["method"]: [row["low"], row["high"]] for row in stored["terms"][-1]["intervals"]}
    methods = [method for method in ("normal_bc", "basic", "percentile", "bca") if method in ours]
    np.testing.assert_allclose(np.ravel([ours[m] for m in methods]), saved[1][name], rtol=1e-9)


@pytest.mark.needs_r
@pytest.mark.parametrize(
    ("words", "reason"),
    [
        (["permuted.rds"], "permutations"),
        (["weighted.rds"], "importance weights"),
        (["ratio.rds", "--statistic", "median"], "no use for --statistic"),
    ],
)
def test_what_gives_no_interval_is_refused(words, reason, saved, capsys):
    assert main(["estimate", str(saved[0] / words[0]), *words[1:]]) == 2
    assert reason in capsys.readouterr().err


def test_an_object_that_save_boot_wrote_is_reported(capsys):
    result = jr.bootstrap(TABLE["x"], "mean", n_resamples=199, seed=1)
    r.save_boot(result, "b.rds")
    assert main(["report", "b.rds", "--to", "md", "--engine", "builtin", "--level", "0.9"]) == 0
    text, stored = Path("b-report.md").read_text("utf-8"), jr.read_result("b-report.json")
    assert "90% confidence interval" in text and text.count("![") == 2
    ours = {row["method"]: [row["low"], row["high"]] for row in stored["terms"][0]["intervals"]}
    for method in ("bca", "studentized"):
        expected = result.interval(method, level=0.9, convention="boot")
        assert ours[method] == pytest.approx(list(expected))


def test_given_replicates_have_a_report():
    given = jr.from_replicates({"a": 0.1, "b": 5}, RNG.normal([0, 5], 1, (99, 2)))
    report = jr.report(given, "r.md", labels={"b": "Mass (g)"}, engine="builtin")
    assert "Mass" in report.read_text("utf-8")
    stored = jr.read_result("r.json")
    assert [row["low"] for row in stored["summary"]] == list(given.interval().low)
    assert "few_resamples" in [finding["code"] for finding in stored["findings"]]
