"""A user's function that gives a built-in statistic's values has its intervals too."""

import warnings

import numpy as np

from jackreport._errors import InputError
from jackreport.resampling._engine._run import Run
from jackreport.resampling.schemes._new_data import with_columns
from jackreport.stats import BUILTINS, Custom, Dataset, MomentStatistic, OrderStatistic, Statistic

_PROBES = 3
_MOST_ROWS = 5_000  # beyond this, resampling needs no help


def known_as(run: Run) -> Statistic:
    """The statistic whose declarations hold: the run's own, or the built-in that it equals."""
    statistic, data = run.problem.statistic, run.problem.data
    if not isinstance(statistic, Custom) or data.n > _MOST_ROWS or len(run.evaluator.terms) > 1:
        return statistic
    return run.keep("known as", lambda: _equal_builtin(run) or statistic)


def _equal_builtin(run: Run) -> Statistic | None:
    """The two must agree on the data, and on the same values dealt out afresh."""
    data, evaluator = run.problem.data, run.evaluator
    with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
        for builtin in BUILTINS.values():
            is_formula = isinstance(builtin, MomentStatistic | OrderStatistic)
            if not (is_formula and (builtin.intervals or getattr(builtin, "linear", False))):
                continue
            if _gives(builtin, data, evaluator.estimate[0]) and all(
                _gives(builtin, probe, evaluator.on_data(probe.take(np.arange(data.n)))[0])
                for probe in run.keep("probes", lambda: _probes(data))
            ):
                return builtin
    return None


def _gives(builtin: Statistic, data: Dataset, value: float) -> bool:
    try:
        own = builtin.compute(data)
    except InputError:  # these data are not of its kind
        return False
    return isinstance(own, float) and bool(np.isclose(own, value, rtol=1e-9, atol=0))


def _probes(data: Dataset) -> list[Dataset]:
    """Yes/no data get both outcomes, even if they show only one."""
    pooled, rng = np.concatenate([c.values for c in data.columns]), np.random.default_rng(0)
    probes = []
    for number in range(_PROBES):
        if np.isin(pooled, (0, 1)).all():
            share = (number + 1) / (_PROBES + 1)
            values = 1.0 * (rng.permutation(len(pooled)) < share * len(pooled))
        elif len(data.columns) > 1:
            values = rng.permutation(pooled)
        else:  # shuffling alone would not move a statistic of one column
            values = rng.choice(pooled, len(pooled))
        ends = np.cumsum([len(column.values) for column in data.columns])
        probes.append(data.holding(with_columns(data, np.split(values, ends[:-1]))))
    return probes
