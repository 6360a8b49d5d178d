"""Through reticulate, R's 999 arrives as 999.0."""

import json

import numpy as np
import pytest

import jackreport as jr
from jackreport import r

x = np.sqrt(np.arange(24.0)) % 1.3


def seeded(n, call):
    r.set_seed(n(1))
    return call()


def line(x, y):
    return np.polyfit(x, y, 1)


CALLS = {
    "bootstrap": lambda n: (
        jr.bootstrap(x, "mean", n_resamples=n(50), seed=n(1), workers=n(1)).extend(n(9)).replicates
    ),
    "R's seed": lambda n: jr.bootstrap(x, "mean", n_resamples=n(50), seed=jr.RSeed(n(1))).se,
    "indices": lambda n: jr.bootstrap(x, "mean", n_resamples=n(50), seed=n(1)).indices(n(3)),
    "blocks": lambda n: (
        jr.bootstrap(x, "mean", n_resamples=n(50), seed=n(1), scheme=jr.schemes.moving(n(2))).se
    ),
    "analyze": lambda n: json.dumps(
        jr.analyze(x, "mean", n_resamples=n(50), seed=n(1), n_blocks=n(4)).to_dict()
    ),
    "delete-d": lambda n: jr.delete_d_jackknife(x, "mean", d=n(4), n_subsets=n(30), seed=n(1)).se,
    "permutation": lambda n: (
        jr.permutation_test((x[:9], x[9:]), "mean_difference", n_resamples=n(50), seed=n(1)).pvalue
    ),
    "folds": lambda n: jr.cross_validate(x, x**2, line, np.polyval, n_folds=n(4), seed=n(1)).error,
    "boot": lambda n: seeded(
        n, lambda: r.boot_ci(r.boot(x, lambda d, i: d[i].mean(), n(50)), index=n(0)).bca
    ),
    "draws": lambda n: seeded(n, lambda: r.sample(r.rbinom(n(9), n(20), 0.5), n(4))),
}


@pytest.mark.parametrize("name", CALLS)
def test_whole_doubles_serve_as_seeds_and_counts(name):
    for double in (float, np.float32):
        np.testing.assert_array_equal(CALLS[name](double), CALLS[name](int))


@pytest.mark.parametrize("value", [1.5, np.nan, np.inf, True, "3"])
@pytest.mark.parametrize("name", ["seed", "n_resamples"])
def test_other_values_are_refused(name, value):
    with pytest.raises(jr.InputError):
        jr.bootstrap(x, "mean", **{name: value})
