"""Coverage of `jr.fit`'s intervals: `python -m benchmarks.fit_coverage [RUNS] [CASE...]`.

Each curve is simulated with normal noise of one size, and again with noise in proportion to the
response. A cell gives the share of 95% intervals that held the truth: the mean and the least over
the parameters, the same over the band's doses, and for a dose read back. That last interval holds
the true dose when the band there holds the reading, which is quicker to check than finding its
ends. "Warned" is the share found to have proportional scatter. A fit that is refused makes no
claim, and is counted apart.
"""

import contextlib
import sys
import warnings

import numpy as np
import pandas as pd
from scipy.special import expit

import jackreport as jr
from jackreport.analysis._fit._group_fit import GroupFit
from jackreport.analysis._fit._inverse import Inverse
from jackreport.analysis._fit._traces import Trace
from jackreport.analysis._group_analysis import GroupAnalysis
from jackreport.resampling import FixedPredictors

RESAMPLES = 299
ENZYME, DILUTIONS = (
    np.repeat([0.02, 0.06, 0.11, 0.22, 0.56, 1.1], 2),
    np.repeat(3.0 ** np.arange(8), 2),
)
DAYS, SIZES = np.repeat(np.linspace(0, 10, 6), 2), np.repeat(np.geomspace(1, 100, 6), 2)
# By model: its parameters, the curve, the doses, the noise's SD, and the unknown's dose.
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


def fitted(x, y, model, run):
    """What `jr.fit` builds on, without the intervals that it only shows for comparison."""
    options = {"scheme": FixedPredictors(), "n_resamples": RESAMPLES, "seed": run, "workers": 1}
    boot = jr.bootstrap(pd.DataFrame({"x": x, "y": y}), model, **options)
    return GroupFit(GroupAnalysis(None, boot, None, {}, (), ()), 0.95, None)


def band_and_reading(fit, doses, heights, reading):
    """Whether the band holds each true height but the last, and at the last dose the reading."""
    table = pd.DataFrame({"x": doses})
    found, errors = fit.heights(table), fit.errors(table)
    noise = Inverse(Trace(fit, "x"), reading, reading).noise
    read = abs(found[-1] - reading) <= fit.multiple * np.hypot(errors[-1], noise)
    return (np.abs(found - heights) <= fit.multiple * errors)[:-1], [read]


def measured(kind, rng, run, proportional):
    truth, curve, x, sd, unknown = CASES[kind]
    means = curve(np.append(x, unknown), *truth)
    *y, reading = rng.normal(means, sd * means / means.mean() if proportional else sd)
    fit = fitted(x, y, jr.stats.model("y ~ x", kind), run)
    interval, doses = fit.part.bootstrap.interval(), np.append(np.unique(x), unknown)
    held = (interval.low.to_numpy() <= truth) & (truth <= interval.high.to_numpy())
    warned = fit.growing_scatter is not None
    return held, *band_and_reading(fit, doses, curve(doses, *truth), reading), [warned]


def counted(kind, rng, run, proportional):
    """The coefficients' intervals are measured by benchmarks/coverage.py."""
    doses = np.append(2.0 ** np.arange(6), 4.7)
    log_odds, x = 1.25 * np.log2(doses / 4.7), np.repeat(doses[:-1], KILLS[kind])
    y = rng.binomial(1, expit(np.repeat(log_odds[:-1], KILLS[kind])))
    fit = fitted(x, y, jr.stats.model("y ~ log2(x)", "logit"), run)
    return [np.nan], *band_and_reading(fit, doses, log_odds, 0.0), [False]


def main(runs=400, *kinds):
    warnings.simplefilter("ignore")
    print(f"| Case | Noise | Parameters | Band | Read back | Warned | Refused |\n|{'---|' * 7}")
    for proportional, noise in [(1, "proportional"), (0, "even")]:
        for kind in kinds or [*CASES, *KILLS]:
            if proportional and kind in KILLS:
                continue
            simulate, found = counted if kind in KILLS else measured, []
            for run in range(int(runs)):
                rng = np.random.default_rng([run, proportional])
                with contextlib.suppress(jr.InputError):
                    found.append(simulate(kind, rng, run, proportional))
            *several, (read,), (warned,) = (
                np.mean(part, axis=0) for part in zip(*found, strict=True)
            )
            shares = [f"{s.mean():.3f}, {s.min():.3f}".replace("nan, nan", "–") for s in several]
            cells = [
                kind,
                noise,
                *shares,
                f"{read:.3f}",
                f"{warned:.2f}",
                str(int(runs) - len(found)),
            ]
            print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
