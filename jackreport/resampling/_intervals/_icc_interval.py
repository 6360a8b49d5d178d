"""The interval for an intraclass correlation that its F ratio gives."""

from scipy.special import fdtri

from jackreport._types import FloatArray
from jackreport.resampling._engine._run import Run, Term
from jackreport.resampling._intervals._declared import declares


def why_not(run: Run) -> str | None:
    return None if declares(run, "icc_f") else "It is for an intraclass correlation only."


def points(term: Term, probabilities: FloatArray, convention: str) -> FloatArray:
    sizes = term.run.problem.units.lengths
    n, k = sizes.sum(), len(sizes)
    typical_size = (n - (sizes**2).sum() / n) / (k - 1)
    inverse_f = (1 - term.estimate) / (1 + (typical_size - 1) * term.estimate)
    inverse_f = inverse_f * fdtri(k - 1, n - k, 1 - probabilities)
    return (1 - inverse_f) / (1 + (typical_size - 1) * inverse_f)
