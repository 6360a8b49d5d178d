"""The Poisson bootstrap, for data too long to draw from at random."""

from typing import Any

import numpy as np

from jackreport._errors import InputError
from jackreport._results import Prose
from jackreport._types import FloatArray, IntArray
from jackreport.resampling._engine import _passes
from jackreport.resampling._engine._needs import SAMPLING, Need
from jackreport.resampling._engine._problem import Problem
from jackreport.resampling._engine._sampler import Sampler, Scheme
from jackreport.resampling.schemes._common import Recipe, default_stream
from jackreport.stats import SumsEvaluator, resample_arguments
from jackreport.streams import Stream, poisson_sums, poisson_weights


def poisson() -> Scheme:
    """Take each row or cluster a Poisson number of times, once on average.

    Rows are read in order, so the time grows in step with their number. A resample's size varies,
    which suits a mean or a quantile but not a total.

    Returns
    -------
    Scheme

    Examples
    --------
    >>> import jackreport as jr
    >>> result = jr.bootstrap(range(1000), "mean", scheme=jr.schemes.poisson(), seed=1)
    >>> round(result.se)
    9
    """
    return Recipe("poisson", _Poisson)


class _Poisson(Sampler):
    name = "poisson"
    offers = SAMPLING | Need.UNIT_COUNT | Need.INFLUENCE | Need.INDEPENDENCE
    limit = "These resamples vary in size."
    description = Prose("the Poisson bootstrap (@hanley2006)")

    def __init__(self, problem: Problem, stream: Stream, total: int) -> None:
        super().__init__(problem, stream, total)
        self._stream, evaluator = default_stream(stream), problem.evaluator
        if problem.units.stratified and not evaluator.takes_weights:
            raise InputError(
                "The Poisson bootstrap keeps the strata's sizes by weighting the rows, and "
                f'"{problem.statistic.name}" takes no weights.',
                "Use the ordinary bootstrap.",
            )
        self.yields = "weights" if evaluator.takes_weights else "data"
        self.evaluates = evaluator.fast and evaluator.takes_weights
        self._streams = isinstance(evaluator, SumsEvaluator) and not problem.units.stratified
        self.least_batch = 32 if self._streams else 1  # replicates that share one pass of the rows

    def draw(self, start: int, stop: int) -> Any:
        units, counts = self.problem.units, self._counts(start, stop)
        if self.yields == "data":
            return [self._written_out(row) for row in counts]
        weights = counts.astype(np.float64)
        if units.stratified:
            totals = np.add.reduceat(weights, units.starts[:-1], axis=1)
            # A stratum that drew nothing stays as it is.
            weights += np.repeat(totals == 0, units.sizes, axis=1)
            weights *= np.repeat(
                units.sizes / np.where(totals, totals, units.sizes), units.sizes, 1
            )
        return weights

    def values(self, start: int, stop: int) -> FloatArray:
        evaluator = self.evaluator
        if self._streams:
            assert isinstance(evaluator, SumsEvaluator)
            sums = poisson_sums(self._stream, start, stop, evaluator.features).T
            values = evaluator.on_sums(sums[:-1], sums[-1])
        else:
            values = evaluator.on_weights(self.draw(start, stop))

        def plain(row: int) -> FloatArray:
            (counts,) = self._counts(start + row, start + row + 1)
            return evaluator.directly(np.repeat(np.arange(len(counts)), counts))

        if not self.problem.units.stratified:
            _passes.repair(evaluator, values, plain)
        return values

    def _counts(self, start: int, stop: int) -> IntArray:
        return poisson_weights(self._stream, start, stop, self.problem.units.count)

    def _written_out(self, counts: IntArray) -> tuple[Any, ...]:
        drawn = np.repeat(np.arange(len(counts)), counts)
        return resample_arguments(self.problem.data, self.problem.units, drawn)
