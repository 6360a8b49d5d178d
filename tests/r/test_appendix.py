"""The R code of an estimate report is run, and must print the report's numbers."""

import re
import subprocess

import numpy as np
import pandas as pd
import pytest

from jackreport.analysis import Request, analyze_blocks, analyze_file, compare_file, fit_file
from jackreport.r._script import script_for
from jackreport.reporting.crosscheck import r_appendix

AWKWARD = 'mass "); stop("ran") # \\ `é` {{< x >}} 𝛼'
CASES = {
    "median": {"columns": [AWKWARD], "statistic": "median"},
    "mean, one-sided": {"columns": [AWKWARD], "alternative": "less", "level": 0.9},
    "by": {"columns": ["y"], "statistic": "sd", "by": "site", "convention": "boot"},
    "two terms": {"columns": [AWKWARD, "y"], "statistic": "cv", "convention": "bootstrap"},
    "far quantile": {"columns": [AWKWARD, "y"], "statistic": "quantile(0.96)"},
    "strata": {"columns": [AWKWARD, "y"], "statistic": "correlation", "strata": "site"},
    "strata, ranks": {"columns": ["y"], "statistic": "trimmed_mean(0.1)", "strata": "site"},
    "between": {"columns": ["y"], "between": "site", "groups": ["b", AWKWARD]},
    "between, strata": {"columns": ["y"], "between": "sex", "strata": "site"},
    "between, each": {"columns": ["y"], "between": "sex", "statistic": "sd"},
    "paired": {"columns": [AWKWARD, "y"], "statistic": "mean_difference", "strata": "sex"},
    "independent": {"columns": [AWKWARD, "y"], "independent": True, "statistic": "mean_ratio"},
    "cluster": {"columns": ["y"], "cluster": "nest"},
    "cluster, strata": {"columns": ["y"], "cluster": "nest", "strata": "sex"},
    "formula": {"formula": "y ~ z"},
    "factor": {"formula": "log(y) ~ C(sex) + I(z^2)"},
    "success": {"columns": ["sex"], "success": "f", "statistic": "proportion"},
    "count": {"columns": ["y"], "count": "copies"},
    "where": {"columns": ["log(y)"], "where": "z > -2 and sex != 'x'"},
}


