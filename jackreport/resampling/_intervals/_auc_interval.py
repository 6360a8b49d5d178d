"""The score interval for the area under a ROC curve: method 5 of Newcombe (2006)."""

import math

import numpy as np
from scipy.special import ndtri

from jackreport._types import FloatArray
from jackreport.resampling._engine._run import Run, Term
from jackreport.resampling._intervals._yes_no_intervals import tallies

_MOST_EXCESS = 1.2
_EDGE = 1e-13


def _error_at(area: float, term: Term) -> float:
    """The standard error that an area would have, in groups of these sizes."""
    m, n = (size for _, size in tallies(term))
    others = (m + n) / 2 - 1
    shared = others * ((1 - area) / (2 - area) + area / (1 + area))
    return math.sqrt(area * (1 - area) * (1 + shared) / (m * n))


def fits_the_data(run: Run) -> bool:
    """The formula is too hopeful when the smaller group is much the more variable."""
    term = run.term(0)
    return not term.se > _MOST_EXCESS * _error_at(term.estimate, term)


def points(term: Term, probabilities: FloatArray, convention: str) -> FloatArray:
    from scipy.optimize import brentq

    def limit(z: float) -> float:
        def excess(area: float) -> float:
            return (area - term.estimate) / _error_at(area, term) - z

        if excess(_EDGE) * excess(1 - _EDGE) > 0:
            return term.estimate  # it lies at that end of the range
        return brentq(excess, _EDGE, 1 - _EDGE)

    return np.array([limit(z) for z in ndtri(probabilities)])
