"""Statistics and methods describe themselves, and nothing is inferred from a name."""

import json
import runpy
from pathlib import Path
from unittest import mock

import numpy as np
import pytest

import jackreport as jr
from jackreport.cli import main
from jackreport.resampling._intervals._registry import METHODS
from jackreport.stats._catalog import BUILTINS

ADDITIONS = Path(__file__).with_name("additions.py")
ENGEL = jr.read_table("example:engel")
RMS = np.sqrt(np.mean(ENGEL["foodexp"] ** 2))


@pytest.fixture
def added():
    with mock.patch.dict(BUILTINS), mock.patch.dict(METHODS):
        runpy.run_path(str(ADDITIONS))
        yield


def printed(capsys, *words):
    assert main(["estimate", *words, "--resamples", "999"]) == 0
    return capsys.readouterr().out


def test_additions_reach_the_terminal_and_its_json(added, capsys):
    words = ["example:engel", "--column", "foodexp", "--statistic", "rms"]
    text = printed(capsys, *words)
    assert text.startswith(f"The root mean square of foodexp is {RMS:.0f} ")
    assert "Chebyshev" in text
    stored = json.loads(printed(capsys, *words, "--json"))
    assert stored["sentence"].startswith("The root mean square of foodexp is")
    (term,) = stored["terms"]
    (row,) = (row for row in term["intervals"] if row["method"] == "chebyshev")
    assert row["high"] == pytest.approx(RMS + term["bootstrap"]["se"] / np.sqrt(0.05))


def test_additions_reach_a_report(tmp_path):
    given = {"columns": "foodexp", "statistic": f"{ADDITIONS}:rms", "resamples": 999}
    given["coverage_runs"] = 0
    report = jr.render("estimate", given, output=tmp_path / "r.md", engine="builtin")
    text = report.read_text(encoding="utf-8")
    assert text.startswith("# The root mean square of foodexp")
    assert f"The root mean square of foodexp is **{RMS:.0f}**" in text
    assert "*Chebyshev:* as wide as Chebyshev" in text
    assert "Cohen, J. (1988)" in text


def test_a_new_method_is_offered_only_where_its_needs_are_met(added):
    flow = jr.read_table("example:nile")["volume"]
    series = jr.analyze(flow, "mean", scheme="stationary", seed=1, n_resamples=99)
    assert "chebyshev" not in set(series.table()["method"])
    with pytest.raises(jr.InputError, match="depend on their neighbours"):
        series.bootstrap.interval("chebyshev")


@pytest.mark.parametrize("name", ["ratio", "slope", "correlation", "cohens_d", "f_statistic"])
def test_a_function_is_not_described_as_the_built_in_of_its_name(name, tmp_path, capsys):
    (tmp_path / "own.py").write_text(f"def {name}(x, y):\n    return (y / x).min()\n")
    words = ["example:engel", "--column", "income", "--column", "foodexp"]
    text = printed(capsys, *words, "--statistic", f"{tmp_path / 'own.py'}:{name}")
    assert f'The statistic "{name}" of income and foodexp is' in " ".join(text.split())


def test_a_function_named_mean_is_not_replaced_between_groups(tmp_path, capsys):
    (tmp_path / "own.py").write_text(
        "import jackreport as jr\n"
        "def mean(a, b):\n    return a.mean() + b.mean()\n"
        "total = jr.stats.custom(mean)\n"
    )
    words = ["example:anes96", "--column", "age", "--between", "vote", "--json"]
    stored = json.loads(printed(capsys, *words, "--statistic", f"{tmp_path / 'own.py'}:total"))
    expected = jr.read_table("example:anes96").groupby("vote")["age"].mean().sum()
    assert stored["summary"][0]["estimate"] == pytest.approx(expected)


@pytest.mark.parametrize("name", BUILTINS)
def test_every_built_in_is_in_r(name):
    assert BUILTINS[name].in_r.plain.startswith("function(")
