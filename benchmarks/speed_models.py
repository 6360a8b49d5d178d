"""Model refits beside R's boot and statsmodels: `python -m benchmarks.speed_models [CASE]`.

Ours is a whole bootstrap of 9,999 resamples on every core, the best of three after compilation.
The peers refit fewer, and their times are scaled up to 9,999. R runs on every core; statsmodels
runs on one, and its time is divided by the number of cores. Both get the same resamples as we do,
and must give our replicates; for quantile regression, a loss no smaller than ours.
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


def main():
    warnings.simplefilter("ignore")
    print(f"| Work | Ours, {CORES} threads | R | statsmodels | Target | Answers |\n|{'---|' * 6}")
    verdicts = []
    for name in sys.argv[1:] or CASES:
        cells, same = compare(*CASES[name])
        print(f"| {' | '.join(cells)} |", flush=True)
        verdicts.append(same)
    if not all(verdicts):
        sys.exit("Answers differ.")


if __name__ == "__main__":
    main()
