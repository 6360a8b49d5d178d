"""The compiled paths give what independent code gives on the same resamples."""

import numpy as np
import pytest
from scipy import special, stats

import jackreport as jr
from tests.statistics.samples import sample_for

pytestmark = pytest.mark.filterwarnings("ignore::jackreport.JackreportWarning")


def hedges_g(a, b):
    df = len(a) + len(b) - 2
    d = stats.ttest_ind(a, b).statistic * np.sqrt(1 / len(a) + 1 / len(b))
    return d * special.gamma(df / 2) / special.gamma((df - 1) / 2) / np.sqrt(df / 2)


REFERENCES = {
    "geometric_mean": lambda x: stats.gmean(x),
    "mad": lambda x: 1.4826 * stats.median_abs_deviation(x),
    "fold_change": lambda a, b: stats.gmean(a) / stats.gmean(b),
    "hedges_g": hedges_g,
    "auc": lambda a, b: (np.sign(a[:, None] - b).mean() + 1) / 2,
}


@pytest.mark.parametrize("name", REFERENCES)
@pytest.mark.parametrize("design", ["rows", "clusters", "ties"])
def test_replicates_and_deletions(name, design):
    data = sample_for(name, 25, digits=0 if design == "ties" else 12)
    size = sum(map(len, data)) if isinstance(data, tuple) else len(data)
    options = {"cluster": np.arange(size) // 3} if design == "clusters" else {}
    fast, plain = (
        jr.bootstrap(data, given, seed=3, n_resamples=30, **options)
        for given in (name, REFERENCES[name])
    )
    assert fast._run.evaluator.fast
    np.testing.assert_allclose(fast.replicates, plain.replicates, atol=1e-10)
    np.testing.assert_allclose(fast._run.leave_out(), plain._run.leave_out(), atol=1e-10)


def test_auc_of_paired_columns_loses_a_whole_row():
    pair = tuple(np.random.default_rng(2).integers(6, size=(2, 15)))
    fast, plain = (jr.jackknife(pair, f, paired=True) for f in ("auc", REFERENCES["auc"]))
    np.testing.assert_allclose(fast.values, plain.values)


@pytest.mark.parametrize("name", ["auc", "fold_change", "hedges_g"])
def test_permutations(name):
    fast, plain = (
        jr.permutation_test(sample_for(name, digits=1), given, seed=3, n_resamples=30)
        for given in (name, REFERENCES[name])
    )
    assert fast._data.fast
    np.testing.assert_allclose(fast.null, plain.null, atol=1e-10)
