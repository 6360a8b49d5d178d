"""The times at which the band around a survival curve holds one half."""

import numpy as np
from scipy.special import ndtri

from jackreport._types import FloatArray
from jackreport.resampling._engine._run import Term
from jackreport.stats import KaplanMeier


def points(term: Term, probabilities: FloatArray, convention: str) -> FloatArray:
    """Greenwood's variance on the log(−log) scale: R's `survfit(conf.type = "log-log")`."""
    data = term.run.problem.data
    curve = KaplanMeier(*(column.values for column in data.cells.columns))
    (alive,), (events,), (at_risk,) = curve(data.counts[None].astype(np.float64))
    z = ndtri(probabilities)[:, None]
    with np.errstate(all="ignore"):
        se = np.sqrt(np.cumsum(events / (at_risk * (at_risk - events)))) / -np.log(alive)
        band = alive ** np.exp(-z * se)
    # Where the curve has reached 0 it has no variance, and so sets no upper limit.
    return curve.halfway(np.where(alive == 0, z > 0, np.where(alive == 1, 1, band)))
