"""Questions that labs ask about groups, each in one command, against R 4.2's answers.

cats: Fisher (1947). plants: Dobson (1983). sleep: Cushny & Peebles (1905). teeth: Bliss (1952).
pups: Pinheiro & Bates (2000). births: Hosmer & Lemeshow (1989). iris: Anderson (1935). glucose:
Smith et al. (1988). All are as R's datasets, MASS and nlme distribute them. aspirin: the
Physicians' Health Study (1988). triplicates is made up.
"""

import contextlib
import io
import json
import shlex
from pathlib import Path

import pytest
from pytest import approx

from jackreport.cli._app import main

DATA = Path(__file__).with_name("data")


def answer(command):
    file, *words = shlex.split(command)
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        assert main(["compare", str(DATA / file), *words, "--json", "--coverage-runs=0"]) == 0
    return json.loads(printed.getvalue())


def estimates(result):
    return [row["estimate"] for row in result["summary"]]


def ends(result, row=0):
    return [result["summary"][row][end] for end in ("low", "high")]


def test_two_groups():
    result = answer("cats.csv --column Hwt --between Sex --control F")
    assert estimates(result) == approx([2.120552753])  # t.test
    assert ends(result) == approx([1.477352, 2.763753], abs=0.05)
    assert result["sentence"].startswith("The difference in mean Hwt (M minus F) is 2.12,")


def test_treatments_against_a_control():
    result = answer("plants.csv --column weight --between group --control ctrl")
    assert estimates(result) == approx([-0.371, 0.494])  # lm(weight ~ group)
    for row in result["contrasts"]:
        assert row["simultaneous_low"] < row["low"] < row["high"] < row["simultaneous_high"]


def test_before_and_after_in_long_form():
    result = answer("sleep.csv --column extra --between group --subject ID --control 1")
    assert estimates(result) == approx([1.58])  # t.test(paired = TRUE)
    assert ends(result) == approx([0.7001142367, 2.4598857633])
    assert "(group 2 minus group 1)" in result["sentence"]
    assert "10 pairs" in result["sentence"]
    assert not any("10 rows" in finding["message"] for finding in result["findings"])


def test_two_factors():
    result = answer("teeth.csv --column len --between supp --control OJ --factor dose")
    # lm(len ~ supp * factor(dose)), and tapply for the cells
    assert estimates(result) == approx([-5.25, -5.93, 0.08, -0.68, 5.33, 6.01])
    assert result["summary"][4]["group"] == "VC − OJ, dose 2 against dose 0.5"
    assert ends(result, 4) == approx([0.7253814, 9.9346186], abs=0.5)
    means = [cell["mean"] for cell in result["values"]]
    assert means == approx([13.23, 7.98, 22.70, 16.77, 26.06, 26.14])
    assert "on dose" in result["sentence"]
    assert "from dose 1 to dose 2, it changes by 6.0" in result["sentence"]


def test_pups_within_litters():
    command = "pups.csv --column weight --between Treatment --control Control"
    result = answer(f"{command} --cluster Litter")
    assert estimates(result) == approx([-0.3963994911])  # lm(weight ~ Treatment)
    # lme(weight ~ Treatment, random = ~ 1 | Litter) gives 0.068.
    assert 0.04 < result["contrasts"][0]["pvalue"] < 0.1
    assert ends(result)[0] < 0 < ends(result)[1]
    assert "repeated_ids" in {finding["code"] for finding in answer(command)["findings"]}


def test_two_proportions():
    command = "births.csv --column low --between smoke --control no"
    result = answer(command)
    assert estimates(result) == approx([0.4054054054 - 0.2521739130])  # prop.table
    for words in ("low = yes", "40.5%", "25.2%", "15.3 percentage points"):
        assert words in result["sentence"]
    # Twice fisher.test(alternative = "greater")
    assert result["contrasts"][0]["pvalue"] == approx(0.04042507, abs=0.008)
    result = answer(f"{command} --statistic odds_ratio")
    assert estimates(result) == approx([2.0219435737])  # glm(binomial), confint.default
    assert ends(result) == approx([1.0806599, 3.7831106], rel=0.02)


def test_a_table_of_counts():
    result = answer(
        "aspirin.csv --column attack --between group --control placebo --count n "
        "--statistic odds_ratio"
    )
    assert estimates(result) == approx([0.54583545685])  # glm(binomial, weights = n)
    assert ends(result) == approx([0.4290419, 0.6944225], rel=0.01)
    assert result["summary"][0]["n"] == 22_071


@pytest.mark.parametrize(
    ("option", "expected"),
    [
        ("", [7.466666667, 4.070210797, 10.863122536]),  # t.test
        ("--statistic fold_change", [8.501921903, 5.533304261, 13.063202860]),  # of the logs
    ],
)
def test_triplicates(option, expected):
    result = answer(
        f"triplicates.csv --column expression --between group --control control {option}"
    )
    assert [*estimates(result), *ends(result)] == approx(expected)


def test_an_effect_size_in_a_subset():
    result = answer(
        'teeth.csv --column len --between supp --control OJ --where "dose == 0.5" '
        "--statistic hedges_g"
    )
    # Student's t * sqrt(2 / 10) * gamma(9) / gamma(8.5) / 3
    assert estimates(result) == approx([-1.357509389])
    assert result["summary"][0]["n"] == 20
    assert "dose == 0.5" in result["sentence"]


def test_several_outcomes():
    result = answer(
        "iris.csv --column Sepal.Length --column Sepal.Width --between Species "
        "--group virginica --group versicolor"
    )
    assert estimates(result) == approx([0.652, 0.204])  # tapply(..., mean)
    assert [row["outcome"] for row in result["contrasts"]] == ["Sepal.Length", "Sepal.Width"]


def test_roc_area():
    result = answer("glucose.csv --column glu --between type --control No --statistic auc")
    assert estimates(result) == approx([0.7889928699])  # wilcox.test's W / (68 * 132)
