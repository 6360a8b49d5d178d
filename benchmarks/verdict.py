"""Whether the verdict tells good intervals from bad, on the cases of benchmarks.coverage.

    python -m benchmarks.verdict [normal] [designs] [held-out-designs] [--runs N] [--only TEXT]

`normal` counts how often a normal mean or difference is "sound". The other parts find the cases
that cover under 0.90, and count how many of their misses are not "sound". They share the coverage
benchmark's runs, and so are quick after it. Exits with 1 if a target is missed.
"""

import argparse
import warnings
from functools import partial
from unittest import mock

import numpy as np

import jackreport as jr
from benchmarks._coverage_cases import Case
from benchmarks._coverage_designs import hard_cases, own_mean
from benchmarks._coverage_runs import drawn, simulate
from benchmarks.coverage import LOW, Outcome
from jackreport.resampling._bootstrap import _bootstrap_result

TARGET, SEED = 0.80, 1
JUDGED = 100  # runs of each case, or misses


def _normal(n, means, sds, paired, rng):
    samples = tuple(rng.normal(mean, sd, n) for mean, sd in zip(means, sds, strict=True))
    return samples, {"paired": paired}


def normal_cases():
    """Means near 0 are the hard ones: a sample of them can look like lopsided amounts."""
    designs = [(f"mean of N({mean}, 1)", "mean", [mean], [1], False) for mean in (0, 2, 10)]
    designs += [
        ("own mean of N(10, 1)", own_mean, [10], [1], False),
        ("difference of N(1, 1) and N(0, 1)", "mean_difference", [1, 0], [1, 1], False),
        ("difference of N(10, 9) and N(8, 1)", "mean_difference", [10, 8], [3, 1], False),
        ("paired difference", "mean_difference", [11, 10], [1, 1], True),
    ]
    for n in (6, 7, 10, 20, 50):
        for name, statistic, means, sds, paired in designs:
            draw = partial(_normal, n, means, sds, paired)
            yield Case("verdict", f"{name}, {n}", draw, statistic, means[0] - sum(means[1:]), "")


def _no_errors(term, methods, probabilities, convention):
    """The ends' Monte Carlo errors take most of the time, and no verdict reads them."""
    return np.zeros((len(methods), len(probabilities)))


def is_sound(case, number):
    data, options, seed = drawn(case, SEED, number)
    try:
        with mock.patch.object(_bootstrap_result, "monte_carlo_errors", _no_errors):
            result = jr.analyze(data, case.statistic, seed=seed, n_resamples=999, **options)
    except jr.InputError:  # the data were refused
        return False
    return result.summary()["verdict"].iloc[-1] == "sound"


def of_normal(cases, runs):
    print('| Case | "Sound" |\n|---|--:|')
    for case in cases:
        sound = [is_sound(case, number) for number in range(JUDGED)]
        print(f"| {case.name} | {np.mean(sound):.0%} |", flush=True)
        yield case, sound


def of_misses(cases, runs):
    print('| Case | Coverage | Misses judged | Not "sound" |\n|---|--:|--:|--:|')
    for case in cases:
        outcome = Outcome(case, simulate(case, runs, SEED))
        if outcome.coverage() < LOW:
            misses = np.flatnonzero(outcome.hits() == 0)[:JUDGED]
            doubted = [not is_sound(case, int(number)) for number in misses]
            cells = f"{outcome.coverage():.3f} | {len(misses)} | {np.mean(doubted):.0%}"
            print(f"| {case.name} | {cells} |", flush=True)
            yield case, doubted


PARTS = {
    "normal": (normal_cases, of_normal),
    "designs": (hard_cases, of_misses),
    "held-out-designs": (partial(hard_cases, held_out=True), of_misses),
}


def falls_short(right):
    """By more than two Monte Carlo errors."""
    return np.mean(right) < TARGET - 2 * np.sqrt(TARGET * (1 - TARGET) / len(right))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    parser.add_argument("--runs", type=int, default=2000, help="to measure each case's coverage")
    parser.add_argument("--only", default="", help="the cases whose name has this text")
    asked = parser.parse_args()
    if unknown := set(asked.parts) - set(PARTS):
        parser.error(f"there is no part {unknown.pop()}")
    warnings.simplefilter("ignore")
    missed = []
    for part in asked.parts or PARTS:
        cases, measure = PARTS[part]
        found = list(measure([case for case in cases() if asked.only in case.name], asked.runs))
        if shares := [np.mean(right) for _, right in found]:
            least, mean = min(shares), np.mean(shares)
            print(f"\n{part}: {len(shares)} cases, least {least:.0%}, mean {mean:.0%}\n")
        missed += [case.name for case, right in found if falls_short(right)]
    print(f"MISSED {TARGET:.0%}: {'; '.join(missed)}" if missed else f"Each reaches {TARGET:.0%}.")
    return bool(missed)


if __name__ == "__main__":
    raise SystemExit(main())
