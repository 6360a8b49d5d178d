"""Coverage of `jr.fit` on small designs: `python -m benchmarks.fit_coverage [RUNS] [CASE...]`.

Each case is simulated with normal noise of one size, and again with noise in proportion to the
response. A cell gives the share of 95% intervals that held the truth, among all the runs that gave
a fit: for the worst parameter, for the band at its worst dose, and for the value read back. A fit
that is refused makes no claim, and is counted apart.
"""

import sys
import warnings

import numpy as np
import pandas as pd
from scipy.special import expit

import jackreport as jr

RESAMPLES = 999
ENZYME, DILUTIONS = (
    np.repeat([0.02, 0.06, 0.11, 0.22, 0.56, 1.1], 2),
    np.repeat(3.0 ** np.arange(8), 2),
)
DAYS, SIZES = np.repeat(np.linspace(0, 10, 6), 2), np.repeat(np.geomspace(1, 100, 6), 2)
# The model, its parameters, the curve, the doses, the noise's SD, and the unknown's dose.
CASES = {
    "michaelis_menten": ([200, 0.06], lambda x, v, k: v * x / (k + x), ENZYME, 10, 0.08),
    "logistic4": (
        [10, 100, 50, 1],
        lambda x, bottom, top, half, hill: bottom + (top - bottom) / (1 + (half / x) ** hill),
        *(DILUTIONS, 4, 100),
    ),
    "exponential": ([100, -0.3], lambda x, a, rate: a * np.exp(rate * x), DAYS, 4, 3),
    "logistic_growth": ([100, 0.8, 4], lambda x, k, r, m: k * expit(r * (x - m)), DAYS, 4, 5),
    "power": ([5, 0.7], lambda x, a, b: a * x**b, SIZES, 4, 30),
    "ols": ([0.05, 0.9], lambda x, a, b: a + b * x, np.linspace(0.1, 0.9, 6), 0.01, 0.6),
}
KILLS = {"logit_20": 20, "logit_8": 8}  # individuals at each of six doses


def measured(kind, rng, proportional):
    truth, curve, x, sd, unknown = CASES[kind]
    means = curve(np.append(x, unknown), *truth)
    *y, reading = rng.normal(means, sd * means / means.mean() if proportional else sd)
    options = {"formula": "y ~ x", "model": kind, "inverse": reading}
    return pd.DataFrame({"x": x, "y": y}), options, truth, lambda x: curve(x, *truth), unknown


def counted(kind, rng, proportional):
    x, truth = 2.0 ** np.arange(6), [-2.8, 1.25]

    def curve(x):
        return expit(truth[0] + truth[1] * np.log2(x))

    table = pd.DataFrame({"x": x, "y": rng.binomial(KILLS[kind], curve(x)), "n": KILLS[kind]})
    options = {"formula": "y ~ log2(x)", "model": "logit", "trials": "n", "inverse": 0.5}
    return table, options, truth, curve, 2 ** (-truth[0] / truth[1])


def one_run(kind, run, proportional):
    rng = np.random.default_rng([run, proportional])
    table, options, truth, curve, unknown = (counted if kind in KILLS else measured)(
        kind, rng, proportional
    )
    try:
        result = jr.fit(table, **options, n_resamples=RESAMPLES, seed=run, workers=1)
    except jr.InputError:
        return None
    rows, (band,) = result.summary(), [trace.to_dict() for trace in result._traces]
    low, high, heights = rows["low"].to_numpy(), rows["high"].to_numpy(), curve(band["x"])
    return (
        (low[: len(truth)] <= truth) & (truth <= high[: len(truth)]),
        (band["low"] <= heights) & (heights <= band["high"]),
        [low[-1] <= unknown <= high[-1]],
        [result.verdict == "sound"],
    )


def main(runs=400, *kinds):
    warnings.simplefilter("ignore")
    print("| Case | Noise | Parameters | Band | Read back | Called sound | Refused |")
    print(f"|{'---|' * 7}")
    for kind in kinds or [*CASES, *KILLS]:
        for proportional in [0] if kind in KILLS else [0, 1]:
            found = [one_run(kind, run, proportional) for run in range(int(runs))]
            fitted = [one for one in found if one]
            shares = [f"{np.mean(part, axis=0).min():.3f}" for part in zip(*fitted, strict=True)]
            noise = "binomial" if kind in KILLS else "proportional" if proportional else "even"
            cells = [kind, noise, *shares, str(len(found) - len(fitted))]
            print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
