"""`jackreport estimate`: each flag reaches the analysis, and each slip gets a message."""

import io
import json
import shlex
import subprocess
import sys

import numpy as np
import pytest
from scipy import stats

import jackreport as jr
from jackreport.cli import main

pytestmark = pytest.mark.usefixtures("in_birds_folder")


@pytest.fixture
def estimate(capsys):
    def run(arguments):
        code = main(["estimate", *shlex.split(arguments), "--resamples", "199", "--json"])
        printed = capsys.readouterr()
        assert code == 0, printed.err
        return json.loads(printed.out)

    return run


def test_json_is_the_analysis_that_python_gives(estimate, birds):
    printed = estimate("birds.csv --column MASS --level 0.9 --alternative less")
    options = {"level": 0.9, "alternative": "less", "n_resamples": 199, "missing": "drop"}
    assert (
        printed["terms"] == jr.analyze(birds["mass"], "mean", seed=1, **options).to_dict()["terms"]
    )
    assert printed["terms"][0]["jackknife"]["se"] == pytest.approx(
        stats.sem(birds["mass"].dropna())
    )
    assert (printed["n"], printed["n_dropped"], printed["seed"]["value"]) == (59, 1, 1)
    assert printed["settings"]["columns"] == ["mass"]


def test_findings_name_rows_of_the_file(estimate):
    found = {
        f["code"]: f["message"].lower() for f in estimate("birds.csv --column mass")["findings"]
    }
    assert "row 7" in found["dropped_rows"]
    assert "row 22" in found["influential_row"]


def mass(birds, **where):
    ((column, label),) = where.items()
    return birds.loc[birds[column] == label, "mass"].dropna()


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("--column mass --by sex", lambda b: [mass(b, sex=s).mean() for s in "MF"]),
        (
            "--column mass --between sex",
            lambda b: [mass(b, sex="M").mean() - mass(b, sex="F").mean()],
        ),
        (
            "--column mass --between site --group marsh --group 'North wood' --statistic median",
            lambda b: [mass(b, site="Marsh").median() - mass(b, site="North wood").median()],
        ),
        ("--column wing --column mass --independent", lambda b: [b.wing.mean() - b.mass.mean()]),
        ("--column wing --statistic 'quantile(0.9)'", lambda b: [b.wing.quantile(0.9)]),
        ("--column wing --statistic 'trimmed_mean(0.1)'", lambda b: [stats.trim_mean(b.wing, 0.1)]),
        ("--formula 'wing ~ nest'", lambda b: np.polyfit(b.nest, b.wing, 1)[::-1]),
        ("--column wing --statistic own.py:spread", lambda b: [stats.median_abs_deviation(b.wing)]),
        (
            "--column mass --between sex --statistic own.py:ratio",
            lambda b: [mass(b, sex="M").mean() / mass(b, sex="F").mean()],
        ),
        (
            "--column mass --column wing --statistic own.py:gap",
            lambda b: [(b.wing - b.mass).mean()],
        ),
        ("--column mass --na 61", lambda b: [b.mass[b.mass != 61].mean()]),
        ("--column sex --replace M=1 --replace F=0", lambda b: [0.5]),
    ],
)
def test_estimates_match_a_direct_computation(estimate, birds, arguments, expected):
    terms = estimate(f"birds.csv {arguments}")["terms"]
    np.testing.assert_allclose([term["estimate"] for term in terms], expected(birds))


@pytest.mark.parametrize(
    ("arguments", "options"),
    [
        ("--seed 7 --workers 2", {"seed": 7}),
        ("--r-seed 7 --convention boot", {"seed": jr.RSeed(7), "convention": "boot"}),
        ("--blocks 12 --adjacent", {"n_blocks": 12, "adjacent": True}),
        ("--block-size 7 --shuffle", {"block_size": 7, "shuffle": True}),
        ("--jackknife delete-1-2", {"variant": "delete-1-2"}),
        ("--blocks 7 --jackknife-weights equal", {"n_blocks": 7, "weights": "equal"}),
        ("--delete-d 30", {"d": 30}),
        ("--scheme 'moving(block_size=5)'", {"scheme": "moving(block_size=5)"}),
        ("--method stabilized", {"methods": ["stabilized"]}),
        ("--strata site --cluster nest", {"strata": "site", "cluster": "nest"}),
    ],
)
def test_flag_is_the_keyword_of_analyze(estimate, birds, arguments, options):
    table = birds[["wing", *(options[role] for role in ("strata", "cluster") if role in options)]]
    expected = jr.analyze(table, "mean", **{"seed": 1, "n_resamples": 199, **options})
    printed = estimate(f"birds.csv --column wing {arguments}")["terms"]
    assert printed == expected.to_dict()["terms"]
    assert printed != estimate("birds.csv --column wing")["terms"]


def test_text_leads_with_the_answer(capsys, monkeypatch):
    numbers = "\n".join(f"{value},5" for value in range(100, 140))
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(f"mass\n{numbers}".encode())))
    assert main(["estimate", "-"]) == 0
    printed = capsys.readouterr()
    assert printed.out.startswith("The mean of mass is 120.0 (95% confidence interval 116.")
    assert printed.out.count("<- recommended") == 1
    assert printed.err == ""


def test_text_opens_with_a_warning_when_nothing_can_be_trusted(capsys):
    assert main(["estimate", "birds.csv", "--column", "mass", "--statistic", "max"]) == 0
    assert capsys.readouterr().out.startswith("Serious problem: No interval can be trusted")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("", 'Name one with --column: "nest", "mass"'),
        ("--column mas", 'Did you mean "mass"?'),
        ("--column mass --statistic meadian", 'Did you mean "median"?'),
        ("--column site", "holds text"),
        ("--column mass --level 95", "write 0.95"),
        ("--column mass --resamples 1", "at least 2"),
        ("--column mass --resamples 9999999999", "fewer resamples"),
        ("--column mass --seed 1 --r-seed 1", "cannot be used together"),
        ("--column mass --between site", '--group "North wood" --group "South field"'),
        ("--column mass --by site --group Mrash", 'Did you mean "Marsh"?'),
        ("--column mass --by mass", "one job"),
        ("--column mass --model logit", "Give --formula too"),
        ("--column mass --shuffle", "--blocks or --block-size"),
        ("--column mass --statistic own.py:sprad", 'Did you mean "spread"?'),
        ("--column mass --statistic own.py:ratio", "one NumPy array for each --column"),
        ("--column mass --statistic own.py", "own.py:FUNCTION"),
        ("--column mass --statistic gone.py:f", 'no file "gone.py"'),
        ("--column mass --replace 61", "CELL=VALUE"),
    ],
)
def test_slip_exits_with_a_message(capsys, arguments, message):
    assert main(["estimate", "birds.csv", *shlex.split(arguments)]) == 2
    printed = capsys.readouterr()
    assert message in printed.err
    assert printed.out == ""


def test_broken_statistic_file_names_its_line(tmp_path, capsys):
    (tmp_path / "broken.py").write_text("import math\nx = math.sqrt(-1)\n")
    assert main(["estimate", "example:nile", "--statistic", f"{tmp_path / 'broken.py'}:f"]) == 2
    assert "line 2: ValueError" in capsys.readouterr().err


def test_help_imports_nothing_heavy():
    script = (
        "import sys; from jackreport.cli import main; main(['report', '--help']);"
        "print({'numpy', 'pandas', 'matplotlib', 'numba'} & set(sys.modules))"
    )
    printed = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout
    assert "--statistic" in printed
    assert printed.endswith("set()\n")
