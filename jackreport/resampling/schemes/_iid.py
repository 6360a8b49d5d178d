"""The ordinary bootstrap."""

from jackreport.resampling._engine._sampler import Ordinary, Scheme
from jackreport.resampling.schemes._common import require_flag


def iid(*, one_fewer: bool = False) -> Scheme:
    """Rows or clusters drawn with replacement, within each stratum: the default.

    `one_fewer` draws nₕ − 1 from each stratum, so that small strata do not shrink the variance.
    """
    return Ordinary(one_fewer=require_flag("one_fewer", one_fewer))
