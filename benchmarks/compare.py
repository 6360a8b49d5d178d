"""How often `compare`'s intervals cover: with few values a group, and several at once.

python -m benchmarks.compare [RUNS]

The BCa bootstrap with 5,000 resamples is the interval that DABEST reports.
"""

import sys
import warnings

import numpy as np
import pandas as pd

import jackreport as jr
from jackreport.resampling._intervals import _compute_interval


def normal(rng, *shape):
    return rng.normal(size=shape)


def skewed(rng, *shape):
    return rng.lognormal(0, 0.6, shape) - np.exp(0.18)


def groups(n, spreads, errors=normal, **options):
    def draw(rng):
        values = errors(rng, len(spreads), n) * np.array(spreads)[:, None]
        return pd.DataFrame(values.T, columns=list("abcdef"[: len(spreads)])), options

    return draw


def outcomes(n, count, correlation):
    def draw(rng):
        shared, own = normal(rng, 2 * n, 1), normal(rng, 2 * n, count)
        table = pd.DataFrame(np.sqrt(correlation) * shared + np.sqrt(1 - correlation) * own)
        return table.rename(columns=str).assign(group=np.repeat(["a", "b"], n)), {
            "between": "group"
        }

    return draw


# No design has any effect, so every interval should hold 0.
DESIGNS = {
    "Three treatments and a control, 3 a group": groups(3, [1] * 4, control="a"),
    "Three treatments and a control, 10 a group": groups(10, [1] * 4, control="a"),
    "All pairs of three groups, 5 a group, SDs 1, 2 and 4": groups(5, [1, 2, 4]),
    "All pairs of three groups, 15 a group, skewed": groups(15, [1] * 3, skewed),
    "Three outcomes that correlate at 0.8, 10 a group": outcomes(10, 3, 0.8),
}


def few_values(runs):
    print("\n| Values a group | Population | `compare` | BCa, as in DABEST |\n|--:|---|--:|--:|")
    for n in (3, 5):
        for errors in (normal, skewed):
            held = []
            for run in range(runs):
                samples = tuple(errors(np.random.default_rng([n, run]), 2, n))
                boot = jr.bootstrap(samples, "mean_difference", n_resamples=5000, seed=run)
                found = (boot.interval(method) for method in ("auto", "bca"))
                held.append([one.low <= 0 <= one.high for one in found])
            ours, theirs = np.mean(held, axis=0)
            print(f"| {n} | {errors.__name__} | {ours:.3f} | {theirs:.3f} |", flush=True)


def jointly(runs):
    print("| Design | Separate intervals | Simultaneous |\n|---|--:|--:|")
    for number, (name, draw) in enumerate(DESIGNS.items()):
        held = []
        for run in range(runs):
            table, options = draw(np.random.default_rng([100 + number, run]))
            columns = [column for column in table if column != options.get("between")]
            found = jr.compare(table, columns, n_resamples=999, seed=run, **options).table()
            ends = [(found[f"{kind}low"], found[f"{kind}high"]) for kind in ("", "simultaneous_")]
            held.append([((low <= 0) & (high >= 0)).all() for low, high in ends])
        separate, simultaneous = np.mean(held, axis=0)
        print(f"| {name} | {separate:.3f} | {simultaneous:.3f} |", flush=True)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    # The ends' Monte Carlo errors would take most of the time, and no interval depends on them.
    _compute_interval._MC_REPEATS = 2
    runs = int(sys.argv[1]) if sys.argv[1:] else 400
    jointly(runs)
    few_values(5 * runs)
