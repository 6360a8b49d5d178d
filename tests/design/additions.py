"""A statistic and an interval method, each added as docs/architecture.md describes."""

import numpy as np

from jackreport.resampling._engine._needs import Need
from jackreport.resampling._intervals._registry import METHODS, Method
from jackreport.stats._catalog import BUILTINS
from jackreport.stats._moments import MomentStatistic
from jackreport.stats._statistic import POSITIVE

rms = MomentStatistic(
    "rms",
    lambda x: np.sqrt(x.m2 + x.mean**2),
    noun="root mean square",
    order=2,
    bounds=POSITIVE,
    sources=("cohen1988",),
)
chebyshev = Method(
    "Chebyshev",
    lambda term, p, convention: (
        term.estimate + np.sign(p - 0.5) * term.se / np.sqrt(2 * np.minimum(p, 1 - p))
    ),
    "as wide as Chebyshev's inequality allows",
    "@efron1993",
    Need.SYMMETRY | Need.UNIT_COUNT,
)

BUILTINS["rms"] = rms
METHODS["chebyshev"] = chebyshev
