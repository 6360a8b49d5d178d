"""The intervals that a jackknife gives."""

from dataclasses import dataclass, field

import numpy as np

from jackreport._results import Finding
from jackreport._types import FloatArray
from jackreport.intervals import formulas
from jackreport.resampling._engine._leave_out_math import centre_columns, root_sum_of_squares

_NOTABLY_UNEQUAL = 1.5


@dataclass(frozen=True)
class JackknifeTerm:
    """One term of a jackknife, as the interval methods see it."""

    estimate: float
    se: float
    bias: float
    df: float
    pseudovalues: FloatArray | None
    weights: FloatArray | None  # the sizes of unequal blocks
    stratified: bool
    adjusted: bool  # `se` allows for correlation between neighbouring blocks
    unit: str  # what is deleted
    notes: list[Finding] = field(default_factory=list)


def normal(term: JackknifeTerm, probabilities: FloatArray, convention: str) -> FloatArray:
    return formulas.normal(term.estimate, term.se, probabilities)


def student(term: JackknifeTerm, probabilities: FloatArray, convention: str) -> FloatArray:
    return formulas.student(term.estimate, term.se, term.df, probabilities)


def pseudovalue(term: JackknifeTerm, probabilities: FloatArray, convention: str) -> FloatArray:
    if term.stratified:  # pseudovalues of different strata cannot be pooled
        return formulas.normal(term.estimate - term.bias, term.se, probabilities)
    if term.weights is not None:
        least, most = term.weights.min(), term.weights.max()
        term.notes.append(
            Finding(
                "unequal_pseudovalues",
                "warning" if most > _NOTABLY_UNEQUAL * least else "note",
                f"The pseudovalue interval treats all {term.unit}s alike, though their sizes run "
                f"from {least:,.0f} to {most:,.0f}. Small ones then count too much, and the "
                "interval misleads.",
                'Use it for comparison only, and report the "se" or "t" interval.',
                concerns=("pseudovalue",),
            )
        )
    assert term.pseudovalues is not None
    (mean,), deviations, (count,) = centre_columns(term.pseudovalues[:, None])
    with np.errstate(all="ignore"):
        se = root_sum_of_squares(deviations)[0] / np.sqrt(count * (count - 1.0))
    return formulas.normal(mean, se, probabilities)
