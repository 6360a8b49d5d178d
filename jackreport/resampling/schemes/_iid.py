"""The ordinary bootstrap."""

from jackreport.resampling._engine._sampler import Ordinary, Scheme
from jackreport.resampling.schemes._common import require_flag


def iid(*, one_fewer: bool = False) -> Scheme:
    """Rows or clusters drawn with replacement, within each stratum: the default.

    Parameters
    ----------
    one_fewer : bool
        Draw one fewer than each stratum holds, so that small strata do not shrink the variance.

    Returns
    -------
    Scheme

    Examples
    --------
    >>> import jackreport as jr
    >>> food = jr.read_table("example:engel")["foodexp"]
    >>> scheme = jr.schemes.iid(one_fewer=True)
    >>> boot = jr.bootstrap(food, "mean", scheme=scheme, n_resamples=999, seed=1)
    >>> boot.n, len(boot.indices(0))
    (235, 234)
    """
    return Ordinary(one_fewer=require_flag("one_fewer", one_fewer))
