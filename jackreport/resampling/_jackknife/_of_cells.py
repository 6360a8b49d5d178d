"""The delete-1 jackknife of counted individuals. Those of one cell all give the same value."""

import numpy as np

from jackreport.resampling._engine._design_findings import diagnose_design
from jackreport.resampling._engine._problem import Problem
from jackreport.resampling._jackknife._jackknife_findings import diagnose
from jackreport.resampling._jackknife._jackknife_result import Deleted, JackknifeResult


def jackknife_of_cells(problem: Problem) -> JackknifeResult:
    """Its values are by row of the table: the statistic without one individual of that row."""
    cells, names, terms = problem.cells, problem.row_names, problem.evaluator.terms
    assert cells is not None
    first = np.cumsum(cells.counts) - cells.counts
    deleted = Deleted(
        "row",
        lambda cell: names.describe(first[cell]),
        lambda: names.labels(first),
        cells.counts,
        True,
    )
    estimate, summary = problem.evaluator.estimate, cells.summary
    values, smooth = estimate + cells.shifts, problem.statistic.smooth
    return JackknifeResult(
        terms=terms,
        estimate=estimate,
        values=values,
        summary=summary,
        deleted=deleted,
        findings=[
            *diagnose_design(problem),
            *diagnose(terms, estimate, values, summary, deleted, smooth),
        ],
        stratified=len(cells.sizes) > 1,
        n=problem.data.n,
    )
