"""Compare the core and `jackreport.r` with live R on varied inputs; exit 1 on any disagreement.

python -m benchmarks.r_sweep [COUNT]
"""

import re
import sys
import warnings
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np

from jackreport import JackreportError, JackreportWarning, RSeed, analyze, r
from jackreport._r_process import RSession
from jackreport.r import _comparisons
from jackreport.r._crosscheck import check, session_for_checks
from jackreport.r._judge import DIFFERENTIATED, Judge, Row, largest_offset
from jackreport.r._shared_stream import shared
from jackreport.resampling._bootstrap._resample import resample
from jackreport.resampling._engine._prepare import prepare
from jackreport.streams import RStream

SHAPES = {
    "normal": lambda rng, n: rng.normal(3, 1, n),
    "skewed": lambda rng, n: rng.lognormal(0, 1, n),
    "negative": lambda rng, n: -rng.gamma(2, 5, n),
    "heavy tails": lambda rng, n: rng.standard_t(2, n),
    "counts": lambda rng, n: rng.poisson(4, n) + 1.0,
    "rounded": lambda rng, n: rng.normal(2, 1, n).round(1),
    "offset 1e6": lambda rng, n: rng.normal(1e6, 1, n),
}
SCALES = [1, 1e-12, 1, 1e12, 1e-60, 1, 1e60, 1e-3, 1e3]
ONE = ["mean", "median", "sd", "var", "cv", "skewness", "kurtosis", "iqr", "quantile(0.8)"]
PAIRS = ["correlation", "slope", "ratio", "covariance"]
TWO = ["mean_difference", "median_difference", "cohens_d"]
STATISTICS = [*ONE, "trimmed_mean(0.1)", *PAIRS, *TWO]
THETAS = {"mean": np.mean, "sd": r.sd, "median": np.median}
PERC = np.array([0.05, 0.29, 0.5, 0.95])


