"""What a bootstrap scheme is: something that only draws. Also the ordinary one."""

from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import Any, Literal

import numpy as np

from jackreport._results import Finding, Prose
from jackreport._types import FloatArray, IntArray
from jackreport.resampling._engine._needs import ORDINARY, SAMPLING, Need
from jackreport.resampling._engine._problem import Problem
from jackreport.stats import Evaluator
from jackreport.streams import CounterStream, Stream

_COUNTS_FROM_A_GENERATOR = 2**10


class Scheme:
    """A recipe for resamples, independent of any data."""

    name: str

    def sampler(self, problem: Problem, stream: Stream, total: int) -> "Sampler":
        """Fit the recipe to the data, or refuse with the reason."""
        raise NotImplementedError


class Sampler:
    """Draws resamples of one problem. Replicate b must not depend on `start` and `stop`."""

    name: str
    # "units": a row of unit numbers for each resample. "weights": a row of unit weights that
    # average 1. "data": a list with the statistic's arguments for each resample.
    yields: Literal["units", "weights", "data"] = "units"
    scale = 1.0  # multiplies each replicate's deviation from the estimate
    extendable = True
    offers: Need  # an interval method applies only if this holds all that it needs
    limit = ""  # why it offers no more than that
    findings: Sequence[Finding] = ()
    options: Mapping[str, Any] = MappingProxyType({})  # what is needed to repeat the run
    block_size: int | None = None  # for dependent rows: the run that a jackknife should delete
    # Interval methods for "auto" to try, best first, each with its reason; None for the usual rule.
    recommends: Sequence[tuple[str, str]] | None = None
    description = Prose("")  # for a methods paragraph, unless it is the ordinary bootstrap
    evaluates = False  # offers `values`, a short cut past building each resample's data
    least_batch = 1  # of replicates, where `values` does better with several at once
    has_errors = False  # offers `errors` and `own_errors`

    def __init__(self, problem: Problem, stream: Stream, total: int) -> None:
        self.problem, self.stream, self.total = problem, stream, total

    @property
    def evaluator(self) -> Evaluator:
        """What the draws are for."""
        return self.problem.evaluator

    @property
    def independent(self) -> bool:
        """Whether units are treated as independent, as formulas for standard errors assume."""
        return Need.INDEPENDENCE in self.offers

    def draw(self, start: int, stop: int) -> Any:
        raise NotImplementedError

    def unstored(self, start: int, stop: int) -> FloatArray | None:
        """The evaluator's `on_units` for these draws, where it has a way without them."""
        return None

    def draw_nested(self, replicate: int, drawn: Any, count: int) -> Any:
        """Resamples of one resample, for the nested bootstrap."""
        inner = self.stream.child(f"nested {replicate}")
        return drawn[inner.indices(0, count, self.problem.units.sizes)]

    def values(self, start: int, stop: int) -> FloatArray:
        """Resamples × terms: the statistic on what `draw` gives."""
        raise NotImplementedError

    def errors(self, start: int, stop: int) -> FloatArray:
        """Resamples × terms of standard errors, by a formula that suits the scheme."""
        raise NotImplementedError

    def own_errors(self) -> FloatArray:
        """The same formula on the data."""
        raise NotImplementedError


class Ordinary(Scheme):
    """Rows or clusters drawn with replacement, within each stratum."""

    name = "iid"

    def __init__(self, *, one_fewer: bool = False) -> None:
        self.one_fewer = one_fewer

    def __repr__(self) -> str:
        return f"iid(one_fewer={self.one_fewer})"

    def sampler(self, problem: Problem, stream: Stream, total: int) -> Sampler:
        if isinstance(stream, CounterStream) and not self.one_fewer and problem.cells:
            return CountSampler(problem, stream, total)
        make = _OneFewerSampler if self.one_fewer else OrdinarySampler
        return make(problem.one_by_one(), stream, total)


class OrdinarySampler(Sampler):
    name = "iid"
    offers = ORDINARY

    def draw(self, start: int, stop: int) -> IntArray:
        return self.stream.indices(start, stop, self.problem.units.sizes, total=self.total)

    def unstored(self, start: int, stop: int) -> FloatArray | None:
        if isinstance(self.stream, CounterStream) and len(self.problem.units.sizes) == 1:
            return self.problem.evaluator.on_stream(self.stream, start, stop)
        return None


class CountSampler(Sampler):
    """The ordinary bootstrap of individuals, drawn as the number that falls in each cell."""

    name = "iid"
    yields = "weights"
    offers = ORDINARY & ~Need.PLAIN_DRAWS
    limit = "These individuals are drawn as counts."

    def __init__(self, problem: Problem, stream: Stream, total: int) -> None:
        super().__init__(problem, stream, total)
        assert problem.cells is not None
        self.cells = problem.cells
        # A generator takes longer to make than a small table to draw, so each serves a run.
        self._run = max(1, _COUNTS_FROM_A_GENERATOR // len(self.cells.counts))

    @property
    def evaluator(self) -> Evaluator:
        return self.cells.evaluator

    def draw(self, start: int, stop: int) -> IntArray:
        stream, cells, first = self.stream.child("counts"), self.cells, start // self._run
        numbers = range(first, -(-stop // self._run))
        runs = [cells.draw(stream.generator(k), self._run, cells.counts) for k in numbers]
        return np.concatenate(runs)[start - first * self._run :][: stop - start]

    def draw_nested(self, replicate: int, drawn: Any, count: int) -> IntArray:
        return self.cells.draw(
            self.stream.child("nested counts").generator(replicate), count, drawn
        )


class _OneFewerSampler(Sampler):
    """Draws nₕ − 1 units from each stratum, which undoes the shrinkage of the variance."""

    name = "iid"
    options = MappingProxyType({"one_fewer": True})
    description = Prose("the bootstrap with one unit fewer from each stratum (@rao1988)")
    offers = SAMPLING | Need.INFLUENCE | Need.INDEPENDENCE
    limit = "This scheme draws one unit fewer, which already makes up for the small sample."

    def __init__(self, problem: Problem, stream: Stream, total: int) -> None:
        super().__init__(problem, stream, total)
        self.counts = np.maximum(problem.units.sizes - 1, 1)
        # Strata that give fewer draws must keep their share of the weight.
        if problem.units.stratified and problem.evaluator.takes_weights:
            self.yields = "weights"

    def draw(self, start: int, stop: int) -> Any:
        units = self.problem.units
        drawn = self.stream.indices(start, stop, units.sizes, self.counts, total=self.total)
        if self.yields == "units":
            return drawn
        counts = np.array([np.bincount(row, minlength=units.count) for row in drawn])
        return counts * (units.sizes / self.counts)[units.stratum]
