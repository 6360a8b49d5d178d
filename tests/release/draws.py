"""Programs that resample, written against the release. Keep them as they are."""

import contextlib
from functools import partial

import numpy as np
import pandas as pd

import jackreport as jr
from tests.release.comparing import condensed, plain

STEPS = np.arange(24.0)
X = np.round(np.exp(np.sin(STEPS**2)) + STEPS % 4, 3)
Y = np.round(2 + 0.7 * X + np.cos(STEPS**3), 3)
TABLE = pd.DataFrame({"x": X, "y": Y})
STRATA = np.repeat(["a", "b"], [10, 14])
CLUSTERS = np.repeat(np.arange(8), [2, 3, 4, 3, 2, 4, 3, 3])
TWO_SAMPLES = (X[:11], Y[11:])
NAMED_INTERVALS = [
    *("normal", "normal_bc", "percentile", "basic", "expanded", "bc", "bca", "studentized"),
    *("stretched", "order_statistic", "stabilized", "abc", "calibrated"),
]
STATISTICS = ["sd", "var", "cv", "iqr", "skewness", "kurtosis", "quantile(0.9)", "max"]


def midrange(x):
    return (x.min() + x.max()) / 2 + x.mean()


def bootstrap(data=X, statistic="mean", seed=7, n_resamples=99, **options):
    return jr.bootstrap(data, statistic, seed=seed, n_resamples=n_resamples, **options)


def regression(**options):
    return bootstrap(TABLE, jr.stats.ols("y ~ x"), **options)


BOOTSTRAPS = {
    "plain": bootstrap,
    "median": partial(bootstrap, statistic="median"),
    "trimmed": lambda: bootstrap(statistic=jr.stats.trimmed_mean(0.1)),
    "strata": partial(bootstrap, strata=STRATA),
    "clusters": partial(bootstrap, cluster=CLUSTERS),
    "two-samples": partial(bootstrap, TWO_SAMPLES, "mean_difference", paired=False),
    "correlation": partial(bootstrap, TABLE, "correlation"),
    "ratio": partial(bootstrap, TABLE, "ratio"),
    "r-seed": lambda: bootstrap(seed=jr.RSeed(7)),
    "r-seed-strata": lambda: bootstrap(seed=jr.RSeed(7), strata=STRATA),
    "callable": partial(bootstrap, statistic=midrange, n_inner=20),
    "ols": regression,
    "ols-clusters": partial(regression, cluster=CLUSTERS),
    "ols-residual": partial(regression, scheme="residual"),
    "ols-wild": partial(regression, scheme="wild"),
    "one-fewer": lambda: bootstrap(scheme=jr.schemes.iid(one_fewer=True)),
    "moving-4": lambda: bootstrap(scheme=jr.schemes.moving(4)),
    "parametric": partial(bootstrap, scheme="parametric(normal)"),
    **{
        scheme: partial(bootstrap, scheme=scheme)
        for scheme in [
            *("moving", "circular", "stationary", "balanced", "bayesian", "smoothed"),
            *("m_out_of_n", "subsampling"),
        ]
    },
}

JACKKNIVES = {
    "plain": lambda: jr.jackknife(X, "mean"),
    **{name: lambda name=name: jr.jackknife(X, name) for name in STATISTICS},
    "callable": lambda: jr.jackknife(X, midrange),
    "strata": lambda: jr.jackknife(X, "sd", strata=STRATA),
    "clusters": lambda: jr.jackknife(X, "sd", cluster=CLUSTERS),
    "equal-weights": lambda: jr.jackknife(
        X, "sd", cluster=CLUSTERS, weights="equal", center="estimate"
    ),
    "two-samples": lambda: jr.jackknife(TWO_SAMPLES, "cohens_d", paired=False),
    "blocks": lambda: jr.jackknife(X, "sd", block_size=5),
    "adjacent": lambda: jr.jackknife(X, "mean", n_blocks=8, adjacent=True),
    "shuffled": lambda: jr.jackknife(X, "sd", n_blocks=6, shuffle=True, seed=7),
    "ols": lambda: jr.jackknife(TABLE, jr.stats.ols("y ~ x")),
    "delete-d": lambda: jr.delete_d_jackknife(X, "median", 6, n_subsets=50, seed=7),
    "delete-1-2": lambda: jr.delete_12_jackknife(X, "var"),
    "infinitesimal": lambda: jr.infinitesimal_jackknife(TABLE, "correlation"),
}