def make_input(number: int, count: int) -> dict[str, Any]:
    rng = np.random.default_rng(number)
    n = round(5 * 400 ** (number / max(count - 1, 1)))
    shape, scale = list(SHAPES)[number % len(SHAPES)], SCALES[number % len(SCALES)]
    x = SHAPES[shape](rng, n)
    return {
        "x": scale * x,
        "y": scale * (x / 2 + SHAPES[shape](rng, n)),
        "seed": number + 1,
        "statistic": STATISTICS[number % len(STATISTICS)],
        "theta": list(THETAS)[number // 2 % len(THETAS)],
        "counts": rng.integers(8, 400, 2).astype(float),
        "perc": PERC,
        "epsilon": max(0.001, n * 1e-4),
        "about": f"input {number}: n = {n}, {shape}, scale {scale:g}",
    }


def core_rows(session: RSession, given: dict[str, Any]) -> list[Row]:
    name, x, y = given["statistic"], given["x"], given["y"]
    data = np.column_stack([x, y]) if name in PAIRS else (x, y[1:]) if name in TWO else x
    strata = np.arange(len(x)) % 2 if given["seed"] % 5 == 0 and name not in TWO else None
    seed = RSeed(given["seed"], sample_kind="rejection" if given["seed"] % 11 else "rounding")
    return list(
        check(session, analyze(data, name, strata=strata, seed=seed, n_resamples=399))._rows
    )


def fit(x: np.ndarray, y: np.ndarray) -> tuple[float, float, float]:
    return x.mean(), y.mean(), r.var(x, y) / r.var(x) if np.ptp(x) > 0 else 0


def predict(line: tuple[float, float, float], x: np.ndarray) -> np.ndarray:
    return line[1] + line[2] * (x - line[0])


def wrapper_rows(session: RSession, given: dict[str, Any]) -> list[Row]:
    x, y, theta, n = given["x"], given["y"], THETAS[given["theta"]], len(given["x"])
    theirs = session.call("everything", given)

    def judge_for(values: np.ndarray, statistic: str) -> Judge:
        term = resample(prepare(values, statistic), 999, 1).term(0)
        offset = largest_offset([{"columns": [values]}])
        return Judge(term.name, term.estimate, term.se, n, offset, package="jackreport.r")

    main, of_x, of_y = judge_for(x, given["theta"]), judge_for(x, "mean"), judge_for(y, "mean")
    r.set_seed(given["seed"])
    main.add("jackknife", r.jackknife(x, theta).jack_se, theirs["jackknife"], gain=n**0.5)
    main.add("bootstrap", r.bootstrap(x, 100, theta).thetastar, theirs["bootstrap"])
    after = r.bootstrap(x, 100, theta, func=r.sd).jack_boot_se
    main.add("bootstrap(func)", after, theirs["after"], gain=n**0.5)
    stream = shared().copy()
    ours, found = r.bcanon(x, 300, theta), theirs["bcanon"]
    term = resample(prepare(x, theta), 300, RStream(stream)).term(0)
    ends = found if isinstance(found, list) else found["confpoints"][8:]
    alpha, known = ours.confpoints[:, 0], _comparisons._no_acceleration(term)
    if not (known or isinstance(found, list)):
        known = _comparisons._bca_ties(main, term, found["z0"][0], ends, alpha, "bootstrap")
    main.add("bcanon", ours.confpoints[:, 1], ends, known=known)
    ours = r.boott(x, theta, nboott=100, nbootsd=10, perc=PERC).confpoints
    main.add("boott", ours, theirs["boott"], gain=100 * n**0.5)
    of_y.add(
        "crossval", r.crossval(x, y, fit, predict, ngroup=4).cv_fit, theirs["crossval"], gain=9
    )
    errors = r.bootpred(x, y, 30, fit, predict, lambda y, p: abs(y - p))
    of_y.add("bootpred", list(errors.values())[:3], theirs["bootpred"], gain=9)
    limits = r.abcnon(x, lambda p, x: p @ x, given["epsilon"]).limits[:, 1]
    gain = (n / given["epsilon"]) ** 2
    of_x.add("abcnon", limits, theirs["abcnon"], gain=gain, share=DIFFERENTIATED)
    counts = given["counts"]
    limits = r.abcpar(
        counts, lambda y: y[0] / y[1], np.diag(counts), np.log(counts), lambda eta, n: np.exp(eta)
    ).limits[:, 1]
    of_x.add(
        "abcpar", limits / theirs["abcpar"], np.ones(8), pure=True, gain=0, share=DIFFERENTIATED
    )
    of_x.add("place in the stream", r.runif(1), theirs["next_draw"], pure=True, gain=0)
    return main.rows + of_x.rows + of_y.rows


def main(count: int) -> int:
    warnings.simplefilter("ignore", JackreportWarning)
    rows: list[Row] = []
    with session_for_checks() as core, RSession(300, Path(__file__).with_suffix(".R")) as wrappers:
        versions = core.versions()
        for package in ("boot", "bootstrap"):
            if not versions[package]:
                sys.exit(f'R lacks a package; in R, run install.packages("{package}")')
        for number in range(count):
            given = make_input(number, count)
            found = core_rows(core, given) + wrapper_rows(wrappers, given)
            for row in found:
                if row.status == "fail":
                    print(given["about"], row, file=sys.stderr, flush=True)
            rows += found
    print(
        ", ".join(f"{name} {version}" for name, version in versions.items()), f"; {count} inputs\n"
    )
    print("| Against | Agree | Explained | Inconclusive | Differ | Median difference |")
    print("|---|--:|--:|--:|--:|--:|")
    for package in dict.fromkeys(row.package for row in rows):
        own = [row for row in rows if row.package == package]
        tally = Counter(row.status for row in own)
        median = np.median([row.relative_difference for row in own if row.status == "pass"])
        cells = (f"{tally[s]:,}" for s in ("pass", "explained", "inconclusive", "fail"))
        print(f"| {package} | {' | '.join(cells)} | {median:.0e} |")
    causes = Counter(
        (row.status, re.sub(r"\d[\d,]* resamples?", "some resamples", row.note))
        for row in rows
        if row.note
    )
    print("", *(f"{n:5} {status}: {note}" for (status, note), n in causes.items()), sep="\n")
    return int(any(row.status == "fail" for row in rows))


if __name__ == "__main__":
    try:
        sys.exit(main(int(sys.argv[1]) if len(sys.argv) > 1 else 200))
    except JackreportError as error:
        sys.exit(str(error))
