"""A score interval for Cohen's kappa: each value is judged by the error that it would have."""

import numpy as np
from scipy.special import ndtri

from jackreport._types import FloatArray
from jackreport.resampling._engine._run import Run, Term

_MOST_ROWS = 200
_EDGE = 1e-12


def suits(run: Run) -> bool:
    """With many rows, resampling needs no model of the raters."""
    return run.problem.data.n <= _MOST_ROWS


def _variance(kappa: float, shares: FloatArray) -> float:
    """Fleiss, Cohen and Everitt's, for one row, if the raters agree or else choose by chance."""
    free, by_chance, cubes = 1 - kappa, shares @ shares, (shares**3).sum()
    agreeing = shares * (kappa + free * shares) @ (1 - 2 * free * shares) ** 2
    differing = 2 * free**3 * (cubes + by_chance**2 - 2 * (shares**4).sum())
    return (agreeing + differing - (kappa - free * by_chance) ** 2) / (1 - by_chance) ** 2


def points(term: Term, probabilities: FloatArray, convention: str) -> FloatArray:
    from scipy.optimize import brentq

    data = term.run.problem.data
    ratings = np.concatenate([column.values for column in data.cells.coded_columns])
    places = np.unique(ratings, return_inverse=True)[1]
    shares = np.bincount(places, np.tile(data.counts, 2)) / (2 * data.n)

    def limit(z: float) -> float:
        def excess(kappa: float) -> float:
            variance = max(_variance(max(kappa, 0), shares), 0)
            return kappa - term.estimate - z * np.sqrt(variance / data.n)

        if excess(-1) * excess(1 - _EDGE) >= 0 or (z > 0 and term.estimate > 1 - _EDGE):
            return float(np.sign(z))
        return brentq(excess, -1, 1 - _EDGE)

    return np.array([limit(z) for z in ndtri(probabilities)])
