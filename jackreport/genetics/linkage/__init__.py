"""Variance-components linkage in pedigrees, with jackknives of the components and the LOD."""

from jackreport.genetics.linkage._drop import GeneDrop
from jackreport.genetics.linkage._example import example
from jackreport.genetics.linkage._fit import Fit, fit
from jackreport.genetics.linkage._inputs import load
from jackreport.genetics.linkage._pedigree import Pedigree
from jackreport.genetics.linkage._pedigree_files import read
from jackreport.genetics.linkage._scan import Scan, scan
from jackreport.genetics.linkage._sharing import Sharing
from jackreport.genetics.linkage._sharing_files import read_ibd

__all__ = [
    "Fit",
    "GeneDrop",
    "Pedigree",
    "Scan",
    "Sharing",
    "example",
    "fit",
    "load",
    "read",
    "read_ibd",
    "scan",
]
