"""Intervals for the lower bound on the number of species."""

import numpy as np
from scipy.special import ndtri

from jackreport._types import FloatArray
from jackreport.intervals import formulas
from jackreport.resampling._engine._run import Run, Term
from jackreport.resampling._intervals._declared import declares, only_where_declared
from jackreport.stats import occurrences


def why_no_chao(run: Run) -> str | None:
    if reason := only_where_declared("chao", "species richness")(run):
        return reason
    several = len(run.problem.data.cells.coded_columns) > 1
    return "It needs individuals, and these rows are quadrats." if several else None


def _unseen(counts: FloatArray) -> tuple[float, float]:
    """Chao's estimate of the species missed, and its variance (Chao & Chiu 2016)."""
    once, twice, k = (counts == 1).sum(), (counts == 2).sum(), 1 - 1 / counts.sum()
    if twice:
        r = once / twice
        return k * once * r / 2, twice * (k * r**2 / 2 + k**2 * r**3 + k**2 * r**4 / 4)
    unseen = k * once * (once - 1) / 2
    spread = (2 * once - 1) ** 2 - once**3 / (len(counts) + unseen)
    return unseen, unseen + k**2 * once * spread / 4


def _counts(term: Term) -> FloatArray:
    problem = term.run.problem
    return term.run.keep("occurrences", lambda: occurrences(problem.data, problem.units))


def chao_estimate(term: Term) -> float:
    return term.estimate + float(_unseen(_counts(term))[0])


def chao(term: Term, probabilities: FloatArray, convention: str) -> FloatArray:
    counts, z = _counts(term), ndtri(probabilities)
    (unseen, variance), seen = _unseen(counts), len(counts)
    if unseen:
        return seen + unseen * np.exp(z * np.sqrt(np.log1p(variance / unseen**2)))
    return _none_missed(counts, z)


def _none_missed(counts: FloatArray, z: FloatArray) -> FloatArray:
    """With no sign of unseen species, the doubt is how easily each could have been missed."""
    seen, missed = len(counts), np.exp(-counts)
    variance = (missed - missed**2).sum() - (counts * missed).sum() ** 2 / counts.sum()
    ends = (seen + z * np.sqrt(max(variance, 0))) / (1 - missed.mean())
    return np.where(z < 0, seen, ends)


def why_no_jackknife(run: Run) -> str | None:
    return None if declares(run, "species_jackknife") else "It is for species richness only."


def deletes_quadrats(run: Run) -> bool:
    """Of individuals, the jackknife finds far too few of the unseen species."""
    return why_no_chao(run) is not None


def _pseudovalues(term: Term) -> FloatArray:
    lost = term.estimate - term.run.leave_out()[:, term.number]
    return term.estimate + (len(lost) - 1) * lost


def jackknife_estimate(term: Term) -> float:
    return float(_pseudovalues(term).mean())


def jackknife(term: Term, probabilities: FloatArray, convention: str) -> FloatArray:
    values = _pseudovalues(term)
    if values.max() == term.estimate:
        return _none_missed(_counts(term), ndtri(probabilities))
    se = values.std(ddof=1) / np.sqrt(len(values))
    ends = formulas.student(values.mean(), se, len(values) - 1, probabilities)
    return np.maximum(ends, term.estimate)  # the species that were seen are certainly there
