"""A small sample from a lopsided population, where every interval for a mean falls short."""

from collections.abc import Iterator

import numpy as np

from jackreport._results import Finding
from jackreport._rounding import percent, significant
from jackreport._types import FloatArray
from jackreport.resampling import Term, is_linear, known_as
from jackreport.stats import MomentStatistic

# The constants are measured by benchmarks/verdict.py.
_MOST_ROWS = 500
_SKEWED = 2.3  # standard errors of a normal sample's skewness
_ROWS_PER_SKEWNESS = 25  # squared: Cochran's rule for when a mean is near normal
_WIDE, _ROWS_PER_VARIATION = 0.65, 40  # a coefficient of variation; and likewise


def long_tail(term: Term) -> Iterator[Finding]:
    problem = term.run.problem
    if problem.units.clustered or term.run.sampler.block_size or problem.data.n > _MOST_ROWS:
        return
    samples, are_amounts = _samples(term)
    samples = [values for values in samples if len(values) > 2 and np.ptp(values) > 0]
    if not samples or all(np.isin(values, (0, 1)).all() for values in samples):
        return
    scale = max(np.abs(values).max() for values in samples)  # so that cubes cannot overflow
    noisiest = max((values / scale for values in samples), key=lambda x: x.var() / len(x))
    if sign := _sign_of_a_tail(noisiest, are_amounts):
        which = " in one group" if len(problem.data.sizes) > 1 else ""
        yield Finding(
            "long_tail",
            "warning",
            f"The values{which} seem to come from a population with a long tail: {sign}. A sample "
            f"of {len(noisiest)} easily misses the far end of it, and then its interval is too "
            "short on that side.",
            "A median, or for amounts above 0 a geometric mean, is steadier. If you need this "
            "statistic, collect more data.",
            term.name,
        )


def _samples(term: Term) -> tuple[list[FloatArray], bool]:
    """The values whose moments make the term, and whether they are amounts that stop at 0."""
    problem, statistic = term.run.problem, known_as(term.run)
    if not isinstance(statistic, MomentStatistic) or statistic.of_logs:
        return [], False
    columns = [column.values for column in problem.data.columns]
    if statistic.shape == "column":
        columns = [columns[term.number]]
    elif problem.data.paired and len(columns) > 1:
        is_difference = statistic.shape == "two" and is_linear(term.run)
        return [columns[0] - columns[1]] if is_difference else [], False
    return columns, all(values.min() >= 0 for values in columns)


def _sign_of_a_tail(values: FloatArray, are_amounts: bool) -> str:
    n, standard = len(values), (values - values.mean()) / values.std()
    skewness = float((standard**3).mean())
    z = skewness / np.sqrt(6 * (n - 2) / ((n + 1) * (n + 3)))
    if abs(z) > _SKEWED and n < _ROWS_PER_SKEWNESS * skewness**2:
        return f"their skewness is {significant(skewness, 2)}"
    # A sample that missed the tail may not look skewed, but amounts cannot spread far downwards.
    variation = values.std(ddof=1) / values.mean() if are_amounts else 0
    if variation > _WIDE and n < _ROWS_PER_VARIATION * variation**2 and z > -0.5:
        share = percent(variation, 0)
        return f"none is below 0, yet their standard deviation is {share} of their mean"
    return ""
