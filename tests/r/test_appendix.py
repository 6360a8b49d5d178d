"""The R code of an estimate report is run, and must print the report's numbers."""

import re
import subprocess

import numpy as np
import pandas as pd
import pytest

from jackreport.analysis._file_analysis import analyze_file
from jackreport.analysis._request import Request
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
}


@pytest.fixture
def table(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rng = np.random.default_rng(3)
    frame = pd.DataFrame({AWKWARD: rng.lognormal(size=60), "y": rng.normal(5, 1, 60)}).round(3)
    frame["z"] = rng.normal(size=60)
    frame["site"] = rng.choice(["b", "Z", AWKWARD], 60)
    frame["sex"], frame["nest"] = rng.choice(["m", "f"], 60), rng.integers(15, size=60)
    frame.loc[4, "y"] = frame.loc[9, "site"] = np.nan
    frame.to_csv("birds.csv", index=False)
    return frame


def analysed(data="birds.csv", **options):
    return analyze_file(Request({"data": data, "r_seed": 4, "resamples": 199, **options}))


def run_in_r(sources):
    """For each script, the numbers in everything that it prints."""
    tell = 'print <- function(x) if (is.numeric(x)) cat(sprintf("%.15g", base::t(x)), "")\n'
    script = tell + "".join(f'local({{\n{source}\n}})\ncat("\\n")\n' for source in sources)
    said = subprocess.run(["Rscript", "-"], input=script, capture_output=True, text=True)
    assert said.returncode == 0, said.stderr
    return [[*map(float, line.split())] for line in said.stdout.splitlines()]


def reported(result, script):
    numbers = []
    for part in result.analysis.groups.values():
        jackknife, intervals = part.jackknife.table(), part.table().set_index(["term", "method"])
        for k, row in part.bootstrap.table().iterrows():
            numbers += [row["estimate"], row["se"], row["bias"]]
            numbers += [jackknife["se"][k]] * ("jackknife_se" in script.source)
            for method in script.methods:
                ends = intervals.loc[(row["term"], method), ["low", "high"]]
                numbers += [end for end in ends if not np.isinf(end)]
    return numbers


def assert_reproduced(results, scripts):
    printed = run_in_r(script.source for script in scripts)
    for result, script, theirs in zip(results, scripts, printed, strict=True):
        parts = result.analysis.groups.values()
        recommended = {best.method for part in parts for best in part.recommended.values()}
        assert {"percentile", "bca", *recommended} <= set(script.methods)
        ours = reported(result, script)
        np.testing.assert_allclose(theirs, ours, rtol=1e-9, atol=1e-12, err_msg=script.source)


@pytest.mark.needs_r
def test_the_script_prints_the_reports_numbers(table):
    results = [analysed(**options) for options in CASES.values()]
    scripts = [script_for(result) for result in results]
    assert all("read.csv" in script.source and script.export is None for script in scripts)
    assert "studentized" in scripts[1].methods
    assert_reproduced(results, scripts)


@pytest.mark.needs_r
def test_files_that_read_csv_would_misread(table, tmp_path):
    table[:20].to_csv("short.csv", sep=";", decimal=",", index=False)
    table.to_csv("long.csv", sep=";", decimal=",", index=False)
    (tmp_path / "own.py").write_text("def spread(x):\n    return abs(x - x.mean()).mean()\n")
    results = [analysed(name, columns=["y"], by="sex") for name in ("short.csv", "long.csv")]
    results.append(analysed(columns=["y"], statistic="own.py:spread"))
    source = "centred <- function(x) x - mean(x)\nfunction(x) mean(abs(centred(x)))"
    scripts = [script_for(result, source) for result in results]
    assert "read.csv" not in scripts[0].source
    exec(scripts[1].export, {})
    assert_reproduced(results, scripts)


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
        ({"formula": "y ~ site"}, "more than a sum of numeric columns"),
    ],
)
def test_no_script_where_r_has_no_short_equivalent(table, options, reason):
    appendix = r_appendix(analysed(r_seed=None, **options))
    assert reason in appendix.plain and "library(boot)" not in appendix.source
