"""A function with an `axis` argument, or one of scipy's, gives what plain calls of it give."""

import pickle
from functools import partial

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import jackreport as jr
from jackreport.analysis import Request, analyze_file

pytestmark = pytest.mark.filterwarnings("ignore::jackreport.JackreportWarning")

X, Y = np.random.default_rng(1).exponential(size=(2, 24))
STRATA = np.arange(24) % 3
FEW = {"seed": 1, "n_resamples": 60}


def gap(a, b, axis=-1):
    return np.median(a, axis=axis) - b.mean(axis)


def moment(a, b, axis):
    return (a * b).mean(axis)


def both(x, axis=None):
    return {"mean": x.mean(axis), "top": x.max(axis)}


def quartiles(x, axis=None):
    return np.quantile(x, [0.25, 0.5, 0.75], axis=axis)


def terms_last(x, axis=None):
    return np.stack([x.mean(axis), x.std(axis), x.min(axis)], axis=-1)


def by_position(x, axis=-1):
    return x @ np.arange(x.shape[-1])


def assert_as_plain(data, function, *, batched=True, **design):
    ours, plain = (
        jr.bootstrap(data, function, vectorized=v, **design, **FEW) for v in (None, False)
    )
    assert (ours._run.evaluator.batched, plain._run.evaluator.batched) == (batched, False)
    assert ours.terms == plain.terms
    np.testing.assert_allclose(ours.replicates, plain.replicates, rtol=1e-10, atol=1e-13)
    np.testing.assert_allclose(ours._run.leave_out(), plain._run.leave_out(), rtol=1e-10)
    return ours, plain


@pytest.mark.parametrize(
    ("data", "function", "design"),
    [
        (X, np.std, {}),
        (pd.Series(X), stats.hmean, {}),
        (np.arange(24) ** 2, np.ptp, {}),
        (X, partial(stats.trim_mean, proportiontocut=0.1), {}),
        (X, by_position, {"strata": STRATA}),
        ((X[:9], Y), gap, {}),
        ((X[:9], Y), gap, {"strata": (STRATA[:9], STRATA)}),
        ((X[:9], Y), gap, {"scheme": "iid(one_fewer=True)"}),
        ((X, Y), moment, {"paired": True}),
        (X, both, {}),
        (X, quartiles, {}),
        (X, terms_last, {}),
        (X, np.std, {"scheme": "m_out_of_n(9)"}),
        (X, np.std, {"scheme": "circular(5)"}),
    ],
)
def test_batches_give_what_plain_calls_do(data, function, design):
    assert_as_plain(data, function, **design)


@pytest.mark.parametrize(
    "function",
    [
        lambda x, axis=None: x.mean(),
        lambda x, axis=None: x.mean(axis=axis) / x.max(),
        lambda x, axis=None: (x - x.mean()).max(axis=axis),
        lambda x, axis=None: float(x.sum(axis=axis)),
        lambda x, axis=None: x.std(axis=axis),  # a Series divides by n − 1, and an array by n
    ],
)
def test_a_function_that_differs_on_batches_is_called_plainly(function):
    assert_as_plain(pd.Series(X), function, batched=False)


def test_clusters_are_called_plainly():
    assert_as_plain(X, np.std, batched=False, cluster=np.arange(24) ** 2 % 7)


def test_one_failure_does_not_spoil_its_batch():
    def fussy(x, axis=None):
        if (np.sum(x == X[0], axis=axis) > 3).any():
            raise ValueError("too many copies")
        return x.mean(axis)

    ours = jr.bootstrap(X, fussy, seed=1, n_resamples=500)
    copies = np.array([(ours.indices(b) == 0).sum() for b in range(500)])
    assert ours._run.evaluator.batched
    assert (copies > 3).any()
    assert np.array_equal(np.isnan(ours.replicates), copies > 3)
    assert "too many copies" in " ".join(finding.message for finding in ours.findings)


def test_vectorized_overrules_the_signature_and_memory_is_bounded():
    shapes = []

    def spread(x, **options):
        shapes.append(x.shape)
        return np.std(x, **options)

    jr.bootstrap(X, spread, **FEW)
    assert set(shapes) == {(24,)}
    jr.bootstrap(X, spread, vectorized=True, seed=1, n_resamples=50_000)
    assert 1000 < max(shape[0] for shape in shapes) < 2**18 / 24
    with pytest.raises(jr.InputError, match="True, False or None"):
        jr.bootstrap(X, spread, vectorized="yes")


def test_workers_change_no_number():
    one, two = (jr.bootstrap(X, np.std, seed=1, n_resamples=30_000, workers=k) for k in (1, 2))
    assert np.array_equal(one.replicates, two.replicates)
    assert np.array_equal(pickle.loads(pickle.dumps(one)).extend(5).replicates[:-5], one.replicates)


def test_a_function_from_a_file_takes_batches(tmp_path):
    (tmp_path / "own.py").write_text("def moment(a, b, axis): return (a * b).mean(axis)")
    pd.DataFrame({"x": X, "y": Y}).to_csv(tmp_path / "a.csv", index=False)
    options = {"data": str(tmp_path / "a.csv"), "columns": ["x", "y"], "resamples": 60}
    found = analyze_file(Request(options | {"statistic": f"{tmp_path / 'own.py'}:moment"}))
    assert found.bootstrap._run.evaluator.batched
    plain = jr.bootstrap((X, Y), lambda a, b: (a * b).mean(), paired=True, **FEW)
    np.testing.assert_allclose(found.bootstrap.replicates, plain.replicates)


TWINS = [stats.gmean, stats.skew, stats.median_abs_deviation, stats.kurtosis, stats.iqr]


@pytest.mark.parametrize("function", TWINS)
@pytest.mark.parametrize("design", [{}, {"strata": STRATA}, {"cluster": np.arange(24) // 3}])
def test_scipys_functions_only_get_faster(function, design):
    ours, plain = assert_as_plain(X, function, **design)
    assert ours._run.evaluator._twin.fast
    assert ours.interval().method == plain.interval().method
    assert tuple(ours.interval()) == pytest.approx(tuple(plain.interval()))
    assert ours.findings == plain.findings


@given(st.lists(st.integers(1, 9), min_size=4, max_size=12).filter(lambda x: len(set(x)) > 1))
def test_the_median_deviation_of_tied_values_is_scipys(values):
    result = jr.bootstrap(values, stats.median_abs_deviation, seed=1, n_resamples=20)
    resamples = np.array([result.resample(b) for b in range(20)])
    assert np.allclose(result.replicates, stats.median_abs_deviation(resamples, axis=1))


def test_a_twin_is_known_by_identity_and_not_by_name():
    def gmean(x):
        return x.sum()

    assert jr.bootstrap(X, gmean, **FEW).estimate == X.sum()
    scaled = partial(stats.median_abs_deviation, scale="normal")
    assert jr.bootstrap(X, scaled, **FEW).estimate == pytest.approx(scaled(X))
    assert jr.bootstrap(np.append(X, 0), stats.gmean, **FEW).estimate == 0
