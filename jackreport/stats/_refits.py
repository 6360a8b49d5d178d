"""Many refits of one model at once, in compiled loops that start from the full fit."""

from typing import Any

import numpy as np

from jackreport._types import FloatArray, IntArray
from jackreport.stats import _quantile_loops
from jackreport.stats import _reweighting_loops as loops
from jackreport.stats._fits import Rescaling, Rows, standardized

_NORMS = {"huber": loops.HUBER, "bisquare": loops.BISQUARE}


class Refits:
    """Coefficients on the basis of `rows`, with NaN for each resample that is not settled.

    Resamples are rows of unit weights, or rows of responses with a single row of weights.
    """

    def __init__(self, rows: Rows, unit_of_row: IntArray) -> None:
        self.basis = np.ascontiguousarray(rows.x.T)
        self.unit_of_row = np.array(unit_of_row, np.int64)

    def __call__(self, weights: FloatArray, responses: FloatArray) -> FloatArray:
        raise NotImplementedError

    def separated(self, rows: IntArray, y: FloatArray) -> bool:
        """Whether these rows are proved to have an infinite coefficient."""
        return False


class GlmRefits(Refits):
    def __init__(self, rows: Rows, unit_of_row: IntArray, family: Any) -> None:
        super().__init__(rows, unit_of_row)
        self._rescaling = Rescaling.of(family, rows.y)
        rows = self._rescaling.apply(rows)
        self._fixed = (np.array(rows.weights), rows.offset, rows.start, *loop_codes(family))

    def __call__(self, weights: FloatArray, responses: FloatArray) -> FloatArray:
        return self._run(self.unit_of_row, weights, responses)[0] * self._rescaling.coefficients

    def separated(self, rows: IntArray, y: FloatArray) -> bool:
        counts = np.bincount(rows, minlength=len(y)).astype(np.float64)
        return bool(self._run(np.arange(len(y)), counts[None], y[None])[1][0])

    def _run(self, unit_of_row: IntArray, weights: FloatArray, responses: FloatArray) -> Any:
        responses = np.ascontiguousarray(responses / self._rescaling.response)
        return loops.glm(self.basis, unit_of_row, weights, responses, *self._fixed)


class _ResidualRefits(Refits):
    """For models in which a fit to the residuals adds to the fit that left them."""

    def __init__(self, rows: Rows, unit_of_row: IntArray) -> None:
        super().__init__(rows, unit_of_row)
        self._centre, self._spread, _ = standardized(rows)
        self._offset, self._fitted = rows.offset, rows.x @ self._centre

    def __call__(self, weights: FloatArray, responses: FloatArray) -> FloatArray:
        residuals = np.ascontiguousarray((responses - self._offset - self._fitted) / self._spread)
        return self._centre + self._spread * self._fit(weights, residuals)

    def _fit(self, counts: FloatArray, residuals: FloatArray) -> FloatArray:
        raise NotImplementedError


class RobustRefits(_ResidualRefits):
    def __init__(self, rows: Rows, unit_of_row: IntArray, norm: str) -> None:
        super().__init__(rows, unit_of_row)
        self._norm = _NORMS[norm]

    def _fit(self, counts: FloatArray, residuals: FloatArray) -> FloatArray:
        return loops.robust(self.basis, self.unit_of_row, counts, residuals, self._norm)


class QuantileRefits(_ResidualRefits):
    def __init__(self, rows: Rows, unit_of_row: IntArray, probability: float) -> None:
        super().__init__(rows, unit_of_row)
        self._probability = probability

    def _fit(self, counts: FloatArray, residuals: FloatArray) -> FloatArray:
        return _quantile_loops.quantile(
            self.basis, self.unit_of_row, counts, residuals, self._probability
        )


def loop_codes(family: Any) -> tuple[int, ...]:
    """The loops' numbers for a family and its link; none if they lack either, as a subclass."""
    from statsmodels.genmod import families
    from statsmodels.genmod.families import links

    known = {
        families.Gaussian: loops.GAUSSIAN,
        families.Binomial: loops.BINOMIAL,
        families.Poisson: loops.POISSON,
        families.Gamma: loops.GAMMA,
        families.InverseGaussian: loops.INVERSE_GAUSSIAN,
        links.Identity: loops.IDENTITY,
        links.Log: loops.LOG,
        links.Logit: loops.LOGIT,
        links.Probit: loops.PROBIT,
        links.CLogLog: loops.CLOGLOG,
        links.InversePower: loops.INVERSE,
        links.InverseSquared: loops.INVERSE_SQUARED,
        links.Sqrt: loops.SQRT,
    }
    kinds = (type(family), type(family.link))
    return tuple(known[kind] for kind in kinds) if set(kinds) <= known.keys() else ()
