"""The times at which the band around a survival curve holds one half."""

import numpy as np
from scipy.special import ndtri

from jackreport._types import FloatArray
from jackreport.resampling._engine._run import Term
from jackreport.stats import KaplanMeier, WeightedEvaluator


def points(term: Term, probabilities: FloatArray, convention: str) -> FloatArray:
    """Greenwood's variance on the log(−log) scale: R's `survfit(conf.type = "log-log")`."""
    sample = term.run.evaluator
    assert isinstance(sample, WeightedEvaluator)
    curve = KaplanMeier(*sample.values)
    (alive,), (events,), (at_risk,) = curve(sample.row_weights[None])
    with np.errstate(all="ignore"):
        se = np.sqrt(np.cumsum(events / (at_risk * (at_risk - events)))) / -np.log(alive)
        band = alive ** np.exp(-ndtri(probabilities)[:, None] * se)
    return curve.halfway(np.where(np.isin(alive, (0, 1)), alive, band))
