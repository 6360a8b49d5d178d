"""Which jackknife an analysis runs beside its bootstrap."""

from dataclasses import asdict, dataclass

from jackreport._errors import InputError, require_choice, whole_number
from jackreport._options import SHARED, spelled
from jackreport._results import Finding
from jackreport.resampling import (
    JackknifeResult,
    Run,
    delete_12_of,
    delete_d_of,
    from_leave_out,
    infinitesimal_of,
    jackknife_of,
    jackknife_of_cells,
)


@dataclass(frozen=True)
class JackknifePlan:
    n_blocks: int | None = None
    block_size: int | None = None
    shuffle: bool = False
    adjacent: bool = False
    weights: str | None = None
    center: str = "mean"
    d: int | None = None
    variant: str | None = None

    def __post_init__(self) -> None:
        for name in ("n_blocks", "block_size", "d"):  # 4.0 is shown and stored as 4
            if count := whole_number(getattr(self, name)):
                object.__setattr__(self, name, count)
        if self.variant is not None:
            require_choice("jackknife variant", self.variant, ["delete-1-2", "infinitesimal"])
        given = self.given()
        if len(given) > 1 and {"d", "variant"} & set(given):
            names = " and ".join(spelled(o.name) for o in SHARED.values() if o.keyword in given)
            raise InputError(f"{names} ask for different jackknives.", "Choose one.")

    def given(self) -> list[str]:
        """The options that differ from their defaults."""
        return [name for name, value in asdict(self).items() if value != getattr(type(self), name)]

    @property
    def in_order(self) -> bool:
        """Whether it deletes runs of neighbouring rows."""
        in_runs = self.adjacent or self.n_blocks is not None or (self.block_size or 1) > 1
        return in_runs and not self.shuffle

    def sees_more_than(self, run: Run) -> bool:
        """Whether it allows for dependence between neighbouring rows that the bootstrap ignores."""
        return self.in_order and not run.sampler.block_size

    def run_beside(self, run: Run) -> tuple[JackknifeResult, list[Finding]]:
        """The jackknife, and a note if it was made cheaper."""
        if run.cells and not self.given():
            return jackknife_of_cells(run.problem), []
        problem, stream, workers = run.problem, run.sampler.stream, run.workers
        problem = problem.one_by_one() if self.given() else problem
        if run.sampler.block_size and (self.d is not None or self.variant):
            raise InputError(
                f'The "{run.sampler.name}" scheme is for dependent rows; this jackknife is not.',
                f"Delete blocks instead, with {spelled('block_size')}.",
            )
        if self.d is not None:
            return delete_d_of(problem, self.d, None, stream, workers), []
        if self.variant == "delete-1-2":
            return delete_12_of(problem, workers=workers), []
        if self.variant == "infinitesimal":
            return infinitesimal_of(problem, workers), []
        if self.given() or run.sampler.block_size:
            blocked = self.n_blocks is not None or self.block_size is not None
            jack = jackknife_of(
                problem,
                n_blocks=self.n_blocks,
                block_size=self.block_size if blocked else run.sampler.block_size,
                stream=stream if self.shuffle else None,
                adjacent=self.adjacent,
                weights=self.weights,
                center=self.center,
                workers=workers,
            )
            return jack, []
        if not run.groups_deletions:
            return from_leave_out(problem, problem.units, run.leave_out()), []
        units, values = run.grouped_leave_out()
        note = Finding(
            "grouped_jackknife",
            "note",
            f"To save time, the jackknife deletes {units.count:,} random groups of "
            f"{problem.unit_word}s in place of each {problem.unit_word} in turn.",
            "jr.jackknife gives the full delete-1 jackknife.",
        )
        return from_leave_out(problem, units, values, stream), [note]
