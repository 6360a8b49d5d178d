"""Derivatives of a statistic in the weights of its units."""

import numpy as np

from jackreport._types import FloatArray
from jackreport.resampling._engine import _passes
from jackreport.stats import Evaluator

_STEP = 0.02


def unit_derivatives(evaluator: Evaluator, span: _passes.Span) -> FloatArray:
    """Units × (first, second) × terms, as weight moves to a unit from the rest of its stratum."""
    units, parts = evaluator.units, []
    for batch in _passes.batches(span, evaluator):
        moved = np.arange(*batch)
        direction = (units.stratum == units.stratum[moved, None]) / -units.sizes[units.stratum]
        direction[np.arange(len(moved)), moved] += 1
        coarse, fine = (differences(evaluator, direction, step) for step in (_STEP, _STEP / 2))
        parts.append((4 * fine - coarse) / 3)
    return np.concatenate(parts)


def differences(evaluator: Evaluator, direction: FloatArray, step: float) -> FloatArray:
    up, level, down = (
        _passes.evaluate(evaluator, "weights", weights)
        for weights in (1 + step * direction, np.ones_like(direction[:1]), 1 - step * direction)
    )
    return np.stack([(up - down) / (2 * step), (up - level + (down - level)) / step**2], axis=1)
