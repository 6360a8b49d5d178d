"""How optimistic the coverage check is: its average verdict, against the true coverage.

python -m benchmarks.coverage_check
"""

import warnings

import numpy as np

import jackreport as jr
from benchmarks._coverage_cases import FIVE, Rows

SAMPLES, CHECK_RUNS, TRUE_RUNS = 60, 40, 2000
METHODS = ("auto", "percentile")
CASES = [*FIVE, Rows("median", "lognormal", 20)]


def checked(case, seed):
    """What the check says of each method, for one sample from the population."""
    data = case.draw(np.random.default_rng(seed))
    analysis = jr.analyze(data, case.statistic, n_resamples=999, seed=seed)
    coverage = jr.check_coverage(analysis, CHECK_RUNS).table().set_index("method")["coverage"]
    return coverage[[analysis.interval().method, "percentile"]].to_numpy()


def main():
    warnings.simplefilter("ignore")
    print("| Statistic, population, n | Interval | True coverage | The check says | Optimism |")
    print("|---|---|--:|--:|--:|")
    for case in CASES:
        says = np.array([checked(case, seed) for seed in range(SAMPLES)])
        true = jr.study(
            case.population,
            case.statistic,
            grid={"n": case.n},
            methods=METHODS,
            runs=TRUE_RUNS,
            n_resamples=999,
            seed=1,
        ).table()
        for row, said in zip(true.itertuples(), says.T, strict=True):
            error = np.hypot(said.std(ddof=1) / np.sqrt(SAMPLES), row.coverage_mc_error)
            gap = f"{said.mean() - row.coverage:+.3f} ± {error:.3f}"
            cells = f"{case} | {row.method} | {row.coverage:.3f} | {said.mean():.3f} | {gap}"
            print(f"| {cells} |", flush=True)


if __name__ == "__main__":
    main()
