"""Model refits beside R's boot and statsmodels: `python -m benchmarks.speed_models [CASE]`.

Ours is a whole bootstrap of 9,999 resamples on every core, the best of three after compilation.
The peers refit fewer, and their times are scaled up to 9,999. R runs on every core; statsmodels
runs on one, and its time is divided by the number of cores. Both get the same resamples as we do,
and must give our replicates; for quantile regression, a loss no smaller than ours. Curves are
timed beside a plain loop over scipy's curve_fit, started from the full fit.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
import timeit
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import statsmodels.api as sm
from scipy.optimize import curve_fit

import jackreport as jr

RESAMPLES, IN_R, IN_STATSMODELS = 9999, 1999, 199
CORES = os.cpu_count()
# The kind of model, its rows, the target ratio and the peer that the target is set against.
CASES = {
    "logit": ("logit", 200, 20, "R"),
    "large_logit": ("logit", 2000, 10, "R"),
    "poisson": ("poisson", 200, 20, "R"),
    "large_poisson": ("poisson", 2000, 10, "R"),
    "robust": ("robust", 200, 20, "statsmodels"),
    "quantile": ("quantile", 200, 20, "statsmodels"),
}


def michaelis_menten(x, Vmax, Km):
    return Vmax * x / (Km + x)


def logistic4(x, bottom, top, EC50, hill):
    return bottom + (top - bottom) / (1 + (EC50 / x) ** hill)


# The curve, its parameters, the target ratio, and the formula if it is fitted as a user's own.
SATURATING, SIGMOID = {"Vmax": 100, "Km": 1}, {"bottom": 10, "top": 100, "EC50": 1, "hill": 1.3}
CURVES = {
    "michaelis_menten": (michaelis_menten, SATURATING, 50, None),
    "logistic4": (logistic4, SIGMOID, 50, None),
    "own_saturating": (michaelis_menten, SATURATING, 15, "Vmax * x / (Km + x)"),
    "own_sigmoid": (logistic4, SIGMOID, 15, "bottom + (top - bottom) / (1 + (EC50 / x)^hill)"),
}


def make_table(kind, n):
    rng = np.random.default_rng(5)
    x = rng.normal(size=(n, 4))
    linear = 0.3 + x @ [0.6, -0.4, 0.2, 0]
    if kind == "logit":
        y = rng.binomial(1, 1 / (1 + np.exp(-linear)))
    else:
        y = rng.poisson(np.exp(linear)) if kind == "poisson" else linear + rng.standard_t(3, n)
    return pd.DataFrame(x, columns=["x1", "x2", "x3", "x4"]).assign(y=y)


def parts(table):
    return sm.add_constant(table.to_numpy()[:, :4]), table["y"].to_numpy()


def with_statsmodels(kind, result):
    resamples = [parts(result.resample(b)) for b in range(IN_STATSMODELS)]
    start = result.estimate.to_numpy()

    def refit(x, y):
        if kind == "quantile":
            return sm.QuantReg(y, x).fit()
        if kind == "robust":
            return sm.RLM(y, x).fit(start_params=start, conv="coefs", maxiter=200)
        return (sm.Logit if kind == "logit" else sm.Poisson)(y, x).fit(start, disp=False)

    started = time.perf_counter()
    replicates = np.array([refit(x, y).params for x, y in resamples])
    return (time.perf_counter() - started) / CORES, replicates


def with_r(kind, table):
    if not shutil.which("Rscript"):
        return None
    with tempfile.TemporaryDirectory() as folder:
        table.to_csv(data := Path(folder, "data.csv"), index=False)
        command = ["Rscript", Path(__file__).with_suffix(".R"), kind, data, str(IN_R), str(CORES)]
        one_each = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
        numbers = np.array(subprocess.check_output(command, env=one_each).split(), float)
    return (numbers[0], numbers[1:].reshape(IN_R, -1)) if len(numbers) else None


def agree(kind, result, theirs, peer):
    ours = result.replicates.to_numpy()[: len(theirs)]
    if kind != "quantile":
        # rlm stops once its residuals change by less than 1e-4 of their size.
        return np.abs(ours - theirs).max() < (5e-3 if (kind, peer) == ("robust", "R") else 1e-6)
    resamples = (parts(result.resample(b)) for b in range(len(theirs)))
    return all(
        np.abs(y - x @ ours[b]).sum() <= np.abs(y - x @ theirs[b]).sum() * (1 + 1e-9)
        for b, (x, y) in enumerate(resamples)
    )


def compare(kind, n, target, rival):
    """One row of the table, and whether every peer gave our answer."""
    table, model = make_table(kind, n), jr.stats.model("y ~ .", kind)
    as_r = jr.bootstrap(table, model, n_resamples=IN_R, seed=jr.RSeed(1))
    ours = min(timeit.repeat(lambda: jr.bootstrap(table, model, seed=1), number=1, repeat=3))
    peers = {"R": with_r(kind, table), "statsmodels": with_statsmodels(kind, as_r)}
    ratios = {name: got[0] * RESAMPLES / len(got[1]) / ours for name, got in peers.items() if got}
    cells = [f"{kind}, 5 terms, n = {n:,}", f"{ours:.3g} s"]
    cells += [f"{ratios[p] * ours:.3g} s, {ratios[p]:.1f}×" if p in ratios else "–" for p in peers]
    outcome = (
        "not measured" if rival not in ratios else "met" if ratios[rival] >= target else "missed"
    )
    same = all(agree(kind, as_r, peers[name][1], name) for name in ratios)
    return [*cells, f"{target}× {rival}: {outcome}", "same" if same else "DIFFER"], same


def compare_curve(curve, truth, target, formula):
    x = np.geomspace(0.02, 50, 24)  # all different, since rows at one dose would be pooled
    y = curve(x, **truth) + np.random.default_rng(5).normal(0, 4, len(x))
    table, model = pd.DataFrame({"x": x, "y": y}), jr.stats.model("y ~ x", curve.__name__)
    if formula:
        model = jr.stats.model(f"y ~ {formula}", "nls", start=truth)
    result = jr.bootstrap(table, model, seed=1)
    ours = min(timeit.repeat(lambda: jr.bootstrap(table, model, seed=1), number=1, repeat=3))
    resamples, start = [result.indices(b) for b in range(IN_R)], result.estimate.to_numpy()
    started = time.perf_counter()
    theirs = [curve_fit(curve, x[rows], y[rows], start, maxfev=9999)[0] for rows in resamples]
    ratio = (time.perf_counter() - started) * RESAMPLES / IN_R / ours

    def misfits(fits):
        pairs = zip(resamples, fits, strict=False)
        return np.array([np.sum((y[rows] - curve(x[rows], *fit)) ** 2) for rows, fit in pairs])

    # curve_fit stops sooner, and also answers where there is no best fit.
    gaps = misfits(result.replicates.to_numpy()) / misfits(theirs) - 1
    same = np.nanmax(gaps) < 1e-9 and np.mean(np.abs(gaps) < 1e-6) > 0.995
    name = f"{curve.__name__}{' as a formula' if formula else ''}, n = {len(x)}"
    outcome = f"{target}× curve_fit: {'met' if ratio >= target else 'missed'}"
    peer = f"{ratio * ours:.3g} s, {ratio:.0f}×"
    return [name, f"{ours:.3g} s", "–", peer, outcome, "same" if same else "DIFFER"], same


def main():
    warnings.simplefilter("ignore")
    peers = "R | statsmodels or curve_fit"
    print(f"| Work | Ours, {CORES} threads | {peers} | Target | Answers |\n|{'---|' * 6}")
    verdicts = []
    for name in sys.argv[1:] or [*CASES, *CURVES]:
        cells, same = compare(*CASES[name]) if name in CASES else compare_curve(*CURVES[name])
        print(f"| {' | '.join(cells)} |", flush=True)
        verdicts.append(same)
    if not all(verdicts):
        sys.exit("Answers differ.")


if __name__ == "__main__":
    main()
