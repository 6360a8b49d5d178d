"""The work that `benchmarks.speed` times, written once for us and once for each peer.

A contender is a function of the data that returns the numbers to compare. It imports what it
needs itself, since each runs in a process of its own.
"""

import os
from dataclasses import dataclass, field
from functools import partial

import numpy as np

RESAMPLES = 9999
LONG_RESAMPLES = 999  # of a million rows, where a peer would take minutes over more
AS_R = "BENCHMARK_AS_R"  # set in the environment, it makes us draw what boot draws
FORMULA = "y ~ x1 + x2 + x3 + x4"
CLUSTER_SIZE, STRATA, BLOCK_SIZE = 10, 10, 20


@dataclass
class Case:
    title: str
    target: float
    make: object
    ours: object
    peers: dict = field(default_factory=dict)
    r_work: str = ""  # the name of this work in speed_boot.R
    tolerance: float = 0.06  # between answers, as a share of an interval's length


def sample(n):
    return np.random.default_rng(1).exponential(size=n)


def pairs(n):
    x = sample(n)
    return np.column_stack([x, x + np.random.default_rng(2).normal(size=n)])


def regression(n):
    rng = np.random.default_rng(3)
    design = np.column_stack([np.ones(n), rng.normal(size=(n, 4))])
    return np.column_stack([design, design.sum(axis=1) + rng.normal(size=n)])


def two_samples():
    return np.random.default_rng(4).normal(size=(5000, 2)) + np.array([0, 0.02])


def sd(x, axis=-1):
    return np.std(x, ddof=1, axis=axis)


def correlation(x, y, axis=-1):
    x, y = x - x.mean(axis, keepdims=True), y - y.mean(axis, keepdims=True)
    return np.vecdot(x, y) / np.sqrt(np.vecdot(x, x) * np.vecdot(y, y))


def least_squares(table):
    """By the normal equations, which is the quickest way."""
    products = np.swapaxes(table, -1, -2) @ table
    return np.linalg.solve(products[..., :-1, :-1], products[..., :-1, -1:])[..., 0]


def spearman(x, y, axis=-1):
    from scipy.stats import rankdata

    return correlation(rankdata(x, axis=axis), rankdata(y, axis=axis))


def auc(a, b, axis=-1):
    """From the ranks, which is quicker than scipy's mannwhitneyu."""
    from scipy.stats import rankdata

    m, n = a.shape[axis], b.shape[axis]
    ranks = rankdata(np.concatenate([a, b], axis=axis), axis=axis)
    return (ranks[..., :m].sum(axis) - m * (m + 1) / 2) / (m * n)


def gini(x):
    ordered = np.sort(x)
    return 2 * np.arange(1, len(x) + 1) @ ordered / (len(x) * ordered.sum()) - 1 - 1 / len(x)


def as_frame(table):
    import pandas as pd

    return pd.DataFrame(table[:, 1:], columns=["x1", "x2", "x3", "x4", "y"])


def ours(statistic, data, method="bca", **options):
    import jackreport as jr

    if statistic == "ols":
        statistic, data = jr.stats.ols(FORMULA), as_frame(data)
    seed, convention = (jr.RSeed(1), "boot") if os.environ.get(AS_R) else (1, "default")
    result = jr.bootstrap(data, statistic, seed=seed, **options)
    return list(result.interval(method, convention=convention))


def ours_jackknife(statistic, data):
    import jackreport as jr

    if statistic == "ols":
        statistic, data = jr.stats.ols(FORMULA), as_frame(data)
    return [0 * (se := jr.jackknife(data, statistic).se), se]


def ours_permutation(data):
    import jackreport as jr

    return [jr.permutation_test(tuple(data.T), "mean_difference", seed=1).pvalue]


