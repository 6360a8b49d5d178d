"""The profile-likelihood interval for a coefficient of a binomial or Poisson model."""

import math
from typing import Any

import numpy as np
from scipy.special import ndtri

from jackreport._types import FloatArray
from jackreport.resampling._engine._run import Run, Term
from jackreport.stats import ModelEvaluator

_MOST_STEPS, _MOST_HALVINGS, _MOST_DOUBLINGS = 50, 20, 8
_SETTLED = 1e-9
_MOST_WORK = 10**7  # rows × terms³


def why_not(run: Run) -> str | None:
    evaluator, units = run.evaluator, run.problem.units
    is_glm = isinstance(evaluator, ModelEvaluator) and evaluator.statistic.has_likelihood
    if not is_glm:
        return "It is for binomial and Poisson models only."
    if units.clustered:
        return "It needs independent rows, without clusters."
    return None


def is_cheap(run: Run) -> bool:
    return run.problem.data.n * len(run.evaluator.terms) ** 3 <= _MOST_WORK


def points(term: Term, probabilities: FloatArray, convention: str) -> FloatArray:
    assert isinstance(term.run.evaluator, ModelEvaluator)
    with np.errstate(all="ignore"):
        profile = _Profile(term.run.evaluator, term.number)
        return term.estimate + np.array([profile.shift(z) for z in ndtri(probabilities)])


class _Profile:
    """The deviance as one coefficient is moved from its estimate, and the others are refitted."""

    def __init__(self, model: ModelEvaluator, number: int) -> None:
        design = model.design
        self.family: Any = model.statistic.family
        self.y = design.y
        self.prior = np.ones(len(self.y)) if model.prior_weights is None else model.prior_weights
        self.fitted = model.linear_predictor()
        self.others = np.linalg.qr(np.delete(design.x, number, axis=1))[0]
        roots = np.sqrt(self.prior * self.family.weights(self.family.fitted(self.fitted)))
        own = design.x[:, number]
        # The line along which the deviance rises least, to begin with.
        self.line = own - self.others @ self._solve(roots, own)
        self.se = 1 / np.linalg.norm(roots * self.line)
        self.least = self._deviance(self.fitted)

    def shift(self, z: float) -> float:
        """How far the coefficient moves before the deviance rises by z²."""
        from scipy.optimize import brentq

        def excess(multiple: float) -> float:
            rise = self._refit(self.fitted + multiple * z * self.se * self.line) - self.least
            return math.sqrt(max(rise, 0)) - abs(z)

        near = 0.0
        for far in 1.25 * 2.0 ** np.arange(_MOST_DOUBLINGS):
            if not (found := excess(far)) < 0:
                if not math.isfinite(found):
                    return math.nan
                return z and z * self.se * brentq(excess, near, far, xtol=1e-7)
            near = far
        return math.copysign(math.inf, z)

    def _refit(self, predictor: FloatArray) -> float:
        """The least deviance, by Fisher scoring with steps halved until they help."""
        family, deviance = self.family, self._deviance(predictor)
        for _ in range(_MOST_STEPS if self.others.size and math.isfinite(deviance) else 0):
            means = family.fitted(predictor)
            roots = np.nan_to_num(np.sqrt(self.prior * family.weights(means)), posinf=0)
            step = self.others @ self._solve(roots, (self.y - means) * family.link.deriv(means))
            for _ in range(_MOST_HALVINGS):
                if (lower := self._deviance(predictor + step)) <= deviance + _SETTLED:
                    break
                step /= 2
            if not deviance - lower > _SETTLED:
                break
            predictor, deviance = predictor + step, lower
        return deviance

    def _solve(self, roots: FloatArray, target: FloatArray) -> FloatArray:
        return np.linalg.lstsq(self.others * roots[:, None], np.nan_to_num(target * roots))[0]

    def _deviance(self, predictor: FloatArray) -> float:
        return float(self.family.deviance(self.y, self.family.fitted(predictor), self.prior))
