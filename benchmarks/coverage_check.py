"""How far the coverage check flatters: what it says on average, less the true coverage.

python -m benchmarks.coverage_check

"Quoted" keeps only the samples whose answer would quote the check.
"""

import warnings

import numpy as np

import jackreport as jr
from benchmarks._coverage_cases import Rows
from benchmarks._coverage_designs import hard_cases
from benchmarks._coverage_runs import drawn, simulate
from benchmarks.coverage import Outcome

SAMPLES, CHECK_RUNS, TRUE_RUNS, SEED = 40, 25, 1000, 1
ROWS = [
    Rows("mean", "normal", 6),
    Rows("mean", "normal", 30),
    Rows("mean", "lognormal", 6),
    Rows("mean", "lognormal", 30),
    Rows("var", "exponential", 30),
    Rows("mean_difference", "normal", 30),
    Rows("mean_difference", "lognormal", 10),
]
CLUSTERS = ("mean of 6 equal clusters", "treatment on 20 unequal clusters")


def checked(case, number):
    """What the check says of the recommended interval for one sample, and whether it is quoted."""
    data, options, seed = drawn(case, SEED, number)
    analysis = jr.analyze(data, case.statistic, n_resamples=999, seed=seed, **options)
    check, row = jr.check_coverage(analysis, CHECK_RUNS, workers=1), analysis._estimates[-1]
    said = check.table().set_index(["term", "method"])["coverage"][row.term, row.method]
    return said, bool(check._remark(row, analysis.findings))


def gap(said, outcome):
    if len(said) < 2:
        return ""
    error = np.hypot(said.std(ddof=1) / np.sqrt(len(said)), outcome.error(outcome.coverage()))
    return f"{100 * (said.mean() - outcome.coverage()):+.0f} ± {100 * error:.0f}"


def main():
    warnings.simplefilter("ignore")
    cases = [rows.case("check", "percentile") for rows in ROWS]
    cases += [case for case in hard_cases() if case.name.startswith(CLUSTERS)]
    print("| Case | True coverage | Check less truth, in points | Quoted | Where quoted |")
    print("|---|--:|--:|--:|--:|")
    for case in cases:
        outcome = Outcome(case, simulate(case, TRUE_RUNS, SEED))
        said, quoted = map(np.array, zip(*(checked(case, n) for n in range(SAMPLES)), strict=True))
        cells = [case.name, f"{outcome.coverage():.2f}", gap(said, outcome)]
        cells += [f"{quoted.mean():.0%}", gap(said[quoted], outcome)]
        print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
