"""The classical intervals for normal data, which serve where values are too few to resample."""

import numpy as np
from scipy.special import chdtri, nctdtr, nctdtrinc

from jackreport._types import FloatArray
from jackreport.intervals import formulas
from jackreport.resampling._engine._run import Run, Term
from jackreport.resampling._intervals._declared import only_where_declared
from jackreport.resampling._intervals._recognised import known_as
from jackreport.stats import MomentStatistic

# Beyond this t²/df, the error of the means is nothing beside that of the standard deviation.
_HUGE = 1e4


def why_no_student(run: Run) -> str | None:
    if known_as(run).shape in ("two", "several") and not run.problem.data.paired:
        return "It is for a mean, or a difference between paired values."
    return only_where_declared("student", "a mean or a paired difference", pairs=True)(run)


def why_no_log_t(run: Run) -> str | None:
    reason = only_where_declared("log_t", "a ratio of means or a geometric mean", pairs=True)(run)
    return reason or (None if all_positive(run) else "It needs amounts above 0.")


def all_positive(run: Run) -> bool:
    """Whether no value is negative, and no column is all 0."""
    return all(c.values.min() >= 0 < c.values.max() for c in run.problem.data.cells.columns)


def student(term: Term, probabilities: FloatArray, convention: str) -> FloatArray:
    """Welch's interval too, where there are independent samples."""
    return formulas.student(term.estimate, *_error(term, _columns(term)), probabilities)


def log_t(term: Term, probabilities: FloatArray, convention: str) -> FloatArray:
    """Geometric means by the values' logarithms, and plain ones by the delta method."""
    statistic = known_as(term.run)
    of_logs = isinstance(statistic, MomentStatistic) and statistic.of_logs
    columns = [np.log(values) if of_logs else values / values.mean() for values in _columns(term)]
    with np.errstate(over="ignore"):
        return term.estimate * np.exp(formulas.student(0, *_error(term, columns), probabilities))


def noncentral_t(term: Term, probabilities: FloatArray, convention: str) -> FloatArray:
    """For the population's standardised difference, which d and g both estimate."""
    from scipy.optimize import newton

    a, b = _columns(term)
    df, per_t = len(a) + len(b) - 2, np.sqrt(1 / len(a) + 1 / len(b))
    pooled = _length(np.concatenate([a - a.mean(), b - b.mean()])) / np.sqrt(df)
    t = (a.mean() - b.mean()) / pooled / per_t
    if abs(t) > np.sqrt(_HUGE * df):
        return t * per_t * np.sqrt(chdtri(df, probabilities if t < 0 else 1 - probabilities) / df)

    def centre(probability: float) -> float:
        rough = nctdtrinc(df, 1 - probability, t)  # it loses digits as t grows
        return newton(lambda at: 1 - nctdtr(df, at, t) - probability, rough, disp=False)

    return per_t * np.array([centre(probability) for probability in probabilities])


def _columns(term: Term) -> list[FloatArray]:
    problem = term.run.problem
    columns = [column.values for column in problem.data.columns]
    return [columns[term.number]] if known_as(term.run).shape == "column" else columns


def _error(term: Term, columns: list[FloatArray]) -> tuple[float, float]:
    """The standard error of means added and subtracted, and its degrees of freedom."""
    statistic = known_as(term.run)
    if len(columns) > 1 and term.run.problem.data.paired:
        assert isinstance(statistic, MomentStatistic)
        columns = [statistic.signs(len(columns)) @ np.array(columns)]
    df = np.array([len(values) - 1.0 for values in columns])
    with np.errstate(all="ignore"):
        errors = np.array([_length(v - v.mean()) for v in columns]) / np.sqrt(df * (df + 1))
        se = _length(errors)
        return se, 1 / ((errors / se) ** 4 / df).sum() if se else df.sum()


def _length(values: FloatArray) -> float:
    """The root of the sum of squares, without overflow."""
    size = np.abs(values).max()
    return float(size * np.linalg.norm(values / size)) if size else 0.0
