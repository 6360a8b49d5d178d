"""The values that a statistic can take: as declared, or as a user's function reveals them."""

import math
import warnings

import numpy as np

from jackreport._errors import InputError
from jackreport._types import FloatArray
from jackreport.resampling._engine._run import Run, Term
from jackreport.stats import UNBOUNDED, Custom

_PROBES = 3


def natural_range(term: Term) -> tuple[float, float]:
    """A spread is 0 on copies of one row, and a correlation is ±1 on copies of two."""
    run = term.run
    statistic, units = run.problem.statistic, run.problem.units
    plain = len(units.sizes) == 1 and not units.clustered and units.count >= 2 * _PROBES
    plain &= not run.problem.data.is_counted
    if statistic.bounds != UNBOUNDED or not isinstance(statistic, Custom) or not plain:
        return statistic.bounds
    on_one, on_two = run.keep("range probes", lambda: _probe(run))[..., term.number]
    whole = run.term(term.number).ordered
    least, most = min(whole[0], term.estimate), max(whole[-1], term.estimate)
    if least >= 0 and (np.abs(on_one) <= 1e-12 * most).all():
        return 0.0, math.inf
    on_two = on_two[np.isfinite(on_two)]  # tied rows have no correlation
    if max(-least, most) <= 1 + 1e-12 and len(on_two) and np.allclose(np.abs(on_two), 1, atol=0):
        return -1.0, 1.0
    return UNBOUNDED


def _probe(run: Run) -> FloatArray:
    """(One row, two rows) × probes × terms, on rows from least to most influential."""
    count = run.problem.units.count
    spaced = np.linspace(0, count - 1, 2 * _PROBES).astype(int)
    pairs = np.argsort(run.leave_out()[:, 0], kind="stable")[spaced].reshape(2, -1).T
    resamples = [[np.full(count, pair[k % 2]) for k, pair in enumerate(pairs)]]
    resamples += [[np.resize(pair, count) for pair in pairs]]
    try:
        with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
            return np.array([[run.evaluator.directly(r) for r in kind] for kind in resamples])
    except InputError:  # its terms change with the rows
        return np.full((2, _PROBES, len(run.evaluator.terms)), np.nan)