def permutation(data=TWO_SAMPLES, statistic="mean_difference", seed=7, **options):
    return jr.permutation_test(data, statistic, seed=seed, n_resamples=99, **options)


PERMUTATIONS = {
    "independent": partial(permutation, kind="independent"),
    "one-sided": partial(permutation, kind="independent", alternative="less"),
    "exact": partial(permutation, (X[:4], Y[4:8]), kind="independent", exact=True),
    "paired": partial(permutation, (X, Y), kind="paired"),
    "association": partial(permutation, (X, Y[::-1]), "correlation", kind="association"),
    "strata": partial(permutation, (X, Y), "correlation", kind="association", strata=STRATA),
    "r-seed": lambda: permutation(kind="independent", seed=jr.RSeed(7)),
    "callable": partial(permutation, statistic=lambda a, b: a.max() - b.mean(), kind="independent"),
}


def ends(interval):
    return [interval.low, interval.high]


def attributes(result, *names):
    return {name: getattr(result, name) for name in names}


def named_intervals(result, methods, **options):
    """The ends of each method that applies. One that comes to be refused shows as gone."""
    found = {}
    for method in methods:
        with contextlib.suppress(jr.InputError):
            found[method] = ends(result.interval(method, **options))
    return found


def drawn(sample):
    parts = sample if isinstance(sample, tuple | list) else [sample]
    return np.concatenate([np.ravel(part) for part in parts])


def bootstrap_values(name):
    result = BOOTSTRAPS[name]()
    values = attributes(result, "terms", "estimate", "se", "bias", "replicates")
    values["resample 5"] = drawn(result.resample(5))
    with contextlib.suppress(jr.InputError):
        values["indices 5"] = drawn(result.indices(5))
    values["intervals"] = named_intervals(result, NAMED_INTERVALS)
    if name in ("plain", "r-seed"):
        for option in [
            {"level": 0.8},
            {"alternative": "less"},
            {"alternative": "greater"},
            {"convention": "boot"},
            {"convention": "bootstrap"},
        ]:
            [(key, value)] = option.items()
            values[f"{key}={value}"] = named_intervals(result, NAMED_INTERVALS, **option)
    return condensed(plain(values))


def jackknife_values(name):
    result = JACKKNIVES[name]()
    values = attributes(result, "terms", "estimate", "se", "bias", "corrected", "df")
    for optional in ("values", "pseudovalues", "influence"):
        with contextlib.suppress(jr.InputError):
            values[optional] = getattr(result, optional)
    values["intervals"] = named_intervals(result, ["se", "t", "pseudovalue"])
    return condensed(plain(values))


def permutation_values(name):
    result = PERMUTATIONS[name]()
    values = attributes(result, "estimate", "pvalue", "exact", "n_resamples", "mc_error", "null")
    return condensed(plain(values | {"resample 5": drawn(result.resample(5))}))


def auto_values(name, auto="auto"):
    interval = BOOTSTRAPS[name]().interval(auto)
    return plain({"method": interval.method, "ends": ends(interval)})


KINDS = {
    "bootstrap": (BOOTSTRAPS, bootstrap_values),
    "jackknife": (JACKKNIVES, jackknife_values),
    "permutation": (PERMUTATIONS, permutation_values),
    "auto": (BOOTSTRAPS, auto_values),
}
