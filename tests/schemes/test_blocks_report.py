"""The blocks report, on a series, on groups and on ready-made leave-out estimates."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import jackreport as jr
from jackreport.reporting import blocks
from jackreport.reporting.blocks._reproduce import python_source

NILE = jr.read_table("example:nile")
GRUNFELD = {"data": "example:grunfeld", "columns": ["invest"]}
READY = {"data": "ready.csv", "leave_out": "without", "weights": "size", "estimate": 1.0}


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rng = np.random.default_rng(1)
    noise, sizes = rng.normal(size=41), rng.integers(20, 90, 40)
    without = 1 + (noise[1:] + 0.4 * noise[:-1]) / 100
    table = pd.DataFrame({"without": without - without.mean() + 1, "size": sizes})
    table.loc[3] = [np.nan, 0]
    table.assign(drift=np.linspace(0.9, 1.1, 40)).to_csv("ready.csv", index=False)
    dates = [f"{year:.0f}-07-01" for year in NILE["year"]]
    NILE.assign(date=dates).sample(frac=1, random_state=1).to_csv("shuffled.csv", index=False)
    yield
    plt.close("all")


def run(**parameters):
    return blocks.run({"data": "example:nile", "level": 0.95, "resamples": 99} | parameters)


def test_the_niles_errors_and_its_shift():
    results = run(columns=["volume"])
    means = NILE["volume"].to_numpy().reshape(10, 10).mean(axis=1)
    assert results.ways["delete_1"].of(0)[0] == pytest.approx(NILE["volume"].sem())
    assert results.ways["blocks"].of(0)[0] == pytest.approx(means.std(ddof=1) / np.sqrt(10))
    assert "error_still_rising" in {finding.code for finding in results.findings}
    assert "The mean of volume is **919**" in blocks.answer(results).plain
    for order in ("year", "date"):
        restored = run(data="shuffled.csv", columns=["volume"], order=order)
        assert restored.best.of(0) == pytest.approx(results.best.of(0))
    unsorted = run(data="shuffled.csv", columns=["volume"])
    assert "error_still_rising" not in {finding.code for finding in unsorted.findings}


@pytest.mark.parametrize(
    ("parameters", "methods", "recommended"),
    [
        ({"data": "shuffled.csv", "columns": ["volume"], "order": "date", "block_size": 12},
         "delete_1 iid equal blocks adjusted moving circular stationary", "adjusted"),
        ({"columns": ["volume"], "statistic": "median"},
         "delete_1 iid blocks adjusted moving circular stationary", "stationary"),
        ({"columns": ["volume"]},
         "delete_1 iid blocks adjusted moving circular stationary cosine", "cosine"),
        ({"data": "example:pups", "columns": ["weight"], "cluster": "Treatment"},
         "delete_1 iid equal blocks cluster satterthwaite", "satterthwaite"),
        (GRUNFELD | {"cluster": "firm"}, "delete_1 iid blocks cluster", "cluster"),
        ({"data": "example:grunfeld", "formula": "invest ~ value", "cluster": "year",
          "order": "year"},
         "delete_1 iid blocks adjusted cluster moving circular stationary", "stationary"),
        (READY, "equal blocks adjusted", "adjusted"),
        (READY | {"leave_out": "drift", "weights": None}, "blocks adjusted", "adjusted"),
    ],
)  # fmt: skip
def test_every_section_and_the_python_that_repeats_it(
    parameters, methods, recommended, monkeypatch
):
    monkeypatch.setattr("jackreport.reporting._elements.figure", lambda ax, caption, **_: caption)
    results = run(**parameters)
    assert (" ".join(results.ways), results.recommended) == (methods, recommended)
    names = ["answer", "data", "comparison", "dependence", "findings", "methods"]
    said = [getattr(blocks, name)(results).plain for name in names]
    assert results.row.span() in said[0]
    assert "nan" not in " ".join(said).lower().split()
    assert (blocks.scan(results) is None) == ("moving" not in methods)
    printed = []
    exec(python_source(results), {"print": printed.append})
    ends = [np.ravel(end)[results.term] for end in printed[0]]
    np.testing.assert_allclose(ends, results.summary().loc[0, ["low", "high"]].astype(float))


def test_ready_made_estimates_that_cannot_be_trusted_say_so():
    assert "Do not rely" not in blocks.answer(run(**READY)).plain
    assert "do not lie around" in blocks.answer(run(**READY | {"estimate": 1.5})).plain
    assert "too strongly" in blocks.answer(run(**READY | {"leave_out": "drift"})).plain


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        (READY | {"estimate": None}, "the estimate from all the data"),
        (READY | {"weights": None}, "no leave-out estimate in row 5"),
        (READY | {"block_size": 3}, "leave_out= and block_size= cannot"),
        ({"estimate": 3.0}, "Give leave_out= too"),
        (GRUNFELD | {"order": "firm"}, 'row 2 holds "General Motors"'),
        (GRUNFELD | {"ordered": False}, "neither an order nor groups"),
        (GRUNFELD | {"term": "median"}, 'no term "median"'),
    ],
)
def test_refusals(parameters, message):
    with pytest.raises(jr.InputError, match=message):
        run(**parameters)
