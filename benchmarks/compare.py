"""How often `compare`'s intervals cover: with few values a group, and several at once.

python -m benchmarks.compare [RUNS]

The BCa bootstrap with 5,000 resamples is the interval that DABEST reports.
"""

import sys
import warnings
from itertools import combinations

import numpy as np
import pandas as pd

import jackreport as jr
from jackreport.analysis._compare._contrasts import Settings
from jackreport.analysis._compare._simultaneous import level_from_influences
from jackreport.streams import as_stream

RESAMPLES = 999


def normal(rng, *shape):
    return rng.normal(size=shape)


def skewed(rng, *shape):
    return rng.lognormal(0, 0.6, shape) - np.exp(0.18)


def groups(n, spreads, errors=normal):
    """Outcomes × groups × values."""
    return lambda rng: errors(rng, 1, len(spreads), n) * np.array(spreads)[:, None]


def outcomes(n, count, correlation):
    shared, own = np.sqrt([correlation, 1 - correlation])
    return lambda rng: shared * normal(rng, 1, 2, n) + own * normal(rng, count, 2, n)


# Each with its control, if any. None has any effect, so every interval should hold 0.
DESIGNS = {
    "Three treatments and a control, 3 a group": (groups(3, [1] * 4), 0),
    "Three treatments and a control, 10 a group": (groups(10, [1] * 4), 0),
    "All pairs of three groups, 5 a group, SDs 1, 2 and 4": (groups(5, [1, 2, 4]), None),
    "All pairs of three groups, 15 a group, skewed": (groups(15, [1] * 3, skewed), None),
    "Three outcomes that correlate at 0.8, 10 a group": (outcomes(10, 3, 0.8), None),
}


def intervals(values, control, seed):
    """Contrasts × (separate, simultaneous) × ends: `compare`'s, without its other work."""
    _, count, n = values.shape
    others = [(group, control) for group in range(count) if group != control]
    boots, influences = [], []
    for outcome in values:
        for a, b in combinations(range(count), 2) if control is None else others:
            samples = (outcome[a], outcome[b])
            boots.append(jr.bootstrap(samples, "mean_difference", n_resamples=RESAMPLES, seed=seed))
            signs = np.eye(count)[a] - np.eye(count)[b]
            influences.append(signs[:, None] * (outcome - outcome.mean(axis=1, keepdims=True)))
    level = level_from_influences(
        np.reshape(influences, (len(boots), -1)),
        {"strata": np.repeat(range(count), n)},
        Settings(0.95, "two-sided", RESAMPLES, as_stream(seed)),
    )
    found = [(boot, boot.interval()) for boot in boots]
    return np.array([[[*one], [*boot.interval(one.method, level=level)]] for boot, one in found])


def require_same_as_compare(values, control):
    table = pd.DataFrame({f"y{k}": outcome.ravel() for k, outcome in enumerate(values)})
    options = {"between": "group", "control": control, "n_resamples": RESAMPLES, "seed": 0}
    grouped = table.assign(group=np.repeat(range(values.shape[1]), values.shape[2]))
    whole = jr.compare(grouped, list(table), **options).table()
    ends = whole[["low", "high", "simultaneous_low", "simultaneous_high"]]
    np.testing.assert_allclose(intervals(values, control, 0).reshape(-1, 4), ends, rtol=1e-6)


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
    for number, (name, (draw, control)) in enumerate(DESIGNS.items()):
        samples = [draw(np.random.default_rng([100 + number, run])) for run in range(runs)]
        require_same_as_compare(samples[0], control)
        ends = np.array([intervals(values, control, run) for run, values in enumerate(samples)])
        held = ((ends[..., 0] <= 0) & (ends[..., 1] >= 0)).all(axis=1)
        separate, simultaneous = np.mean(held, axis=0)
        print(f"| {name} | {separate:.3f} | {simultaneous:.3f} |", flush=True)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    runs = int(sys.argv[1]) if sys.argv[1:] else 500
    jointly(runs)
    few_values(2 * runs)
