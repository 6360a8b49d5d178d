"""What a case of the coverage benchmark is, and the cases of independent rows."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import stats

from jackreport.analysis._study._scenarios import Population
from jackreport.stats._catalog import as_statistic


@dataclass(frozen=True)
class Case:
    """`draw(rng)` gives the data and the keywords for `jr.analyze`. The last term is judged."""

    family: str
    name: str
    draw: Callable
    statistic: Any
    truth: float
    rival: str | Callable  # one of our methods, or a function from the data to two ends
    least: float | None = None  # the coverage that it must reach
    longest: float | None = None  # its length at most, over the rival's
    counted: bool = True  # among the cases of which only a few may cover under 0.90
    resamples: int = 999
    first_rule_runs: float = np.inf  # fewer, where auto_v1 costs several times what auto does


# The rule was chosen on the first seven populations alone.
POPULATIONS = {
    "normal": stats.norm(),
    "uniform": stats.uniform(),
    "t5": stats.t(5),
    "exponential": stats.expon(),
    "lognormal": stats.lognorm(1),
    "poisson": stats.poisson(3),
    "bernoulli": stats.bernoulli(0.3),
    "logistic": stats.logistic(),
    "laplace": stats.laplace(),
    "t3": stats.t(3),
    "beta": stats.beta(5, 1.5),
    "gamma": stats.gamma(3),
    "weibull": stats.weibull_min(0.8),
    "pareto": stats.pareto(5),
    "negative binomial": stats.nbinom(2, 0.3),
    "five-point scale": stats.binom(4, 0.7),
    "rare event": stats.bernoulli(0.1),
}
CORRELATION, RESAMPLES = 0.6, 1999
PAIRED = ("correlation", "slope", "ratio")
TWO_SAMPLES = ("mean_difference", "median_difference", "mean_ratio", "cohens_d")


def _centred(x, axis):
    return x - x.mean(axis, keepdims=True)


def _slope(x, y, axis=-1):
    x = _centred(x, axis)
    return (x * y).sum(axis) / (x * x).sum(axis)


def _variance(x, axis=-1):
    x = _centred(x, axis)
    return (x * x).sum(axis) / (x.shape[axis] - 1)


def _quantile(x, share, axis):
    ordered, rank = np.sort(x, axis), (x.shape[axis] - 1) * share
    low, high = ordered[..., int(rank)], ordered[..., int(rank) + 1]
    return low + rank % 1 * (high - low)


def _cohens_d(a, b, axis=-1):
    m, n = a.shape[axis] - 1, b.shape[axis] - 1
    pooled = (m * _variance(a, axis) + n * _variance(b, axis)) / (m + n)
    return (a.mean(axis) - b.mean(axis)) / np.sqrt(pooled)


# Plain NumPy: scipy's statistics, and ours in the cases that pass a function.
FUNCTIONS = {
    "mean": lambda x, axis=-1: x.mean(axis),
    "var": _variance,
    "sd": lambda x, axis=-1: np.sqrt(_variance(x, axis)),
    "cv": lambda x, axis=-1: np.sqrt(_variance(x, axis)) / x.mean(axis),
    "skewness": lambda x, axis=-1: stats.skew(x, axis),
    "median": lambda x, axis=-1: _quantile(x, 0.5, axis),
    "quantile(0.25)": lambda x, axis=-1: _quantile(x, 0.25, axis),
    "quantile(0.9)": lambda x, axis=-1: _quantile(x, 0.9, axis),
    "iqr": lambda x, axis=-1: _quantile(x, 0.75, axis) - _quantile(x, 0.25, axis),
    "trimmed_mean(0.2)": lambda x, axis=-1: stats.trim_mean(x, 0.2, axis),
    "correlation": lambda x, y, axis=-1: (
        _slope(x, y, axis) * np.sqrt(_variance(x, axis) / _variance(y, axis))
    ),
    "slope": _slope,
    "ratio": lambda x, y, axis=-1: x.mean(axis) / y.mean(axis),
    "mean_difference": lambda a, b, axis=-1: a.mean(axis) - b.mean(axis),
    "mean_ratio": lambda a, b, axis=-1: a.mean(axis) / b.mean(axis),
    "median_difference": lambda a, b, axis=-1: _quantile(a, 0.5, axis) - _quantile(b, 0.5, axis),
    "cohens_d": _cohens_d,
}


@dataclass(frozen=True)
class Rows:
    statistic: str
    population: str
    n: int
    as_function: bool = False

    def __str__(self):
        return f"{self.statistic}{' as a function' * self.as_function}, {self.population}, {self.n}"

    def case(self, family, rival=None):
        options = {"paired": self.statistic in PAIRED}
        statistic = FUNCTIONS[self.statistic] if self.as_function else self.statistic

        def draw(rng):
            return self.draw(rng), options

        def scipy_bca(data):
            function = FUNCTIONS[self.statistic]
            found = stats.bootstrap(data, function, n_resamples=RESAMPLES, rng=1, **options)
            return found.confidence_interval

        rival = rival or scipy_bca
        return Case(family, str(self), draw, statistic, self.truth, rival, resamples=RESAMPLES)

    @cached_property
    def moments(self):
        return POPULATIONS[self.population].mean(), POPULATIONS[self.population].std()

    def draw(self, rng):
        """One sample, a pair of columns, or a sample of n and a less varied one of 1.5 n."""
        population, n = POPULATIONS[self.population], self.n
        if self.statistic in TWO_SAMPLES:
            values = population.rvs(n + 3 * n // 2, random_state=rng).astype(float)
            return 2 * values[:n], values[n:]
        if self.statistic not in PAIRED:
            return (population.rvs(n, random_state=rng).astype(float),)
        x, noise = population.rvs((2, n), random_state=rng).astype(float)
        if self.statistic == "ratio":
            return x + 2 * noise, x
        return x, CORRELATION * x + np.sqrt(1 - CORRELATION**2) * noise

    @cached_property
    def truth(self):
        mean, sd = self.moments
        population = Population(POPULATIONS[self.population])
        if self.statistic == "median_difference":
            return population.truth(as_statistic("median"))
        known = {"correlation": CORRELATION, "slope": CORRELATION, "ratio": 3.0, "mean_ratio": 2.0}
        # Cohen's d pools the two variances by their degrees of freedom.
        m, n = self.n - 1, 3 * self.n // 2 - 1
        known |= {"mean_difference": mean, "cohens_d": mean / sd / np.sqrt((4 * m + n) / (m + n))}
        if self.statistic in known:
            return known[self.statistic]
        return population.truth(as_statistic(self.statistic))


def _cases(by_statistic, as_function=False):
    return [
        Rows(statistic, population, n, as_function)
        for statistic, listed in by_statistic.items()
        for population, *sizes in listed
        for n in sizes
    ]


FIVE = _cases(
    {
        "mean": [("normal", 10), ("exponential", 15), ("lognormal", 20)],
        "var": [("normal", 20), ("exponential", 30)],
    }
)
EASY = [Rows("mean", "normal", 200), Rows("mean_difference", "normal", 200)]
TUNING = _cases(
    {
        "mean": [
            ("normal", 8, 30),
            ("uniform", 8, 20),
            ("t5", 10, 40),
            ("exponential", 8, 50),
            ("lognormal", 100),
            ("poisson", 8, 25),
            ("bernoulli", 20, 50),
        ],
        "var": [("normal", 8, 60), ("uniform", 10, 30), ("t5", 30), ("poisson", 20)],
        "sd": [("normal", 10), ("exponential", 20), ("lognormal", 50), ("uniform", 20)],
        "cv": [("exponential", 20), ("uniform", 15)],
        "skewness": [("normal", 30), ("exponential", 50)],
        "median": [("normal", 8, 15, 50), ("lognormal", 11, 30), ("poisson", 25)],
        "quantile(0.9)": [("normal", 20, 40), ("exponential", 100)],
        "iqr": [("normal", 12, 40), ("exponential", 25)],
        "trimmed_mean(0.2)": [("normal", 10), ("lognormal", 20), ("t5", 40)],
        "correlation": [("normal", 8, 15, 40), ("exponential", 20), ("t5", 30), ("uniform", 15)],
        "slope": [("normal", 8, 20), ("exponential", 15, 50), ("uniform", 15)],
        "ratio": [("exponential", 10, 30), ("uniform", 12), ("lognormal", 30)],
        "mean_difference": [("normal", 8), ("exponential", 10), ("lognormal", 20), ("poisson", 10)],
        "median_difference": [("normal", 10), ("exponential", 21)],
        "mean_ratio": [("exponential", 12)],
        "cohens_d": [("normal", 10), ("exponential", 20)],
    }
)
HELD_OUT = _cases(
    {
        "mean": [
            ("logistic", 8),
            ("laplace", 15),
            ("t3", 25),
            ("beta", 12),
            ("gamma", 10, 60),
            ("weibull", 20),
            ("pareto", 40, 500),
            ("negative binomial", 15),
            ("five-point scale", 10, 30),
            ("rare event", 60),
        ],
        "var": [("logistic", 15), ("beta", 25), ("gamma", 40), ("laplace", 200)],
        "sd": [("gamma", 12), ("weibull", 60), ("five-point scale", 25)],
        "cv": [("gamma", 25)],
        "median": [("laplace", 9), ("gamma", 20), ("weibull", 101), ("negative binomial", 30)],
        "quantile(0.25)": [("beta", 16)],
        "quantile(0.9)": [("gamma", 25, 60)],
        "iqr": [("logistic", 20), ("gamma", 60)],
        "trimmed_mean(0.2)": [("t3", 15), ("weibull", 30)],
        "correlation": [
            ("logistic", 10),
            ("gamma", 25),
            ("five-point scale", 30),
            ("laplace", 100),
        ],
        "slope": [("laplace", 12), ("gamma", 30), ("beta", 80)],
        "ratio": [("gamma", 8), ("weibull", 25), ("negative binomial", 40)],
        "mean_difference": [("laplace", 8), ("weibull", 16), ("five-point scale", 12)],
        "median_difference": [("gamma", 14)],
        "mean_ratio": [("gamma", 10)],
    }
) + _cases(
    {
        "mean": [("weibull", 15)],
        "var": [("gamma", 20)],
        "median": [("logistic", 15)],
        "correlation": [("laplace", 15)],
        "ratio": [("gamma", 15)],
    },
    as_function=True,
)
