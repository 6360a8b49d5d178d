"""What the formulas that belong to one statistic ask of a run."""

from collections.abc import Callable

import numpy as np

from jackreport.resampling._engine._run import Run
from jackreport.resampling._intervals._recognised import known_as


def only_where_declared(
    method: str, quantity: str, *, pairs: bool = False
) -> Callable[[Run], str | None]:
    """The `why_not` of a formula for independent rows, which a statistic names as its own."""

    def why_not(run: Run) -> str | None:
        problem = run.problem
        if not declares(run, method):
            return f"It is for {quantity} only."
        if problem.units.clustered or problem.units.stratified:
            return "It needs independent rows, without strata or clusters."
        if known_as(run).shape in ("two", "several") and problem.data.paired and not pairs:
            return "It needs two independent groups, and these values are paired."
        return None

    return why_not


def declares(run: Run, method: str) -> bool:
    """Whether the statistic names the method. A mean of 1s and 0s counts as a proportion."""
    statistic, data = known_as(run), run.problem.data.cells
    if method in dict(statistic.intervals):
        return True
    if statistic.for_yes_no is None or method not in dict(statistic.for_yes_no.intervals):
        return False
    return run.keep("yes/no", lambda: all(np.isin(c.values, (0, 1)).all() for c in data.columns))
