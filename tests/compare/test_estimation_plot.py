"""What the estimation plot draws is what was compared."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.collections import LineCollection
from pytest import approx

import jackreport as jr
from jackreport.plots._group_values import _swarm


@pytest.fixture(autouse=True)
def closed():
    yield
    plt.close("all")


def compared(name, column, **options):
    return jr.compare(jr.read_table(f"example:{name}"), column, n_resamples=199, seed=1, **options)


def dots(ax):
    return [line.get_ydata() for line in ax.lines if line.get_marker() == "o"]


def segments(ax):
    lines = (found for found in ax.collections if isinstance(found, LineCollection))
    return [segment for found in lines for segment in found.get_segments()]


def height(ax, value):
    return ax.transData.transform([0, value])[1]


@pytest.mark.parametrize(
    ("statistic", "centre", "null"),
    [
        ("mean", np.mean, 0),
        ("median", np.median, 0),
        ("hedges_g", np.mean, 0),
        ("fold_change", lambda x: np.exp(np.log(x).mean()), 1),
    ],
)
def test_the_effects_axis_is_aligned_with_the_marks(statistic, centre, null):
    table = jr.read_table("example:teeth")
    result = compared("teeth", "len", between="supp", control="OJ", statistic=statistic)
    ax = result.plot()
    side, row = ax.figure.axes[1], result.summary().iloc[0]
    control, treated = (table["len"][table["supp"] == name] for name in ("OJ", "VC"))
    assert np.concatenate(dots(ax)) == approx([*sorted(control), *sorted(treated)])
    assert [bar[0, 1] for bar in segments(ax)[:2]] == approx([centre(control), centre(treated)])
    assert segments(side)[-1][:, 1] == approx([row["low"], row["high"]])
    for limits in (ax.get_ylim(), (2, 50)):
        ax.set_ylim(limits)
        assert height(side, null) == approx(height(ax, centre(control)))
        assert height(side, row["estimate"]) == approx(height(ax, centre(treated)))


def test_pairs_are_joined():
    table = jr.read_table("example:sleep").sample(frac=1, random_state=0)
    ax = jr.compare(table, "extra", between="group", subject="ID", control=1, n_resamples=99).plot()
    pairs = table.pivot(index="ID", columns="group", values="extra").to_numpy()
    assert {tuple(line[:, 1]) for line in segments(ax)[:10]} == set(map(tuple, pairs))


def test_cluster_means_stand_out_from_their_rows():
    table = jr.read_table("example:pups")
    ax = compared("pups", "weight", between="Treatment", cluster="Litter").plot()
    by_size = {}
    for line in ax.lines:
        by_size.setdefault(line.get_markersize(), []).extend(line.get_ydata())
    rows, means = (sorted(by_size[size]) for size in sorted(by_size))
    assert rows == approx(sorted(table["weight"]))
    assert means == approx(sorted(table.groupby("Litter")["weight"].mean()))


def test_proportions_are_bars_from_zero():
    ax = compared("births", "low", between="smoke", control="no").plot()
    assert [bar.get_height() for bar in ax.patches] == approx([2900 / 115, 3000 / 74])
    assert ax.get_ylim()[0] == 0
    assert ax.get_ylabel() == "Percentage with low = yes"


def test_several_effects_stand_under_their_groups_in_the_axes_given():
    result = compared("plants", "weight", between="group", control="ctrl")
    figure, (left, right) = plt.subplots(1, 2)
    assert result.plot(ax=right, ylabel="Dry mass") is right
    lower = figure.axes[-1]
    assert right.get_ylabel() == "Dry mass"
    assert left.get_position().x1 < lower.get_position().x0
    assert lower.get_position().y1 < right.get_position().y0
    points = [line.get_xydata()[0] for line in lower.lines if line.get_marker() == "o"]
    assert np.ravel(points) == approx([1, -0.371, 2, 0.494])


def test_no_two_dots_of_a_swarm_overlap():
    heights = np.sort(np.random.default_rng(1).normal(0, 4, 80).round())
    points = np.column_stack([_swarm(heights), heights])
    distances = np.linalg.norm(points[:, None] - points, axis=-1)
    assert distances[np.triu_indices(80, 1)].min() > 1 - 1e-6