@pytest.fixture
def table(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rng = np.random.default_rng(3)
    frame = pd.DataFrame({AWKWARD: rng.lognormal(size=60), "y": rng.normal(5, 1, 60)}).round(3)
    frame["z"] = rng.normal(size=60)
    frame["site"] = rng.choice(["b", "Z", AWKWARD], 60)
    frame["sex"], frame["nest"] = rng.choice(["m", "f"], 60), rng.integers(15, size=60)
    frame["copies"] = rng.integers(3, size=60)
    frame.loc[4, "y"] = frame.loc[9, "site"] = np.nan
    frame.to_csv("birds.csv", index=False)
    return frame


def analysed(data="birds.csv", **options):
    return analyze_file(Request({"data": data, "r_seed": 4, "resamples": 199, **options})).analysis


TELL = """print <- function(x) {
  ends <- function(row) tail(c(row), 2)
  if (inherits(x, "boot")) x <- rbind(x$t0, apply(x$t, 2, sd))
  if (inherits(x, "bootci")) x <- sapply(x[-(1:3)], ends)
  if (is.numeric(x)) cat(sprintf("%.15g", x), "")
}
"""
TYPES = {"norm": "normal_bc", "basic": "basic", "perc": "percentile", "bca": "bca_regression"}


def run_in_r(scripts):
    """For each script, the numbers in everything that it prints."""
    sources = []
    for number, script in enumerate(scripts):
        exec((script.export or "").replace("data.csv", f"{number}.csv"), {})
        source = script.source.replace('"data.csv"', f'"{number}.csv"')
        sources.append(f'local({{\n{source}\n}})\ncat("\\n")\n')
    program = TELL + "".join(sources)
    said = subprocess.run(["Rscript", "-"], input=program, capture_output=True, text=True)
    assert said.returncode == 0, said.stderr
    return [[*map(float, line.split())] for line in said.stdout.splitlines()]


def reported(result, script):
    """What the script should print: the estimates, and the intervals by boot's rules."""
    settings, numbers = result.settings, []
    level = settings["level"] if settings["alternative"] == "two-sided" else 0.8
    methods = [method for kind, method in TYPES.items() if f'"{kind}"' in script.source]
    for part in result.groups.values():
        numbers += list(part.bootstrap.table()[["estimate", "se"]].to_numpy().ravel())
        ends = part.bootstrap.intervals(methods, level=level, convention="boot")
        numbers += list(ends[["low", "high"]].to_numpy().ravel())
        for test, method in [("t.test(", "student"), ("t.test(", "welch"), ("prop.t", "wilson")]:
            if test in script.source and method in set(part.table()["method"]):
                numbers += list(part.bootstrap.interval(method))
    return numbers


def assert_reproduced(results, scripts):
    for result, script, theirs in zip(results, scripts, run_in_r(scripts), strict=True):
        ours = reported(result, script)
        np.testing.assert_allclose(theirs, ours, rtol=1e-9, atol=1e-12, err_msg=script.source)


@pytest.mark.needs_r
def test_the_script_is_short_and_prints_the_reports_numbers(table):
    results = [analysed(**options) for options in CASES.values()]
    scripts = [script_for(result) for result in results]
    exported = {name for name, script in zip(CASES, scripts, strict=True) if script.export}
    assert exported == {"independent", "where"}
    assert all(len(script.source.splitlines()) <= 18 for script in scripts)
    assert sum('"bca"' in script.source for script in scripts) >= len(CASES) - 1
    assert_reproduced(results, scripts)


@pytest.mark.needs_r
def test_files_that_read_csv_would_misread_and_statistics_of_ones_own(table, tmp_path):
    table[:10].to_csv("short.csv", sep=";", decimal=",", index=False)
    table.to_csv("long.csv", sep=";", decimal=",", index=False)
    (tmp_path / "own.py").write_text("def spread(x):\n    return abs(x - x.mean()).mean()\n")
    (tmp_path / "own.R").write_text("slope <- function(d, i) cov(d[i, 1], d[i, 2]) / var(d[i, 1])")
    results = [analysed("short.csv", columns=["z"]), analysed("long.csv", columns=["y"], by="sex")]
    results.append(analysed(columns=["y"], statistic="own.py:spread"))
    results.append(analysed(columns=["y", "z"], statistic="own.R"))
    source = "centred <- function(x) x - mean(x)\nfunction(x) mean(abs(centred(x)))"
    scripts = [script_for(result, source) for result in results]
    assert "read.csv" not in scripts[0].source
    assert_reproduced(results, scripts)


@pytest.mark.needs_r
def test_the_script_of_a_series_agrees_within_monte_carlo_error(table):
    asked = {"data": "birds.csv", "columns": ["y"], "order": "z", "resamples": 2000}
    result = analyze_blocks(Request(asked, "blocks"))
    script, ours = script_for(result), result.ways["stationary"].result
    assert 'sim = "geom"' in script.source
    estimate, se, *_ = run_in_r([script])[0]
    assert estimate == pytest.approx(ours.estimate, rel=1e-12)
    assert se == pytest.approx(ours.se, rel=4 / np.sqrt(2000))


@pytest.mark.needs_r
def test_the_script_of_a_glm_agrees_as_far_as_glm_converges(table):
    result = analysed(formula="copies ~ z", model="poisson")
    script = script_for(result)
    np.testing.assert_allclose(run_in_r([script])[0], reported(result, script), atol=1e-6)


@pytest.mark.needs_r
def test_the_script_of_a_comparison_repeats_each_contrast(table):
    designs = [
        {"columns": ["y"], "between": "site", "control": "b", "statistic": "median"},
        {"columns": ["y"], "between": "sex", "factor": "site", "groups": ["f", "m"]},
        {"columns": ["y", "z"], "paired": True},
    ]
    asked = {"data": "birds.csv", "r_seed": 4, "resamples": 199, "coverage_runs": 0}
    results = [compare_file(Request(asked | design, "compare")) for design in designs]
    scripts = [script_for(result) for result in results]
    for result, script, theirs in zip(results, scripts, run_in_r(scripts), strict=True):
        ours = [n for contrast in result._contrasts for n in reported(contrast.analysis, script)]
        np.testing.assert_allclose(theirs, ours, rtol=1e-9, err_msg=script.source)


@pytest.mark.needs_r
def test_the_script_of_a_fit_gives_its_parameters(table):
    asked = {"data": "birds.csv", "formula": "y ~ z", "resamples": 99, "coverage_runs": 0}
    designs = [{"model": "exponential", "scheme": "iid", "r_seed": 1}, {"scheme": "wild"}]
    curve, line = (fit_file(Request(asked | design, "fit")) for design in designs)
    scripts = [script_for(curve), script_for(line)]
    of_curve, of_line = run_in_r(scripts)
    np.testing.assert_allclose(of_curve, reported(curve._together, scripts[0]), atol=1e-5)
    np.testing.assert_allclose(of_line[:4:2], line._together.estimate, rtol=1e-9)
    assert "its intervals differ" in str(scripts[1].about)


def test_users_text_enters_only_as_escaped_strings(table):
    source = script_for(analysed(columns=[AWKWARD], by="site")).source
    assert source.isascii() and "{{<" not in source
    assert "stop" not in re.sub(r'"(\\.|[^"\\])*"', "", source)


def test_the_appendix_claims_exactness_only_under_rs_seed(table):
    assert "gives the numbers in this report" in r_appendix(analysed(columns=["y"])).plain
    assert "differ from this report" in r_appendix(analysed(columns=["y"], r_seed=None)).plain


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"columns": ["y"], "scheme": "bayesian"}, "not the ordinary bootstrap"),
        ({"formula": "y ~ bs(z, df=3)"}, "R writes differently"),
    ],
)
def test_no_script_where_r_has_no_short_equivalent(table, options, reason):
    appendix = r_appendix(analysed(r_seed=None, **options))
    assert reason in appendix.plain and "library(boot)" not in appendix.source
