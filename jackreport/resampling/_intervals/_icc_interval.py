"""The interval for an intraclass correlation that its F ratio gives."""

from scipy.special import fdtri

from jackreport._types import FloatArray
from jackreport.resampling._engine._run import Run, Term
from jackreport.resampling._intervals._declared import declares

_FEW, _MANY = 20, 50  # clusters


def suits(run: Run) -> bool:
    """It needs normal clusters, and resampling needs many."""
    return run.problem.units.count < (_FEW if run.evaluator.findings else _MANY)


def why_not(run: Run) -> str | None:
    return None if declares(run, "icc_f") else "It is for an intraclass correlation only."


def points(term: Term, probabilities: FloatArray, convention: str) -> FloatArray:
    sizes = term.run.problem.units.lengths
    n, k = sizes.sum(), len(sizes)
    typical_size = (n - (sizes**2).sum() / n) / (k - 1)
    inverse_f = (1 - term.estimate) / (1 + (typical_size - 1) * term.estimate)
    inverse_f = inverse_f * fdtri(k - 1, n - k, 1 - probabilities)
    return (1 - inverse_f) / (1 + (typical_size - 1) * inverse_f)