def with_scipy(statistic, *samples, **options):
    from scipy.stats import bootstrap

    batch = max(1, 2**17 // sum(map(len, samples)))  # the quickest: a batch stays in cache
    result = bootstrap(
        samples, statistic, batch=batch, rng=1, **{"n_resamples": RESAMPLES, **options}
    )
    return list(result.confidence_interval)


def with_arch(statistic, *data, block_size=None):
    from arch.bootstrap import IIDBootstrap, StationaryBootstrap

    if block_size:
        scheme = StationaryBootstrap(block_size, *data, seed=1)
        return list(scheme.conf_int(statistic, RESAMPLES, method="percentile"))
    return list(IIDBootstrap(*data, seed=1).conf_int(statistic, RESAMPLES, method="bca"))


def with_resample(statistic, *data, **options):
    from resample.bootstrap import confidence_interval

    options |= {"size": RESAMPLES, "method": "ordinary", "random_state": 1}
    return list(confidence_interval(statistic, *data, **options))


def with_rapidstats(x):
    from rapidstats import Bootstrap

    return list(Bootstrap(RESAMPLES, method="BCa", seed=1).mean(x)[::2])


def resample_jackknife(statistic, data):
    from resample.jackknife import variance

    return [0 * (se := np.sqrt(variance(statistic, data))), se]


def scipy_permutation(data):
    from scipy.stats import permutation_test

    def difference(a, b, axis):
        return a.mean(axis) - b.mean(axis)

    return [permutation_test(tuple(data.T), difference, batch=16, rng=1).pvalue]


def resample_permutation(data):
    from resample.permutation import same_population

    def difference(a, b):
        return a.mean() - b.mean()

    return [same_population(difference, *data.T, transform=np.abs, random_state=1).pvalue]


def one_sample(name, function, n, target):
    peers = {
        "scipy": partial(with_scipy, function),
        "arch": partial(with_arch, function),
        "resample": partial(with_resample, function),
    }
    if name == "mean":
        peers["rapidstats"] = with_rapidstats
    # A small sample's median moves in jumps, and the peers count its ties differently.
    tolerance = 0.25 if (name, n) == ("median", 100) else 0.06
    make = partial(sample, n)
    return Case(f"{name}, n = {n:,}", target, make, partial(ours, name), peers, name, tolerance)


def jackknife(name, function, make):
    peers = {"resample": partial(resample_jackknife, function)}
    title = f"jackknife of {name.replace('ols', 'least squares')}, n = 30,000"
    work = partial(ours_jackknife, name)
    return Case(title, 100, partial(make, 30_000), work, peers, f"jackknife_{name}", 1e-6)


def of_ranks(n):
    def groups():
        return sample(n)[: n // 2] + 0.5, sample(n)[n // 2 :]

    return {
        f"spearman_{n}": Case(
            f"Spearman, n = {n:,}",
            15,
            partial(pairs, n),
            partial(ours, "spearman"),
            {"scipy": lambda d: with_scipy(spearman, *d.T.copy(), paired=True)},
        ),
        f"auc_{n}": Case(
            f"AUC, {n // 2:,} + {n // 2:,}",
            15,
            groups,
            partial(ours, "auc"),
            {"scipy": lambda samples: with_scipy(auc, *samples)},
        ),
    }


def of_scipy(name, n, target, **options):
    """The very function of scipy.stats, given to both."""

    def function():
        import scipy.stats

        return (
            partial(getattr(scipy.stats, name), **options)
            if options
            else getattr(scipy.stats, name)
        )

    peers = {"scipy": lambda x: with_scipy(function(), x)}
    # A small sample's median deviation moves in jumps, and scipy counts its ties differently.
    tolerance = 0.25 if name == "median_abs_deviation" else 0.06
    title, make = f"scipy.stats.{name}, n = {n:,}", partial(sample, n)
    return Case(title, target, make, lambda x: ours(function(), x), peers, tolerance=tolerance)


def with_axis(n):
    title, peers = f"a function with an axis (SD), n = {n:,}", {"scipy": partial(with_scipy, sd)}
    return {
        f"axis_sd_{n}": Case(title, 1.5, partial(sample, n), partial(ours, sd), peers),
        f"axis_hmean_{n}": of_scipy("hmean", n, 1.5),
        f"axis_trim_mean_{n}": of_scipy("trim_mean", n, 1.5, proportiontocut=0.1),
    }


def long_with_rapidstats(x):
    """By its ordinary bootstrap, which is several times quicker than its Poisson one."""
    from rapidstats import Bootstrap

    return list(Bootstrap(LONG_RESAMPLES, method="percentile", seed=1).mean(x)[::2])


def cluster_means(x):
    """Peers resample ready-made cluster totals and sizes, a tenth of the rows."""
    return x.reshape(-1, CLUSTER_SIZE).sum(axis=1), np.full(len(x) // CLUSTER_SIZE, CLUSTER_SIZE)


def pooled(totals, sizes, axis=-1):
    return totals.sum(axis) / sizes.sum(axis)


def mean_of_strata(*strata, axis):
    return sum(stratum.mean(axis) for stratum in strata) / len(strata)


def strata_of(x):
    return np.arange(len(x)) * STRATA // len(x)


N = 10_000
CASES = {
    "mean": one_sample("mean", np.mean, N, 10),
    "sd": one_sample("sd", sd, N, 10),
    "correlation": Case(
        "correlation, n = 10,000",
        10,
        partial(pairs, N),
        partial(ours, "correlation"),
        {
            "scipy": lambda d: with_scipy(correlation, *d.T.copy(), paired=True),
            "arch": lambda d: with_arch(correlation, *d.T.copy()),
            "resample": lambda d: with_resample(correlation, *d.T.copy()),
        },
        "correlation",
    ),
    "ols": Case(
        "least squares, 5 terms, n = 10,000",
        15,
        partial(regression, N),
        partial(ours, "ols"),
        {
            "scipy": lambda d: with_scipy(
                lambda rows, axis: least_squares(d.take(rows, axis=0)).T, np.arange(len(d))
            ),
            "arch": partial(with_arch, least_squares),
        },
        "ols",
    ),
    "median": one_sample("median", np.median, N, 30),
    "small_mean": one_sample("mean", np.mean, 100, 5),
    "small_median": one_sample("median", np.median, 100, 5),
    **of_ranks(100),
    **of_ranks(2000),
    **{
        f"{name}_{n}": of_scipy(name, n, 3)
        for name in ("gmean", "skew", "median_abs_deviation")
        for n in (30, 300)
    },
    **with_axis(30),
    **with_axis(300),
    "poisson": Case(
        f"mean, Poisson scheme, percentile, {LONG_RESAMPLES} resamples, n = 1,000,000",
        10,
        partial(sample, 10**6),
        partial(ours, "mean", method="percentile", scheme="poisson", n_resamples=LONG_RESAMPLES),
        {
            "rapidstats": long_with_rapidstats,
            "scipy": partial(with_scipy, np.mean, method="percentile", n_resamples=LONG_RESAMPLES),
        },
        tolerance=0.12,
    ),
    "cluster": Case(
        "mean, 1,000 clusters of 10",
        10,
        partial(sample, N),
        lambda x: ours("mean", x, cluster=np.arange(len(x)) // CLUSTER_SIZE),
        {
            "scipy": lambda x: with_scipy(pooled, *cluster_means(x), paired=True),
            "arch": lambda x: with_arch(pooled, *cluster_means(x)),
            "resample": lambda x: with_resample(pooled, *cluster_means(x)),
        },
        "cluster",
    ),
    "strata": Case(
        "mean, 10 strata of 1,000",
        10,
        partial(sample, N),
        lambda x: ours("mean", x, strata=strata_of(x)),
        {
            "scipy": lambda x: with_scipy(mean_of_strata, *x.reshape(STRATA, -1)),
            "resample": lambda x: with_resample(np.mean, x, strata=strata_of(x)),
        },
        "strata",
    ),
    "stationary": Case(
        "mean, stationary blocks, percentile, n = 10,000",
        10,
        partial(sample, N),
        partial(ours, "mean", method="percentile", scheme=f"stationary(block_size={BLOCK_SIZE})"),
        {"arch": partial(with_arch, np.mean, block_size=BLOCK_SIZE)},
    ),
    "callable": Case(
        "a Python callable (Gini), n = 1,000",
        1,
        partial(sample, 1000),
        partial(ours, gini),
        {
            "scipy": partial(with_scipy, gini, vectorized=False),
            "arch": partial(with_arch, gini),
            "resample": partial(with_resample, gini),
        },
    ),
    "jackknife_sd": jackknife("sd", sd, sample),
    "jackknife_median": jackknife("median", np.median, sample),
    "jackknife_ols": jackknife("ols", least_squares, regression),
    "permutation": Case(
        "permutation test, 5,000 + 5,000",
        10,
        two_samples,
        ours_permutation,
        {"scipy": scipy_permutation, "resample": resample_permutation},
        tolerance=0.04,
    ),
}
