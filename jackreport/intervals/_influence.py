"""Influence values by regression, which is where plain `boot.ci` gets its acceleration."""

import numpy as np
from scipy.linalg import lstsq

from jackreport._types import FloatArray, IntArray


def regression_influence(
    counts: IntArray, replicates: FloatArray, strata: IntArray
) -> FloatArray | None:
    """Regress the replicates on each row's share of its stratum (Davison & Hinkley 1997, §2.7.4).

    `counts[b, i]` is how often resample b holds row i, and `strata` numbers the rows' strata from
    0. The values add up to 0 in each stratum. None if the resamples are too few, or too alike,
    to determine them.
    """
    sizes, kept = np.bincount(strata), np.isfinite(replicates)
    # A stratum's shares add up to 1, so its first row serves as the baseline.
    free = np.delete(np.arange(len(strata)), np.unique(strata, return_index=True)[1])
    if not 0 < len(free) < kept.sum():
        return None
    shares = counts[np.ix_(kept, free)] / sizes[strata[free]]
    shares -= shares.mean(axis=0)
    deviations = replicates[kept] - replicates[kept].mean()
    slopes, _, rank, _ = lstsq(shares, deviations, 1e-9, overwrite_a=True, lapack_driver="gelsy")
    if rank < len(free):
        return None
    values = np.zeros(len(strata))
    values[free] = slopes
    return values - (np.bincount(strata, values) / sizes)[strata]
