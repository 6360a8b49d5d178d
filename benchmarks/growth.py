"""Time and peak memory as rows, resamples and blocks grow, and the gain from workers.

`python -m benchmarks.growth [rows] [poisson] [counts] [resamples] [blocks] [workers]`. Each figure
comes from a process of its own, so that its peak memory is its own.
"""

import resource
import sys
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
import pandas as pd

import jackreport as jr
from benchmarks import speed_cases as cases

ROWS = [10**4, 10**5, 10**6]


def own_mean(x):
    return x.sum() / len(x)


def slow_mean(x):
    """About 5 ms of Python arithmetic."""
    return x.mean() + 0 * sum(i * i for i in range(100_000))


def bca(name, n, n_resamples=9999, workers=None):
    data = {"correlation": cases.pairs, "least squares": cases.regression}.get(name, cases.sample)(
        n
    )
    statistic = {"callable": own_mean, "slow": slow_mean}.get(name, name)
    if name == "least squares":
        statistic, data = jr.stats.ols(cases.FORMULA), cases.as_frame(data)
    options = {"n_resamples": n_resamples, "seed": 1, "workers": workers}
    return lambda: jr.bootstrap(data, statistic, **options).interval("bca")


def poisson(n):
    x, options = cases.sample(n), {"n_resamples": cases.LONG_RESAMPLES, "seed": 1}

    def work():
        low, high = jr.bootstrap(x, "mean", scheme="poisson", **options).interval("bca")
        assert abs((high - low) / (3.92 * x.std() / n**0.5) - 1) < 0.12, (
            "not normal theory's length"
        )

    return work


def counted(individuals):
    """A 2 × 2 table."""
    counts = np.array([0.05, 0.45, 0.1, 0.4]) * individuals
    table = {"group": list("aabb"), "ill": [1, 0, 1, 0], "n": counts.round()}
    options = {"between": "group", "count": "n", "seed": 1}
    return lambda: jr.analyze(pd.DataFrame(table), "risk_ratio", **options)


def adjacent_blocks(count):
    values = np.convolve(np.random.default_rng(1).normal(size=count + 1), [1, 0.3], "valid")
    weights = np.random.default_rng(2).integers(50, 400, count)
    return lambda: jr.weightjackr(0.0, values, weights)


def measure_here(make, arguments):
    warnings.simplefilter("ignore")
    work, times = make(*arguments), []
    while not times or (sum(times) < 8 and len(times) < 5):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    unit = 1 if sys.platform == "darwin" else 1024
    return min(times), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6


def measure(make, *arguments):
    """Seconds, and peak megabytes."""
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
        return pool.submit(measure_here, make, arguments).result()


def print_growth(title, sizes, rows):
    print(f"\n| {title} | {' | '.join(f'{size:,}' for size in sizes)} | Each tenfold step | Peak |")
    print("|---" * (len(sizes) + 3) + "|")
    for name, measure_at in rows.items():
        seconds, peaks = np.transpose([measure_at(size) for size in sizes])
        steps = ", ".join(f"{step:.1f}×" for step in seconds[1:] / seconds[:-1])
        times = " | ".join(f"{value:.3g} s" for value in seconds)
        print(f"| {name} | {times} | {steps} | {peaks[-1]:.0f} MB |", flush=True)


def main():
    wanted = sys.argv[1:] or ["rows", "poisson", "counts", "resamples", "blocks", "workers"]
    if "rows" in wanted:
        names = ["mean", "sd", "median", "correlation", "least squares", "callable"]
        rows = {name: lambda n, name=name: measure(bca, name, n) for name in names}
        print_growth("Rows (9,999 resamples, BCa)", ROWS, rows)
    if "poisson" in wanted:
        title = f"Rows (Poisson scheme, {cases.LONG_RESAMPLES} resamples, BCa)"
        print_growth(title, [*ROWS, 10**7], {"mean": lambda n: measure(poisson, n)})
    if "counts" in wanted:
        rows = {"risk ratio": lambda n: measure(counted, n)}
        print_growth("Individuals in 4 cells (analyze)", [10**7, 10**8, 10**9], rows)
    if "resamples" in wanted:
        rows = {"mean": lambda count: measure(bca, "mean", 1000, count)}
        print_growth("Resamples (1,000 rows, BCa)", ROWS, rows)
    if "blocks" in wanted:
        print_growth("Blocks", ROWS, {"weightjackr": lambda count: measure(adjacent_blocks, count)})
    if "workers" in wanted:
        # In turn, so that both meet the same load.
        rounds = [[measure_here(bca, ("slow", 100, 999, k))[0] for k in (1, 2)] for _ in range(3)]
        one, two = np.min(rounds, axis=0)
        print(f"\nA {one / 1.1:.1f} ms statistic: {one:.2f} s on one worker, ", end="")
        print(f"{two:.2f} s on two: {one / two:.2f}×.")


if __name__ == "__main__":
    main()
