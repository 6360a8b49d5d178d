"""Named populations to simulate from, and the true values of built-in statistics in them."""

import math
import re
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from jackreport._errors import InputError, require_choice, require_count
from jackreport.stats import Builtin, Statistic

# The name of a distribution in scipy.stats, and its arguments.
SCENARIOS: dict[str, tuple[str, tuple[float, ...]]] = {
    "normal": ("norm", ()),
    "uniform": ("uniform", ()),
    "laplace": ("laplace", ()),
    "t5": ("t", (5,)),
    "exponential": ("expon", ()),
    "gamma": ("gamma", (4,)),
    "lognormal": ("lognorm", (1,)),
    "poisson": ("poisson", (3,)),
    "bernoulli": ("bernoulli", (0.3,)),
}
_TRIMMING_POINTS = 200_000


@cache
def scenario(name: str) -> "Population":
    from scipy import stats

    require_choice("scenario", name, SCENARIOS)
    family, arguments = SCENARIOS[name]
    return Population(getattr(stats, family)(*arguments))


def is_distribution(given: Any) -> bool:
    return hasattr(given, "rvs") or (hasattr(given, "sample") and hasattr(given, "icdf"))


@dataclass(frozen=True)
class Population:
    """Samples of `n` values from a scipy distribution, in its classic or its newer form."""

    distribution: Any

    def __call__(self, rng: np.random.Generator, /, **cell: Any) -> Any:
        n = require_count("The sample size n", cell["n"], least=2)
        if hasattr(self.distribution, "rvs"):
            return self.distribution.rvs(size=n, random_state=rng)
        return self.distribution.sample(n, rng=rng)

    def truth(self, statistic: Statistic) -> float:
        """The population's own value of a built-in statistic."""
        try:
            value = float(self._value(statistic.name)) if isinstance(statistic, Builtin) else None
        except (AttributeError, KeyError, TypeError, ZeroDivisionError):
            value = None
        if value is None or not math.isfinite(value):
            raise InputError(
                f'The true value of "{statistic.name}" in this population is not known.',
                "Give it as truth.",
            )
        return value

    def _value(self, name: str) -> float:
        quantile = getattr(self.distribution, "ppf", None) or self.distribution.icdf
        if call := re.fullmatch(r"(quantile|trimmed_mean)\((.*)\)", name):
            share = float(call[2])
            if call[1] == "quantile":
                return quantile(share)
            middles = (np.arange(_TRIMMING_POINTS) + 0.5) / _TRIMMING_POINTS
            return quantile(share + (1 - 2 * share) * middles).mean()
        mean, variance, skewness, kurtosis = map(float, self._moments())
        least, most = self.distribution.support()
        return {
            "mean": mean,
            "var": variance,
            "sd": math.sqrt(variance),
            "cv": math.sqrt(variance) / mean if mean else math.nan,
            "skewness": skewness,
            "kurtosis": kurtosis,
            "median": quantile(0.5),
            "iqr": quantile(0.75) - quantile(0.25),
            "min": least,
            "max": most,
        }[name]

    def _moments(self) -> tuple[float, ...]:
        given = self.distribution
        if hasattr(given, "stats"):
            return given.stats(moments="mvsk")
        return given.mean(), given.variance(), given.skewness(), given.kurtosis() - 3
