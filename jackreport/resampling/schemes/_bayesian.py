"""The Bayesian bootstrap."""

import numpy as np

from jackreport._errors import InputError
from jackreport._results import Prose
from jackreport._types import FloatArray
from jackreport.resampling._engine._needs import Need
from jackreport.resampling._engine._problem import Problem
from jackreport.resampling._engine._sampler import Sampler, Scheme
from jackreport.resampling.schemes._common import (
    Recipe,
    default_stream,
    uniforms,
)
from jackreport.streams import Stream


def bayesian() -> Scheme:
    """Flat Dirichlet weights on the rows or clusters. None is ever absent, so no level vanishes."""
    return Recipe("bayesian", _Bayesian)


class _Bayesian(Sampler):
    name = "bayesian"
    yields = "weights"
    offers = Need.SYMMETRY | Need.UNIT_COUNT | Need.INDEPENDENCE
    limit = "These replicates are draws from a posterior distribution, and are read as they stand."
    recommends = (("percentile", "it is the posterior's own credible interval"),)
    description = Prose("the Bayesian bootstrap (@rubin1981)")

    def __init__(self, problem: Problem, stream: Stream, total: int) -> None:
        super().__init__(problem, stream, total)
        self._stream = default_stream(stream).child("bayesian")
        if not problem.evaluator.takes_weights:
            raise InputError(
                f'The Bayesian bootstrap weights the rows, and "{problem.statistic.name}" takes '
                "no weights.",
                "Give a function its weighted form with jr.stats.custom(f, weighted=...), or use "
                "another scheme.",
            )

    def draw(self, start: int, stop: int) -> FloatArray:
        units = self.problem.units
        gaps = -np.log(uniforms(self._stream, start, stop, units.count))
        means = np.add.reduceat(gaps, units.starts[:-1], axis=1) / units.sizes
        return gaps / np.repeat(means, units.sizes, axis=1)
