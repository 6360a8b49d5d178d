"""The profile t interval of a least-squares parameter, widened where the scatter is uneven.

For a linear model it is the textbook t interval, widened likewise.
"""

import numpy as np
from scipy.special import stdtrit

from jackreport._types import FloatArray
from jackreport.resampling._engine._run import Run, Term
from jackreport.stats import CurveEvaluator, LeastSquaresEvaluator, proportional_scatter

_LEAST_FREEDOM = 1e-9
Fitted = CurveEvaluator | LeastSquaresEvaluator


def why_not(run: Run) -> str | None:
    return None if isinstance(run.evaluator, Fitted) else "It is for least-squares fits only."


def is_curve(run: Run) -> bool:
    return isinstance(run.evaluator, CurveEvaluator)


def points(term: Term, probabilities: FloatArray, convention: str) -> FloatArray:
    curve = term.run.evaluator
    assert isinstance(curve, Fitted)
    (p, n), units = curve.basis.shape, curve.units
    ratio = _sandwich_over_classical(curve, term.number)
    classical = stdtrit(n - p, probabilities)
    robust = ratio * (stdtrit(units.count - 1, probabilities) if units.clustered else classical)
    multiples = np.where(np.abs(robust) > np.abs(classical), robust, classical)
    if isinstance(curve, LeastSquaresEvaluator):
        error = np.hypot.reduce(curve.transform[term.number]) * np.hypot.reduce(curve.residuals)
        return term.estimate + multiples * error / np.sqrt(n - p)
    limits = np.array([curve.profile_limit(term.number, multiple) for multiple in multiples])
    if not (np.isfinite(limits) & ((limits != 0) | (term.estimate == 0))).all():
        term.note(
            "open_interval",
            "severe",
            "The data set no limit to this parameter on one side, so its estimate says little.",
            "Measure over a wider range or at closer steps, so that every part of the curve is "
            "seen. Or fit a curve with fewer parameters.",
        )
    return limits


def _sandwich_over_classical(curve: Fitted, number: int) -> float:
    """The error from each row's own residual (HC2), or each cluster's (CR3), on the tangent."""
    residuals, units = curve.residuals, curve.units
    if not residuals.any():
        return 1.0
    pooled = np.hypot.reduce(residuals) / np.sqrt(len(residuals) - len(curve.terms))
    residuals = residuals / pooled
    along = curve.transform[number] / np.hypot.reduce(curve.transform[number])
    if not units.clustered:
        free = np.maximum(1 - curve.leverage, _LEAST_FREEDOM)
        scatters = [residuals / np.sqrt(free)]
        # Where a few rows carry a parameter, their own residuals are often small by chance.
        if (growing := proportional_scatter(curve)) is not None:
            scatters.append(growing / pooled)
        return max(float(np.linalg.norm(along @ curve.basis * sd)) for sd in scatters)
    shifts = []
    for rows in np.split(units.rows(np.arange(units.count)), np.cumsum(units.lengths)[:-1]):
        own = curve.basis[:, rows]
        rest = np.linalg.pinv(np.eye(len(own)) - own @ own.T, rcond=_LEAST_FREEDOM)
        shifts.append(along @ rest @ own @ residuals[rows])
    return float(np.linalg.norm(shifts) * np.sqrt(1 - 1 / units.count))
