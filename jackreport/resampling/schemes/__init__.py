"""Ways to draw resamples: pass one as `scheme=`, or the same call as text."""

from jackreport.resampling.schemes._balanced import balanced
from jackreport.resampling.schemes._bayesian import bayesian
from jackreport.resampling.schemes._block_bootstraps import circular, moving, stationary
from jackreport.resampling.schemes._block_size import optimal_block_size
from jackreport.resampling.schemes._iid import iid
from jackreport.resampling.schemes._parametric import parametric
from jackreport.resampling.schemes._poisson import poisson
from jackreport.resampling.schemes._residual import residual, wild
from jackreport.resampling.schemes._smaller import m_out_of_n, subsampling
from jackreport.resampling.schemes._smoothed import smoothed

__all__ = [
    "balanced",
    "bayesian",
    "circular",
    "iid",
    "m_out_of_n",
    "moving",
    "optimal_block_size",
    "parametric",
    "poisson",
    "residual",
    "smoothed",
    "stationary",
    "subsampling",
    "wild",
]
