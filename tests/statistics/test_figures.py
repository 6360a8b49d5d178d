"""Each statistic's figure draws its own data, and the list of statistics is complete."""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import jackreport as jr
from jackreport.analysis._declared_figures import FIGURES
from jackreport.cli import main
from jackreport.stats import BUILTINS
from tests.statistics.samples import design_for, sample_for

pytestmark = pytest.mark.filterwarnings("ignore::jackreport.JackreportWarning")
DATA = Path(__file__).parents[1] / "tasks" / "data"
ONE_OF_EACH = {statistic.figure: name for name, statistic in BUILTINS.items() if statistic.figure}


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def drawn(data, name, **options):
    result = jr.analyze(data, name, seed=1, n_resamples=99, **options)
    return np.ravel(result.plot(kind="data"))[0]


@pytest.mark.parametrize("figure", FIGURES)
def test_every_figure_is_declared_and_draws_on_given_axes(figure):
    name = ONE_OF_EACH[figure]
    result = jr.analyze(sample_for(name), name, seed=1, n_resamples=99, **design_for(name))
    ax = plt.subplots()[1]
    assert result.plot(kind="data", ax=ax) is ax
    assert ax.lines or ax.texts


def test_a_proportion_fills_its_share_of_the_bar():
    ax = drawn([1] * 5 + [0] * 15, "proportion")
    assert [bar.get_width() for bar in ax.patches] == [1, 0.25]
    assert ax.texts[0].get_text() == "5 of 20"


def test_accumulation_is_vegans():
    quadrats, species = drawn(pd.read_csv(DATA / "quadrats.csv"), "richness").lines[0].get_data()
    assert list(quadrats) == list(range(21))
    assert species[[1, 5, 20]] == pytest.approx([9.85, 22.7543214654, 30])  # specaccum(exact)


def test_individuals_in_clusters_are_quadrats():
    wide = pd.read_csv(DATA / "quadrats.csv")
    long = wide.stack().loc[lambda n: n > 0].rename_axis(["plot", "species"]).reset_index()
    long = long[["plot", "species"]]
    ax = drawn(long, "richness", cluster="plot")
    assert ax.lines[0].get_ydata()[5] == pytest.approx(22.7543214654)
    result = jr.analyze(long, "richness", cluster="plot", n_resamples=99)
    assert result.summary()["estimate"][0] == pytest.approx(32.85)


def test_the_survival_curve_steps_down_at_events_only():
    ax = drawn([[2, 1], [3, 0], [5, 1], [8, 1]], "median_survival")
    times, alive = ax.lines[1].get_data()
    assert (list(times), list(alive)) == ([0, 2, 3, 5, 8], [1, 0.75, 0.75, 0.375, 0])
    assert list(ax.lines[2].get_xdata()) == [3]


def test_the_area_under_the_roc_curve_is_the_estimate():
    samples = sample_for("auc", digits=0)
    across, up = drawn(samples, "auc").lines[1].get_data()
    assert np.trapezoid(up, across) == pytest.approx(BUILTINS["auc"](*samples))


def test_the_cross_table_has_the_first_rater_down_the_side():
    ax = drawn({"Ann": list("yyyynn"), "Bo": list("yynnnn")}, "kappa")
    assert (ax.get_ylabel(), [label.get_text() for label in ax.get_yticklabels()]) == (
        "Ann",
        ["n", "y"],
    )
    assert ax.images[0].get_array().tolist() == [[2, 0], [2, 2]]


def test_six_in_the_morning_is_on_the_right():
    x, y = drawn([5, 6, 7.0], "circular_mean(24)").lines[-1].get_data()
    assert (x[0] > 0.5, y[0]) == (True, pytest.approx(0))


def test_every_name_is_listed(capsys):
    assert main(["statistics"]) == 0
    shown = capsys.readouterr().out.replace(",", " ").replace(". ", " ").split()
    assert {*BUILTINS, "quantile(0.9)"} <= set(shown)
