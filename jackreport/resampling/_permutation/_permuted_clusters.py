"""A permutation test that moves whole clusters between independent samples."""

from typing import Any

import numpy as np

from jackreport._errors import InputError
from jackreport._types import FloatArray, IntArray
from jackreport.resampling._engine._problem import Problem, crossed, label_codes
from jackreport.resampling._permutation._arrangements import Arrangements
from jackreport.resampling._permutation._permuted_data import PermutedData, typed_like
from jackreport.stats import Builtin, Dataset, Units, take_rows


class PermutedClusters(PermutedData):
    """What moves is a block: all the rows that one cluster has in one sample.

    Clusters that lie in one sample are dealt out again. The blocks of a cluster that spans
    several samples change places only with each other.
    """

    def __init__(self, problem: Problem) -> None:
        assert problem.clusters is not None
        sample, cluster = problem.data.sample_of_row, label_codes(problem.clusters)
        self.stratum = (
            np.zeros_like(sample) if problem.strata is None else label_codes(problem.strata)
        )
        self.cluster = label_codes(crossed(self.stratum, cluster))
        self.block = label_codes(crossed(sample, self.cluster), sort=True)
        self.first_rows = np.unique(self.block, return_index=True)[1]
        self.sample_of_slot = sample[self.first_rows]
        super().__init__(problem, "independent")

    def arguments(self, arrangement: IntArray) -> tuple[Any, ...]:
        dealt_to = np.empty_like(self.sample_of_slot)
        dealt_to[arrangement] = self.sample_of_slot
        return tuple(
            typed_like(
                sample, take_rows(self.pooled, np.flatnonzero(dealt_to[self.block] == number))
            )
            for number, sample in enumerate(self.samples)
        )

    def _arrangements(self, n_moving: int) -> Arrangements:
        cluster, stratum = self.cluster[self.first_rows], self.stratum[self.first_rows]
        spans = np.bincount(cluster)[cluster] > 1
        within = np.where(spans, stratum.max() + 1 + cluster, stratum)
        arrangements = Arrangements(label_codes(within, sort=True), self.sample_of_slot)
        if arrangements.at_most(1):
            raise InputError(
                "No clusters could be exchanged between the groups, so there is nothing to test.",
                "Check that the clusters and strata are the columns you meant.",
            )
        return arrangements

    def _fast_path(self) -> Any:
        """Every sample holds all the blocks, and an arrangement weights each by 0 or 1."""
        statistic, count, blocks = self.problem.statistic, len(self.samples), len(self.first_rows)
        if not isinstance(statistic, Builtin) or statistic.shape not in ("two", "several"):
            return None
        copies = Dataset((self.pooled,) * count, paired=False)
        unit = copies.sample_of_row * blocks + np.tile(self.block, count)
        evaluator = statistic.bind(
            copies, Units.arrange(copies.sample_of_row, unit, stratified=False)
        )

        def evaluate(arrangements: IntArray) -> FloatArray:
            weights = np.zeros((len(arrangements), count * blocks))
            np.put_along_axis(weights, self.sample_of_slot * blocks + arrangements, 1.0, axis=1)
            return evaluator.on_weights(weights)

        return evaluate
