"""The resampling that a result shows, which is what R is asked to repeat."""

from dataclasses import dataclass
from typing import Any

from jackreport._results import Answer, Estimate
from jackreport.analysis import BlockResult, Case, Fit
from jackreport.resampling import BootstrapResult, JackknifeResult, Run


@dataclass(frozen=True)
class Shown:
    """A bootstrap, a jackknife or both, with each interval's ends by term and method."""

    group: str | None
    run: Run | None
    jackknife: JackknifeResult | None
    ends: dict[tuple[str, str], tuple[float, float]]
    row: Estimate  # has the level and the alternative

    @property
    def methods(self) -> list[str]:
        return list(dict.fromkeys(method for _, method in self.ends))


def inputs_of(result: Any) -> Any:
    """What was loaded from a file, or None."""
    if isinstance(result, BlockResult):
        return result.inputs
    return getattr(result._together if isinstance(result, Fit) else result, "_inputs", None)


def shown_by(result: Answer) -> list[Shown]:
    if isinstance(result, BlockResult):
        return [_of_way(result, way) for way in result.ways.values()] if result.problem else []
    parts = {id(row.part): row for row in result._estimates if isinstance(row, Case)}
    return [_of_case(case) for case in parts.values()]


def _of_case(case: Case) -> Shown:
    part = case.part
    ends = {(r.term, r.method): (r.low, r.high) for r in part.table().itertuples()}
    return Shown(case.group, part.bootstrap._run, part.jackknife, ends, case)


def _of_way(result: BlockResult, way: Any) -> Shown:
    found, numbered = way.result, enumerate(way.result.terms)
    ends = {(term, way.method(k)): way.of(k)[1:] for k, term in numbered}
    if isinstance(found, BootstrapResult):
        return Shown(way.title, found._run, None, ends, result.row)
    return Shown(way.title, None, found, ends, result.row)
