"""What every result offers, and the one verdict behind all its views."""

import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import jackreport as jr
from jackreport._render._markdown import escape
from jackreport._results._bibliography import citation, entries
from jackreport._results._prose import Prose
from jackreport.cli import main

RNG = np.random.default_rng(3)
X, Y = RNG.normal(10, 2, (2, 40))
TABLE = pd.DataFrame({"mass": X, "wing": Y, "sex": ["f", "m"] * 20})
COLUMNS = ["group", "term", "estimate", "low", "high", "level", "method", "n", "verdict"]


@pytest.mark.parametrize(
    ("data", "statistic", "options", "opening"),
    [
        (X, "mean", {}, "The mean is "),
        ((X, Y), "mean_difference", {}, "The difference in means (sample 1 minus sample 2) is"),
        (np.c_[X, Y], "correlation", {}, "The correlation between column 1 and column 2 is"),
        (TABLE[["mass", "wing"]], "sd", {}, "The standard deviation of mass is"),
        (TABLE[["mass", "sex"]], "median", {"by": "sex"}, "The median of mass is"),
        (TABLE[["mass", "sex"]], "mean_ratio", {"between": "sex"}, "The ratio of mean mass (f ov"),
        (TABLE, "mass ~ wing + sex", {}, "The intercept is"),
        (TABLE, lambda t: t["mass"].std(), {"cluster": np.arange(40) // 2}, 'The statistic "stat'),
    ],
)
def test_an_analysis_of_any_data_offers_the_protocol(data, statistic, options, opening):
    result = jr.analyze(data, statistic, seed=1, n_resamples=999, **options)
    summary, stored = result.summary(), json.loads(json.dumps(result.to_dict(), allow_nan=False))
    assert result.sentence().startswith(opening)
    assert list(summary.columns) == COLUMNS
    best = result.table().query("recommended")
    assert summary[["low", "high"]].to_numpy().tolist() == best[["low", "high"]].to_numpy().tolist()
    assert (stored["kind"], stored["verdict"]) == ("estimate", result.verdict)
    assert [row["low"] for row in stored["summary"]] == list(summary["low"])
    keys = re.findall(r"^@\w+\{(\w+),", result.bibtex(), re.MULTILINE)
    assert "efron1979" in keys
    assert all(citation(key) in result.methods() for key in keys)
    assert result.plot().figure.axes


def test_each_row_has_its_own_verdict():
    table = pd.DataFrame({"y": [*X, 5, 5, 5, 5, 5, 5], "site": ["a"] * 40 + ["b"] * 6})
    result = jr.analyze(table, "mean", by="site", seed=1)
    assert list(result.summary()["verdict"]) == ["sound", "untrusted"]
    assert result.verdict == "untrusted"
    assert result.sentence().startswith("Do not rely on the result for b. No interval can be")


def test_a_doubt_about_the_jackknife_alone_leaves_the_verdict():
    result = jr.analyze(RNG.normal(size=201), "median", seed=1)
    assert "jackknife_unsuitable" in [finding.code for finding in result.findings]
    assert result.verdict == "sound"


def test_the_terminal_and_the_json_distrust_alike(tmp_path, capsys):
    words = ["estimate", "example:engel", "--column", "foodexp", "--statistic", "max"]
    main(words)
    assert capsys.readouterr().out.startswith("Serious problem: No interval can be trusted here")
    main([*words, "--json"])
    stored = json.loads(capsys.readouterr().out)
    assert stored["verdict"] == "untrusted"
    assert stored["sentence"].startswith("No interval can be trusted here")


@given(st.text())
def test_a_value_in_prose_stays_text(name):
    sentence = Prose("**{inner}** (@efron1979)", inner=Prose("*{name}*", name=name))
    assert str(sentence) == f"{name} (Efron 1979)"
    assert escape(sentence) == f"***{escape(name)}*** (Efron 1979)"
    assert list(sentence.sources()) == ["efron1979"]


def test_the_bibliography_holds_every_work_cited():
    code = "".join(f.read_text(encoding="utf-8") for f in Path(jr.__file__).parent.rglob("*.py"))
    assert set(re.findall(r"@([a-z]+\d{4})\b", code)) <= set(entries())
