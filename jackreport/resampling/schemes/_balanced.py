"""The balanced bootstrap."""

from jackreport._results import Prose
from jackreport._types import IntArray
from jackreport.resampling._engine._design_findings import diagnose_design
from jackreport.resampling._engine._needs import ORDINARY
from jackreport.resampling._engine._problem import Problem
from jackreport.resampling._engine._sampler import Sampler, Scheme
from jackreport.resampling.schemes import _loops
from jackreport.resampling.schemes._common import Recipe, default_stream
from jackreport.streams import Stream


def balanced() -> Scheme:
    """Over the whole run, each row is drawn equally often, which steadies the estimate of bias."""
    return Recipe("balanced", _Balanced)


class _Balanced(Sampler):
    name = "balanced"
    extendable = False
    description = Prose("the balanced bootstrap (@davison1986)")
    offers = ORDINARY

    def __init__(self, problem: Problem, stream: Stream, total: int) -> None:
        super().__init__(problem, stream, total)
        self._key = default_stream(stream).child("balanced")._key
        self.findings = [
            finding
            for finding in diagnose_design(problem, shrinks=True)
            if finding.code == "small_strata"
        ]

    def draw(self, start: int, stop: int) -> IntArray:
        return _loops.balanced_draws(self._key, start, stop, self.problem.units.sizes, self.total)
