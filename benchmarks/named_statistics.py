"""Coverage of the named statistics at small sizes: `python -m benchmarks.named_statistics [NAME]`.

A case passes if its recommended 95% interval covers 0.92 within two Monte Carlo errors, or if the
verdict on at least 80% of its misses is not "sound".
"""

import argparse
import sys
import warnings
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from scipy.special import entr, ndtri

import jackreport as jr

TARGET, WARNED, RESAMPLES, MISSES_JUDGED = 0.92, 0.8, 999, 40


@dataclass
class Case:
    statistic: str
    title: str
    draw: object
    truth: object
    options: dict = field(default_factory=dict)


def community(species):
    shares = np.exp(ndtri((np.arange(species) + 0.5) / species))
    return shares / shares.sum()


def individuals(statistic, species, n):
    p = community(species)
    truth = {"shannon": entr(p).sum(), "simpson": 1 - p @ p, "richness": species}[statistic]
    title = f"{n} individuals of {species} species"
    return Case(statistic, title, lambda rng: rng.choice(species, n, p=p), truth)


def quadrats(statistic, species, n):
    p = community(species)
    truth = {"shannon": entr(p).sum(), "simpson": 1 - p @ p, "richness": species}[statistic]

    def draw(rng):
        return rng.poisson(20 * p * rng.gamma(2, 1 / 2, (n, species)))

    return Case(statistic, f"{n} patchy quadrats of {species} species", draw, truth)


def normal_rows(correlations, n):
    root = np.linalg.cholesky(correlations)
    return lambda rng: rng.normal(size=(n, len(root))) @ root.T


def ranks(statistic, r, n):
    truth = {"spearman": 6 * np.arcsin(r / 2), "kendall": 2 * np.arcsin(r)}[statistic] / np.pi
    return Case(statistic, f"r = {r}, n = {n}", normal_rows([[1, r], [r, 1]], n), truth)


def angles(concentration, n):
    def draw(rng):
        return np.degrees(rng.vonmises(0, concentration, n)) % 360

    return Case("circular_mean", f"von Mises κ = {concentration} about 0°, n = {n}", draw, 0)


def repeats(icc, k, size, skewed=False):
    def draw(rng):
        own = rng.exponential(size=k) if skewed else rng.normal(size=k)
        who = np.repeat(np.arange(k), size)
        noise = rng.normal(size=len(who))
        return pd.DataFrame({"y": icc**0.5 * own[who] + (1 - icc) ** 0.5 * noise, "who": who})

    title = f"{icc}, {k} {'exponential' if skewed else 'normal'} clusters of {size}"
    return Case("icc", title, draw, icc, {"cluster": "who"})


def ratings(kappa, shares, n):
    def draw(rng):
        first, other = rng.choice(len(shares), (2, n), p=shares)
        return np.c_[first, np.where(rng.random(n) < kappa, first, other)]

    return Case("kappa", f"{kappa}, shares {shares}, n = {n}", draw, kappa)


def mediation(a, b, n):
    def draw(rng):
        x, m, y = rng.normal(size=(3, n))
        return np.c_[x, a * x + m, 0.2 * x + b * (a * x + m) + y]

    return Case("indirect_effect", f"paths {a} and {b}, n = {n}", draw, a * b)


def survival(censoring, n):
    def draw(rng):
        event, end = rng.exponential(size=n), rng.uniform(0, censoring, n)
        return np.c_[np.minimum(event, end), event < end]

    share = (1 - np.exp(-censoring)) / censoring
    return Case("median_survival", f"{share:.0%} censored, n = {n}", draw, np.log(2))


def loadings(strengths, n):
    correlations = np.outer(strengths, strengths)
    np.fill_diagonal(correlations, 1)
    first = np.linalg.eigh(correlations)[1][:, -1]
    return Case("pca_loadings", f"factor {strengths}, n = {n}", normal_rows(correlations, n), first)


CASES = [
    Case("geometric_mean", "lognormal, n = 6", lambda rng: rng.lognormal(size=6), 1),
    Case("geometric_mean", "gamma(2), n = 15", lambda rng: rng.gamma(2, size=15), 1.526205),
    Case("mad", "normal, n = 12", lambda rng: rng.normal(size=12), 1),
    Case("mad", "exponential, n = 25", lambda rng: rng.exponential(size=25), 1.4826 * 0.481212),
    *(ranks(name, r, n) for name in ("spearman", "kendall") for r, n in [(0.5, 15), (0.9, 12)]),
    *(individuals("shannon", *size) for size in [(20, 50), (60, 100), (100, 60)]),
    quadrats("shannon", 25, 10),
    individuals("simpson", 20, 50),
    quadrats("simpson", 25, 10),
    individuals("richness", 60, 100),
    quadrats("richness", 60, 10),
    angles(2, 15),
    angles(0.7, 20),
    repeats(0.9, 6, 3),
    repeats(0.4, 20, 2),
    repeats(0.7, 30, 3, skewed=True),
    ratings(0.6, [0.5, 0.3, 0.2], 30),
    ratings(0.85, [0.5, 0.5], 30),
    ratings(0.5, [0.85, 0.15], 40),
    mediation(0.4, 0.4, 30),
    mediation(0.2, 0.2, 50),
    survival(4, 20),
    survival(1.6, 15),
    loadings([0.9, 0.8, 0.7, -0.4], 30),
    loadings([0.6, 0.5, 0.5, 0.3, 0.2], 30),
]


def measure(case, runs, seed):
    """The coverage (of the worst term), the share of misses that are warned of, and the method."""
    statistic, hits, verdicts, methods = jr.stats.as_statistic(case.statistic), [], [], []
    for run in range(runs):
        data = case.draw(np.random.default_rng([seed, run]))
        options = {"seed": run, "n_resamples": RESAMPLES, "workers": 1, **case.options}
        try:
            result = jr.bootstrap(data, statistic, **options)
        except jr.InputError:  # undefined on this sample, so no interval is offered
            continue
        interval = result.interval()
        truth = statistic.aligned(np.atleast_1d(case.truth), np.atleast_1d(result.estimate))
        hits.append(np.array((interval.low <= truth) & (truth <= interval.high)))
        methods += list(np.atleast_1d(interval.method))
        if not hits[-1].all() and len(verdicts) < MISSES_JUDGED:
            verdicts.append(jr.analyze(data, statistic, **options).verdict != "sound")
    return np.mean(hits, axis=0).min(), np.mean(verdicts or [1]), pd.Series(methods).mode()[0]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME")
    parser.add_argument("--runs", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    least = TARGET - 2 * np.sqrt(TARGET * (1 - TARGET) / options.runs)
    print(
        "| Statistic | Case | Usual method | Coverage | Misses warned of |\n|---|---|---|--:|--:|"
    )
    missed = []
    for case in CASES:
        if not options.names or case.statistic in options.names:
            coverage, warned, method = measure(case, options.runs, options.seed)
            cells = [f"`{case.statistic}`", case.title, method, f"{coverage:.3f}", f"{warned:.0%}"]
            print(f"| {' | '.join(cells)} |", flush=True)
            if coverage < least and warned < WARNED:
                missed.append(f"{case.statistic} ({case.title})")
    if missed:
        sys.exit(f"Too low, and not warned of: {'; '.join(missed)}")


if __name__ == "__main__":
    main()
