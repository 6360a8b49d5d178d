"""R's `boot` and `bootstrap` packages in Python: the same names, arguments and numbers, without R.

Dots in R's names become underscores, and positions count from 0: pass `np.arange(n)` where R
passes `1:n`. Every function draws from one shared stream, which `set_seed` starts.
"""

from jackreport._offer import offered

__all__ = [
    "abcnon",
    "abcpar",
    "bcanon",
    "boot",
    "boot_ci",
    "bootpred",
    "bootstrap",
    "boott",
    "crossval",
    "cv_glm",
    "empinf",
    "jackknife",
    "quantile",
    "rbinom",
    "rchisq",
    "rexp",
    "rgamma",
    "rnorm",
    "rpois",
    "rt",
    "runif",
    "sample",
    "save_boot",
    "sd",
    "set_seed",
    "tsboot",
    "var",
]
__getattr__, __dir__ = offered(__name__, __file__, __all__)
