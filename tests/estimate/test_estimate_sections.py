"""What the sections of the estimate report say, without rendering a page."""

import json
import re
import shlex

import numpy as np
import pandas as pd
import pytest

from jackreport.cli import main
from jackreport.reporting import _elements
from jackreport.reporting import estimate as sections
from jackreport.resampling import METHODS

pytestmark = pytest.mark.usefixtures("in_birds_folder")
SECTIONS = [
    "answer",
    "data",
    "estimates",
    "intervals",
    "replicates",
    "influence",
    "findings",
    "methods",
]


@pytest.fixture(autouse=True)
def figures_are_not_saved(monkeypatch):
    monkeypatch.setattr(_elements, "_saved", lambda figure, kind: b"picture")


def run(**parameters):
    quick = {"resamples": 199, "coverage_runs": 0}
    return sections.run({"data": "birds.csv", "columns": ["mass"], **quick, **parameters})


def test_answer_gives_the_rounded_estimate_its_interval_and_the_reason(birds):
    results = run()
    best, answer = results.analysis.recommended["mean"], sections.answer(results).plain
    assert 0.1 <= results.analysis.bootstrap.se < 1
    assert f"The mean of mass is **{birds['mass'].mean():.2f}**" in answer
    assert f"95% confidence interval of **{best.low:.2f} to {best.high:.2f}** (*n* = 59)" in answer
    assert f"because {best.reason}" in answer


def test_difference_names_its_order_and_its_side_of_zero():
    results = run(columns=["wing", "mass"], independent=True, alternative="greater")
    answer = sections.answer(results).plain
    assert "(wing minus mass)" in answer
    assert "lower confidence limit" in answer
    assert "wholly above 0" in answer
    assert "(F minus M)" in sections.title(run(between="sex", groups=["F", "M"]))


@pytest.mark.parametrize(
    ("parameters", "opening"),
    [
        ({"statistic": "max"}, "No interval can be trusted here, because resampling cannot"),
        (
            {"by": "nest", "groups": ["0"], "statistic": "sd"},
            "No interval can be trusted here, because",
        ),
        ({"cluster": "site", "statistic": "median"}, "No interval can be trusted here, because 3"),
    ],
)
def test_first_sentence_says_when_nothing_can_be_trusted(parameters, opening):
    assert sections.answer(run(**parameters)).plain.split("**")[1].startswith(opening)


def test_coverage_stands_beside_each_interval():
    results = run(coverage_runs=20)
    table = sections.intervals(results).plain.replace("*", "").lower()
    shown = dict(re.findall(r"^\| ([^|]+) \|.*\| (\d+)% \|", table, re.MULTILINE))
    checked = results.coverage.table().itertuples()
    assert shown == {
        METHODS[row.method].title.lower(): f"{100 * row.coverage:.0f}" for row in checked
    }
    assert len(shown) > 8
    assert "runs=400" in sections.intervals(run()).plain


def test_data_section_accounts_for_every_row():
    said = sections.data(run(cluster="nest")).plain
    assert "uses 59 of the 60 rows of birds.csv" in said
    assert "1 row with a missing value (row 7)" in said
    assert "30 clusters by nest" in said
    assert "Koenker" in sections.data(run(data="example:engel", columns=[])).plain


def test_groups_stand_side_by_side_with_every_interval():
    results = run(by="site")
    table = sections.intervals(results).plain
    assert re.search(r"\| North wood \| South field \| Marsh \|", table)
    assert len(re.findall(r"[\d.]+ to [\d.]+", table)) == len(results.analysis.table())
    assert len(re.findall(r"\*\*[\d.]+ to", table)) == 3


def test_untrustworthy_jackknife_is_marked():
    assert "Jackknife †" in sections.estimates(run(statistic="median")).plain
    assert "†" not in sections.estimates(run()).plain


def test_influence_names_the_outlier_and_the_estimate_without_it(birds):
    without = birds["mass"].drop(20).mean()
    assert f"row 22: without it, the estimate is {without:.2f}" in sections.influence(run()).plain


def test_methods_list_exactly_the_works_that_they_cite():
    paragraph, _, listed = sections.methods(run(blocks=7, adjacent=True)).plain.partition("###")
    assert "7 blocks" in paragraph
    cited = set(re.findall(r"[(;] ?([A-Z][a-zü]+)[^();]* (\d{4})", paragraph))
    assert ("Patterson", "2020") in cited
    assert cited == set(re.findall(r"- +(\w+),.*?\((\d{4})\)", listed))


@pytest.mark.parametrize(
    "parameters",
    [
        {"statistic": "median", "r_seed": 3, "level": 0.9, "reading": {"na": [-1, 61]}},
        {"between": "site", "groups": ["marsh", "North wood"], "strata": "sex"},
        {"columns": ["wing", "mass"], "independent": True, "by": "sex"},
        {"statistic": "own.py:spread", "cluster": "nest", "resamples": 50},
        {"columns": [], "formula": "mass ~ wing + sex", "scheme": "wild"},
        {"blocks": 10, "adjacent": True, "reading": {"replace": {"61.0": "16.1"}}},
    ],
)
def test_command_and_python_shown_give_the_same_numbers(parameters, capsys):
    results = run(**parameters)
    expected = results.analysis.to_dict()["terms"]
    shown = sections.reproduce(results).source
    command, python = re.findall(r"```\{[^}]*\}\n(.*?)\n```", shown, re.DOTALL)
    command = command.replace("\\\n", "").replace("--coverage-runs 0", "")  # only a report has it
    assert main(["estimate", *shlex.split(command)[2:], "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["terms"] == expected
    exec(python, namespace := {})
    again = namespace["analysis"].to_dict()["terms"]
    assert [term["intervals"] for term in again] == [term["intervals"] for term in expected]


@pytest.mark.parametrize(
    ("values", "parameters"),
    [
        ([4.0] * 24, {}),
        ([1.0, 2.0], {"statistic": "sd"}),
        (np.arange(24.0) ** 2, {"statistic": "median", "delete_d": 12, "alternative": "less"}),
        (np.arange(9.0) ** 2, {"by": "group"}),
    ],
)
def test_every_section_copes_with_awkward_data(tmp_path, values, parameters):
    frame = pd.DataFrame({"mass": values, "group": np.arange(len(values)) // 2})
    frame.to_csv(tmp_path / "odd.csv", index=False)
    results = run(data=str(tmp_path / "odd.csv"), **parameters)
    page = "\n".join(getattr(sections, name)(results).plain for name in SECTIONS)
    assert not re.search(r"\b(nan|None|inf)\b", page)
    labels = re.findall(r"\{#((?:fig|tbl)-[\w-]+)\}", page)
    assert len(labels) == len(set(labels))
    assert set(re.findall(r"@((?:fig|tbl)-[\w-]*\w)", page)) <= set(labels)


def test_awkward_name_reaches_the_figures_as_text(awkward, monkeypatch):
    drawn = []
    monkeypatch.setattr(
        _elements, "_saved", lambda figure, kind: drawn.append(figure) or b"picture"
    )
    results = run(columns=[awkward])
    for name in ("data", "intervals", "replicates"):
        getattr(sections, name)(results)
    labels = [" ".join(figure.axes[0].get_xlabel().split()) for figure in drawn]
    assert len(labels) == 3
    assert all(awkward.replace("$", r"\$") in label for label in labels)
