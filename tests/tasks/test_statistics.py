"""Questions that labs answer with a named statistic, each in one command, against R 4.2.

rivers: World Almanac (1975). mammals: Allison & Cicchetti (1976). trees: Condit et al. (2002).
quadrats: Jongman, ter Braak & van Tongeren (1987). remission: Gehan (1965). rails: Pinheiro & Bates
(2000). cars: Henderson & Velleman (1981). iris: Anderson (1935). All are as R's datasets, MASS,
nlme and vegan distribute them. seedlings and none_alive are made up.
"""

import json
import shlex
from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

from jackreport.cli import main

DATA = Path(__file__).with_name("data")


@pytest.fixture
def answer(capsys):
    """What `jackreport report` computes for these words, without the cost of rendering it."""

    def run(command):
        file, *words = shlex.split(command)
        assert main(["estimate", str(DATA / file), *words, "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return run


def numbers(result, row=0):
    return [result["summary"][row][name] for name in ("estimate", "low", "high")]


def test_median(answer):
    assert numbers(answer("rivers.csv --statistic median"))[0] == 425


def test_proportion(answer):
    some = answer("seedlings.csv --column fate --success alive")
    assert numbers(some) == approx([23 / 30, 0.590716738, 0.882076119])  # prop.test(correct = F)
    none = answer("none_alive.csv --column fate --success alive")
    assert numbers(none) == approx([0, 0, 0.168], abs=0.01)  # binom.test


def test_rank_correlation(answer):
    result = answer("mammals.csv --column body --column brain --statistic spearman")
    assert numbers(result)[0] == approx(0.953498621)


def test_shannon(answer):
    result = answer("trees.csv --column species --count count --statistic shannon")
    assert result["terms"][0]["estimate"] == approx(4.018411662)  # vegan::diversity
    assert numbers(result) == approx([4.16359116, 4.05618429, 4.27099802])  # t.test(pseudovalues)
    assert "4.164 after correction for bias (observed: 4.018)" in result["sentence"]


def test_richness(answer):
    result = answer("quadrats.csv --statistic richness")
    (term,) = result["terms"]
    assert (term["estimate"], numbers(result)[0]) == approx((30, 32.85))  # vegan::specpool
    assert term["jackknife"]["se"] == approx(1.55643824)
    assert numbers(result)[1] == 30
    assert "lower bound" in result["sentence"] and result["verdict"] == "caution"


def test_median_survival(answer):
    words = "remission.csv --column time --column cens --by treat --statistic median_survival"
    result = answer(words)
    # survival::survfit(conf.type = "log-log")
    assert [numbers(result, row) for row in (0, 1)] == [[8, 4, 11], [23, 13, None]]
    assert result["terms"][1]["details"] == {"events": 9, "censored": 12, "last_time": 35}


def test_repeatability(answer):
    result = answer("rails.csv --column travel --cluster Rail --statistic icc")
    assert numbers(result) == approx([0.974398677, 0.905066286, 0.996018617])  # anova and qf


def test_mediation(answer):
    result = answer("cars.csv --column disp --column wt --column mpg --statistic indirect_effect")
    paths = [0.00701032532, -3.35082533, -0.0177247443]  # lm
    assert numbers(result)[0] == approx(paths[0] * paths[1])
    assert list(result["terms"][0]["details"].values()) == approx(paths)


def test_loadings(answer):
    result = answer("iris.csv --statistic pca_loadings")
    expected = [0.521065915, -0.269347443, 0.580413096, 0.564856536]  # prcomp(scale. = TRUE)
    assert [row["estimate"] for row in result["summary"]] == approx(expected)
    assert result["verdict"] == "sound"


@pytest.mark.parametrize(
    "label", [{"Plot no.": 7}, {"q": range(3, 23)}, {"where": list("abcd") * 5}], ids=str
)
def test_a_quadrats_label_is_no_species(answer, tmp_path, label):
    pd.read_csv(DATA / "quadrats.csv").assign(**label).to_csv(tmp_path / "q.csv", index=False)
    result = answer(f"'{tmp_path}/q.csv' --statistic richness --resamples 99")
    assert result["terms"][0]["estimate"] == 30
    assert any(f'"{next(iter(label))}"' in finding["message"] for finding in result["findings"])


def test_counts_beside_species_are_asked_for(answer, capsys):
    assert main(["estimate", str(DATA / "trees.csv"), "--statistic", "shannon"]) == 2
    assert "--count count" in capsys.readouterr().err
    result = answer("trees.csv --count count --statistic shannon --resamples 99")
    assert result["terms"][0]["estimate"] == approx(4.018411662)
    mistaken = answer("trees.csv --column count --statistic shannon --resamples 99")
    assert "species_or_counts" in [finding["code"] for finding in mistaken["findings"]]


@pytest.mark.needs_r
def test_r_checks_a_median_that_some_resamples_never_reach():
    words = "--column time --column cens --by treat --statistic median_survival --resamples 199"
    assert main(["crosscheck", str(DATA / "remission.csv"), *words.split()]) == 0
