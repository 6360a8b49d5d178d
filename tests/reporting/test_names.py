"""Labels and units, from headers and from the author, in sentences, tables and figures."""

import re

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.colors import to_hex

import jackreport as jr
import jackreport.reporting as rp
from jackreport._results._names import split_unit
from jackreport._rounding import to_uncertainty
from jackreport.reporting import estimate

QUICK = {"seed": 1, "n_resamples": 199}


@pytest.fixture
def eggs():
    generator = np.random.default_rng(3)
    length = generator.normal(30, 3, 24)
    mass = 0.4 * length + generator.normal(size=24)
    yield pd.DataFrame({"Length (mm)": length, "Mass (g)": mass, "nest": ["a", "b"] * 12})
    plt.close("all")


@pytest.mark.parametrize(
    "unit", ["g", "mg/L", "µmol m-2 s-1", "°C", "%", "cells per mL", "m²", "mg/100 g", "days"]
)
def test_a_header_gives_its_unit(unit):
    assert split_unit(f"Amount ({unit})") == split_unit(f"Amount[{unit}]") == ("Amount", unit)


@pytest.mark.parametrize("header", ["Height (males)", "x (2)", "log(m)", "Score (day 1)", "(g)"])
def test_other_brackets_are_part_of_the_name(header):
    assert split_unit(header) == (header, "")


@pytest.mark.parametrize(
    ("statistic", "columns", "unit"),
    [
        ("median", ["Mass (g)"], " g"),
        ("var", ["Mass (g)"], " g²"),
        ("cv", ["Mass (g)"], ""),
        ("slope", ["Length (mm)", "Mass (g)"], " g per mm"),
        ("correlation", ["Length (mm)", "Mass (g)"], ""),
        ("mean_difference", ["Length (mm)", "Mass (g)"], ""),
        (lambda rows: rows.to_numpy().mean() ** 2, ["Mass (g)"], ""),
    ],
)
def test_an_estimate_has_the_unit_that_its_statistic_gives(eggs, statistic, columns, unit):
    said = jr.analyze(eggs[columns], statistic, **QUICK).sentence(short=True)
    assert re.fullmatch(rf"[\d.]+{unit} \(95% CI [\d.]+ to [\d.]+{unit}\)", said)


def test_a_row_of_units_counts_too(tmp_path):
    (path := tmp_path / "a.csv").write_text("time,force\ns,kN\n1,3.5\n2,4.5\n3,4.25\n4,5\n5,3\n")
    assert " kN" in jr.analyze(jr.read_table(path)["force"], "mean", **QUICK).sentence()


def test_labels_reach_the_sentence_the_table_the_axes_and_the_json(eggs):
    labels = {"mass": "Egg *mass* (mg)", "a": "North", "nest": "Site"}
    result = jr.analyze(eggs[["Mass (g)", "nest"]], "mean", by="nest", **QUICK)._labelled(labels)
    assert re.match(r"The mean of Egg \*mass\* is [\d.]+ mg for North", result.sentence())
    table = rp.table(result)
    assert "| Site | n | Estimate (mg) |" in " ".join(table.plain.split())
    assert r"Egg \*mass\*" in table.source
    ax = result.plot(kind="data")
    assert ax.get_xlabel() == "Egg *mass* (mg)"
    assert [tick.get_text() for tick in ax.get_yticklabels()] == ["North", "b"]
    stored = result.to_dict()
    assert (stored["units"], stored["summary"][0]["group"]) == (["mg", "mg"], "a")


def test_a_label_for_nothing_is_refused():
    with pytest.raises(jr.InputError, match=r'"volum".*Did you mean "volume"'):
        estimate.run({"data": "example:nile", "labels": {"volum": "Flow"}, "resamples": 99})


def test_the_main_figure_marks_the_numbers_of_the_sentence(eggs):
    result = jr.analyze(eggs["Mass (g)"], "median", **QUICK)
    lines = {tuple(np.atleast_1d(line.get_xdata())) for line in result.plot(kind="data").lines}
    assert {(result.estimate,), tuple(result.interval()), tuple(sorted(eggs["Mass (g)"]))} <= lines


def test_a_figure_takes_a_colour_and_axis_settings(eggs):
    result = jr.analyze(eggs["Mass (g)"], "mean", **QUICK)
    ax = result.plot(kind="data", color="green", xlabel="Weight", xlim=(0, 20))
    assert (ax.get_xlabel(), ax.get_xlim()) == ("Weight", (0, 20))
    assert to_hex(ax.lines[0].get_color()) == to_hex("green")
    with pytest.raises(jr.InputError, match="colour"):
        result.plot(colour="green")


def test_one_row_of_several_can_be_quoted(eggs):
    result = jr.analyze(eggs[["Mass (g)", "nest"]], "mean", by="nest", **QUICK)
    mean = eggs["Mass (g)"][eggs.nest == "b"].mean()
    assert result.sentence(group="b", short=True).startswith(f"{mean:.2f} g (95% CI ")
    with pytest.raises(jr.InputError, match="2 estimates"):
        result.sentence(short=True)


def test_a_doubt_goes_wherever_the_numbers_go():
    result = jr.analyze(np.arange(30.0), "max", **QUICK)
    assert "not to be relied on" in result.sentence(short=True)
    assert "† This interval is not to be relied on." in rp.table(result).plain
    assert "**Severe:**" in result._repr_markdown_()


@given(st.floats(1e-6, 1e3), st.floats(1e-3, 10), st.sampled_from([-1, 1]))
def test_nothing_but_zero_is_rounded_to_zero(size, error, sign):
    assert np.sign(float(to_uncertainty(sign * size, error, plain=True))) == sign
